/** How `use re` keeps its settings in `$^H` and `%^H`. */
import { hasFeature, type Pragmas } from "../control/hints.js";
import type { Charset } from "./reader.js";

export const HINT_RE_TAINT = 0x100000;
export const HINT_RE_EVAL = 0x200000;
export const HINT_RE_FLAGS = 0x2000000;

/** By their bits in `$^H{reflags}`. The second `x` is that of `/xx`. */
export const FLAG_BITS = "msixxnp";

/** By their numbers in `$^H{reflags_charset}`. */
export const CHARSETS: readonly Charset[] = ["d", "l", "u", "a", "aa"];

/** The flags of an operator, with those of `use re '/flags'`. */
export function withDefaultFlags(written: string, pragmas: Pragmas): string {
  if ((pragmas.hints & HINT_RE_FLAGS) === 0) return written;
  const bits = Number(pragmas.hintHash.get("reflags") ?? 0);
  const defaults = Array.from(FLAG_BITS)
    .filter((_, bit) => (bits >> bit) & 1)
    .join("");
  const flags = written + (written.includes("x") && !defaults.includes("xx") ? defaults.replace("x", "") : defaults);
  const charset: Charset | undefined = CHARSETS[Number(pragmas.hintHash.get("reflags_charset"))];
  // Under `unicode_strings` every pattern comes with a `u`, which the pragma overrides.
  const isExplicit = /[adl]/.test(written) || (written.includes("u") && !hasFeature(pragmas, "unicode_strings"));
  return charset === undefined || isExplicit ? flags : flags.replace("u", "") + charset;
}
