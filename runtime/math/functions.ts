/** Perl's functions of numbers. */
import { fail } from "../control/errors.js";
import { generalNotation } from "../text/float-digits.js";
import { toFloat, toNumber } from "../values/coerce.js";
import { asInteger, EXACT_FROM, fromBigInt } from "../values/numbers.js";
import { NOT_OVERLOADED, overloadedBinary, overloadedUnary } from "../values/overload.js";
import { float } from "../values/remembered.js";
import type { Numeric, Value } from "../values/value.js";
import { arcTangent, cosineOf, exponential, naturalLogarithm, sineOf } from "./elementary.js";

function apply(operation: string, operand: Value, compute: (number: Numeric) => Numeric): Value {
  const outcome = overloadedUnary(operation, operand);
  return outcome === NOT_OVERLOADED ? compute(toNumber(operand, operation)) : outcome;
}

function applyToFloat(operation: string, operand: Value, compute: (number: number) => number): Value {
  const outcome = overloadedUnary(operation, operand);
  return outcome === NOT_OVERLOADED ? float(compute(toFloat(operand, operation))) : outcome;
}

function magnitude(number: Numeric): Numeric {
  if (typeof number === "bigint") return fromBigInt(number < 0n ? -number : number);
  return Number.isSafeInteger(number) ? asInteger(Math.abs(number)) : Math.abs(number);
}

export function abs(operand: Value): Value {
  return typeof operand === "number" && Math.abs(operand) < EXACT_FROM
    ? Math.abs(operand)
    : apply("abs", operand, magnitude);
}

function wholePart(number: Numeric): Numeric {
  return typeof number === "bigint" || number <= -(2 ** 63) ? number : asInteger(Math.trunc(number) + 0);
}

export function int(operand: Value): Value {
  return typeof operand === "number" && Math.abs(operand) < EXACT_FROM
    ? Math.trunc(operand) + 0
    : apply("int", operand, wholePart);
}

function failOutOfDomain(operation: string, number: number): never {
  const digits = Number.isFinite(number) ? generalNotation(Math.abs(number), 6, false) : "Inf";
  return fail(`Can't take ${operation} of ${number < 0 || Object.is(number, -0) ? "-" : ""}${digits}`);
}

function squareRoot(number: number): number {
  return number < 0 ? failOutOfDomain("sqrt", number) : Math.sqrt(number);
}

export function sqrt(operand: Value): Value {
  return typeof operand === "number" ? float(squareRoot(operand)) : applyToFloat("sqrt", operand, squareRoot);
}

function logarithm(number: number): number {
  return number <= 0 ? failOutOfDomain("log", number) : naturalLogarithm(number);
}

export function log(operand: Value): Value {
  return typeof operand === "number" ? float(logarithm(operand)) : applyToFloat("log", operand, logarithm);
}

export function exp(operand: Value): Value {
  return typeof operand === "number" ? float(exponential(operand)) : applyToFloat("exp", operand, exponential);
}

export function sin(operand: Value): Value {
  return typeof operand === "number" ? float(sineOf(operand)) : applyToFloat("sin", operand, sineOf);
}

export function cos(operand: Value): Value {
  return typeof operand === "number" ? float(cosineOf(operand)) : applyToFloat("cos", operand, cosineOf);
}

export function atan2(y: Value, x: Value): Value {
  const outcome = overloadedBinary("atan2", y, x);
  if (outcome !== NOT_OVERLOADED) return outcome;
  const across = toFloat(x, "atan2", 1);
  return float(arcTangent(toFloat(y, "atan2", 0), across));
}
