/** Strings as sequences of characters: `length`, `chr` and `ord`, and what `use bytes` makes of a string. */
import { fail, failUnsupported } from "../control/errors.js";
import { HINT_BYTES } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { warnIf } from "../control/warnings.js";
import { characterOf, codePointOf, LAST_CODE_POINT } from "../values/code-points.js";
import { toNumber, toPerlString, toText, toUnsigned } from "../values/coerce.js";
import { encodeUtf8 } from "../values/utf8.js";
import type { PerlString, Value } from "../values/value.js";
import { hasWideCharacter, textOf, WideString } from "../values/wide-string.js";

export { characterOf, LAST_CODE_POINT } from "../values/code-points.js";

export function usesBytes(): boolean {
  return (currentSite().hints & HINT_BYTES) !== 0;
}

/** The bytes that perl keeps a string in. */
export function internalBytes(string: PerlString): string {
  return typeof string === "string" ? string : encodeUtf8(string.text);
}

/** A value as the string that a function works on: under `use bytes`, its internal bytes. */
export function stringOperand(value: Value, operation?: string, position?: number): PerlString {
  if (typeof value === "string") return value;
  const string = toPerlString(value, operation, position);
  return typeof string !== "string" && usesBytes() ? internalBytes(string) : string;
}

/** From one character up to another. The flag stays. */
export function sliceCharacters(string: PerlString, start: number, end: number): PerlString {
  if (typeof string === "string") return string.slice(start, end);
  return string.withPart(string.text.slice(string.offsetOf(start), string.offsetOf(end)));
}

/** Emitted code counts on a `number` from `ord`. */
function firstCodePoint(text: string): number {
  const code = codePointOf(text);
  return typeof code === "number" ? code : failUnsupported("The number of a code point above 10^15");
}

export function codePointsOf(text: string): number[] {
  return Array.from(text, firstCodePoint);
}

export function length(value: Value): number | undefined {
  if (typeof value === "string") return value.length;
  return value === undefined ? undefined : stringOperand(value, "length").length;
}

export function ord(value: Value): number {
  if (typeof value === "string") return value === "" ? 0 : value.charCodeAt(0);
  return firstCodePoint(textOf(stringOperand(value, "ord")));
}

export function chr(value: Value): PerlString {
  if (typeof value === "number" && (value & 0xff) === value) return String.fromCharCode(value);
  const code = toNumber(value, "chr");
  if (!Number.isFinite(Number(code))) fail(`Cannot chr ${toText(code)}`);
  if (usesBytes()) return String.fromCharCode(Number(toUnsigned(code) & 0xffn));
  if (code < 0) {
    warnIf("utf8", `Invalid negative number (${toText(code)}) in chr`);
    return new WideString("\ufffd");
  }
  const character = characterOf(code <= LAST_CODE_POINT ? Math.trunc(Number(code)) : toUnsigned(code));
  return code < 256 ? character : new WideString(character);
}

/** The characters of a value, for a function that takes only bytes. */
export function requireBytes(value: Value, operation: string = "subroutine entry"): string {
  if (typeof value === "string") return value;
  const text = toText(value, operation);
  return hasWideCharacter(text) ? fail(`Wide character in ${operation}`) : text;
}
