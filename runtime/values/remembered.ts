/**
 * What a scalar remembers beyond its value: that its string was used as a number, or that its whole number is a float.
 * Copies remember it too, so it is part of the value.
 *
 * A variable that is read for arithmetic first puts its value into a box of its own, with `numeric`. The operator then
 * notes in that box what it made of the value. If it made nothing of it, as with overloading, the box is as the value was.
 */
import { state } from "../control/state.js";
import { asInteger, EXACT_FROM, formatNumber, isNumericText, parseDigits, parseNumber } from "./numbers.js";
import { Dual, type Numeric, type PerlString, type Value } from "./value.js";
import { WideString } from "./wide-string.js";

export class NumberedString extends Dual {
  /** Until then it is only a string. */
  wasConverted = false;
  isInteger = false;
  /** The statement that made it, in which `$x * $x` must meet the same box twice. */
  readonly site = state.site;

  constructor(string: PerlString) {
    super(parseNumber(typeof string === "string" ? string : string.text), string);
  }
}

/** The string of a pattern, as `$$qr` gives it. */
export abstract class PatternString extends NumberedString {}

export class WholeFloat extends Dual {
  declare readonly number: number;
  declare string: string;
  /** Once it was used as an integer, it is one. */
  isInteger = false;

  /** A box that is not `isOwn` may be in many variables, and so never changes. */
  constructor(
    number: number,
    readonly isOwn: boolean,
  ) {
    super(number, number === 0 ? "0" : formatNumber(number));
  }
}

/**
 * Only B and Data::Dumper can tell 3.0 from 3, so until one is loaded the two are the same JavaScript number. Anything
 * can tell 0.0, whose negation is -0.0.
 */
export const wholeFloats = { areSeen: false };

const ZERO = new WholeFloat(0, false);

/** A number that was written or computed in floating point. */
export function float(number: number): Value {
  return number !== 0 && !wholeFloats.areSeen ? number : boxedIfWhole(number);
}

function boxedIfWhole(number: number): Value {
  if (number === 0) return Object.is(number, 0) ? ZERO : number;
  // JavaScript's -0, and a `number` from `EXACT_FROM` on, are floats as they are.
  return Number.isInteger(number) && Math.abs(number) < EXACT_FROM ? new WholeFloat(number, false) : number;
}

/** What a variable is to hold when it is read for arithmetic. */
export function numeric(value: Value): Value {
  return typeof value === "number" && value < 1e15 && value > -1e15 ? value : boxed(value);
}

function boxed(value: Value): Value {
  if (typeof value === "string") return new NumberedString(value);
  if (typeof value === "number") return Number.isSafeInteger(value) ? new WholeFloat(value, true) : value;
  if (typeof value !== "object") return value;
  if (value instanceof NumberedString)
    return value.wasConverted || value.site === state.site ? value : new NumberedString(value.string);
  if (value instanceof WholeFloat)
    return value.isInteger ? asInteger(value.number) : new WholeFloat(value.number, true);
  return value instanceof WideString ? new NumberedString(value) : value;
}

/** The string or the number as it was made. */
export function asCreated(value: Value): Value {
  if (value instanceof NumberedString) return value.string;
  if (value instanceof WholeFloat) return value.isInteger ? asInteger(value.number) : value.number;
  return value;
}

/** Whether perl can compute with the value as an integer. It can with "3e0", but not with "3.0", "3x" or `undef`. */
export function isIntegral(value: Value): boolean {
  const created = asCreated(value);
  if (created === undefined) return false;
  if (typeof created === "number") return Number.isSafeInteger(created);
  const text = created instanceof WideString ? created.text : created;
  if (typeof text !== "string") return !(text instanceof Dual) || isIntegral(text.number);
  if (parseDigits(text) >= 0) return !text.includes(".");
  return isNumericText(text) && (!text.includes(".") || /e/i.test(text)) && isIntegral(parseNumber(text));
}

export function noteIntegerUse(value: Value): void {
  if (value instanceof NumberedString) value.isInteger ||= isIntegral(value.string);
  else if (value instanceof WholeFloat && value.isOwn) {
    value.isInteger = true;
    value.string = String(value.number);
  }
}

export function isOnlyFloat(value: Value): boolean {
  if (typeof value === "number")
    return !Number.isInteger(value) || Math.abs(value) >= EXACT_FROM || Object.is(value, -0);
  return value instanceof WholeFloat && !value.isInteger;
}

/** True and false are floats as well as integers. */
function isFloat(value: Value): boolean {
  return typeof value === "boolean" || isOnlyFloat(value);
}

/** Perl tries the right operand as an integer, and the left one if that worked. Some operators spare two floats that. */
export function noteOperandUse(operator: string, left: Value, right: Value): void {
  if (typeof left !== "object" && typeof right !== "object") return;
  if (isFloat(left) && isFloat(right)) {
    const triesFloats = operator === "*" ? isIntegral(left) && isIntegral(right) : TRYING_FLOATS.has(operator);
    if (!triesFloats) return;
  }
  noteIntegerUse(right);
  if (typeof left === "object" && (isIntegral(right) || (operator === "%" && !isHuge(right)))) noteIntegerUse(left);
}

function isHuge(value: Value): boolean {
  const number = value instanceof Dual ? value.number : value;
  return typeof number === "number" && !(Math.abs(number) < 2 ** 64);
}

const TRYING_FLOATS = new Set(["/", "%", "**", "<=>"]);

/** An overloaded operator got `box` as an argument, which it has left as `after`. The variable is to remember that. */
export function passMarksBack(box: Value, after: Value): void {
  if (box instanceof NumberedString && after instanceof NumberedString && box.string === after.string) {
    box.wasConverted ||= after.wasConverted;
    box.isInteger ||= after.isInteger;
  } else if (box instanceof WholeFloat && after instanceof WholeFloat && box.number === after.number && after.isInteger)
    noteIntegerUse(box);
}

/** The number of a value that is an integer to perl, as B and Data::Dumper ask. */
export function integerIn(value: Value): Numeric | undefined {
  if ((value instanceof NumberedString || value instanceof WholeFloat) && !value.isInteger) return undefined;
  const number = value instanceof WholeFloat ? asCreated(value) : value instanceof Dual ? value.number : value;
  if (typeof number === "bigint") return number;
  return typeof number === "number" && !isOnlyFloat(number) ? number : undefined;
}
