/** `quotemeta` and `\Q`. */
import { hasFeature } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { HINT_LOCALE } from "../text/locale-rules.js";
import { classRanges } from "../text/unicode/classes.js";
import { rangeHolding } from "../text/unicode/ranges.js";
import { isAscii } from "../values/utf8.js";
import type { PerlString, Value } from "../values/value.js";
import { textOf, withFlag } from "../values/wide-string.js";
import { subjectOf } from "./subject.js";

const NOT_WORD = /\W/;

/** For a character that is no ASCII word character. */
function isSpecial(character: string): boolean {
  const code = character.codePointAt(0)!;
  return code < 0xa0 || rangeHolding(classRanges("quoted"), code) !== undefined;
}

export function quotemeta(value: Value): PerlString {
  if (typeof value === "string" && !NOT_WORD.test(value)) return value;
  const string = subjectOf(value, "quotemeta");
  const text = textOf(string);
  const isWide = typeof string !== "string";
  if (isAscii(text) || !(isWide || hasFeature(currentSite(), "unicode_strings"))) {
    return withFlag(text.replace(/\W/g, "\\$&"), isWide);
  }
  const quotesLatin1 = (currentSite().hints & HINT_LOCALE) !== 0;
  const isQuoted = (character: string): boolean => (quotesLatin1 && character <= "\xff") || isSpecial(character);
  return withFlag(
    text.replace(/\W/gu, (character) => (isQuoted(character) ? `\\${character}` : character)),
    isWide,
  );
}
