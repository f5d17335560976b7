/** Concatenation, interpolation and repetition. */
import { fail } from "../control/errors.js";
import { HINT_BYTES } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { warnIf } from "../control/warnings.js";
import { blankList } from "../values/blank-list.js";
import { characterOf } from "../values/code-points.js";
import { toFloat, toPerlString } from "../values/coerce.js";
import { integerText } from "../values/decimal.js";
import { NOT_OVERLOADED, overloadedBinary } from "../values/overload.js";
import { encodeUtf8 } from "../values/utf8.js";
import { flatten, VersionString, type Item, type ListOf, type PerlString, type Value } from "../values/value.js";
import { fromText, joinStrings, textOf, withFlag } from "../values/wide-string.js";
import { OPERATION_NAMES } from "../control/operation-names.js";

/** The value as an operator on strings sees it: its bytes, under `use bytes`. */
export function operandString(value: Value, operation: string | undefined, position: number): PerlString {
  const string = toPerlString(value, operation, position);
  return typeof string === "string" || (currentSite().hints & HINT_BYTES) === 0 ? string : encodeUtf8(string.text);
}

/** `position` is that of the right operand in the chain, for warnings. */
function concatenate(left: Value, right: Value, position: number): Value {
  if (typeof left === "string") {
    if (typeof right === "string") return left + right;
    if (typeof right === "number" && (right | 0) === right) return left + integerText(right);
  }
  return concatenateInGeneral(left, right, position);
}

function concatenateInGeneral(left: Value, right: Value, position: number): Value {
  if (typeof left === "number" && (left | 0) === left && typeof right === "string") return integerText(left) + right;
  if (typeof left === "object" || typeof right === "object") {
    const outcome = overloadedBinary(".", left, right);
    if (outcome !== NOT_OVERLOADED) return outcome;
  }
  const name = OPERATION_NAMES["."];
  return joinStrings(operandString(left, name, position - 1), operandString(right, name, position));
}

/** `$a . $b . $c`. */
export function concat(first: Value, second: Value, ...more: Value[]): Value {
  let result = concatenate(first, second, 1);
  for (let index = 0; index < more.length; index++) result = concatenate(result, more[index], index + 2);
  return result;
}

/** A double-quoted string, as a template tag. */
export function qq(literals: TemplateStringsArray, ...values: Value[]): Value {
  const head = literals[0];
  let result = head === "" ? values[0] : concatenate(head, values[0], 0);
  for (let index = 1; index <= values.length; index++) {
    const literal = literals[index];
    if (literal !== "") result = concatenate(result, literal, index);
    if (index < values.length) result = concatenate(result, values[index], index);
  }
  return result;
}

/** `"$x"`. */
export function stringify(value: Value): PerlString {
  return toPerlString(value, "string");
}

function repetitions(count: Value): number {
  const number = toFloat(count, OPERATION_NAMES.x, 1);
  if (!Number.isFinite(number)) warnIf("numeric", "Non-finite repeat count does nothing");
  else if (number < 0) warnIf("numeric", "Negative repeat count does nothing");
  return Number.isFinite(number) ? Math.max(0, Math.trunc(number)) : 0;
}

/** `$string x $count`. */
export function repeat(left: Value, count: Value): Value {
  if (typeof left === "string" && typeof count === "number" && (count & 0xff) === count && left.length < 256) {
    return count === 0 ? "" : count === 1 ? left : left.repeat(count & 0xff);
  }
  return repeatInGeneral(left, count);
}

function repeatInGeneral(left: Value, count: Value): Value {
  if (typeof left === "object" || typeof count === "object") {
    const outcome = overloadedBinary("x", left, count);
    if (outcome !== NOT_OVERLOADED) return outcome;
  }
  const times = repetitions(count);
  const string = operandString(left, OPERATION_NAMES.x, 0);
  if (textOf(string).length * times >= 2 ** 62) fail("Out of memory in string repeat");
  return withFlag(textOf(string).repeat(times), typeof string !== "string");
}

/** `(list) x $count`. */
export function repeatList<Member extends Item>(list: ListOf<Member>, count: Value): Member[] {
  const members = flatten(list);
  const total = members.length * repetitions(count);
  if (total >= 2 ** 30) fail("Out of memory in list extend");
  const repeated = blankList<Member>(total);
  if (members.length === 1) repeated.fill(members[0]);
  else for (let index = 0; index < total; index++) repeated[index] = members[index % members.length];
  // Every place is filled.
  return repeated as Member[];
}

/** `v1.2.3`. */
export function versionString(literal: string): Value {
  const codes = literal.replaceAll(/[v_]/g, "").split(".").map(Number);
  const text = codes.map((code) => characterOf(code)).join("");
  return new VersionString(codes.some((code) => code > 127) ? withFlag(text, true) : fromText(text), literal);
}
