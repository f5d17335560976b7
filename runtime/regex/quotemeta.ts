/** `quotemeta` and `\Q`. */
import { hasFeature } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { HINT_LOCALE } from "../text/locale-rules.js";
import { valueAt } from "../text/unicode/tables.js";
import { isAscii } from "../values/utf8.js";
import type { PerlString, Value } from "../values/value.js";
import { textOf, withFlag } from "../values/wide-string.js";
import { subjectOf } from "./subject.js";

const NOT_WORD = /\W/;

const SPECIAL_PROPERTIES = ["patsyn", "patws", "wspace", "di"];

/** For a character that is no ASCII word character. */
function isSpecial(character: string): boolean {
  const code = character.codePointAt(0)!;
  return code < 0xa0 || SPECIAL_PROPERTIES.some((property) => valueAt(property, code) === "y");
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
