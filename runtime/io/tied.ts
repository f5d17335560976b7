/** Tied handles. Each operation on one calls a method of its object. */
import { Glob } from "../symbols/glob.js";
import { release, retain } from "../values/lifetime.js";
import type { Value } from "../values/value.js";
import { ensureHandle, handleIn, type Holder } from "./lookup.js";

/** An undefined `object` unties. */
export function tieHandle(glob: Glob, object: Value): void {
  const handle = ensureHandle(glob);
  const old = handle.isTiedToItself ? undefined : handle.tiedTo;
  handle.tiedTo = object;
  handle.isTiedToItself = object instanceof Glob && object.io === handle;
  if (!handle.isTiedToItself) retain(object);
  release(old);
}

export function tiedHandle(holder: Holder | undefined): Value {
  return handleIn(holder)?.tiedTo;
}
