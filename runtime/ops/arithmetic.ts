/**
 * The arithmetic operators. Each fast path is the general one for two numbers whose result is below `EXACT_FROM`,
 * where floating point and integer arithmetic agree.
 */
import { fail } from "../control/errors.js";
import { HINT_INTEGER } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { floatPower, floatSquare } from "../math/elementary.js";
import {
  forArithmetic,
  isNumber,
  looksLikeNumber,
  numberIn,
  toNumber,
  toPerlString,
  toSigned,
} from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { EXACT_FROM, fromBigInt, parseDigits } from "../values/numbers.js";
import { NOT_OVERLOADED, overloadedBinary, overloadedUnary } from "../values/overload.js";
import { float, isIntegral, noteOperandUse, NumberedString, WholeFloat, wholeFloats } from "../values/remembered.js";
import type { Numeric, Value } from "../values/value.js";
import { joinStrings, textOf, withFlag } from "../values/wide-string.js";
import { OPERATION_NAMES } from "../control/operation-names.js";
import { approximated, isExact, widened, wrapped } from "./words.js";

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "**";

/** The result of `+`, `-` or `*`, which is an integer only if both operands are. */
export function resultOf(result: number, left: Value, right: Value): Value {
  return result !== 0 && !wholeFloats.areSeen ? result : integerOrFloat(result, left, right);
}

function integerOrFloat(result: number, left: Value, right: Value): Value {
  const areIntegers =
    typeof left === "number" && typeof right === "number"
      ? Number.isSafeInteger(left) && Number.isSafeInteger(right)
      : isIntegral(left) && isIntegral(right);
  // Adding zero turns the -0 of `0 * -1` into 0.
  return areIntegers ? result + 0 : float(result);
}

export function add(left: Value, right: Value): Value {
  if (typeof left === "number" && typeof right === "number") {
    const sum = left + right;
    if (sum < 1e15 && sum > -1e15) return resultOf(sum, left, right);
  }
  return arithmetic("+", left, right);
}

export function subtract(left: Value, right: Value): Value {
  if (typeof left === "number" && typeof right === "number") {
    const difference = left - right;
    if (difference < 1e15 && difference > -1e15) return resultOf(difference, left, right);
  }
  return arithmetic("-", left, right);
}

export function multiply(left: Value, right: Value): Value {
  if (typeof left === "number" && typeof right === "number") {
    const product = left * right;
    if (product < 1e15 && product > -1e15) return resultOf(product, left, right);
  }
  return arithmetic("*", left, right);
}

export function divide(left: Value, right: Value): Value {
  if (typeof left === "number" && typeof right === "number" && right !== 0) return float(left / right);
  return arithmetic("/", left, right);
}

export function modulo(left: Value, right: Value): Value {
  if (typeof left === "number" && typeof right === "number" && left >= 0 && right >= 1) {
    if ((left | 0) === left && (right | 0) === right) return (left | 0) % (right | 0);
    // The quotient of whole numbers this small never rounds up to the next one, and dividing is faster than `%`.
    if (left < 1e15 && right < 1e15)
      return Math.floor(left) - Math.floor(Math.floor(left) / Math.floor(right)) * Math.floor(right);
  }
  return arithmetic("%", left, right);
}

export function power(base: Value, exponent: Value): Value {
  if (typeof base === "number" && exponent === 2 && base < 3e7 && base > -3e7 && base !== 0 && !wholeFloats.areSeen)
    return (base | 0) === base ? base * base : floatSquare(base);
  return arithmetic("**", base, exponent);
}

export function arithmetic(operator: ArithmeticOperator, left: Value, right: Value): Value {
  if (
    (typeof left === "number" || typeof left === "bigint") &&
    (typeof right === "number" || typeof right === "bigint")
  )
    return finished(operator, left, right, left, right);
  // A float zero among fractions is common, and two floats leave no marks.
  if (operator === "*" || operator === "+" || operator === "-") {
    if (left instanceof WholeFloat && isFraction(right) && !left.isInteger)
      return float(inFloatingPoint(operator, left.number, right));
    if (right instanceof WholeFloat && isFraction(left) && !right.isInteger)
      return float(inFloatingPoint(operator, left, right.number));
  }
  // Sums of fields that were read as text are common, and digits need no checks.
  if (operator === "+" && typeof left === "number" && typeof right === "string") {
    const digits = parseDigits(right);
    if (digits > 0 && !wholeFloats.areSeen) return add(left, digits);
  }
  if (typeof left === "object" || typeof right === "object") {
    const outcome = overloadedBinary(operator, left, right);
    return outcome === NOT_OVERLOADED ? onScalars(operator, forArithmetic(left), forArithmetic(right)) : outcome;
  }
  return onScalars(operator, left, right);
}

function isFraction(value: Value): value is number {
  return typeof value === "number" && !Number.isInteger(value);
}

function onScalars(operator: ArithmeticOperator, left: Value, right: Value): Value {
  const name = OPERATION_NAMES[operator];
  const second = numberIn(right, name, 1);
  const first = numberIn(left, name, 0);
  noteOperandUse(operator, left, right);
  return finished(operator, first, second, left, right);
}

/** `left` and `right` are the operands as they came. */
function finished(operator: ArithmeticOperator, first: Numeric, second: Numeric, left: Value, right: Value): Value {
  const result = calculate(operator, first, second);
  if (typeof result === "bigint" && operator !== "%" && !(isInteger(left) && isInteger(right)))
    return inFloatingPoint(operator, approximated(first), approximated(second));
  if (typeof result === "bigint" || operator === "%" || (result !== 0 && !wholeFloats.areSeen)) return result;
  // Perl raises zero, and a power of two, in floating point.
  const isFloat =
    operator === "/" ||
    (operator === "**" && (second < 0 || Math.log2(Math.abs(Number(first))) % 1 === 0 || first === 0));
  return isFloat ? float(result) : resultOf(result, left, right);
}

/** Neither `undef` nor a string such as "3x" or "3.0" is one. */
function isInteger(value: Value): boolean {
  return typeof value === "bigint" || typeof value === "number" || (value !== undefined && isIntegral(value));
}

function inFloatingPoint(operator: Exclude<ArithmeticOperator, "%">, first: number, second: number): number {
  if (operator === "**") return floatPower(first, second);
  if (operator === "/") return first / second;
  return operator === "+" ? first + second : operator === "-" ? first - second : first * second;
}

/** Below this, a result in floating point is surely one that fits a signed integer. */
const WELL_WITHIN_SIGNED = 9e18;
/** Up to this, every integer is a float too. */
const LAST_PRECISE = 2n ** 53n;

function calculate(operator: ArithmeticOperator, left: Numeric, right: Numeric): Numeric {
  const first = approximated(left);
  const second = approximated(right);
  switch (operator) {
    case "+":
    case "-":
    case "*": {
      const rounded = inFloatingPoint(operator, first, second);
      const isSmall = Math.abs(rounded) < EXACT_FROM && typeof left === "number" && typeof right === "number";
      if (isSmall || !isExact(left) || !isExact(right)) return rounded;
      const a = widened(left);
      const b = widened(right);
      const exact = operator === "+" ? a + b : operator === "-" ? a - b : a * b;
      return Math.abs(rounded) < WELL_WITHIN_SIGNED ? wrapped(exact) : fromBigInt(exact);
    }
    case "/": {
      if (second === 0) fail("Illegal division by zero");
      const isLarge = typeof left === "bigint" && (left > LAST_PRECISE || left < -LAST_PRECISE);
      const divides = isLarge && isExact(right) && left % BigInt(right) === 0n;
      return divides ? fromBigInt(left / BigInt(right)) : first / second;
    }
    case "%":
      return remainder(left, right);
    case "**":
      return raise(left, right);
  }
}

function remainder(left: Numeric, right: Numeric): Numeric {
  if (
    typeof left === "number" &&
    typeof right === "number" &&
    Math.abs(left) < EXACT_FROM &&
    Math.abs(right) >= 1 &&
    Math.abs(right) < EXACT_FROM
  ) {
    const rest = Math.trunc(left) % Math.trunc(right);
    return rest !== 0 && rest < 0 !== right < 0 ? rest + Math.trunc(right) : rest + 0;
  }
  if (typeof left === "bigint" && left > 0n && typeof right === "number" && right > 0 && isExact(right))
    return wrapped(left % widened(right));
  const fits = (number: Numeric): boolean => typeof number === "bigint" || Math.abs(number) < 2 ** 64;
  const whole = (number: Numeric): bigint => BigInt(typeof number === "bigint" ? number : Math.trunc(number));
  if (fits(left) && fits(right)) {
    const divisor = whole(right) || fail("Illegal modulus zero");
    const rest = whole(left) % divisor;
    return fromBigInt(rest !== 0n && rest < 0n !== divisor < 0n ? rest + divisor : rest);
  }
  const divisor = fits(right) ? Math.round(Math.abs(Number(right))) : Math.abs(Number(right));
  if (divisor === 0) fail("Illegal modulus zero");
  const rest = Math.abs(Number(left)) % divisor;
  const size = rest !== 0 && left < 0 !== right < 0 ? divisor - rest : rest;
  return right < 0 ? -size : size;
}

function raise(base: Numeric, exponent: Numeric): Numeric {
  const first = approximated(base);
  const second = approximated(exponent);
  // Perl raises a power of two by squaring, which keeps the sign for an exponent that would be even as a float.
  if (
    typeof exponent === "bigint" &&
    exponent > 0n &&
    isExact(base) &&
    base < 0 &&
    2 ** Math.round(Math.log2(-first)) === -first
  )
    return floatPower(-first, second) * (exponent % 2n === 0n ? 1 : -1);
  if (!isExact(base) || !Number.isInteger(second) || second < 0 || second > 1100) return floatPower(first, second);
  let small = 1;
  for (let step = 0; step < second && Math.abs(small) < EXACT_FROM; step++) small *= first;
  if (Math.abs(small) < EXACT_FROM) return small + 0;
  // Perl multiplies integers only if it can tell that the result fits, and never for a power of two.
  const digits = (base < 0 ? -BigInt(base) : BigInt(base)).toString(2);
  return digits.length * second <= 64 && digits.includes("1", 1)
    ? fromBigInt(BigInt(base) ** BigInt(second))
    : floatPower(first, second);
}

export function negate(operand: Value): Value {
  if (typeof operand === "number") return Object.is(operand, -0) ? float(0) : 0 - operand;
  const onIntegers = (currentSite().hints & HINT_INTEGER) !== 0;
  if (operand instanceof WholeFloat && !operand.isInteger && !onIntegers) return float(-operand.number);
  const outcome = overloadedUnary("neg", operand);
  if (outcome !== NOT_OVERLOADED) return outcome;
  const isUsedAsNumber = isNumber(operand) && (!(operand instanceof NumberedString) || looksLikeNumber(operand));
  if (operand !== undefined && !isUsedAsNumber && !(operand instanceof Referent)) {
    const string = toPerlString(operand);
    const text = textOf(string);
    if (/^[A-Za-z_]/.test(text)) return joinStrings("-", string);
    if (text[0] === "+" || (text[0] === "-" && !looksLikeNumber(text))) {
      return withFlag((text[0] === "+" ? "-" : "+") + text.slice(1), typeof string !== "string");
    }
  }
  if (onIntegers) return wrapped(-toSigned(operand, "negation (-)"));
  const scalar = forArithmetic(operand);
  const number = toNumber(scalar, "negation (-)");
  if (typeof number === "bigint") return fromBigInt(-number);
  return isIntegral(scalar) ? 0 - number : float(-number);
}

/** Under `use integer`. */
export function integerArithmetic(operator: Exclude<ArithmeticOperator, "**">, left: Value, right: Value): Numeric {
  const second = signedOperand(right, operator, 1);
  if (operator === "/" && second === 0n) fail("Illegal division by zero");
  const first = signedOperand(left, operator, 0);
  switch (operator) {
    case "+":
      return wrapped(first + second);
    case "-":
      return wrapped(first - second);
    case "*":
      return wrapped(first * second);
    case "/":
      return wrapped(first / second);
    case "%":
      return second === 0n ? fail("Illegal modulus zero") : wrapped(first % second);
  }
}

function signedOperand(value: Value, operator: ArithmeticOperator, position: number): bigint {
  if (isExact(value)) return BigInt.asIntN(64, widened(value));
  return toSigned(value, `integer ${OPERATION_NAMES[operator]}`, position);
}
