/** The fields whose size depends on their contents: padded and digit strings, uuencoding, compressed integers, and pointers. */
import { fail } from "../../control/errors.js";
import { Buffer } from "../../host/node.js";
import { toFloat, toText } from "../../values/coerce.js";
import type { Value } from "../../values/value.js";

const UNICODE_BLANK = /[\0\p{White_Space}]/u;

export function withoutPadding(text: string, isUnicode: boolean): string {
  let end = text.length;
  for (; end > 0; end--) {
    const code = text.charCodeAt(end - 1);
    const isBlank = code === 32 || code === 0 || (code >= 9 && code <= 13);
    if (!isBlank && !(isUnicode && UNICODE_BLANK.test(text[end - 1]))) break;
  }
  return text.slice(0, end);
}

export function beforeNull(text: string): string {
  const end = text.indexOf("\0");
  return end < 0 ? text : text.slice(0, end);
}

/** For `b`, `B`, `h` and `H`. The capitals start at the high end of a byte. */
export function digitsPerByte(code: string): number {
  return code === "b" || code === "B" ? 8 : 2;
}

function shiftOfDigit(code: string, index: number): number {
  const perByte = digitsPerByte(code);
  const place = index % perByte;
  return (code < "a" ? perByte - 1 - place : place) * (8 / perByte);
}

export function packDigits(code: string, digits: string, count: number): string {
  const perByte = digitsPerByte(code);
  const bytes = Buffer.alloc(Math.ceil(count / perByte));
  for (let index = 0; index < count && index < digits.length; index++) {
    const character = digits.charCodeAt(index);
    const isLetter = (character | 32) >= 97 && (character | 32) <= 122;
    const digit = perByte === 8 ? character & 1 : (isLetter ? character + 9 : character) & 15;
    bytes[Math.floor(index / perByte)] |= digit << shiftOfDigit(code, index);
  }
  return bytes.toString("latin1");
}

export function unpackDigits(code: string, bytes: string, count: number): string {
  if (code === "H" && count > 16) return Buffer.from(bytes, "latin1").toString("hex").slice(0, count);
  const perByte = digitsPerByte(code);
  let digits = "";
  for (let index = 0; index < count; index++) {
    const byte = bytes.charCodeAt(Math.floor(index / perByte));
    digits += "0123456789abcdef"[(byte >> shiftOfDigit(code, index)) & (perByte === 8 ? 1 : 15)];
  }
  return digits;
}

function uuCharacter(sixBits: number): string {
  return String.fromCharCode(32 + (sixBits & 63 || 64));
}

export function uuencode(bytes: string, lineLength: number): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += lineLength) {
    const line = bytes.slice(start, start + lineLength);
    text += uuCharacter(line.length);
    for (let at = 0; at < line.length; at += 3) {
      const bits = (line.charCodeAt(at) << 16) | (line.charCodeAt(at + 1) << 8) | line.charCodeAt(at + 2);
      text += uuCharacter(bits >> 18) + uuCharacter(bits >> 12) + uuCharacter(bits >> 6) + uuCharacter(bits);
    }
    text += "\n";
  }
  return text;
}

export function uudecode(text: string, start: number): [bytes: string, end: number] {
  let at = start;
  const isDigit = (): boolean => text.charCodeAt(at) >= 32 && text.charCodeAt(at) <= 96;
  const next = (): number => (isDigit() ? (text.charCodeAt(at++) - 32) & 63 : 0);
  let bytes = "";
  while (isDigit() && text[at] !== " ") {
    for (let left = next(); left > 0 && at < text.length; left -= 3) {
      const bits = (next() << 18) | (next() << 12) | (next() << 6) | next();
      bytes += String.fromCharCode(bits >> 16, (bits >> 8) & 0xff, bits & 0xff).slice(0, left);
    }
    // A line may end in a checksum character.
    if (text[at] === "\n") at++;
    else if (text[at + 1] === "\n") at += 2;
  }
  return [bytes, at];
}

/** `w`: seven bits to a byte, the highest first, and the top bit set on all but the last. */
export function compressInteger(value: Value): string {
  const number = toFloat(value, "pack");
  if (!Number.isFinite(number)) fail(`Cannot compress ${toText(number)} in pack`);
  if (number < 0) fail("Cannot compress negative numbers in pack");
  const isPlain = typeof value === "number" || number < 2 ** 53;
  const digits = isPlain ? undefined : /^\s*\+?(\d+)(?:\.\d*)?$/.exec(toText(value))?.[1];
  if (!isPlain && digits === undefined && number >= 2 ** 64) fail("Can only compress unsigned integers in pack");
  let rest = BigInt(digits ?? Math.floor(number));
  let bytes = String.fromCharCode(Number(rest & 0x7fn));
  while ((rest >>= 7n) > 0n) bytes = String.fromCharCode(Number(rest & 0x7fn) | 0x80) + bytes;
  return bytes;
}

/** `p` and `P` have no memory to point into. A pointer is a ticket for a copy of the string, good in this process. */
const pointees: string[] = [];
const pointers = new Map<string, number>();
const FIRST_POINTER = 0x7f00_0000_0000;

export function pointerTo(bytes: string): number {
  if (!pointers.has(bytes)) pointers.set(bytes, FIRST_POINTER + pointees.push(bytes) - 1);
  return pointers.get(bytes)!;
}

export function pointee(pointer: number): string {
  return pointees[pointer - FIRST_POINTER] ?? fail("Cannot unpack a pointer that pack did not make");
}
