/**
 * `exp`, `log`, `pow`, `sin`, `cos` and `atan2` with the C library's digits, mostly without calling it.
 *
 * The library is never off by more than 0.55 of a unit in the last place. So it gives the nearest number, unless the
 * true value lies close to halfway between two. Each function here works out some six bits more than a number holds,
 * and asks the library only about such close cases and unusual operands. Without a library, it rounds them itself.
 */
import { lostInProduct } from "../values/decimal.js";
import { fromLibrary } from "./c-library.js";
import { LOGARITHMS, POWERS_OF_TWO, SINES } from "./tables.js";

/** An estimate is a rounded number, which is returned, and what that left over, which is kept here. */
const rest = new Float64Array(1);

/** Exact, for a `small` that is no greater than `large`, or a `large` of zero. */
function lostInSum(large: number, small: number): number {
  return small - (large + small - large);
}

function estimate(large: number, small: number): number {
  rest[0] = lostInSum(large, small);
  return large + small;
}

/** Whether the latest estimate is within 0.44 of a unit of its rounded value. NaN stands for no estimate. */
function isSettled(rounded: number): boolean {
  return rounded + rest[0] * 1.136 === rounded;
}

function orElse(rounded: number, rough: number): number {
  return Number.isNaN(rounded) ? rough : rounded;
}

const float = new DataView(new ArrayBuffer(8));

const scales = new Float64Array(2048);

function twoToThe(power: number): number {
  return scales[power + 1024] || (scales[power + 1024] = 2 ** power);
}

/** The first parts of these are short, so that their multiples are exact. */
const LN2_HIGH = 0.6931471805728506;
const LN2_LOW = -1.2905320270077144e-11;
const PI_HIGH = 3.1415926814079285;
const PI_MIDDLE = -2.781813535079891e-8;
const PI_LOW = 1.2246467991473532e-16;

/** Of `x + tail`. */
function estimateExponential(x: number, tail: number): number {
  if (!(Math.abs(x) < 650)) return NaN;
  const steps = Math.floor(x * (128 / Math.LN2) + 0.5) | 0;
  const r = x - (steps * LN2_HIGH) / 128 + (tail - (steps * LN2_LOW) / 128);
  const growth = r + r * r * (1 / 2 + r * (1 / 6) + r * r * (1 / 24 + r * (1 / 120) + r * r * (1 / 720)));
  const base = POWERS_OF_TWO.high(steps & 127);
  const low = POWERS_OF_TWO.low(steps & 127);
  const scale = twoToThe(steps >> 7);
  return estimate(base * scale, (low + low * growth + base * growth) * scale);
}

/** Good to 68 bits, as a power multiplies its error. */
function estimateLogarithm(x: number): number {
  if (!(x > 1e-300 && x < 1e300)) return NaN;
  float.setFloat64(0, x);
  const power = (float.getInt32(0) - 0x3fe80000) >> 20;
  // From 0.75 to 1.5, and then as a point of the table times `1 + r`.
  const fraction = x * twoToThe(-power);
  const index = (fraction * 128 + 0.5) | 0;
  const point = index / 128;
  const inverse = 128 / index;
  const r = (fraction - point) * inverse;
  // Few enough bits for its products to be exact.
  const head = Math.fround(r);
  const tail = (fraction - point - head * point) * inverse;
  const base = power * LN2_HIGH + LOGARITHMS.high(index);
  const bend = head * head * -0.5;
  const square = r * r;
  const later = 1 / 3 - r * 0.25 + square * (1 / 5 - r * (1 / 6) + square * (1 / 7 - r * 0.125 + square * (1 / 9)));
  const lost = lostInSum(base, head) + lostInSum(base + head, bend) + (tail - tail * (head + tail * 0.5));
  return estimate(base + head + bend, lost + (power * LN2_LOW + LOGARITHMS.low(index)) + r * square * later);
}

function estimatePower(x: number, y: number): number {
  if (x < 0 && Number.isInteger(y)) {
    const size = estimatePower(-x, y);
    if (y % 2 === 0) return size;
    rest[0] = -rest[0];
    return -size;
  }
  const logarithm = estimateLogarithm(x);
  return estimateExponential(y * logarithm, lostInProduct(y, logarithm) + y * rest[0]);
}

/** Of `x` plus a number of quarter turns. */
function estimateSine(x: number, quarters: number): number {
  if (!(Math.abs(x) < 2e4)) return NaN;
  const steps = Math.floor(x * (128 / Math.PI) + 0.5) | 0;
  const rough = x - (steps * PI_HIGH) / 128;
  const head = Math.fround(rough - (steps * PI_MIDDLE) / 128);
  const tail = rough - head - (steps * PI_MIDDLE) / 128 - (steps * PI_LOW) / 128;
  const at = (steps + 64 * quarters) & 255;
  const sine = SINES.high(at);
  const sineRest = SINES.low(at);
  const cosine = SINES.high((at + 64) & 255);
  const cosineRest = SINES.low((at + 64) & 255);
  const angle = head + tail;
  const square = angle * angle;
  const sag = square * (1 / 2 - square * (1 / 24 - square * (1 / 720)));
  const lag = angle * square * (1 / 6 - square * (1 / 120 - square * (1 / 5040)));
  const lost = lostInSum(sine, cosine * head) + sineRest + cosineRest * angle + cosine * tail;
  const rounded = estimate(sine + cosine * head, lost - (cosine + cosineRest) * lag - (sine + sineRest) * sag);
  // Close to a zero, the three parts of pi are too few.
  return Math.abs(rounded) > Math.abs(x) * 1e-11 ? rounded : NaN;
}

/** One step of Newton's method from JavaScript's own answer. */
function estimateAngle(y: number, x: number): number {
  const across = Math.abs(x);
  const up = Math.abs(y);
  if (!(across > 1e-100 && across < 1e100 && up > 1e-100 && up < 1e100)) return NaN;
  const angle = Math.atan2(y, x);
  const sine = estimateSine(angle, 0);
  const sineRest = rest[0];
  const cosine = estimateSine(angle, 1);
  const lost = lostInProduct(y, cosine) - lostInProduct(x, sine) + (y * rest[0] - x * sineRest);
  return estimate(angle, (y * cosine - x * sine + lost) / (x * cosine + y * sine));
}

type Library = Record<"exp" | "log" | "pow" | "sin" | "cos" | "atan2", (x: number, y?: number) => number>;

function libraryFunctions(): Library {
  return {
    exp: fromLibrary("exp", (x) => orElse(estimateExponential(x, 0), Math.exp(x))),
    log: fromLibrary("log", (x) => orElse(estimateLogarithm(x), Math.log(x))),
    pow: fromLibrary("pow", (x, y) => orElse(estimatePower(x, y), x ** y)),
    sin: fromLibrary("sin", (x) => orElse(estimateSine(x, 0), Math.sin(x))),
    cos: fromLibrary("cos", (x) => orElse(estimateSine(x, 1), Math.cos(x))),
    atan2: fromLibrary("atan2", (y, x) => orElse(estimateAngle(y, x), Math.atan2(y, x))),
  };
}

let library: Library | undefined;

export function exponential(x: number): number {
  const rounded = estimateExponential(x, 0);
  return isSettled(rounded) ? rounded : (library ??= libraryFunctions()).exp(x);
}

export function naturalLogarithm(x: number): number {
  const rounded = estimateLogarithm(x);
  return isSettled(rounded) ? rounded : (library ??= libraryFunctions()).log(x);
}

export function floatPower(x: number, y: number): number {
  if (y === 2) return floatSquare(x);
  if (x === 1 || (x === -1 && Math.abs(y) === Infinity)) return 1;
  if (x === 0) return x ** y;
  const rounded = estimatePower(x, y);
  return isSettled(rounded) ? rounded : (library ??= libraryFunctions()).pow(x, y);
}

/** `floatPower(x, 2)`, which is not always `x * x`. The library is off by at most 0.52 of a unit here. */
export function floatSquare(x: number): number {
  const rounded = x * x;
  const isSure = (rounded > 1e-290 || x === 0) && rounded + lostInProduct(x, x) * 1.042 === rounded;
  return isSure ? rounded : (library ??= libraryFunctions()).pow(x, 2);
}

export function sineOf(x: number): number {
  if (x === 0) return x;
  const rounded = estimateSine(x, 0);
  return isSettled(rounded) ? rounded : (library ??= libraryFunctions()).sin(x);
}

export function cosineOf(x: number): number {
  const rounded = estimateSine(x, 1);
  return isSettled(rounded) ? rounded : (library ??= libraryFunctions()).cos(x);
}

export function arcTangent(y: number, x: number): number {
  // These are exact multiples of half of pi.
  if (x === 0 || y === 0) return Math.atan2(y, x);
  const rounded = estimateAngle(y, x);
  return isSettled(rounded) ? rounded : (library ??= libraryFunctions()).atan2(y, x);
}
