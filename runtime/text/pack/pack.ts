/**
 * `pack`. The output is built as perl's internal bytes. Once it has the utf8 flag, a field writes either characters
 * (`C0` mode) or those bytes themselves (`U0` mode).
 */
import { fail, warn } from "../../control/errors.js";
import { warnIf } from "../../control/warnings.js";
import { BUFFER_SIZE, bufferedBytes, byteBuffer } from "../../values/byte-buffer.js";
import { characterOf, codePointOf } from "../../values/code-points.js";
import { toFloat, toInteger, toNumber, toPerlString, toText, toUnsigned } from "../../values/coerce.js";
import { Scalar, valueOf } from "../../values/scalar.js";
import { faultsAtStart } from "../../values/utf8-faults.js";
import { decodeExtendedUtf8, encodeUtf8 } from "../../values/utf8.js";
import { flatten, type Item, type ListOf, type Numeric, type PerlString, type Value } from "../../values/value.js";
import { hasWideCharacter, textOf, WideString } from "../../values/wide-string.js";
import { codePointsOf, internalBytes, sliceCharacters, stringOperand } from "../characters.js";
import { encodeFloat, encodeInteger } from "./binary-numbers.js";
import { compressInteger, packDigits, pointerTo, uuencode } from "./encodings.js";
import { failInvalidType, gapToMultiple, parseTemplate, type Field } from "./template.js";
import { countCharacters, sequenceLength, skipCharacters } from "./utf8-offsets.js";

function filler(character: string, count: number): string {
  return count >= 2 ** 62 ? fail("Out of memory in pack") : character.repeat(count);
}

function failMalformed(bytes: string): never {
  let at = 0;
  for (let end; decodeExtendedUtf8(bytes.slice(at, (end = at + sequenceLength(bytes.charCodeAt(at)))));) at = end;
  for (const message of faultsAtStart(bytes.slice(at))[0]) warn(`${message} in pack`);
  return fail("Malformed UTF-8 character (fatal)");
}

/** The low byte of each character. */
export function wrapToBytes(text: string): string {
  return codePointsOf(text).reduce((bytes, code) => bytes + String.fromCharCode(code & 0xff), "");
}

/** A wide character as a digit: its low bits count, and it is never a letter. */
function lowBits(character: string): string {
  return String.fromCharCode(Number(BigInt(codePointOf(character)) & 15n));
}

class Packer {
  private bytes = "";
  private flagged = false;
  private writesCharacters = false;
  /** Where each open group starts, after the start of the whole. */
  private starts = [0];
  private taken = 0;

  constructor(
    private readonly values: Item[],
    private readonly hasVariables: boolean,
  ) {}

  run(fields: readonly Field[]): PerlString {
    this.flagged = fields.length > 0 && fields[0].code === "U";
    this.sequence(fields);
    if (!this.flagged) return this.bytes;
    return new WideString(decodeExtendedUtf8(this.bytes) ?? failMalformed(this.bytes));
  }

  private get remaining(): number {
    return this.values.length - this.taken;
  }

  private take(): Value {
    return this.taken < this.values.length ? valueOf(this.values[this.taken++]) : false;
  }

  private takeWhole(code: string): Numeric {
    const number = toNumber(this.take(), "pack", this.taken);
    if (typeof number === "bigint") return number;
    if (Math.abs(number) < 2 ** 53) return Math.trunc(number);
    return Number.isFinite(number) ? toUnsigned(number) : fail(`Cannot pack ${toText(number)} with '${code}'`);
  }

  private write(text: string): void {
    this.bytes += this.writesCharacters ? encodeUtf8(text) : text;
  }

  private upgrade(): void {
    if (this.flagged) return;
    this.starts = this.starts.map((start) => encodeUtf8(this.bytes.slice(0, start)).length);
    this.bytes = encodeUtf8(this.bytes);
    this.flagged = this.writesCharacters = true;
  }

  private sequence(fields: readonly Field[]): void {
    for (let index = 0; index < fields.length; index++) {
      const field = fields[index];
      if (!field.isPrefix) this.field(field);
      else this.prefixed(field, fields[++index] ?? fail("Code missing after '/' in pack"));
    }
  }

  /** Writes how many of the next field there will be, and then those. */
  private prefixed(field: Field, next: Field): void {
    let count: number;
    if (!"aAZ".includes(next.code)) {
      count = next.counted === "number" ? Math.min(next.count, this.remaining) : this.remaining;
    } else if (next.counted === "number") {
      count = next.count;
    } else {
      count = stringOperand(valueOf(this.values[this.taken])).length + (next.code === "Z" ? 1 : 0);
    }
    this.values.splice(this.taken, 0, count);
    this.field(field.code === "(" || "aAZ".includes(field.code) ? field : { ...field, count: 1, counted: "no" });
    this.field({ ...next, count, counted: "number" });
  }

  private field(field: Field): void {
    const { code } = field;
    const star = field.counted === "star";
    const count = !star ? field.count : "@Xxu".includes(code) ? 0 : this.remaining;
    if (field.numeric !== undefined) return this.numbers(field, count);
    switch (code) {
      case "a":
      case "A":
      case "Z":
        return this.string(code, star ? undefined : count);
      case "b":
      case "B":
      case "h":
      case "H": {
        const string = toPerlString(this.take(), "pack", this.taken);
        const digits = textOf(string).replace(/[^\0-\xff]/gu, lowBits);
        return this.write(packDigits(code, digits, star ? internalBytes(string).length : count));
      }
      case "(":
        return this.group(field.members, count, star);
      case "U":
      case "W":
        return this.characters(code, count);
      case "w":
        for (let left = count; left > 0; left--) this.write(compressInteger(this.take()));
        return;
      case "u":
        if (count > 63) warnIf("pack", "Field too wide in 'u' format in pack");
        return this.write(
          uuencode(this.narrow(code, this.take()), count <= 2 ? 45 : Math.min(63, count - (count % 3))),
        );
      case "p":
      case "P":
        for (let left = code === "P" ? 1 : count; left > 0; left--) {
          const isTemporary = this.hasVariables && this.remaining > 0 && !(this.values[this.taken] instanceof Scalar);
          const value = this.take();
          if (value !== undefined && isTemporary) warnIf("pack", "Attempt to pack pointer to temporary value");
          const pointer = value === undefined ? 0 : pointerTo(internalBytes(toPerlString(value)));
          this.write(encodeInteger(pointer, field.size, field.bigEndian));
        }
        return;
      case "x":
      case "X":
      case "@":
      case ".":
        return this.move(field, count);
      case "%":
        return fail("'%' may not be used in pack");
      default:
        return failInvalidType(code, "pack");
    }
  }

  private numbers({ code, numeric, size, bigEndian }: Field, count: number): void {
    if (code === "C" && count === 0) this.writesCharacters = this.flagged;
    for (let left = count - (code === "C" && count > 4 ? this.manyBytes(count) : 0); left > 0; left--) {
      if (numeric === "float") {
        this.write(encodeFloat(toFloat(this.take(), "pack", this.taken), size, bigEndian));
        continue;
      }
      const integer = this.takeWhole(code);
      const lowest = code === "c" ? -128 : 0;
      if (size === 1 && (integer < lowest || integer > lowest + 255)) this.warnWrapped(code);
      this.write(encodeInteger(integer, size, bigEndian));
    }
  }

  /** Writes up to `count` values at once, as long as they are bytes, and tells how many. */
  private manyBytes(count: number): number {
    for (let done = 0; ;) {
      let length = 0;
      for (; length < BUFFER_SIZE && done + length < count; length++) {
        const value = this.values[this.taken + length];
        if (typeof value !== "number" || (value & 0xff) !== value) break;
        byteBuffer[length] = value;
      }
      this.write(bufferedBytes(length));
      this.taken += length;
      done += length;
      if (length < BUFFER_SIZE) return done;
    }
  }

  private warnWrapped(code: string): void {
    warnIf("pack", `Character in '${code}' format wrapped in pack`);
  }

  private narrow(code: string, value: Value): string {
    const text = toText(value, "pack", this.taken);
    if (!hasWideCharacter(text)) return text;
    warnIf("pack", `Character(s) in '${code}' format wrapped in pack`);
    return wrapToBytes(text);
  }

  private string(code: string, count: number | undefined): void {
    const whole = stringOperand(this.take(), "pack", this.taken);
    if (typeof whole !== "string") this.upgrade();
    const ending = code === "Z" ? 1 : 0;
    const size = count ?? whole.length + ending;
    const kept = sliceCharacters(whole, 0, Math.max(0, size - ending));
    const text = this.writesCharacters || typeof kept === "string" ? textOf(kept) : this.narrow(code, kept);
    this.write(text + filler(code === "A" ? " " : "\0", size - kept.length));
  }

  private characters(code: string, count: number): void {
    if (code === "U" && count === 0) {
      this.upgrade();
      this.writesCharacters = false;
    }
    for (let left = count; left > 0; left--) {
      const whole = this.takeWhole(code);
      const point = whole < 0 ? toUnsigned(whole) : whole;
      if (code === "W" && point > 255) this.upgrade();
      if (code === "U") this.write(encodeUtf8(characterOf(point)));
      else if (point < 256 || this.writesCharacters) this.write(characterOf(point));
      else {
        this.warnWrapped(code);
        this.write(encodeInteger(whole, 1, false));
      }
    }
  }

  /** A change of mode lasts to the end of the group. */
  private group(members: readonly Field[], count: number, star: boolean): void {
    for (let left = count; left > 0; left--) {
      const { flagged, writesCharacters } = this;
      this.starts.push(this.bytes.length);
      this.sequence(members);
      this.starts.pop();
      this.writesCharacters = writesCharacters || this.flagged !== flagged;
      if (star && this.remaining === 0) break;
    }
  }

  private move({ code, native, counted }: Field, count: number): void {
    const end = this.bytes.length;
    const size = (): number => (this.writesCharacters ? countCharacters(this.bytes, 0, end) : end);
    if (code === "x") return this.write(filler("\0", native ? gapToMultiple(size(), count) : count));
    let origin = end;
    let distance = count;
    if (code === "X") {
      distance = -(native ? size() % (count || 1) : count);
    } else if (code === "@") {
      origin = this.starts.at(-1)!;
    } else {
      origin = counted === "star" ? 0 : count === 0 ? end : (this.starts.at(-count) ?? 0);
      distance = toInteger(this.takeWhole(code));
    }
    const inCharacters = this.writesCharacters && (code === "X" || !native);
    const target = inCharacters ? skipCharacters(this.bytes, origin, distance) : origin + distance;
    if (target < 0) fail(`'${code === "." ? "." : "X"}' outside of string in pack`);
    this.bytes = target <= end ? this.bytes.slice(0, target) : this.bytes + filler("\0", target - end);
    if (target < end) this.starts = this.starts.map((start) => Math.min(start, target));
  }
}

/** If the template is passed as a variable, so is all in the list that is one. */
export function pack(template: Item, ...list: ListOf<Item>): PerlString {
  return new Packer(flatten(list), typeof template === "object" && template.isVariable).run(
    parseTemplate(toText(valueOf(template), "pack", 0), "pack").fields,
  );
}
