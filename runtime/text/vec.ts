/** `vec`: a string as a vector of unsigned integers. */
import { fail } from "../control/errors.js";
import { STRING_LIMIT } from "../control/foreign-errors.js";
import { warnIf } from "../control/warnings.js";
import { toInteger, toPerlString, toUnsigned } from "../values/coerce.js";
import { failReadOnly, magicScalar, Scalar, scalarFor, valueOf } from "../values/scalar.js";
import type { Item, Numeric, Value } from "../values/value.js";
import { hasWideCharacter, WideString } from "../values/wide-string.js";
import { ChunkedBytes } from "./chunked-bytes.js";
import { decodeInteger, encodeInteger } from "./pack/binary-numbers.js";
import { SUBJECT, View } from "./views.js";

const LONGEST_STRING = 2 ** 29 - 32;

function bytesOf(value: Value, operation?: string): string {
  const string = toPerlString(value, operation, operation === "vec" ? 0 : SUBJECT);
  if (typeof string === "string") return string;
  if (hasWideCharacter(string.text)) fail("Use of strings with code points over 0xFF as arguments to vec is forbidden");
  return string.text;
}

function widthOf(bits: Value): number {
  if (bits === 1 || bits === 8) return bits;
  const width = toInteger(bits, "vec", 2);
  if (width < 1 || width > 64 || (width & (width - 1)) !== 0) fail("Illegal number of bits in vec");
  if (width === 64) warnIf("portable", "Bit vector size > 32 non-portable");
  return width;
}

function read(bytes: string, index: number, width: number): Numeric {
  const start = Math.floor((index * width) / 8);
  if (index < 0 || start >= bytes.length) return 0;
  if (width <= 8) return (bytes.charCodeAt(start) >> ((index * width) % 8)) & ((1 << width) - 1);
  return decodeInteger(bytes.slice(start, start + 8).padEnd(8, "\0"), 0, width / 8, false, true);
}

function wholeNumber(value: Value, operation: string): Numeric {
  return typeof value === "number" && Number.isSafeInteger(value) ? value : toUnsigned(value, operation, 1);
}

/** For a width of up to 8. */
function byteWith(byte: number, index: number, width: number, number: Numeric): number {
  const shift = ((index & 7) * width) & 7;
  const mask = ((1 << width) - 1) << shift;
  return (byte & ~mask) | (((typeof number === "number" ? number : Number(number & 0xffn)) << shift) & mask);
}

function write(bytes: string, index: number, width: number, number: Numeric): string {
  const start = Math.floor((index * width) / 8);
  const padded = bytes.length < start ? bytes.padEnd(start, "\0") : bytes;
  const field =
    width > 8
      ? encodeInteger(number, width / 8, true)
      : String.fromCharCode(byteWith(start < bytes.length ? bytes.charCodeAt(start) : 0, index, width, number));
  return padded.slice(0, start) + field + padded.slice(start + field.length);
}

/** The long vectors that were written to, so that another write need not copy them. */
const longVectors = new WeakMap<Scalar, ChunkedBytes>();
let lastWritten: ChunkedBytes | undefined;
let lastTarget: Scalar | undefined;
const LONG = 512;

function vectorOf(variable: Scalar): ChunkedBytes | undefined {
  return (variable === lastTarget ? lastWritten : undefined) ?? longVectors.get(variable);
}

function indexOf(offset: Value): number {
  return typeof offset === "number" && offset >>> 0 === offset ? offset : toInteger(offset, "vec", 1);
}

function readAny(source: Item, bytes: string, index: number, width: number): Numeric {
  if (bytes.length < LONG || index < 0) return read(bytes, index, width);
  const isVariable = typeof source === "object" && source.isVariable;
  const vector = isVariable ? vectorOf(source) : lastWritten;
  if (vector === undefined) return read(bytes, index, width);
  if (vector.whole !== bytes) {
    // Telling the two apart may have taken a pass over them, which must not be repeated.
    if (isVariable) longVectors.delete(source);
    lastWritten = undefined;
    return read(bytes, index, width);
  }
  const start = Math.floor((index * width) / 8);
  if (start >= bytes.length) return 0;
  if (width <= 8) return (vector.buffer[start] >> (((index & 7) * width) & 7)) & ((1 << width) - 1);
  return read(vector.buffer.toString("latin1", start, start + width / 8), 0, width);
}

function writeAny(target: Scalar, index: number, width: number, value: Value, operation: string): string {
  if (target.traits?.readOnly) failReadOnly();
  if (index < 0) fail("Negative offset to vec in lvalue context");
  const start = Math.floor((index * width) / 8);
  if (start > LONGEST_STRING) fail(start < 2 ** 62 ? STRING_LIMIT : "Out of memory!");
  const number = wholeNumber(value, operation);
  const bytes = bytesOf(target.value);
  if (bytes.length < LONG) return write(bytes, index, width, number);
  const end = start + Math.ceil(width / 8);
  let vector = vectorOf(target);
  if (vector === undefined || vector.whole !== bytes || end > vector.buffer.length) {
    longVectors.set(target, (vector = new ChunkedBytes(bytes.padEnd(end, "\0"))));
  }
  lastWritten = vector;
  lastTarget = target;
  const { buffer } = vector;
  if (width > 8) {
    const field = encodeInteger(number, width / 8, true);
    for (let at = start; at < end; at++) buffer[at] = field.charCodeAt(at - start);
  } else {
    const byte = byteWith(buffer[start], index, width, number);
    if (byte === buffer[start] && end <= vector.whole.length) return vector.whole;
    buffer[start] = byte;
  }
  vector.noteChange(end);
  return vector.whole;
}

/** A long vector that is also written to is read faster from its variable than from its value. */
export function vec(source: Item, offset: Value, bits: Value): Numeric {
  const width = widthOf(bits);
  const index = indexOf(offset);
  return index < 0 ? 0 : readAny(source, bytesOf(valueOf(source), "vec"), index, width);
}

/** `vec` as an argument of a sub, which is the one to warn if there is no string. */
export function vecArgument(source: Item, offset: Value, bits: Value): Item {
  const value = valueOf(source);
  if (value === undefined) return vecTarget(scalarFor(value), offset, bits);
  return vec(source instanceof Scalar && source.traits === undefined ? source : value, offset, bits);
}

class VectorField extends View {
  declare private readonly target: Scalar;
  declare private readonly index: number;
  declare private readonly width: number;

  constructor(target: Scalar, index: number, width: number) {
    super();
    this.target = target;
    this.index = index;
    this.width = width;
  }

  protected read(operation: string): Value {
    return this.index < 0 ? 0 : readAny(this.target, bytesOf(this.target.value, operation), this.index, this.width);
  }

  protected write(value: Value, operation: string): void {
    this.target.set(writeAny(this.target, this.index, this.width, value, operation));
  }
}

export function vecTarget(target: Scalar, offset: Value, bits: Value): Scalar {
  const width = widthOf(bits);
  const index = indexOf(offset);
  // Wide characters are refused before anything is read or stored.
  if (index >= 0 && target.stored instanceof WideString) bytesOf(target.stored);
  return magicScalar(new VectorField(target, index, width));
}
