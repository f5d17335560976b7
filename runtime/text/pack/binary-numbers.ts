/** Numbers as bytes, laid out as on x86-64. */
import { Buffer } from "../../host/node.js";
import { fromBigInt } from "../../values/numbers.js";
import type { Numeric } from "../../values/value.js";
import { splitFloat } from "../float-digits.js";

const scratch = Buffer.alloc(16);

function fromScratch(size: number, bigEndian: boolean): string {
  if (bigEndian) scratch.subarray(0, size).reverse();
  return scratch.toString("latin1", 0, size);
}

function toScratch(bytes: string, start: number, size: number, bigEndian: boolean): void {
  for (let index = 0; index < size; index++) {
    scratch[bigEndian ? size - 1 - index : index] = bytes.charCodeAt(start + index);
  }
}

/** The low bytes of a whole number. */
export function encodeInteger(integer: Numeric, size: number, bigEndian: boolean): string {
  if (size === 8) {
    scratch.writeBigUInt64LE(BigInt.asUintN(64, BigInt(integer)));
    return fromScratch(size, bigEndian);
  }
  const bits = typeof integer === "number" ? integer : Number(BigInt.asUintN(32, integer));
  const first = bits & 0xff;
  if (size === 1) return String.fromCharCode(first);
  const second = (bits >> 8) & 0xff;
  if (size === 2) return bigEndian ? String.fromCharCode(second, first) : String.fromCharCode(first, second);
  const third = (bits >> 16) & 0xff;
  const fourth = bits >>> 24;
  return bigEndian
    ? String.fromCharCode(fourth, third, second, first)
    : String.fromCharCode(first, second, third, fourth);
}

export function decodeInteger(
  bytes: string,
  start: number,
  size: number,
  signed: boolean,
  bigEndian: boolean,
): Numeric {
  if (size === 8) {
    toScratch(bytes, start, size, bigEndian);
    return fromBigInt(signed ? scratch.readBigInt64LE() : scratch.readBigUInt64LE());
  }
  let bits = 0;
  for (let index = 0; index < size; index++) {
    bits = (bits << 8) | bytes.charCodeAt(start + (bigEndian ? index : size - 1 - index));
  }
  const unused = 32 - size * 8;
  return signed ? (bits << unused) >> unused : bits >>> 0;
}

/** The 80-bit format has a sign, 15 bits of exponent, and a mantissa of 64 bits that shows its leading one. */
const EXTENDED_BIAS = 16383;
const EXTENDED_NOT_FINITE = 0x7fff;

function writeExtended(number: number): void {
  const sign = number < 0 || Object.is(number, -0) ? 0x8000 : 0;
  const [mantissa, power] = splitFloat(Math.abs(number));
  const exponent = Number.isFinite(number) ? power + 52 + EXTENDED_BIAS : EXTENDED_NOT_FINITE;
  scratch.fill(0).writeBigUInt64LE(mantissa << 11n);
  scratch.writeUInt16LE(sign | (number === 0 ? 0 : exponent), 8);
}

function readExtended(): number {
  const fraction = Number(scratch.readBigUInt64LE()) / 2 ** 63;
  const head = scratch.readUInt16LE(8);
  const exponent = head & EXTENDED_NOT_FINITE;
  if (exponent === EXTENDED_NOT_FINITE && fraction !== 1) return NaN;
  return (head > EXTENDED_NOT_FINITE ? -fraction : fraction) * 2 ** (exponent - EXTENDED_BIAS);
}

const LARGEST_SINGLE = 3.4028234663852886e38;

export function encodeFloat(number: number, size: number, bigEndian: boolean): string {
  if (size === 4) scratch.writeFloatLE(Math.abs(number) > LARGEST_SINGLE ? number * Infinity : number);
  else if (size === 8) scratch.writeDoubleLE(number);
  else writeExtended(number);
  return fromScratch(size, bigEndian);
}

export function decodeFloat(bytes: string, start: number, size: number, bigEndian: boolean): number {
  toScratch(bytes, start, size, bigEndian);
  return size === 4 ? scratch.readFloatLE() : size === 8 ? scratch.readDoubleLE() : readExtended();
}
