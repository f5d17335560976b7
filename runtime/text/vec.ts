/** `vec`: a string as a vector of unsigned integers. */
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { toInteger, toPerlString, toUnsigned } from "../values/coerce.js";
import { magicScalar, type Scalar } from "../values/scalar.js";
import type { Numeric, Value } from "../values/value.js";
import { hasWideCharacter } from "../values/wide-string.js";
import { CHUNK_SIZE, ChunkedBytes } from "./chunked-bytes.js";
import { decodeInteger, encodeInteger } from "./pack/binary-numbers.js";

const LONGEST_STRING = 2 ** 29 - 32;

function bytesOf(value: Value, operation?: string): string {
  const string = toPerlString(value, operation);
  if (typeof string === "string") return string;
  if (hasWideCharacter(string.text)) fail("Use of strings with code points over 0xFF as arguments to vec is forbidden");
  return string.text;
}

function widthOf(bits: Value): number {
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

function write(bytes: string, index: number, width: number, value: Value): string {
  const start = Math.floor((index * width) / 8);
  const end = start + Math.ceil(width / 8);
  const padded = bytes.padEnd(end, "\0");
  const number = typeof value === "number" && Number.isSafeInteger(value) ? value : toUnsigned(value, "vec");
  let field = encodeInteger(number, end - start, true);
  if (width < 8) {
    const shift = (index * width) % 8;
    const mask = ((1 << width) - 1) << shift;
    field = String.fromCharCode((padded.charCodeAt(start) & ~mask) | ((field.charCodeAt(0) << shift) & mask));
  }
  return padded.slice(0, start) + field + padded.slice(end);
}

/** The long vectors that were written to, so that another write need not copy them. */
const longVectors = new WeakMap<Scalar, ChunkedBytes>();
/** Reading its `whole` directly would make V8 copy it. */
let lastWritten: ChunkedBytes | undefined;
const LONG = 8 * CHUNK_SIZE;

function readAny(bytes: string, index: number, width: number): Numeric {
  if (bytes.length < LONG || index < 0) return read(bytes, index, width);
  if (lastWritten?.whole !== bytes) lastWritten = undefined;
  if (lastWritten === undefined) return read(bytes, index, width);
  const perChunk = (CHUNK_SIZE * 8) / width;
  return read(lastWritten.chunk(Math.floor(index / perChunk)), index % perChunk, width);
}

function writeAny(target: Scalar, index: number, width: number, value: Value): string {
  if (index < 0) fail("Negative offset to vec in lvalue context");
  if ((index * width) / 8 > LONGEST_STRING) fail("Out of memory!");
  const bytes = bytesOf(target.value);
  if (bytes.length < LONG) return write(bytes, index, width, value);
  const perChunk = (CHUNK_SIZE * 8) / width;
  const chunk = Math.floor(index / perChunk);
  let vector = longVectors.get(target);
  if (vector?.whole !== bytes || !vector.hasRoomFor(chunk)) {
    vector = new ChunkedBytes(bytes.padEnd(chunk * CHUNK_SIZE, "\0"));
    longVectors.set(target, vector);
  }
  vector.setChunk(chunk, write(vector.chunk(chunk), index % perChunk, width, value));
  lastWritten = vector;
  return vector.whole;
}

export function vec(value: Value, offset: Value, bits: Value): Numeric {
  return readAny(bytesOf(value, "vec"), toInteger(offset, "vec", 1), widthOf(bits));
}

export function vecTarget(target: Scalar, offset: Value, bits: Value): Scalar {
  const index = toInteger(offset, "vec", 1);
  const width = widthOf(bits);
  return magicScalar({
    get: () => readAny(bytesOf(target.value), index, width),
    set: (_, value) => void target.set(writeAny(target, index, width, value)),
    typeName: "LVALUE",
  });
}
