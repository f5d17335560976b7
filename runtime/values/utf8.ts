/** UTF-8 as perl has it inside: surrogates and noncharacters pass. Bytes are strings of one character each. */
import { Buffer, isUtf8 } from "../host/node.js";
import { BUFFER_SIZE, bufferedBytes, byteBuffer, loadBytes } from "./byte-buffer.js";
import { admitText, characterForStrayByte, characterOf, codePointOf, hasStandIns, strayByteIn } from "./code-points.js";
import { LARGEST_SIGNED } from "./numbers.js";
import type { Numeric } from "./value.js";

/** The native engine passes over a run faster than it searches. */
const ASCII_RUN = /[^\u0080-\uffff]*/y;
const SURROGATE_UNIT = /[\ud800-\udfff]/;
const ABOVE_BYTES = /[\u0100-\uffff]/;
const SURROGATE = /([\ud800-\udfff])/u;
const SURROGATE_OR_PLANE_16 = /([\ud800-\udfff\u{100000}-\u{10ffff}])/u;
const SURROGATE_OR_LONG_SEQUENCE = /(\xed[\xa0-\xbf][\x80-\xbf]|[\xf4-\xff][\x80-\xbf]+)/;
const ENCODED_SURROGATE = /(\xed[\xa0-\xbf][\x80-\xbf])/;

export function isAscii(text: string): boolean {
  ASCII_RUN.lastIndex = 0;
  return ASCII_RUN.test(text) && ASCII_RUN.lastIndex === text.length;
}

/** The lengths of sequences, by their lead bytes. Perl extends UTF-8 to 7 bytes by its own rule, and then to 13. */
export function sequenceLength(leadByte: number): number {
  return leadByte === 0xff ? 13 : Math.max(1, Math.clz32(~leadByte << 24));
}

/** For a code point above ASCII. */
export function sequenceFor(code: Numeric): string {
  let rest = BigInt(code);
  let length = 2;
  while (length <= 7 && rest >> BigInt(5 * length + 1) > 0n) length++;
  let bytes = "";
  for (let left = length > 7 ? 12 : length - 1; left > 0; left--, rest >>= 6n) {
    bytes = String.fromCharCode(0x80 | Number(rest & 0x3fn)) + bytes;
  }
  return String.fromCharCode(((0xff00 >> length) & 0xff) | Number(rest)) + bytes;
}

/** `undefined` unless it is the shortest sequence of a code point. */
function characterIn(sequence: string): string | undefined {
  let code = BigInt(sequence.charCodeAt(0) & (0x7f >> sequence.length));
  for (let at = 1; at < sequence.length; at++) code = (code << 6n) | BigInt(sequence.charCodeAt(at) & 0x3f);
  return code <= LARGEST_SIGNED && sequenceFor(code) === sequence ? characterOf(code) : undefined;
}

export function encodeUtf8(text: string): string {
  if (isAscii(text)) return text;
  if (3 * text.length <= BUFFER_SIZE && !SURROGATE_UNIT.test(text)) return bufferedBytes(byteBuffer.write(text));
  // What Node would get wrong is split off: those are the pieces with odd indexes.
  const pieces = text.split(hasStandIns() ? SURROGATE_OR_PLANE_16 : SURROGATE).map((piece, index) => {
    if (index % 2 === 0) return Buffer.from(piece, "utf8").toString("latin1");
    return strayByteIn(piece) ?? sequenceFor(codePointOf(piece));
  });
  return pieces.join("");
}

function decodeAround(unusual: RegExp, bytes: string): string | undefined {
  let text = "";
  for (const [index, piece] of bytes.split(unusual).entries()) {
    const decoded = index % 2 === 1 ? characterIn(piece) : decodeStandard(piece);
    if (decoded === undefined) return undefined;
    text += decoded;
  }
  return text;
}

function decodeStandard(bytes: string): string | undefined {
  if (ABOVE_BYTES.test(bytes)) return undefined;
  if (bytes.length <= BUFFER_SIZE) {
    loadBytes(bytes);
    const text = byteBuffer.toString("utf8", 0, bytes.length);
    // Node puts this character in place of whatever is not well formed.
    if (!text.includes("\ufffd")) return admitText(text);
  }
  const buffer = Buffer.from(bytes, "latin1");
  return isUtf8(buffer) ? admitText(buffer.toString("utf8")) : undefined;
}

/** `undefined` if the bytes are not well formed, or go beyond Unicode. */
export function decodeUtf8(bytes: string): string | undefined {
  return isAscii(bytes) ? bytes : (decodeStandard(bytes) ?? decodeAround(ENCODED_SURROGATE, bytes));
}

/** With the code points beyond Unicode. */
export function decodeExtendedUtf8(bytes: string): string | undefined {
  return decodeUtf8(bytes) ?? decodeAround(SURROGATE_OR_LONG_SEQUENCE, bytes);
}

/** A lead byte and no more continuation bytes than it asks for, or a byte that starts nothing. */
const SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]?|[\xe0-\xef][\x80-\xbf]{0,2}|[\xf0-\xf7][\x80-\xbf]{0,3}|[\xf8-\xff][\x80-\xbf]*|[\x80-\xc1]/g;

/** What perl has when it only sets the flag: a byte that is part of no character is kept, to be encoded as itself. */
export function decodeUnchecked(bytes: string): string {
  return (
    decodeUtf8(bytes) ??
    bytes.replace(SEQUENCE, (sequence) => characterIn(sequence) ?? Array.from(sequence, characterForStrayByte).join(""))
  );
}

export function isWellFormed(text: string): boolean {
  return !hasStandIns() || Array.from(text).every((character) => strayByteIn(character) === undefined);
}
