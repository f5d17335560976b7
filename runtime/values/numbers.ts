/** Numbers to text and back, as perl has them. */
import { POWERS_OF_TEN, wholeText, withDigits } from "./decimal.js";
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
  if (size < EXACT_FROM && Number.isInteger(size)) return number < 0 ? `-${wholeText(size)}` : wholeText(size);
  if (size < EXACT_FROM - 1 && size >= 1e-4) return number < 0 ? `-${withDigits(size, 15)}` : withDigits(size, 15);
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
const NOT_A_NUMBER = String.raw`(?:1\.?#)?[qs]?nan[qs]?(?:\((?:\d+|0x[\da-f_]+|0b[01_]+)\s*\))?|1\.?#ind0*`;
const DECIMAL = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const LEADING_NUMBER = new RegExp(
  String.raw`^[ \t\n\r\f\v]*([+-]?)(?:(${INFINITY})|${NOT_A_NUMBER}|(${DECIMAL}))`,
  "i",
);
const WHOLE_NUMBER = new RegExp(`${LEADING_NUMBER.source}[ \\t\\n\\r\\f\\v]*$`, "i");

/** The value of up to fifteen digits from an offset on, which may have a point among them; -1 for any other text. */
export function parseDigits(text: string, from: number = 0): number {
  const { length } = text;
  if (length === from || length > from + 15) return -1;
  let number = 0;
  let point = -1;
  for (let index = from; index < length; index++) {
    const digit = text.charCodeAt(index) - 48;
    if (digit >= 0 && digit <= 9) number = number * 10 + digit;
    else if (digit === -2 && point < 0 && index > from) point = index;
    else return -1;
  }
  // Both sides of the division are exact, so it rounds as the text would.
  return point < 0 ? number : number / POWERS_OF_TEN[length - 1 - point];
}

/** What `parseDigits` makes of the text after any minus sign. */
function plainSize(text: string): number {
  return parseDigits(text, text.startsWith("-") ? 1 : 0);
}

/** The number that a text starts with, or 0. */
export function parseNumber(text: string): Numeric {
  const size = plainSize(text);
  if (size >= 0) return text.startsWith("-") ? -size : size;
  const found = LEADING_NUMBER.exec(text);
  if (found === null) return 0;
  const [, sign, infinity, decimal] = found;
  if (decimal === undefined) return infinity === undefined ? NaN : sign === "-" ? -Infinity : Infinity;
  const number = Number(sign + decimal);
  if (Math.abs(number) < EXACT_FROM || Math.abs(number) >= 1e20 || !WHOLE_NUMBER.test(text)) return number;
  if (/^\d+$/.test(decimal)) return fromBigInt(BigInt(sign + decimal));
  return /e/i.test(decimal) && Number.isInteger(number) ? asInteger(number) : number;
}

export function isNumericText(text: string): boolean {
  return plainSize(text) >= 0 || WHOLE_NUMBER.test(text) || text === "0 but true";
}
