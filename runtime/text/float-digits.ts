/** The digits that C's `printf` gives a finite number that is not negative: exact, with halves rounded to even. */
import { decimalExponent, POWERS_OF_TEN, roundScaled, wholeText, withDigits, withPlaces } from "../values/decimal.js";

const scratch = new DataView(new ArrayBuffer(8));

/** The number is `mantissa * 2 ** power`. The mantissa has 53 bits, unless it is 0. */
export function splitFloat(size: number): [mantissa: bigint, power: number] {
  scratch.setFloat64(0, size);
  const bits = scratch.getBigUint64(0);
  const exponent = Number(bits >> 52n) & 0x7ff;
  const fraction = BigInt.asUintN(52, bits);
  if (exponent > 0) return [fraction | (1n << 52n), exponent - 1075];
  const shift = 53 - fraction.toString(2).length;
  return [fraction << BigInt(shift), -1074 - shift];
}

function divideToEven(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  const excess = (dividend % divisor) * 2n - divisor;
  return excess > 0n || (excess === 0n && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** No double has a digit other than 0 after this many places. */
const LAST_PLACE = 1100;

/** The digits of `size * 10 ** places`, rounded to a whole number. */
function scaledDigits(size: number, places: number): string {
  if (places > LAST_PLACE) return scaledDigits(size, LAST_PLACE) + "0".repeat(places - LAST_PLACE);
  const [mantissa, power] = splitFloat(size);
  const dividend = (mantissa << BigInt(Math.max(power, 0))) * 10n ** BigInt(Math.max(places, 0));
  const divisor = (1n << BigInt(Math.max(-power, 0))) * 10n ** BigInt(Math.max(-places, 0));
  return divideToEven(dividend, divisor).toString();
}

function withPoint(whole: string, fraction: string, alternate: boolean): string {
  return fraction !== "" || alternate ? `${whole}.${fraction}` : whole;
}

/** `%f`. With `alternate`, here and below, the point is always shown. */
export function fixedNotation(size: number, places: number, alternate: boolean): string {
  if (places <= 15 && !alternate && size * POWERS_OF_TEN[places] < 1e15)
    return withPlaces(roundScaled(size, places), places);
  // JavaScript is exact too, and differs only at a half, which is an odd multiple of 2 ** -(places + 1).
  if (size < 1e21 && places < 30 && !alternate && (size * (2 << places)) % 2 !== 1) return size.toFixed(places);
  const digits = scaledDigits(size, places).padStart(places + 1, "0");
  return withPoint(digits.slice(0, digits.length - places), digits.slice(digits.length - places), alternate);
}

/** The first `count` digits, and the power of ten of the first. */
function significantDigits(size: number, count: number): [digits: string, exponent: number] {
  if (size === 0) return ["0".repeat(count), 0];
  if (count <= 15 && size >= 1e-5 && size < POWERS_OF_TEN[count]) {
    const exponent = decimalExponent(size);
    const digits = wholeText(roundScaled(size, count - 1 - exponent));
    return [digits.slice(0, count), exponent + digits.length - count];
  }
  if (count < 100 && !size.toExponential(count).includes("5e")) {
    const [mantissa, exponent] = size.toExponential(count - 1).split("e");
    return [mantissa.replace(".", ""), Number(exponent)];
  }
  const exponent = Number(size.toExponential(20).split("e")[1]);
  const digits = scaledDigits(size, count - 1 - exponent);
  return [digits.slice(0, count), exponent + digits.length - count];
}

function exponentSuffix(exponent: number): string {
  return `e${exponent < 0 ? "-" : "+"}${Math.abs(exponent) < 10 ? "0" : ""}${Math.abs(exponent)}`;
}

/** `%e`. */
export function exponentNotation(size: number, places: number, alternate: boolean): string {
  const [digits, exponent] = significantDigits(size, places + 1);
  return withPoint(digits[0], digits.slice(1), alternate) + exponentSuffix(exponent);
}

function withoutLastZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end);
}

/** `%g`. */
export function generalNotation(size: number, precision: number, alternate: boolean): string {
  if (precision > 0 && precision <= 15 && !alternate && size >= 1e-4 && size < POWERS_OF_TEN[precision] - 1) {
    return withDigits(size, precision);
  }
  const [digits, exponent] = significantDigits(size, Math.max(precision, 1));
  const assemble = (whole: string, fraction: string): string =>
    withPoint(whole, alternate ? fraction : withoutLastZeros(fraction), alternate);
  if (exponent < -4 || exponent >= digits.length)
    return assemble(digits[0], digits.slice(1)) + exponentSuffix(exponent);
  if (exponent < 0) return assemble("0", "0".repeat(-exponent - 1) + digits);
  return assemble(digits.slice(0, exponent + 1), digits.slice(exponent + 1));
}

/** `%a`, without its `0x`. With negative `places`, as many as it takes. */
export function hexadecimalNotation(size: number, places: number, alternate: boolean): string {
  const [mantissa, power] = splitFloat(size);
  const kept = places < 0 ? 13 : Math.min(places, 13);
  // Perl rounds by the first digit that it drops, and looks no further.
  const rounded = kept === 13 ? mantissa : divideToEven(mantissa >> BigInt(4 * (12 - kept)), 16n);
  const digits = rounded.toString(16).padStart(kept + 1, "0");
  const fraction = places < 0 ? withoutLastZeros(digits.slice(1)) : digits.slice(1).padEnd(places, "0");
  const exponent = size === 0 ? 0 : power + 52;
  return `${withPoint(digits[0], fraction, alternate)}p${exponent < 0 ? "" : "+"}${exponent}`;
}
