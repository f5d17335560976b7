/** From a value to the handle that it stands for, and what is said when that is not open. */
import { currentSite } from "../control/sites.js";
import { warnIf } from "../control/warnings.js";
import { findGlob, Glob, globNamed, GlobValue } from "../symbols/glob.js";
import { qualify } from "../symbols/names.js";
import { EBADF, setErrno } from "../system/errno.js";
import { toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { globOf } from "../values/dereference.js";
import { overloadMethod, overloadsOf } from "../values/overload.js";
import { ScalarReference } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import { Handle } from "./handle.js";
import type { Stream } from "./stream.js";

/** A handle is usually reached through a glob, which names it in messages. */
export type Holder = Glob | Handle;

/** For the functions that take a file name too: a string is never a handle. */
export function explicitHandle(value: Value): Holder | undefined {
  if (typeof value !== "object") return undefined;
  if (value instanceof Glob || value instanceof Handle) return value;
  const inner = value instanceof ScalarReference ? value.target.stored : value;
  if (inner instanceof GlobValue) return inner.glob;
  return overloadMethod(overloadsOf(value), "*{}") === undefined ? undefined : globOf(value);
}

/** `undefined` for a name that no glob has. */
export function holderOf(value: Value): Holder | undefined {
  if (value instanceof Handle || (value instanceof Glob && value.stash === undefined)) return value;
  if (value === undefined || value instanceof Referent || value instanceof GlobValue) return globOf(value);
  return findGlob(qualify(toText(value), currentSite().package));
}

export function handleIn(holder: Holder | undefined): Handle | undefined {
  return holder instanceof Glob ? holder.slots.io : holder;
}

export function ensureHandle(holder: Holder): Handle {
  if (holder instanceof Handle) return holder;
  if (holder.io !== undefined) return holder.io;
  const handle = new Handle(holder.shortName);
  holder.setIo(handle);
  return handle;
}

/** For the functions that open something: the glob of a name is made if there is none. */
export function holderToOpen(value: Value): Holder {
  return holderOf(value) ?? globNamed(toText(value));
}

export function nameOf(holder: Holder): string {
  return holder instanceof Glob ? holder.slots.owner.shortName : "$__ANONIO__";
}

/** The name with a space before it, or nothing. */
export function labelOf(holder: Holder | undefined): string {
  return holder === undefined || nameOf(holder) === "" ? "" : ` ${nameOf(holder)}`;
}

/** Sets `$!`, and warns unless there is no `operation`. */
export function reportUnopened(holder: Holder | undefined, operation: string | undefined): undefined {
  if (operation !== undefined) {
    // The warning may be fatal.
    setErrno(EBADF);
    const condition = handleIn(holder)?.wasOpened ? "closed" : "unopened";
    const called = operation.startsWith("-") ? operation : `${operation}()`;
    warnIf(condition, `${called} on ${condition} filehandle${labelOf(holder)}`);
    if (holder !== undefined && ensureHandle(holder).directory !== undefined)
      warnIf(condition, `\t(Are you trying to call ${called} on dirhandle${labelOf(holder)}?)\n`);
  }
  return setErrno(EBADF);
}

export function streamIn(holder: Holder | undefined, operation: string | undefined): Stream | undefined {
  return handleIn(holder)?.stream ?? reportUnopened(holder, operation);
}

function reportDirection(holder: Holder | undefined, direction: string): undefined {
  warnIf("io", `Filehandle${labelOf(holder)} opened only for ${direction}`);
  return setErrno(EBADF);
}

export function inputStreamIn(holder: Holder | undefined, operation: string): Stream | undefined {
  const stream = streamIn(holder, operation);
  stream?.followScalar();
  return stream === undefined || stream.readable ? stream : reportDirection(holder, "output");
}

export function outputStreamIn(holder: Holder | undefined, operation: string): Stream | undefined {
  const stream = streamIn(holder, operation);
  return stream === undefined || stream.writable ? stream : reportDirection(holder, "input");
}
