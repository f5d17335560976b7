/** Numbers to text and back, as perl has them. */
import type { Numeric } from "./value.js";

/** From here on, perl prints a floating-point number with an exponent, but an integer in full. */
export const EXACT_FROM = 1e15;
export const LARGEST_UNSIGNED = 2n ** 64n - 1n;
export const LARGEST_SIGNED = 2n ** 63n - 1n;
export const SMALLEST_SIGNED = -(2n ** 63n);

/** The result of integer arithmetic: exact within 64 bits, floating point beyond. */
export function fromBigInt(integer: bigint): Numeric {
  const float = Number(integer);
  return Math.abs(float) < EXACT_FROM || integer > LARGEST_UNSIGNED || integer < SMALLEST_SIGNED ? float : integer;
}

/** A whole floating-point number as an integer, if it fits one. */
export function asInteger(whole: number): Numeric {
  return Math.abs(whole) < EXACT_FROM || !Number.isFinite(whole) ? whole : fromBigInt(BigInt(whole));
}

/** As `%.15g`. */
export function formatNumber(number: number): string {
  const size = Math.abs(number);
  if (size < EXACT_FROM && (size >= 1e-4 || size === 0)) {
    // The shortest form that reads back is the 15-digit form too, unless it is longer.
    const shortest = `${number}`;
    if (shortest.length <= 15) return shortest;
  }
  if (Number.isNaN(number)) return "NaN";
  const sign = number < 0 ? "-" : "";
  if (size === Infinity) return `${sign}Inf`;
  const [mantissa, power] = roundToFifteenDigits(size).split("e");
  const digits = mantissa.replace(".", "").replace(/0+$/, "");
  const exponent = Number(power);
  if (exponent < -4 || exponent >= 15) {
    const fraction = digits.length > 1 ? `.${digits.slice(1)}` : "";
    return `${sign}${digits[0]}${fraction}e${power[0]}${power.slice(1).padStart(2, "0")}`;
  }
  if (exponent < 0) return `${sign}0.${"0".repeat(-exponent - 1)}${digits}`;
  if (digits.length <= exponent + 1) return sign + digits.padEnd(exponent + 1, "0");
  return `${sign}${digits.slice(0, exponent + 1)}.${digits.slice(exponent + 1)}`;
}

/** JavaScript rounds an exact half up, and C rounds it to even. */
function roundToFifteenDigits(size: number): string {
  const half = /^(\d\.\d{13}[02468])50*(e.*)$/;
  const tie = half.test(size.toExponential(17)) ? half.exec(size.toExponential(60)) : null;
  return tie === null ? size.toExponential(14) : tie[1] + tie[2];
}

const INFINITY = String.raw`inf(?:inity)?|1\.?#inf(?:inity|0*)`;
const NOT_A_NUMBER = String.raw`(?:1\.?#)?[qs]?nan[qs]?(?:\(\w*\))?|1\.?#ind0*`;
const DECIMAL = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const LEADING_NUMBER = new RegExp(
  String.raw`^[ \t\n\r\f\v]*([+-]?)(?:(${INFINITY})|${NOT_A_NUMBER}|(${DECIMAL}))`,
  "i",
);
const WHOLE_NUMBER = new RegExp(`${LEADING_NUMBER.source}[ \\t\\n\\r\\f\\v]*$`, "i");

/** The value of a text of one to fifteen digits and nothing else; -1 for any other text. */
export function parseDigits(text: string): number {
  if (text.length === 0 || text.length > 15) return -1;
  let number = 0;
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 48;
    if (digit < 0 || digit > 9) return -1;
    number = number * 10 + digit;
  }
  return number;
}

/** The number that a text starts with, or 0. */
export function parseNumber(text: string): Numeric {
  const found = LEADING_NUMBER.exec(text);
  if (found === null) return 0;
  const [, sign, infinity, decimal] = found;
  if (decimal === undefined) return infinity === undefined ? NaN : sign === "-" ? -Infinity : Infinity;
  const number = Number(sign + decimal);
  const isInteger = Math.abs(number) >= EXACT_FROM && Math.abs(number) < 1e20 && /^\d+$/.test(decimal);
  return isInteger ? fromBigInt(BigInt(sign + decimal)) : number;
}

export function isNumericText(text: string): boolean {
  return WHOLE_NUMBER.test(text) || text === "0 but true";
}
