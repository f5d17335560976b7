/**
 * Overloaded operators. As in perl, a class overloads `+` with a method named `(+`, says that it overloads with `((`,
 * and keeps its fallback setting in the scalar of `()`.
 */
import { callCode } from "../control/call.js";
import { fail } from "../control/errors.js";
import { HINT_NO_OVERLOADING } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { findMethod, findMethodGlob, refreshCaches, type MethodCache } from "../symbols/methods.js";
import type { Stash } from "../symbols/stash.js";
import type { Code } from "./code.js";
import { isTrue, toFloat, toText } from "./coerce.js";
import { Referent } from "./counted.js";
import { SCALAR, toScalar, type Item, type Result, type Value, type Want } from "./value.js";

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

function findOverloads(stash: Stash): Overloads | false {
  refreshCaches(stash);
  const setting = findMethodGlob(stash, "()");
  const fallback = setting?.value === undefined ? undefined : isTrue(setting.value);
  const overloaded = setting !== undefined || findMethodGlob(stash, "((") !== undefined;
  stash.overloads = overloaded && { stash, fallback, methods: Object.create(null) };
  stash.dereferencesPlainly = !overloaded || !["(@{}", "(%{}"].some((name) => findMethodGlob(stash, name));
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

function invoke(method: Code, ...items: Item[]): Value {
  return toScalar(callCode(method, items, SCALAR));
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
  const last = overloadMethod(overloads, "nomethod");
  if (last !== undefined) return invoke(last, object, undefined, false, conversion);
  return overloads.fallback === false ? failUnary(conversion, overloads) : object;
}

/** For operators that are used only if the class has them: `@{}`, `<>`, `qr`, `-X`. */
export function callOverloaded(
  object: Value,
  operator: string,
  want: Want = SCALAR,
  other?: Value,
): Result | typeof NOT_OVERLOADED {
  const method = overloadMethod(overloadsOf(object), operator);
  return method === undefined ? NOT_OVERLOADED : callCode(method, [object, other, false], want);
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

/** With `assigning`, the operator stands in `left op= right`, whose own method the caller has tried. */
export function overloadedBinary(operator: string, left: Value, right: Value, assigning: boolean = false): Outcome {
  const ofLeft = overloadsOf(left);
  const ofRight = overloadsOf(right);
  if ((ofLeft === undefined && ofRight === undefined) || isSwitchedOff(operator)) return NOT_OVERLOADED;
  const own = overloadMethod(assigning ? derivable(ofLeft) : ofLeft, operator);
  if (own !== undefined) return invoke(own, left, right, assigning ? undefined : false);
  return derivedBinary(operator, left, right, assigning);
}

/** Where the left operand has no method for the operator itself. */
function derivedBinary(operator: string, left: Value, right: Value, assigning: boolean): Outcome {
  const ofLeft = overloadsOf(left);
  const ofRight = overloadsOf(right);
  const attempt = (
    name: string,
    first: Overloads | undefined,
    second: Overloads | undefined,
    ...more: Value[]
  ): Outcome => {
    const forward = overloadMethod(first, name);
    if (forward !== undefined) return invoke(forward, left, right, assigning ? undefined : false, ...more);
    const swapped = overloadMethod(second, name);
    return swapped === undefined ? NOT_OVERLOADED : invoke(swapped, right, left, true, ...more);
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
    if (operator === "!" || operator === "int") return NOT_OVERLOADED;
    const has = (...names: string[]): boolean => names.some((name) => overloadMethod(overloads, name) !== undefined);
    if (operator === "neg" && has("-")) return overloadedBinary("-", 0, operand);
    if (operator === "abs" && has("<", "<=>") && has("neg", "-")) {
      const negative = overloadedBinary("<", operand, 0);
      return negative !== NOT_OVERLOADED && isTrue(negative) ? overloadedUnary("neg", operand) : operand;
    }
  }
  const last = overloadMethod(overloads, "nomethod");
  if (last !== undefined) return invoke(last, operand, undefined, false, operator);
  return overloads.fallback === true ? NOT_OVERLOADED : failUnary(operator, overloads);
}

export function failUnary(operator: string, overloads: Overloads): never {
  return fail(`Operation "${operator}": no method found, argument in overloaded package ${overloads.stash.name}`);
}
