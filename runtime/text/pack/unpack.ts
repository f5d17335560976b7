/** `unpack`. Like `pack`, it works on perl's internal bytes, and reads them as characters unless it is in `U0` mode. */
import { fail } from "../../control/errors.js";
import { warnByDefault, warnIf } from "../../control/warnings.js";
import { codePointOf } from "../../values/code-points.js";
import { toFloat, toInteger, toNumber, toText } from "../../values/coerce.js";
import { fromBigInt, LARGEST_UNSIGNED } from "../../values/numbers.js";
import { faultsAtStart } from "../../values/utf8-faults.js";
import { float } from "../../values/remembered.js";
import { decodeExtendedUtf8, encodeUtf8 } from "../../values/utf8.js";
import type { Numeric, PerlString, Value } from "../../values/value.js";
import { hasWideCharacter, textOf, withFlag } from "../../values/wide-string.js";
import { stringOperand } from "../characters.js";
import { decodeFloat, decodeInteger } from "./binary-numbers.js";
import { beforeNull, digitsPerByte, pointee, unpackDigits, uudecode, withoutPadding } from "./encodings.js";
import { wrapToBytes } from "./pack.js";
import { failInvalidType, gapToMultiple, parseTemplate, type Field } from "./template.js";
import { learnTemplate, unpackPlainly } from "./unpack-plain.js";
import { countCharacters, sequenceLength, skipCharacters } from "./utf8-offsets.js";

function decoded(bytes: string): string {
  return decodeExtendedUtf8(bytes) ?? fail("Malformed UTF-8 string in unpack");
}

function checksum(field: Field, values: readonly Value[], bits: number): Numeric {
  if ("bB".includes(field.code)) return checksum({ ...field, code: "C" }, [...toText(values[0])], bits);
  if (field.numeric !== undefined && field.numeric !== "float" && field.size <= 4 && bits <= 32) {
    const sum = values.reduce<number>((total, value) => (total + toFloat(value)) | 0, 0);
    return (sum << (32 - bits)) >>> (32 - bits);
  }
  if (field.numeric !== "float" && bits <= 64) {
    return fromBigInt(
      BigInt.asUintN(
        bits,
        values.reduce<bigint>((sum, value) => sum + BigInt(toNumber(value)), 0n),
      ),
    );
  }
  const remainder = values.reduce<number>((sum, value) => sum + toFloat(value), 0) % 2 ** bits;
  return remainder < 0 ? (remainder + 2 ** bits) % 2 ** bits : remainder;
}

function needsUtf8(fields: readonly Field[]): boolean {
  return fields.some(({ code, count, counted, members }) =>
    code === "(" ? needsUtf8(members) : code === "U" && count === 0 && counted === "number",
  );
}

class Unpacker {
  readonly values: Value[] = [];
  private readonly bytes: string;
  private readonly flagged: boolean;
  private position = 0;
  private readsCharacters: boolean;
  private readonly isUtf8: boolean;
  /** Where each open group starts, after the start of the whole. */
  private readonly starts = [0];

  constructor(
    fields: readonly Field[],
    data: PerlString,
    private readonly firstOnly: boolean,
  ) {
    const startsWithUnicode = fields.length > 0 && fields[0].code === "U";
    this.flagged = typeof data !== "string";
    this.isUtf8 = this.flagged || startsWithUnicode || needsUtf8(fields);
    this.bytes = this.isUtf8 ? encodeUtf8(textOf(data)) : textOf(data);
    this.readsCharacters = this.isUtf8 && !startsWithUnicode;
    this.sequence(fields);
  }

  private get hasMore(): boolean {
    return this.position < this.bytes.length;
  }

  private offsetFrom(origin: number, count: number): number {
    return this.readsCharacters ? skipCharacters(this.bytes, origin, count) : origin + count;
  }

  private distance(start: number, end: number): number {
    if (!this.readsCharacters) return end - start;
    return start <= end ? countCharacters(this.bytes, start, end) : -countCharacters(this.bytes, end, start);
  }

  /** Up to `count` characters. */
  private read(count: number): string {
    const start = this.position;
    this.position = Math.min(this.offsetFrom(start, count), this.bytes.length);
    const bytes = this.bytes.slice(start, this.position);
    return this.readsCharacters ? decoded(bytes) : bytes;
  }

  private readBytes(code: string, count: number): string {
    const text = this.read(count);
    if (!this.readsCharacters || !hasWideCharacter(text)) return text;
    // Bits and hexadecimal digits are read one character at a time.
    if (/[bh]/i.test(code)) {
      for (const character of text)
        if (hasWideCharacter(character)) warnIf("unpack", `Character in '${code}' format wrapped in unpack`);
    } else warnIf("unpack", `Character${count > 1 ? "(s)" : ""} in '${code}' format wrapped in unpack`);
    return wrapToBytes(text);
  }

  private sequence(fields: readonly Field[]): void {
    const { values } = this;
    const before = values.length;
    let checksumBits = 0;
    for (let index = 0; index < fields.length; index++) {
      if (this.firstOnly && values.length > 0 && checksumBits === 0) return;
      let field = fields[index];
      if (field.code === "%") {
        checksumBits = field.counted === "no" ? 16 : field.count;
        continue;
      }
      const wasAtEnd = !this.hasMore;
      if (checksumBits > 0) this.sum(field, checksumBits);
      else if (this.firstOnly && field.code === "w")
        this.field(field, field.counted === "star" ? 1 : Math.min(field.count, 1));
      else this.field(field, field.counted === "star" ? Infinity : field.count);
      checksumBits = 0;
      while (field.isPrefix) {
        if (values.length <= before) return;
        field = fields[++index] ?? fail("Code missing after '/' in unpack");
        if (field.counted === "number") fail("Count after length/code in unpack");
        if (wasAtEnd) fail("length/code after end of string in unpack");
        const count = toInteger(values.pop(), "unpack");
        this.field(field, count < 0 ? fail("Negative '/' count in unpack") : count);
      }
    }
  }

  private sum(field: Field, bits: number): void {
    const before = this.values.length;
    const summed = "aAZ".includes(field.code) ? { ...field, code: "W" } : field;
    this.field(summed, field.counted === "star" ? Infinity : field.count);
    const isNumeric = field.numeric !== undefined || "bBUWw".includes(summed.code);
    const read = this.values.splice(before);
    this.values.push(isNumeric ? checksum(field, read, bits) : 0);
  }

  /** A count of `Infinity` is `*`. */
  private field(field: Field, count: number): void {
    const { code } = field;
    if (field.numeric !== undefined) return this.numbers(field, count);
    switch (code) {
      case "a":
      case "A":
      case "Z":
        return this.string(code, count);
      case "b":
      case "B":
      case "h":
      case "H": {
        const perByte = digitsPerByte(code);
        const bytes = this.readBytes(code, Math.ceil(count / perByte));
        return void this.values.push(unpackDigits(code, bytes, Math.min(count, bytes.length * perByte)));
      }
      case "(":
        return this.group(field.members, count);
      case "U":
      case "W":
        if (code === "U" && count === 0 && field.counted === "number") this.readsCharacters = false;
        for (let left = count; left > 0 && this.hasMore; left--) {
          this.values.push(codePointOf(code === "U" ? this.readUtf8() : this.read(1)));
        }
        return;
      case "w":
        for (let left = count; left > 0 && this.hasMore; left--) this.values.push(this.readCompressed());
        return;
      case "u": {
        const [bytes, end] = uudecode(this.bytes, this.position);
        this.position = end;
        return void this.values.push(bytes);
      }
      case "p":
      case "P":
        return this.pointers(field, count);
      case "x":
      case "X":
      case "@":
        return this.move(field, count);
      case ".": {
        const origin = count === 0 ? this.position : (this.starts.at(-count) ?? 0);
        return void this.values.push(field.native ? this.position - origin : this.distance(origin, this.position));
      }
      case "/":
        return fail("'/' must follow a numeric type in unpack");
      default:
        return failInvalidType(code, "unpack");
    }
  }

  private numbers(field: Field, count: number): void {
    const { code, numeric, size, bigEndian } = field;
    if (code === "C" && count === 0 && field.counted === "number") this.readsCharacters = this.isUtf8;
    if (code === "C" && this.readsCharacters) return this.field({ ...field, code: "W", numeric: undefined }, count);
    for (let left = count; left > 0 && this.offsetFrom(this.position, size) <= this.bytes.length; left--) {
      let bytes = this.bytes;
      let start = 0;
      if (this.readsCharacters) {
        bytes = this.readBytes(code, size);
      } else {
        start = this.position;
        this.position += size;
      }
      this.values.push(
        numeric === "float"
          ? float(decodeFloat(bytes, start, size, bigEndian))
          : decodeInteger(bytes, start, size, numeric === "signed", bigEndian),
      );
    }
  }

  private string(code: string, count: number): void {
    const terminator = code === "Z" && count === Infinity ? this.bytes.indexOf("\0", this.position) : -1;
    const whole = this.read(terminator < 0 ? count : this.distance(this.position, terminator + 1));
    const flagged = this.readsCharacters && this.flagged;
    const text = code === "A" ? withoutPadding(whole, flagged) : code === "Z" ? beforeNull(whole) : whole;
    this.values.push(withFlag(text, flagged));
  }

  private readUtf8(): string {
    const start = this.position;
    const lead = this.readBytes("U", 1);
    const bytes = lead + this.readBytes("U", sequenceLength(lead.charCodeAt(0)) - 1);
    const character = decodeExtendedUtf8(bytes);
    if (character !== undefined) return character;
    const [messages, length] = faultsAtStart(bytes);
    for (const message of messages) warnByDefault("utf8", `${message} in unpack`);
    this.position = this.offsetFrom(start, length);
    return "\0";
  }

  /** One that passes 64 bits is a string of digits. */
  private readCompressed(): Value {
    let integer = 0n;
    while (this.hasMore) {
      const byte = this.readBytes("w", 1).charCodeAt(0);
      integer = (integer << 7n) | BigInt(byte & 0x7f);
      if (byte < 0x80) return integer > LARGEST_UNSIGNED ? integer.toString() : fromBigInt(integer);
    }
    return fail("Unterminated compressed integer in unpack");
  }

  private pointers(field: Field, count: number): void {
    const isString = field.code === "p";
    if (!isString && count === Infinity) fail("'P' must have an explicit size in unpack");
    const before = this.values.length;
    this.numbers(field, isString ? count : 1);
    for (const pointer of this.values.splice(before)) {
      const bytes = pointer === 0 ? undefined : pointee(toFloat(pointer));
      this.values.push(bytes && (isString ? beforeNull(bytes) : bytes.slice(0, count)));
    }
  }

  /** A change of mode lasts to the end of the group. */
  private group(members: readonly Field[], count: number): void {
    const { readsCharacters } = this;
    const most = count === Infinity ? this.bytes.length : count;
    for (let left = most; left > 0 && (count !== Infinity || this.hasMore); left--) {
      if (this.firstOnly && this.values.length > 0) break;
      this.starts.push(this.position);
      this.sequence(members);
      this.starts.pop();
      this.readsCharacters = readsCharacters;
    }
  }

  private move({ code, native }: Field, written: number): void {
    const { position } = this;
    const count = written === Infinity ? this.bytes.length : written;
    let target: number;
    if (code === "@") target = native ? this.starts.at(-1)! + count : this.offsetFrom(this.starts.at(-1)!, count);
    else if (code === "x")
      target = this.offsetFrom(position, native ? gapToMultiple(this.distance(0, position), count) : count);
    else target = this.offsetFrom(position, -(native ? this.distance(0, position) % (count || 1) : count));
    if (target < 0 || target > this.bytes.length) fail(`'${code}' outside of string in unpack`);
    this.position = target;
  }
}

function unpackValues(template: Value, data: Value, firstOnly: boolean): Value[] {
  const text = toText(template, "unpack", 0);
  const values = typeof data === "string" ? unpackPlainly(text, data, firstOnly) : undefined;
  return values ?? unpackInGeneral(text, data, firstOnly);
}

function unpackInGeneral(text: string, data: Value, firstOnly: boolean): Value[] {
  const { fields, isPlain } = parseTemplate(text, "unpack");
  if (isPlain) learnTemplate(text);
  return new Unpacker(fields, stringOperand(data, "unpack", 1), firstOnly).values;
}

export function unpackList(template: Value, data: Value): Value[] {
  return unpackValues(template, data, false);
}

/** In scalar context: the first value. */
export function unpack(template: Value, data: Value): Value {
  return unpackValues(template, data, true)[0];
}
