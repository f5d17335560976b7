/**
 * 64-bit integers as two 32-bit words. `BigInt(n)` and `Number(n)` are calls into V8's C++, while a pass through one
 * piece of memory is a few instructions.
 */
import { EXACT_FROM } from "../values/numbers.js";
import type { Numeric } from "../values/value.js";

export const WORD = 2 ** 32;

const signed = new BigInt64Array(1);
const unsigned = new BigUint64Array(signed.buffer);
const words = new Uint32Array(signed.buffer);
const LOW = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? 0 : 1;
const HIGH = 1 - LOW;

/** Of the two's complement. A `number` must be a safe integer. */
export function lowWord(integer: Numeric): number {
  if (typeof integer === "number") return integer >>> 0;
  signed[0] = integer;
  return words[LOW];
}

export function highWord(integer: Numeric): number {
  if (typeof integer === "number") return Math.floor(integer / WORD) >>> 0;
  signed[0] = integer;
  return words[HIGH];
}

export function fromWords(high: number, low: number, isSigned: boolean): Numeric {
  const float = (isSigned ? high | 0 : high >>> 0) * WORD + (low >>> 0);
  if (float < EXACT_FROM && float > -EXACT_FROM) return float;
  words[HIGH] = high;
  words[LOW] = low;
  return isSigned ? signed[0] : unsigned[0];
}

/** `BigInt`, for a safe integer. */
export function widened(integer: Numeric): bigint {
  if (typeof integer === "bigint") return integer;
  words[HIGH] = Math.floor(integer / WORD);
  words[LOW] = integer;
  return signed[0];
}

/** The low 64 bits, as a signed integer. */
export function wrapped(integer: bigint): Numeric {
  signed[0] = integer;
  return fromWords(words[HIGH], words[LOW], true);
}

/** `Number`. Only the sum is rounded. */
export function approximated(number: Numeric): number {
  if (typeof number === "number") return number;
  signed[0] = number;
  return (number < 0n ? words[HIGH] | 0 : words[HIGH]) * WORD + words[LOW];
}

/** Whether perl would treat it as an integer. */
export function isExact(value: unknown): value is Numeric {
  return typeof value === "bigint" || Number.isSafeInteger(value);
}
