/** Changes of case. Without the utf8 flag or `unicode_strings`, only ASCII letters have one. */
import { HINT_BYTES, HINT_UNICODE_STRINGS } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { bufferedBytes, byteBuffer, SHORT_OUTPUT } from "../values/byte-buffer.js";
import { isAscii } from "../values/utf8.js";
import type { PerlString, Value } from "../values/value.js";
import { fromText, textOf, WideString, withFlag } from "../values/wide-string.js";
import { stringOperand } from "./characters.js";
import { HINT_LOCALE, isUnicodeLocale } from "./locale-rules.js";
import { foldCase, lowerCase, titleCase, upperCase } from "./unicode/cases.js";

type Mapping = (text: string) => string;

/* @__NO_SIDE_EFFECTS__ */
function onFirst(mapping: Mapping): Mapping {
  return (text) => {
    const size = (text.codePointAt(0) ?? 0) > 0xffff ? 2 : 1;
    return mapping(text.slice(0, size)) + text.slice(size);
  };
}

const lowerFirst = onFirst(lowerCase);
const titleFirst = onFirst(titleCase);

function changeCase(value: Value, operation: string, mapping: Mapping, firstOnly: boolean): PerlString {
  const string = stringOperand(value, operation);
  const { hints } = currentSite();
  if ((hints & HINT_LOCALE) !== 0 && !isUnicodeLocale()) {
    const changed = textOf(string).replace(firstOnly ? /^[^\x80-\xff]/u : /[^\x80-\xff]+/gu, mapping);
    return withFlag(changed, typeof string !== "string");
  }
  if (typeof string !== "string") return new WideString(mapping(string.text));
  if ((hints & (HINT_UNICODE_STRINGS | HINT_LOCALE)) !== 0 && (hints & HINT_BYTES) === 0)
    return fromText(mapping(string));
  return string.replace(firstOnly ? /^[a-z]/i : /[a-z]+/gi, mapping);
}

// In ASCII, every set of rules agrees with JavaScript's.

/** Changes the case of the 26 letters from a code on. `undefined` if the text is not all ASCII. */
function flipShort(text: string, firstLetter: number): string | undefined {
  let flipped = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 127) return undefined;
    const flip = (code - firstLetter) >>> 0 < 26 ? 32 : 0;
    byteBuffer[at] = code ^ flip;
    flipped |= flip;
  }
  return flipped === 0 ? text : bufferedBytes(text.length);
}

function lowerAscii(value: Value): string | undefined {
  if (typeof value !== "string") return undefined;
  if (value.length <= SHORT_OUTPUT) return flipShort(value, 65);
  return isAscii(value) ? value.toLowerCase() : undefined;
}

function upperAscii(value: Value): string | undefined {
  if (typeof value !== "string") return undefined;
  if (value.length <= SHORT_OUTPUT) return flipShort(value, 97);
  return isAscii(value) ? value.toUpperCase() : undefined;
}

export function lc(value: Value): PerlString {
  return lowerAscii(value) ?? changeCase(value, "lc", lowerCase, false);
}

export function uc(value: Value): PerlString {
  return upperAscii(value) ?? changeCase(value, "uc", upperCase, false);
}

export function fc(value: Value): PerlString {
  return lowerAscii(value) ?? changeCase(value, "fc", foldCase, false);
}

export function lcfirst(value: Value): PerlString {
  if (typeof value === "string" && value.charCodeAt(0) < 128) return flipShort(value[0], 65)! + value.slice(1);
  return changeCase(value, "lcfirst", lowerFirst, true);
}

export function ucfirst(value: Value): PerlString {
  if (typeof value === "string" && value.charCodeAt(0) < 128) return flipShort(value[0], 97)! + value.slice(1);
  return changeCase(value, "ucfirst", titleFirst, true);
}
