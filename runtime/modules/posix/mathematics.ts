/** The numeric functions of POSIX. */
import { fromLibrary } from "../../math/c-library.js";
import { floatPower } from "../../math/elementary.js";
import type { Body } from "../../values/code.js";
import { toFloat, toInteger, toText } from "../../values/coerce.js";
import { asInteger, fromBigInt, LARGEST_SIGNED, LARGEST_UNSIGNED, SMALLEST_SIGNED } from "../../values/numbers.js";
import { float } from "../../values/remembered.js";
import { LIST, type Numeric, type Result, type Want } from "../../values/value.js";
import { EINVAL, ERANGE, setErrno } from "../../system/errno.js";
import { mathematicsFromC } from "../../host/c-library.js";
import { expectArguments } from "../definition.js";

type Formula = (...operands: number[]) => Result;

const GIVING_INTEGERS = /^(?:is|lr|ilogb|fpclassify|signbit)/;

/** JavaScript has these functions too, but their last digits are not always C's. */
function exactly(substitutes: Readonly<Record<string, (x: number, y: number) => number>>): Record<string, Formula> {
  const entries = Object.entries(substitutes).map(([name, substitute]): [string, Formula] => {
    const native = fromLibrary(name, substitute);
    return [name, substitute.length === 2 ? (x, y) => native(x, y) : (x) => native(x)];
  });
  return Object.fromEntries(entries);
}

function bodiesOf(formulas: Readonly<Record<string, Formula>>): Record<string, Body> {
  const entries = Object.entries(formulas).map(([name, formula]): [string, Body] => {
    const usage = `POSIX::${name}(${["x", "y"].slice(0, formula.length).join(", ")})`;
    const body: Body = (args) => {
      expectArguments(args, usage, formula.length);
      const result = formula(toFloat(args.numeric(0), "subroutine entry"), toFloat(args.numeric(1)));
      return typeof result === "number" && !GIVING_INTEGERS.test(name) ? float(result) : result;
    };
    return [name, body];
  });
  return Object.fromEntries(entries);
}

/** In two steps, since the power alone may be out of range. */
function scale(x: number, power: number): number {
  const half = Math.trunc(power / 2);
  return x === 0 ? x : x * 2 ** half * 2 ** (Math.trunc(power) - half);
}

function fractionAndExponent(x: number): [number, number] {
  if (x === 0 || !Number.isFinite(x)) return [x, 0];
  const exponent = Math.floor(Math.log2(Math.abs(x))) + 1;
  const fraction = scale(x, -exponent);
  // The logarithm of a number just below a power of two is rounded up to it.
  return Math.abs(fraction) < 0.5 ? [fraction * 2, exponent - 1] : [fraction, exponent];
}

function isNegative(x: number): boolean {
  return x < 0 || Object.is(x, -0);
}

function roundAway(x: number): number {
  return Math.sign(x) * Math.round(Math.abs(x));
}

function roundToEven(x: number): number {
  return Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x);
}

function asLong(whole: number): Numeric {
  return Math.abs(whole) < 2 ** 63 ? asInteger(whole + 0) : SMALLEST_SIGNED;
}

function remainder(x: number, y: number): number {
  const rest = x % (2 * y);
  return Number.isFinite(y) ? rest - roundToEven(rest / y) * y : rest;
}

function nextAfter(x: number, y: number): number {
  if (x === y || Number.isNaN(x + y)) return x === y ? y : NaN;
  if (x === 0) return Math.sign(y) * Number.MIN_VALUE;
  const bits = Float64Array.of(x);
  new BigInt64Array(bits.buffer)[0] += x < y === x > 0 ? 1n : -1n;
  return bits[0];
}

export const FLOAT_CLASSES = { FP_NAN: 0, FP_INFINITE: 1, FP_ZERO: 2, FP_SUBNORMAL: 3, FP_NORMAL: 4 };

function classify(x: number): number {
  if (!Number.isFinite(x)) return Number.isNaN(x) ? FLOAT_CLASSES.FP_NAN : FLOAT_CLASSES.FP_INFINITE;
  if (x === 0) return FLOAT_CLASSES.FP_ZERO;
  return Math.abs(x) < 2 ** -1022 ? FLOAT_CLASSES.FP_SUBNORMAL : FLOAT_CLASSES.FP_NORMAL;
}

/** Those that are exported by default. */
export function classicMathematics(): Record<string, Body> {
  const { acos, asin, atan, ceil, cosh, floor, log10, sinh, tan, tanh } = Math;
  return bodiesOf({
    ...exactly({ acos, asin, atan, cosh, log10, sinh, tan, tanh }),
    ceil,
    floor,
    fabs: Math.abs,
    fmod: (x, y) => x % y,
    frexp: fractionAndExponent,
    ldexp: scale,
    modf: (x) => [Number.isFinite(x) ? x % 1 : 1 / x, Math.trunc(x)],
    pow: floatPower,
  });
}

const SPECIAL_FUNCTIONS = {
  double: "erf erfc j0 j1 lgamma logb tgamma y0 y1",
  "int, double": "jn yn",
  "double, double, double": "fma",
};

function specialFunctions(): Record<string, Body> {
  const bodies: Record<string, Body> = {};
  for (const [parameters, names] of Object.entries(SPECIAL_FUNCTIONS)) {
    for (const name of names.split(" ")) {
      const native = mathematicsFromC(name, parameters);
      bodies[name] = (args) => native(...parameters.split(",").map((_, index) => toFloat(args.get(index))));
    }
  }
  return bodies;
}

/** Those of C99, which are exported on request. */
export function laterMathematics(): Record<string, Body> {
  const { acosh, asinh, atanh, cbrt, expm1, hypot, log1p, log2, trunc } = Math;
  return {
    nan: () => NaN,
    ...specialFunctions(),
    ...bodiesOf({
      ...exactly({ acosh, asinh, atanh, cbrt, expm1, hypot, log1p, log2, remainder, exp2: (x) => 2 ** x }),
      trunc,
      copysign: (x, y) => (isNegative(x) === isNegative(y) ? x : -x),
      fdim: (x, y) => Math.max(x - y, 0),
      fmax: (x, y) => (Number.isNaN(x) || y > x ? y : x),
      fmin: (x, y) => (Number.isNaN(x) || y < x ? y : x),
      fpclassify: classify,
      ilogb: (x) => (Math.abs(x) === Infinity ? 2 ** 31 - 1 : x ? fractionAndExponent(x)[1] - 1 : -(2 ** 31)),
      isfinite: (x) => Number(Number.isFinite(x)),
      isgreater: (x, y) => Number(x > y),
      isgreaterequal: (x, y) => Number(x >= y),
      isless: (x, y) => Number(x < y),
      islessequal: (x, y) => Number(x <= y),
      islessgreater: (x, y) => Number(Math.abs(x - y) > 0),
      isunordered: (x, y) => Number(Number.isNaN(x) || Number.isNaN(y)),
      nexttoward: nextAfter,
      isinf: (x) => Number(Math.abs(x) === Infinity),
      isnan: (x) => Number(Number.isNaN(x)),
      isnormal: (x) => Number(classify(x) === FLOAT_CLASSES.FP_NORMAL),
      lrint: (x) => asLong(roundToEven(x)),
      lround: (x) => asLong(roundAway(x)),
      nearbyint: roundToEven,
      nextafter: nextAfter,
      rint: roundToEven,
      round: roundAway,
      scalbn: scale,
      signbit: (x) => Number(isNegative(x)),
    }),
  };
}

/** The number, and in list context how many characters were left over. */
function parsed(number: Numeric, left: number, want: Want): Result {
  return want === LIST ? [number, left] : number;
}

function parseInteger(least: bigint, most: bigint): Body {
  return (args, want) => {
    const text = toText(args.get(0));
    let base = toInteger(args.get(1));
    if (base < 0 || base === 1 || base > 36)
      return setErrno(EINVAL) ?? (want === LIST ? [undefined, undefined] : undefined);
    const [lead, sign] = /^\s*([+-]?)/.exec(text) ?? [""];
    const isHexadecimal = (base === 0 || base === 16) && /^0x[\da-f]/i.test(text.slice(lead.length));
    base = isHexadecimal ? 16 : base || (text[lead.length] === "0" ? 8 : 10);
    const start = lead.length + (isHexadecimal ? 2 : 0);
    let end = start;
    let size = 0n;
    for (let digit; (digit = parseInt(text.charAt(end), 36)) < base; end++) size = size * BigInt(base) + BigInt(digit);
    let integer = sign === "-" ? -size : size;
    if (least === 0n) integer = size > most ? size : BigInt.asUintN(64, integer);
    if (integer < least || integer > most) integer = setErrno(ERANGE) ?? (integer < least ? least : most);
    return parsed(fromBigInt(integer), end === start ? text.length : text.length - end, want);
  };
}

const LEADING_FLOAT =
  /^\s*([+-]?)(?:(0x(?:[\da-f]+\.?[\da-f]*|\.[\da-f]+)(?:p[+-]?\d+)?|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)|(inf(?:inity)?)|nan)/i;

function unsignedFloat(written: string | undefined): number {
  const [, whole, fraction = "", power = "0"] = /^0x([^.p]*)(?:\.([^p]*))?(?:p(.*))?/i.exec(written ?? "") ?? [];
  return whole === undefined
    ? Number(written)
    : scale(Number(`0x${whole}${fraction}`), Number(power) - 4 * fraction.length);
}

export function numberParsers(): Record<string, Body> {
  return {
    strtod(args, want) {
      const text = toText(args.get(0));
      const found = LEADING_FLOAT.exec(text);
      if (found === null) return parsed(0, text.length, want);
      const size = found[3] === undefined ? unsignedFloat(found[2]) : Infinity;
      if (found[2] !== undefined && size === Infinity) setErrno(ERANGE);
      return parsed(found[1] === "-" ? -size : size, text.length - found[0].length, want);
    },
    strtol: parseInteger(SMALLEST_SIGNED, LARGEST_SIGNED),
    strtoul: parseInteger(0n, LARGEST_UNSIGNED),
  };
}
