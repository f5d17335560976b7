/** Decimal digits by arithmetic, which is several times as fast as JavaScript's own conversions. */
import { blankList } from "./blank-list.js";

/** All that a floating-point number holds exactly. */
export const POWERS_OF_TEN: readonly number[] = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const plainGroups = blankList<string>(1000);
const paddedGroups = blankList<string>(1000);

function plainGroup(group: number): string {
  return (plainGroups[group] ??= `${group}`);
}

function paddedGroup(group: number): string {
  return (paddedGroups[group] ??= `${group}`.padStart(3, "0"));
}

/** For an integer of 32 bits. */
export function integerText(integer: number): string {
  if (integer < 0 || integer >= 1_000_000) return `${integer}`;
  if (integer < 1000) return plainGroup(integer | 0);
  const thousands = (integer / 1000) | 0;
  return plainGroup(thousands) + paddedGroup((integer - thousands * 1000) | 0);
}

/** For a whole number from 0 to 10^15. */
export function wholeText(whole: number): string {
  if (whole < 2 ** 31) return integerText(whole | 0);
  const high = Math.floor(whole / 1e9);
  return integerText(high | 0) + `${(whole - high * 1e9) | 0}`.padStart(9, "0");
}

/** The upper 26 bits, so that a product of two such halves is exact. */
function upperHalf(number: number): number {
  const spread = number * 134_217_729;
  return spread - (spread - number);
}

/** Exactly what rounding takes from `left * right`, if that is far from the limits of floating point. */
export function lostInProduct(left: number, right: number): number {
  const leftHigh = upperHalf(left);
  const rightHigh = upperHalf(right);
  const leftLow = left - leftHigh;
  const rightLow = right - rightHigh;
  return leftHigh * rightHigh - left * right + leftHigh * rightLow + leftLow * rightHigh + leftLow * rightLow;
}

/** `size * 10 ** places` as a whole number, with a half rounded to even. It must not pass 10^15. */
export function roundScaled(size: number, places: number): number {
  const scale = POWERS_OF_TEN[places];
  const product = size * scale;
  const whole = Math.floor(product);
  // Rounding the product can have moved it onto a half, but never across one.
  if (product - whole !== 0.5) return product - whole < 0.5 ? whole : whole + 1;
  const lost = lostInProduct(size, scale);
  return lost > 0 || (lost === 0 && whole % 2 === 1) ? whole + 1 : whole;
}

/** The power of ten of the first digit, for a size from 10^-5 to 10^15. One just below a power may count as that. */
export function decimalExponent(size: number): number {
  let exponent = 0;
  if (size >= 1) while (size >= POWERS_OF_TEN[exponent + 1]) exponent++;
  else while (size * POWERS_OF_TEN[0 - exponent] < 1) exponent--;
  return exponent;
}

/** A whole number up to 10^15, with a point before its last digits. */
export function withPlaces(scaled: number, places: number): string {
  if (places === 0) return wholeText(scaled);
  const whole = Math.floor(scaled / POWERS_OF_TEN[places]);
  const fraction = wholeText(scaled - whole * POWERS_OF_TEN[places]);
  return `${wholeText(whole)}.${fraction.length < places ? "0".repeat(places - fraction.length) + fraction : fraction}`;
}

/** As `%g` shows a size from 10^-4 on that rounds to less than `10 ** digits`, for up to 15 digits. */
export function withDigits(size: number, digits: number): string {
  let places = digits - 1 - decimalExponent(size);
  let scaled = roundScaled(size, places);
  for (let step = 8; step > 0; step >>= 1) {
    for (let shorter; places >= step && Number.isInteger((shorter = scaled / POWERS_OF_TEN[step])); places -= step) {
      scaled = shorter;
    }
  }
  return withPlaces(scaled, places);
}
