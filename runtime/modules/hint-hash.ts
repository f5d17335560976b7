/** `%^H`, for the pragmas that keep their settings there. */
import { compiling, HINT_LOCALIZE_HASH } from "../control/hints.js";
import { glob } from "../symbols/glob.js";
import type { PerlHash } from "../values/hash.js";
import type { Value } from "../values/value.js";

export function hintHash(): PerlHash {
  return glob("main::^H").hash;
}

export function setHint(key: string, value: Value): void {
  compiling.hints |= HINT_LOCALIZE_HASH;
  hintHash().set(key, value);
}
