/** The two handles that special variables speak of: the one selected for output, and the one read last. */
import { findGlob, type Glob } from "../symbols/glob.js";
import { mainGlob } from "../symbols/special-variables.js";
import { RELEASED } from "../values/counted.js";
import { globOf } from "../values/dereference.js";
import { discard, retain } from "../values/lifetime.js";
import type { Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { ensureHandle, holderToOpen, type Holder } from "./lookup.js";

export const standardInput = mainGlob("STDIN");
export const standardOutput = mainGlob("STDOUT");
export const standardError = mainGlob("STDERR");

/** `selected` is retained, and `lastRead` is not. */
export const current: { selected: Glob | undefined; lastRead: Holder | undefined } = {
  selected: undefined,
  lastRead: undefined,
};

export function selectedGlob(): Glob {
  return current.selected ?? standardOutput();
}

export function lastRead(): Holder | undefined {
  const holder = current.lastRead;
  return holder !== undefined && holder.count < RELEASED / 2 ? holder : undefined;
}

/** Gives the name of the handle that was selected, or a reference to it if no name leads there. */
export function select(handle?: Value): Value {
  const old = selectedGlob();
  if (handle !== undefined) {
    const glob = globOf(holderToOpen(handle));
    ensureHandle(glob);
    retain(glob);
    discard(current.selected);
    current.selected = glob;
  }
  const { owner } = old.slots;
  return findGlob(owner.name) === owner && owner.slots === old.slots ? fromText(owner.name) : old;
}
