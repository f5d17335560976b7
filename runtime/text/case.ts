/** Changes of case. Without the utf8 flag or `unicode_strings`, only ASCII letters have one. */
import { HINT_BYTES, HINT_UNICODE_STRINGS } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { bufferedBytes, byteBuffer, SHORT_OUTPUT } from "../values/byte-buffer.js";
import { isAscii } from "../values/utf8.js";
import type { PerlString, Value } from "../values/value.js";
import { fromText, WideString } from "../values/wide-string.js";
import { stringOperand } from "./characters.js";

type Mapping = (text: string) => string;

/** Perl does not give a final sigma its own form. */
function lower(text: string): string {
  return text.replaceAll("\u03a3", "\u03c3").toLowerCase();
}

function upper(text: string): string {
  return text.toUpperCase();
}

const CHEROKEE = /\p{Script=Cherokee}/u;
const DOTLESS_I = "\u0131";

function foldCharacter(character: string): string {
  if (character === DOTLESS_I) return character;
  return CHEROKEE.test(character) ? upper(character) : lower(upper(character));
}

function fold(text: string): string {
  return lower(text).replace(/\P{ASCII}/gu, foldCharacter);
}

const CHANGES_IN_TITLE = /\p{Changes_When_Titlecased}/u;
const IOTA_SUBSCRIPT = "\u0345";

/** JavaScript has no title case. It differs from upper case for digraphs, ligatures and letters with an iota below. */
function title(character: string): string {
  if (!CHANGES_IN_TITLE.test(character)) return character;
  const code = character.charCodeAt(0);
  if (code >= 0x1c4 && code <= 0x1cc) return String.fromCharCode(code - ((code - 0x1c4) % 3) + 1);
  if (code >= 0x1f1 && code <= 0x1f3) return "\u01f2";
  const capitals = upper(character);
  if (capitals.length === character.length || code === 0x149) return capitals;
  if (!character.normalize("NFD").endsWith(IOTA_SUBSCRIPT)) return capitals[0] + lower(capitals.slice(1));
  const parts = capitals.slice(0, -1) + IOTA_SUBSCRIPT;
  const composed = parts.normalize("NFC");
  return composed.length === 1 ? composed : parts;
}

function onFirst(mapping: Mapping): Mapping {
  return (text) => {
    const size = (text.codePointAt(0) ?? 0) > 0xffff ? 2 : 1;
    return mapping(text.slice(0, size)) + text.slice(size);
  };
}

const lowerFirst = onFirst(lower);
const titleFirst = onFirst(title);

function changeCase(value: Value, operation: string, mapping: Mapping, firstOnly: boolean): PerlString {
  const string = stringOperand(value, operation);
  if (typeof string !== "string") return new WideString(mapping(string.text));
  if ((currentSite().hints & (HINT_UNICODE_STRINGS | HINT_BYTES)) === HINT_UNICODE_STRINGS) {
    return fromText(mapping(string));
  }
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
  return lowerAscii(value) ?? changeCase(value, "lc", lower, false);
}

export function uc(value: Value): PerlString {
  return upperAscii(value) ?? changeCase(value, "uc", upper, false);
}

export function fc(value: Value): PerlString {
  return lowerAscii(value) ?? changeCase(value, "fc", fold, false);
}

export function lcfirst(value: Value): PerlString {
  if (typeof value === "string" && value.charCodeAt(0) < 128) return flipShort(value[0], 65)! + value.slice(1);
  return changeCase(value, "lcfirst", lowerFirst, true);
}

export function ucfirst(value: Value): PerlString {
  if (typeof value === "string" && value.charCodeAt(0) < 128) return flipShort(value[0], 97)! + value.slice(1);
  return changeCase(value, "ucfirst", titleFirst, true);
}
