/** Comparisons. Those that return a `boolean` are for conditions; `compare` also lets an overloaded one return anything. */
import { findMethod, inheritsFrom } from "../symbols/methods.js";
import { callCode } from "../control/call.js";
import { HINT_INTEGER } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { comesBefore } from "../values/code-points.js";
import { forArithmetic, isTrue, numberIn, toSigned, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { NOT_OVERLOADED, overloadedBinary, overloadedUnary } from "../values/overload.js";
import { noteOperandUse } from "../values/remembered.js";
import { valueOf } from "../values/scalar.js";
import { SCALAR, toScalar, type Item, type Value } from "../values/value.js";
import { textOf } from "../values/wide-string.js";
import { OPERATION_NAMES } from "../control/operation-names.js";
import { operandString } from "./strings.js";

export type ComparisonOperator = "==" | "!=" | "<" | ">" | "<=" | ">=" | "eq" | "ne" | "lt" | "gt" | "le" | "ge";

export function isEqual(left: Value, right: Value): boolean {
  return typeof left === "number" && typeof right === "number" ? left === right : isTrue(compare(left, "==", right));
}

export function isUnequal(left: Value, right: Value): boolean {
  return typeof left === "number" && typeof right === "number" ? left !== right : isTrue(compare(left, "!=", right));
}

export function isLess(left: Value, right: Value): boolean {
  return typeof left === "number" && typeof right === "number" ? left < right : isTrue(compare(left, "<", right));
}

export function isGreater(left: Value, right: Value): boolean {
  return typeof left === "number" && typeof right === "number" ? left > right : isTrue(compare(left, ">", right));
}

export function isAtMost(left: Value, right: Value): boolean {
  return typeof left === "number" && typeof right === "number" ? left <= right : isTrue(compare(left, "<=", right));
}

export function isAtLeast(left: Value, right: Value): boolean {
  return typeof left === "number" && typeof right === "number" ? left >= right : isTrue(compare(left, ">=", right));
}

export function eq(left: Value, right: Value): boolean {
  return typeof left === "string" && typeof right === "string" ? left === right : isTrue(compare(left, "eq", right));
}

export function ne(left: Value, right: Value): boolean {
  return typeof left === "string" && typeof right === "string" ? left !== right : isTrue(compare(left, "ne", right));
}

export function compare(left: Value, operator: ComparisonOperator, right: Value): Value {
  if (typeof left === "object" || typeof right === "object") {
    const outcome = overloadedBinary(operator, left, right);
    if (outcome !== NOT_OVERLOADED) return outcome;
    if (isUnblessed(left) && isUnblessed(right)) {
      // Both their numbers and their texts follow from their addresses.
      if (operator === "==" || operator === "eq") return left === right;
      if (operator === "!=" || operator === "ne") return left !== right;
    }
  }
  switch (operator) {
    case "==":
      return numericOrder(left, "==", right) === 0;
    case "!=":
      return numericOrder(left, "!=", right) !== 0;
    case "<":
      return numericOrder(left, "<", right) < 0;
    case ">":
      return numericOrder(left, ">", right) > 0;
    case "<=":
      return numericOrder(left, "<=", right) <= 0;
    case ">=":
      return numericOrder(left, ">=", right) >= 0;
    case "eq":
      return textOf(operandString(left, "string eq", 0)) === textOf(operandString(right, "string eq", 1));
    case "ne":
      return textOf(operandString(left, "string ne", 0)) !== textOf(operandString(right, "string ne", 1));
    case "lt":
      return stringOrder(left, right, OPERATION_NAMES.lt) < 0;
    case "gt":
      return stringOrder(left, right, OPERATION_NAMES.gt) > 0;
    case "le":
      return stringOrder(left, right, OPERATION_NAMES.le) <= 0;
    case "ge":
      return stringOrder(left, right, OPERATION_NAMES.ge) >= 0;
  }
}

function isUnblessed(value: Value): boolean {
  return value instanceof Referent && value.stash === undefined && value.ownString() === undefined;
}

/** NaN if the two have no order. */
function numericOrder(
  left: Value,
  operator: ComparisonOperator | "<=>",
  right: Value,
  operation: string = OPERATION_NAMES[operator],
): number {
  if ((currentSite().hints & HINT_INTEGER) !== 0) return integerOrder(left, right, operation);
  const one = forArithmetic(left);
  const other = forArithmetic(right);
  const second = numberIn(other, operation, 1);
  const first = numberIn(one, operation, 0);
  noteOperandUse(operator, one, other);
  // Perl compares a large integer with a floating-point number as floating point.
  if (typeof first !== typeof second && Number(first) === Number(second)) return 0;
  return first < second ? -1 : first > second ? 1 : first === second ? 0 : NaN;
}

function integerOrder(left: Value, right: Value, operation: string): number {
  const second = toSigned(right, operation, 1);
  const first = toSigned(left, operation, 0);
  return first < second ? -1 : first > second ? 1 : 0;
}

function stringOrder(left: Value, right: Value, operation: string): number {
  const first = operandString(left, operation, 0);
  const second = operandString(right, operation, 1);
  const one = textOf(first);
  const other = textOf(second);
  if (one === other) return 0;
  if (typeof first === "string" || typeof second === "string") return one < other ? -1 : 1;
  return comesBefore(one, other) ? -1 : 1;
}

/** `<=>`. */
export function compareNumbers(left: Value, right: Value): Value {
  if (typeof left === "number" && typeof right === "number")
    return left < right ? -1 : left > right ? 1 : left === right ? 0 : undefined;
  return compareAsNumbers(left, right, OPERATION_NAMES["<=>"]);
}

/** `<=>` for any operands, under the name that its warnings give. */
export function compareAsNumbers(left: Value, right: Value, operation: string): Value {
  const outcome = overloadedBinary("<=>", left, right);
  if (outcome !== NOT_OVERLOADED) return outcome;
  const order = numericOrder(left, "<=>", right, operation);
  return Number.isNaN(order) ? undefined : order;
}

/** `cmp`. */
export function compareStrings(left: Value, right: Value): Value {
  if (typeof left === "string" && typeof right === "string") return left < right ? -1 : left === right ? 0 : 1;
  const outcome = overloadedBinary("cmp", left, right);
  return outcome === NOT_OVERLOADED ? stringOrder(left, right, OPERATION_NAMES.cmp) : outcome;
}

/** The `isa` operator. */
export function isa(object: Value, className: Value): boolean {
  if (!(object instanceof Referent) || object.stash === undefined) return false;
  const own = findMethod(object.stash, "isa");
  if (own === undefined || own.native) return inheritsFrom(object.stash, toText(className));
  return isTrue(toScalar(callCode(own, [object, className], SCALAR)));
}

/** `!` where its value is used. */
export function not(operand: Value): Value {
  const outcome = typeof operand === "object" ? overloadedUnary("!", operand) : NOT_OVERLOADED;
  return outcome === NOT_OVERLOADED ? !isTrue(operand) : outcome;
}

/** `$a || $b` is `truthy(a) ?? b`. */
export function truthy(value: Value): Value {
  return isTrue(value) ? value : undefined;
}

/** The same, where the operands are variables. */
export function ifTrue(item: Item): Item {
  return isTrue(valueOf(item)) ? item : undefined;
}

/** `$a // $b` of variables is `ifDefined(a) ?? b`. */
export function ifDefined(item: Item): Item {
  return valueOf(item) === undefined ? undefined : item;
}

const last: { tested: Value } = { tested: undefined };

/** `isTrue`, but `tested` then gives the value: `$a && $b` is `test(a) ? b : tested()`. */
export function test(value: Value): boolean {
  const truth = isTrue(value);
  last.tested = value;
  return truth;
}

export function tested(): Value {
  return last.tested;
}

export function xor(left: boolean, right: boolean): boolean {
  return left !== right;
}
