/** Operators that change a variable: `+=` and its kind, `++` and `--`. */
import { hasFeature } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { warnIf } from "../control/warnings.js";
import { changedBy } from "../text/views.js";
import { isNumber, toNumber, toSigned, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import type { PerlHash } from "../values/hash.js";
import { hold } from "../values/lifetime.js";
import { fromBigInt, SMALLEST_SIGNED } from "../values/numbers.js";
import { isIntegral } from "../values/remembered.js";
import { overloadedAssignment, overloadedStep } from "../values/overload-mutators.js";
import { NOT_OVERLOADED, overloadedBinary, overloadsOf } from "../values/overload.js";
import { failReadOnly, type Scalar } from "../values/scalar.js";
import { Dual, type Value } from "../values/value.js";
import {
  add,
  divide,
  integerArithmetic,
  modulo,
  multiply,
  power,
  resultOf,
  subtract,
  type ArithmeticOperator,
} from "./arithmetic.js";
import {
  bitAnd,
  bitOperation,
  bitOr,
  bitXor,
  shiftLeft,
  shiftRight,
  worksOnStrings,
  type BitOperator,
} from "./bits.js";
import { OPERATION_NAMES } from "../control/operation-names.js";
import { concat, repeat } from "./strings.js";

export type BinaryOperator = ArithmeticOperator | BitOperator | "." | "x";

/** Any binary operator that has an assigning form. */
export function operate(left: Value, operator: BinaryOperator, right: Value): Value {
  switch (operator) {
    case "+":
      return add(left, right);
    case "-":
      return subtract(left, right);
    case "*":
      return multiply(left, right);
    case "/":
      return divide(left, right);
    case "%":
      return modulo(left, right);
    case "**":
      return power(left, right);
    case "&":
      return bitAnd(left, right);
    case "|":
      return bitOr(left, right);
    case "^":
      return bitXor(left, right);
    case "<<":
      return shiftLeft(left, right);
    case ">>":
      return shiftRight(left, right);
    case "&.":
    case "|.":
    case "^.":
      return bitOperation(operator, left, right);
    case ".":
      return concat(left, right);
    case "x":
      return repeat(left, right);
  }
}

/** The same under `use integer`. */
export function operateOnIntegers(left: Value, operator: BinaryOperator, right: Value): Value {
  switch (operator) {
    case "+":
    case "-":
    case "*":
    case "/":
    case "%": {
      if (
        typeof left === "number" &&
        typeof right === "number" &&
        (left | 0) === left &&
        (right | 0) === right &&
        right !== 0
      ) {
        return operator === "/"
          ? Math.trunc(left / right) + 0
          : operator === "%"
            ? (left % right) + 0
            : operate(left, operator, right);
      }
      const outcome = overloadedBinary(operator, left, right);
      return outcome === NOT_OVERLOADED ? integerArithmetic(operator, left, right) : outcome;
    }
    case "&":
    case "|":
    case "^":
    case "<<":
    case ">>":
      return bitOperation(operator, left, right, true);
    default:
      return operate(left, operator, right);
  }
}

/** A number under `use integer`, for the fast paths of comparisons and negation. Their general paths see to the rest. */
export function asWhole(value: Value): Value {
  if (typeof value === "number" && (value | 0) === value) return value | 0;
  return typeof value === "number" || typeof value === "bigint" ? fromBigInt(toSigned(value)) : value;
}

const NEUTRAL: Partial<Record<BinaryOperator, Value>> = { "+": 0, "-": 0, ".": "", "|.": "", "^.": "" };

/** What an undefined variable counts as, without a warning. */
function neutralFor(operator: BinaryOperator, operand: Value): Value {
  if (operator !== "|" && operator !== "^") return NEUTRAL[operator];
  return isNumber(operand) || hasFeature(currentSite(), "bitwise") ? 0 : "";
}

/** What `$x |= $operand` or `^=` leaves in a variable without a cell. */
export function bitsAssigned(
  value: Value,
  operator: "|" | "^",
  operand: Value,
  apply: typeof operate = operate,
): Value {
  return apply(value ?? neutralFor(operator, operand), operator, operand);
}

/** `$x op= $operand`. */
export function modify(
  target: Scalar,
  operator: BinaryOperator,
  operand: Value,
  apply: typeof operate = operate,
): Scalar {
  const value = target.traits === undefined ? target.stored : valueToModify(target, operator, operand, apply);
  if (typeof value === "number" && typeof operand !== "object") return target.set(apply(value, operator, operand));
  if (value === undefined) {
    const outcome = typeof operand === "object" ? overloadedBinary(operator, value, operand) : NOT_OVERLOADED;
    return target.set(outcome === NOT_OVERLOADED ? apply(neutralFor(operator, operand), operator, operand) : outcome);
  }
  if (typeof value === "object" || typeof operand === "object") {
    const outcome = overloadedAssignment(target, value, operator, operand);
    if (outcome !== NOT_OVERLOADED) return target.set(outcome);
  }
  const result = apply(value, operator, operand);
  // Perl's own operators let go of an object only when the statement ends.
  if (value instanceof Referent) hold(value);
  return target.set(result);
}

/** An operator on strings makes sure that it can change its variable before it looks at the operands. */
function valueToModify(target: Scalar, operator: BinaryOperator, operand: Value, apply: typeof operate): Value {
  const { magic, readOnly } = target.traits!;
  if (magic !== undefined) {
    const name = OPERATION_NAMES[operator];
    return changedBy(apply === operateOnIntegers && "+-*/%".includes(operator) ? `integer ${name}` : name, target)
      .value;
  }
  const value = target.stored;
  if (!readOnly || overloadsOf(value) !== undefined) return value;
  if (operator === "." || worksOnStrings(operator, value, operand)) failReadOnly();
  return operator === "x" ? "" : value;
}

export function addTo(target: Scalar, operand: Value): Scalar {
  const value = target.stored;
  if (typeof value === "number" && typeof operand === "number" && target.traits === undefined) {
    const sum = value + operand;
    if (sum < 1e15 && sum > -1e15) {
      target.stored = resultOf(sum, value, operand);
      return target;
    }
  }
  return addInGeneral(target, operand);
}

/** A sum that starts from nothing, or that takes fields of text, has no overloading to look for either. */
function addInGeneral(target: Scalar, operand: Value): Scalar {
  const value = target.stored;
  const isCounted = typeof value === "object" && !(value instanceof Dual);
  if (isCounted || operand instanceof Referent || target.traits !== undefined) return modify(target, "+", operand);
  target.stored = add(value ?? 0, operand);
  return target;
}

export function subtractFrom(target: Scalar, operand: Value): Scalar {
  const value = target.stored;
  if (typeof value !== "number" || typeof operand === "object" || target.traits !== undefined)
    return modify(target, "-", operand);
  target.stored = subtract(value, operand);
  return target;
}

/** `.=`. */
export function append(target: Scalar, operand: Value): Scalar {
  const value = target.stored;
  if (typeof value === "string" && typeof operand === "string" && target.traits === undefined) {
    target.stored = value + operand;
    return target;
  }
  modify(target, ".", operand);
  return target;
}

/** Digits alone are one too: they stay a string, of any length. */
const COUNTABLE_WORD = /^[a-zA-Z]*\d*$/;
const CARRIES: Readonly<Record<string, string | undefined>> = { z: "a", Z: "A", "9": "0" };

/** Perl's increment of a string: `az` gives `ba`, and `Zz` gives `AAa`. */
export function nextWord(word: string): string {
  let tail = "";
  for (let index = word.length - 1; index >= 0; index--) {
    const carried = CARRIES[word[index]];
    if (carried === undefined) return word.slice(0, index) + String.fromCharCode(word.charCodeAt(index) + 1) + tail;
    tail = carried + tail;
  }
  return (tail[0] === "0" ? "1" : tail[0]) + tail;
}

const PREINCREMENT = "preincrement (++)";
const POSTINCREMENT = "postincrement (++)";

// The short cuts of `++` and `--` stop at 1e14, so that no step reaches 1e15, from where an integer is a `bigint`.

/** What `++` leaves in a variable that holds no object. */
export function incremented(value: Value): Value {
  return typeof value === "number" && value < 1e14 && value > -1e14 ? value + 1 : incrementedInGeneral(value);
}

/** The same for `$x++`, where the old value is used. Only a warning tells the two apart. */
export function postIncremented(value: Value): Value {
  return typeof value === "number" && value < 1e14 && value > -1e14
    ? value + 1
    : incrementedInGeneral(value, POSTINCREMENT);
}

/** It starts as a number could, `Inf` and `NaN` included, but none comes. Perl has other words for this. */
const UNCOUNTABLE = /^\s*[+-]?(?:$|\.(?!\d)|(?!inf|[qs]?nan)[inqs])/i;

function incrementedInGeneral(value: Value, operation: string = PREINCREMENT): Value {
  if (value === undefined || value === "") return 1;
  if (!isNumber(value) && !(value instanceof Referent) && COUNTABLE_WORD.test(toText(value)))
    return nextWord(toText(value));
  if (!isNumber(value) && !(value instanceof Referent) && UNCOUNTABLE.test(toText(value))) {
    warnIf("numeric", `Argument "${toText(value)}" treated as 0 in increment (++)`);
    return 1;
  }
  const number = toNumber(value, operation);
  if (isNumber(value) && typeof number === "number" && (number >= PRECISE || number < -PRECISE))
    warnImprecise("incrementing", number);
  return typeof number === "number" && !isIntegral(value) ? number + 1 : add(number, 1);
}

export function decremented(value: Value): Value {
  return typeof value === "number" && value < 1e14 && value > -1e14 ? value - 1 : decrementedInGeneral(value);
}

/** Unlike `++`, it leaves a float a float, and takes any string for a number without a word. */
function decrementedInGeneral(value: Value): Value {
  if (value === SMALLEST_SIGNED || (typeof value === "number" && (value > PRECISE || value <= -PRECISE)))
    warnImprecise("decrementing", Number(value));
  return typeof value === "number" ? value - 1 : subtract(toNumber(value), 1);
}

/** Beyond this, floats are more than one apart. */
const PRECISE = 2 ** 53;

function warnImprecise(change: string, float: number): void {
  if (Number.isFinite(float)) warnIf("imprecision", `Lost precision when ${change} ${BigInt(float)}.000000 by 1`);
}

/** Returns the old value. */
function step(target: Scalar, sign: "+" | "-", operation: string): Value {
  const value = changedBy(operation, target).value;
  if (typeof value === "object") {
    if (operation.startsWith("post")) hold(value);
    if (overloadedStep(target, value, sign)) return value;
    if (target.traits?.magic?.typeName === "GLOB") failReadOnly();
  }
  if (target.traits?.readOnly) failReadOnly();
  target.set(sign === "+" ? incrementedInGeneral(value, operation) : decremented(value));
  return value;
}

/** `++$x`. */
export function increment(target: Scalar): Scalar {
  const value = target.stored;
  if (typeof value !== "number" || value >= 1e14 || value <= -1e14 || target.traits !== undefined)
    step(target, "+", PREINCREMENT);
  else target.stored = value + 1;
  return target;
}

export function decrement(target: Scalar): Scalar {
  const value = target.stored;
  if (typeof value !== "number" || value >= 1e14 || value <= -1e14 || target.traits !== undefined)
    step(target, "-", "predecrement (--)");
  else target.stored = value - 1;
  return target;
}

/** `$x++`. */
export function postIncrement(target: Scalar): Value {
  const stored = target.stored;
  if (typeof stored !== "number" || stored >= 1e14 || stored <= -1e14 || target.traits !== undefined)
    return step(target, "+", POSTINCREMENT) ?? 0;
  target.stored = stored + 1;
  return stored;
}

/** `$hash{key}++` or `++$hash{key}`, where the value is not used. */
export function incrementAt(hash: PerlHash, key: Value): void {
  if (hash.tally(key) === undefined) increment(hash.element(key));
}

/** `$hash{key}++`. */
export function postIncrementAt(hash: PerlHash, key: Value): Value {
  return hash.tally(key) ?? postIncrement(hash.element(key));
}

export function postDecrement(target: Scalar): Value {
  const stored = target.stored;
  if (typeof stored === "number" && target.traits === undefined) {
    decrement(target);
    return stored;
  }
  return step(target, "-", "postdecrement (--)");
}

/** `variable.numeric`, as earlier releases wrote it. */
export function numerically(variable: Scalar): Value {
  return variable.numeric;
}

/** `$x++` for a variable without a cell: `valueBefore(x, x = incremented(x))`. */
export function valueBefore<Before extends Value>(before: Before, _after: Value): Before {
  return before;
}
