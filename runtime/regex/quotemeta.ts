/** `quotemeta` and `\Q`. */
import { hasFeature } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { isAscii } from "../values/utf8.js";
import type { PerlString, Value } from "../values/value.js";
import { textOf, withFlag } from "../values/wide-string.js";
import { subjectOf } from "./subject.js";

const NOT_WORD = /\W/;

let quotedInUnicode: RegExp | undefined;

export function quotemeta(value: Value): PerlString {
  if (typeof value === "string" && !NOT_WORD.test(value)) return value;
  const string = subjectOf(value, "quotemeta");
  const text = textOf(string);
  const isWide = typeof string !== "string";
  if (isAscii(text) || !(isWide || hasFeature(currentSite(), "unicode_strings"))) {
    return withFlag(text.replace(/\W/g, "\\$&"), isWide);
  }
  quotedInUnicode ??=
    /[\p{Pattern_Syntax}\p{Pattern_White_Space}\p{White_Space}\p{Default_Ignorable_Code_Point}\p{Cc}]/gu;
  return withFlag(text.replace(quotedInUnicode, "\\$&"), isWide);
}
