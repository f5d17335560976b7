/** Perl patterns that a built-in module gets as text. */
import { patternFromValue } from "../regex/interpolate.js";
import { Regexp } from "../regex/qr.js";
import { stashNamed } from "../symbols/stash.js";
import { temporary } from "../values/lifetime.js";
import type { Referent } from "../values/counted.js";
import type { Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";

export function newPattern(source: Value, flags: string): Referent {
  return temporary(new Regexp(patternFromValue(source, flags).withoutFallback(), stashNamed("Regexp")));
}

/** Leaves the caller's `$1` and the like alone. */
export function selectMatching(source: string, texts: readonly string[]): string[] {
  const pattern = patternFromValue(fromText(source), "");
  return texts.filter((text) => pattern.search(fromText(text), 0, 0, false) !== undefined);
}
