/** The encodings that hold all of Unicode: UTF-8, UTF-16 and UTF-32, and also UCS-2. */
import { fail } from "../../control/errors.js";
import { LAST_CODE_POINT } from "../characters.js";
import { decodeInteger, encodeInteger } from "../pack/binary-numbers.js";
import { sequenceLength } from "../pack/utf8-offsets.js";
import { admitText, characterOf, refuseBeyondUnicode, roundedCodePointOf } from "../../values/code-points.js";
import { decodeExtendedUtf8, decodeUtf8, encodeUtf8 } from "../../values/utf8.js";
import { REPLACEMENT, type Check, type Codec, type Converted } from "./check.js";

/** The high surrogates, what stands for the low ones, and the noncharacters. */
const NOT_FOR_INTERCHANGE = /[\ud800-\udbff\u{10f400}-\u{10f7ff}\p{Noncharacter_Code_Point}]/u;

/** With the characters that may stand for code points beyond Unicode. */
const SUSPECTS = /[\ud800-\udbff\u{10f400}-\u{10fbff}\p{Noncharacter_Code_Point}]/gu;

function encodeStrictly(text: string, check: Check): Converted {
  let bytes = "";
  let start = 0;
  for (const found of text.matchAll(SUSPECTS)) {
    if (!NOT_FOR_INTERCHANGE.test(found[0]) && roundedCodePointOf(found[0]) <= LAST_CODE_POINT) continue;
    bytes += encodeUtf8(text.slice(start, found.index));
    const substitute = check.unencodable("UTF-8", roundedCodePointOf(found[0]), encodeUtf8(REPLACEMENT));
    if (substitute === undefined) return [bytes, text.slice(found.index)];
    bytes += substitute;
    start = found.index + found[0].length;
  }
  return [bytes + encodeUtf8(text.slice(start)), ""];
}

/** A run of ASCII, or what stands or falls as one character: a lead byte and the continuation bytes that it asks for. */
const UTF8_PIECE =
  /[^\x80-\xff]+|[\xc0-\xdf][\x80-\xbf]?|[\xe0-\xef][\x80-\xbf]{0,2}|[\xf0-\xf7][\x80-\xbf]{0,3}|[\xf8-\xff][\x80-\xbf]*|[\x80-\xbf]/g;

function decodeFromUtf8(bytes: string, check: Check, strict: boolean): Converted {
  const decode = (piece: string): string | undefined => {
    const text = strict ? decodeUtf8(piece) : decodeExtendedUtf8(piece);
    return strict && text !== undefined && NOT_FOR_INTERCHANGE.test(text) ? undefined : text;
  };
  const whole = decode(bytes);
  if (whole !== undefined) return [whole, ""];
  let text = "";
  for (const { 0: piece, index } of bytes.matchAll(UTF8_PIECE)) {
    const isPartial = index + piece.length === bytes.length && piece.length < sequenceLength(piece.charCodeAt(0));
    if (isPartial && check.has("STOP_AT_PARTIAL")) return [text, piece];
    const next = decode(piece) ?? check.undecodable(strict ? "UTF-8" : "utf8", piece);
    if (next === undefined) return [text, bytes.slice(index)];
    text += next;
  }
  return [text, ""];
}

export function utf8Codec(strict: boolean): Codec {
  return {
    name: strict ? "utf-8-strict" : "utf8",
    mimeName: "UTF-8",
    className: "Encode::utf8",
    encode: strict ? encodeStrictly : (text) => [encodeUtf8(text), ""],
    decode: (bytes, check) => decodeFromUtf8(bytes, check, strict),
  };
}

const BYTE_ORDER_MARK = 0xfeff;

function isSurrogate(code: number): boolean {
  return code >= 0xd800 && code <= 0xdfff;
}

/** By a name such as `UTF-16LE`. One that has no byte order starts with a mark, and writes the high byte first. */
export class FixedUnitCodec implements Codec {
  readonly className = "Encode::Unicode";
  readonly mimeName: string | undefined;
  private readonly size: number;
  private readonly hasPairs: boolean;

  constructor(readonly name: string) {
    this.mimeName = name.startsWith("UTF") ? name : undefined;
    this.size = name.startsWith("UTF-32") ? 4 : 2;
    this.hasPairs = name.startsWith("UTF-16");
  }

  encode(text: string, check: Check): Converted {
    refuseBeyondUnicode(text, this.name);
    const unit = (code: number): string => encodeInteger(code, this.size, !this.name.endsWith("LE"));
    let bytes = this.name.endsWith("E") ? "" : unit(BYTE_ORDER_MARK);
    for (const character of text) {
      const code = roundedCodePointOf(character);
      const isTooHigh = code > 0xffff && this.size === 2;
      if (NOT_FOR_INTERCHANGE.test(character) || (isTooHigh && !this.hasPairs)) {
        const digits = code.toString(16);
        if (isSurrogate(code)) check.complain(`UTF-16 surrogate U+${digits.toUpperCase()}`);
        else if (NOT_FOR_INTERCHANGE.test(character))
          check.complain(`${this.name}:Unicode character ${digits} is illegal`);
        else check.complain(`${this.name}:code point "\\x{${digits}}" too high`);
        bytes += unit(REPLACEMENT.charCodeAt(0));
      } else {
        bytes += isTooHigh ? unit(0xd7c0 + (code >> 10)) + unit(0xdc00 + (code & 0x3ff)) : unit(code);
      }
    }
    return [bytes, ""];
  }

  decode(bytes: string, check: Check): Converted {
    const { name, size } = this;
    const unitAt = (at: number, bigEndian: boolean): number => Number(decodeInteger(bytes, at, size, false, bigEndian));
    const isMarked = (bigEndian: boolean): boolean => !name.endsWith("E") && unitAt(0, bigEndian) === BYTE_ORDER_MARK;
    const bigEndian = !name.endsWith("LE") && !isMarked(false);
    let text = "";
    let at = isMarked(bigEndian) && bytes.length >= size ? size : 0;
    for (; at + size <= bytes.length; at += size) {
      const code = unitAt(at, bigEndian);
      let character = code > LAST_CODE_POINT ? undefined : characterOf(code);
      if (this.hasPairs && code >= 0xd800 && code < 0xdc00) {
        if (at + 2 * size > bytes.length && check.has("STOP_AT_PARTIAL")) break;
        const low = unitAt(at + size, bigEndian);
        if (at + 2 * size <= bytes.length && low >= 0xdc00 && isSurrogate(low)) {
          character = admitText(String.fromCharCode(code, low));
          at += size;
        }
      }
      const isValid = character !== undefined && !NOT_FOR_INTERCHANGE.test(character);
      if (!isValid)
        check.complain(this.describeInvalid(character === undefined ? code : roundedCodePointOf(character)));
      text += isValid ? character : REPLACEMENT;
    }
    if (at >= bytes.length || check.has("STOP_AT_PARTIAL")) return [text, bytes.slice(at)];
    if (check.has("DIE_ON_ERR")) fail(`${name}:Partial character`);
    return [text, bytes.slice(at)];
  }

  private describeInvalid(code: number): string {
    const digits = code.toString(16);
    if (code > LAST_CODE_POINT) return `Code point 0x${digits.toUpperCase()} is not Unicode, may not be portable`;
    if (!isSurrogate(code)) return `${this.name}:Unicode character ${digits} is illegal`;
    if (!this.hasPairs) return `${this.name}:no surrogates allowed ${digits}`;
    return `${this.name}:Malformed ${code < 0xdc00 ? "LO" : "HI"} surrogate ${digits}`;
  }
}
