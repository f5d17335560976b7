/** `vec`: a string as a vector of unsigned integers. */
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { toInteger, toPerlString, toUnsigned } from "../values/coerce.js";
import { magicScalar, type Scalar } from "../values/scalar.js";
import type { Numeric, Value } from "../values/value.js";
import { hasWideCharacter } from "../values/wide-string.js";
import { decodeInteger, encodeInteger } from "./pack/binary-numbers.js";

const LONGEST_STRING = 2 ** 29 - 24;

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
  if (index < 0) fail("Negative offset to vec in lvalue context");
  const start = Math.floor((index * width) / 8);
  const end = start + Math.ceil(width / 8);
  if (end > LONGEST_STRING) fail("Out of memory!");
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

export function vec(value: Value, offset: Value, bits: Value): Numeric {
  return read(bytesOf(value, "vec"), toInteger(offset, "vec", 1), widthOf(bits));
}

export function vecTarget(target: Scalar, offset: Value, bits: Value): Scalar {
  const index = toInteger(offset, "vec", 1);
  const width = widthOf(bits);
  return magicScalar({
    get: () => read(bytesOf(target.value), index, width),
    set: (_, value) => void target.set(write(bytesOf(target.value), index, width, value)),
    typeName: "LVALUE",
  });
}
