/**
 * Overloaded operators. As in perl, a class overloads `+` with a method named `(+`, says that it overloads with `((`,
 * and keeps its fallback setting in the scalar of `()`.
 */
import { excuseOperand } from "../control/operand-names.js";
import { callCode } from "../control/call.js";
import { fail } from "../control/errors.js";
import { HINT_NO_OVERLOADING } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { findMethod, findMethodGlob, refreshCaches, type MethodCache } from "../symbols/methods.js";
import type { Stash } from "../symbols/stash.js";
import type { Code } from "./code.js";
import { isTrue, toFloat, toText } from "./coerce.js";
import { Referent } from "./counted.js";
import { passMarksBack } from "./remembered.js";
import { scalarFor } from "./scalar.js";
import { Dual, SCALAR, toScalar, type Item, type Result, type Value, type Want } from "./value.js";

/** `%overload::ops`. */
export const OPERATOR_GROUPS = {
  with_assign: "+ - * / % ** << >> x .",
  assign: "+= -= *= /= %= **= <<= >>= x= .=",
  num_comparison: "< <= >  >= == !=",
  "3way_comparison": "<=> cmp",
  str_comparison: "lt le gt ge eq ne",
  binary: "& &= | |= ^ ^= &. &.= |. |.= ^. ^.=",
  unary: "neg ! ~ ~.",
  mutators: "++ --",
  func: "atan2 cos sin exp abs log sqrt int",
  conversion: 'bool "" 0+ qr',
  iterators: "<>",
  filetest: "-X",
  dereferencing: "${} @{} %{} &{} *{}",
  matching: "~~",
  special: "nomethod fallback =",
};

export const OPERATORS = Object.values(OPERATOR_GROUPS).join(" ").split(/ +/);

export interface Overloads {
  readonly stash: Stash;
  /** `false` forbids deriving one operator from another, and `true` also allows perl's own operator. */
  readonly fallback: boolean | undefined;
  readonly methods: MethodCache;
}

/** No method applies, and perl's own operator does the work. */
export const NOT_OVERLOADED = Symbol("not overloaded");
export type Outcome = Value | typeof NOT_OVERLOADED;

export function overloadsOfClass(stash: Stash): Overloads | undefined {
  const overloads = stash.overloads ?? findOverloads(stash);
  return overloads === false ? undefined : overloads;
}

/** A class that says it overloads, but has no operator and forbids none of perl's own, is like any other. */
function findOverloads(stash: Stash): Overloads | false {
  refreshCaches(stash);
  const setting = findMethodGlob(stash, "()");
  const fallback = setting?.value === undefined ? undefined : isTrue(setting.value);
  const has = (operator: string): boolean => findMethodGlob(stash, `(${operator}`) !== undefined;
  const overloaded = (setting !== undefined && fallback !== true) || ((has(")") || has("(")) && OPERATORS.some(has));
  stash.overloads = overloaded && { stash, fallback, methods: Object.create(null) };
  stash.dereferencesPlainly = !overloaded || !["@{}", "%{}"].some(has);
  return stash.overloads;
}

export function overloadsOf(value: Value): Overloads | undefined {
  return typeof value !== "object" || value.stash === undefined ? undefined : overloadsOfClass(value.stash);
}

/** Under `no overloading`. The pragma lists the operators that it switches off, unless it is all of them. */
function isSwitchedOff(operator: string): boolean {
  const { hints, hintHash } = currentSite();
  if ((hints & HINT_NO_OVERLOADING) === 0) return false;
  return hintHash.get("overloading")?.split(" ").includes(operator) ?? true;
}

export function overloadMethod(overloads: Overloads | undefined, operator: string): Code | undefined {
  if (overloads === undefined) return undefined;
  const method = (overloads.methods[operator] ??= findOperator(overloads.stash, operator) ?? false);
  return method === false || isSwitchedOff(operator) ? undefined : method;
}

function findOperator(stash: Stash, operator: string): Code | undefined {
  const holder = findMethodGlob(stash, `(${operator}`);
  // A method that was given by name is a placeholder, with the name in the scalar beside it.
  if (holder?.code?.name !== "overload::nil") return holder?.code;
  const name = toText(holder.value);
  return (
    findMethod(stash, name) ??
    fail(`Can't resolve method "${name}" overloading "${operator}" in package "${stash.name}"`)
  );
}

export function invoke(method: Code, ...items: Item[]): Value {
  return toScalar(callCode(method, items, SCALAR));
}

/** The method of a binary operator, which gets the other operand's variable. */
function invokeBinary(method: Code, object: Item, other: Value, ...more: Value[]): Value {
  if (!(other instanceof Dual)) return invoke(method, object, other, ...more);
  const variable = scalarFor(other);
  const result = invoke(method, object, variable, ...more);
  passMarksBack(other, variable.stored);
  return result;
}

const CONVERSIONS = { '""': ['""', "0+", "bool"], "0+": ["0+", '""', "bool"], bool: ["bool", "0+", '""'] };

/** What the object's conversion gives, or the object itself if it has none. */
export function convertOverloaded(object: Referent, conversion: keyof typeof CONVERSIONS): Value {
  const overloads = overloadsOf(object);
  if (overloads === undefined || isSwitchedOff(conversion)) return object;
  for (const operator of overloads.fallback === false ? [conversion] : CONVERSIONS[conversion]) {
    const method = overloadMethod(overloads, operator);
    if (method !== undefined) return invoke(method, object, undefined, false);
  }
  const outcome = lastResort(conversion, object, overloads);
  return outcome === NOT_OVERLOADED ? object : outcome;
}

/** For `@{}` and its kind, which a class need never have, and `<>`, `qr` and `-X`, which it must if it allows no fallback. */
export function callOverloaded(
  object: Value,
  operator: string,
  want: Want = SCALAR,
  other?: Value,
): Result | typeof NOT_OVERLOADED {
  const overloads = overloadsOf(object);
  const method = overloadMethod(overloads, operator);
  if (method !== undefined) return callCode(method, [object, other, false], want);
  const isRequired = overloads?.fallback === false && !operator.endsWith("{}") && !isSwitchedOff(operator);
  return isRequired ? lastResort(operator, object, overloads, other) : NOT_OVERLOADED;
}

const COMPARISONS: Record<string, readonly [string, (order: number) => boolean] | undefined> = {
  "<": ["<=>", (order) => order < 0],
  "<=": ["<=>", (order) => order <= 0],
  ">": ["<=>", (order) => order > 0],
  ">=": ["<=>", (order) => order >= 0],
  "==": ["<=>", (order) => order === 0],
  "!=": ["<=>", (order) => order !== 0],
  lt: ["cmp", (order) => order < 0],
  le: ["cmp", (order) => order <= 0],
  gt: ["cmp", (order) => order > 0],
  ge: ["cmp", (order) => order >= 0],
  eq: ["cmp", (order) => order === 0],
  ne: ["cmp", (order) => order !== 0],
};

function derivable(overloads: Overloads | undefined): Overloads | undefined {
  return overloads?.fallback === false ? undefined : overloads;
}

/**
 * With `assigning`, the operator stands in `left op= right`, whose own method the caller has tried. `changed` then gives
 * the left operand for `nomethod`, which may change it.
 */
export function overloadedBinary(
  operator: string,
  left: Value,
  right: Value,
  assigning: boolean = false,
  changed?: () => Item,
): Outcome {
  const ofLeft = overloadsOf(left);
  const ofRight = overloadsOf(right);
  if ((ofLeft === undefined && ofRight === undefined) || isSwitchedOff(operator)) return NOT_OVERLOADED;
  const own = overloadMethod(assigning ? derivable(ofLeft) : ofLeft, operator);
  const outcome =
    own === undefined
      ? derivedBinary(operator, left, right, assigning, changed)
      : invokeBinary(own, left, right, assigning ? undefined : false);
  if ((left === undefined || right === undefined) && outcome !== NOT_OVERLOADED)
    excuseOperand(operator, left === undefined ? 0 : 1);
  return outcome;
}

/** Where the left operand has no method for the operator itself. */
function derivedBinary(operator: string, left: Value, right: Value, assigning: boolean, changed?: () => Item): Outcome {
  const ofLeft = overloadsOf(left);
  const ofRight = overloadsOf(right);
  const attempt = (
    name: string,
    first: Overloads | undefined,
    second: Overloads | undefined,
    ...more: Value[]
  ): Outcome => {
    const forward = overloadMethod(first, name);
    if (forward !== undefined)
      return invokeBinary(forward, changed?.() ?? left, right, assigning ? undefined : false, ...more);
    const swapped = overloadMethod(second, name);
    return swapped === undefined ? NOT_OVERLOADED : invokeBinary(swapped, right, left, true, ...more);
  };
  const direct = attempt(operator, undefined, ofRight);
  if (direct !== NOT_OVERLOADED) return direct;
  const comparison = COMPARISONS[operator];
  if (comparison !== undefined) {
    const order = attempt(comparison[0], derivable(ofLeft), derivable(ofRight));
    if (order !== NOT_OVERLOADED) return comparison[1](toFloat(order));
  }
  // String conversion stands in for these two, before `nomethod` is asked.
  if ((operator === "." || operator === "x") && (derivable(ofLeft) ?? derivable(ofRight))) return NOT_OVERLOADED;
  const written = assigning ? `${operator}=` : operator;
  const last = attempt("nomethod", ofLeft, ofRight, written);
  if (last !== NOT_OVERLOADED) return last;
  const mayConvert = (overloads: Overloads | undefined): boolean =>
    overloads === undefined || overloads.fallback === true;
  if (mayConvert(ofLeft) && mayConvert(ofRight)) return NOT_OVERLOADED;
  const describe = (overloads: Overloads | undefined): string =>
    overloads === undefined ? "has no overloaded magic" : `in overloaded package ${overloads.stash.name}`;
  return fail(
    `Operation "${written}": no method found,\n\tleft argument ${describe(ofLeft)},\n\tright argument ${describe(ofRight)}`,
  );
}

/** `neg`, `!`, `~`, `abs`, `int`, `sqrt` and the other functions of one number. */
export function overloadedUnary(operator: string, operand: Value): Outcome {
  const overloads = overloadsOf(operand);
  if (overloads === undefined || isSwitchedOff(operator)) return NOT_OVERLOADED;
  const method = overloadMethod(overloads, operator);
  if (method !== undefined) return invoke(method, operand, undefined, false);
  if (overloads.fallback !== false) {
    const has = (...names: string[]): boolean => names.some((name) => overloadMethod(overloads, name) !== undefined);
    if (operator === "int" || (operator === "!" && has(...CONVERSIONS.bool))) return NOT_OVERLOADED;
    if (operator === "neg" && has("-")) return overloadedBinary("-", 0, operand);
    if (operator === "abs" && has("<", "<=>") && has("neg", "-")) {
      const negative = overloadedBinary("<", operand, 0);
      return negative !== NOT_OVERLOADED && isTrue(negative) ? overloadedUnary("neg", operand) : operand;
    }
  }
  return lastResort(operator, operand, overloads);
}

/** For an operator of one operand that the class neither has nor can derive. */
export function lastResort(operator: string, operand: Item, overloads: Overloads, other?: Value): Outcome {
  const last = overloadMethod(overloads, "nomethod");
  if (last !== undefined) return invoke(last, operand, other, false, operator);
  return overloads.fallback === true ? NOT_OVERLOADED : failUnary(operator, overloads);
}

export function failUnary(operator: string, overloads: Overloads): never {
  return fail(`Operation "${operator}": no method found, argument in overloaded package ${overloads.stash.name}`);
}
