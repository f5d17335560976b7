/** Subs with the `lvalue` attribute. They return values like any other, and leave the variables here for a caller that assigns. */
import type { Code } from "../values/code.js";
import { release } from "../values/lifetime.js";
import { newScalar, Scalar, valuesOf } from "../values/scalar.js";
import { flatten, LIST, SCALAR, type Item, type ListOf, type Value, type Want } from "../values/value.js";
import { callCode, codeFor, type Callee } from "./call.js";
import { fail } from "./errors.js";
import { resolveMethod } from "./method-call.js";
import { state } from "./state.js";

/** Each is retained, as the sub's own variables end before the caller can use them. Absent when no caller assigns. */
let returned: Scalar[] | undefined;

export function returnVariables(...list: ListOf<Item>): Value[] {
  const items = flatten(list);
  if (returned !== undefined) {
    const earlier = returned;
    returned = items.map((item) => (item instanceof Scalar ? item : newScalar(item)));
    for (const variable of returned) variable.retain();
    earlier.forEach(release);
  }
  return valuesOf(items);
}

function variablesFrom(code: Code, items: Item[], want: Want): Scalar[] {
  if (!code.lvalue && code.body !== undefined) fail(`Can't modify non-lvalue subroutine call of &${code.name}`);
  const outer = returned;
  returned = [];
  try {
    callCode(code, items, want);
    for (const variable of returned) state.temporaries.push(variable);
    return returned;
  } finally {
    returned = outer;
  }
}

function lastOf(variables: Scalar[]): Scalar {
  return variables.at(-1) ?? fail("Can't return undef from lvalue subroutine");
}

/** `name(...) = value`. */
export function callTarget(callee: Callee, ...args: ListOf<Item>): Scalar {
  return lastOf(variablesFrom(codeFor(callee), flatten(args), SCALAR));
}

/** `(name(...)) = list`. */
export function callTargets(callee: Callee, ...args: ListOf<Item>): Scalar[] {
  return variablesFrom(codeFor(callee), flatten(args), LIST);
}

/** `$object->name(...) = value`. */
export function methodTarget(invocant: Item, name: Value, ...args: ListOf<Item>): Scalar {
  return lastOf(variablesFrom(resolveMethod(invocant, name), [invocant, ...flatten(args)], SCALAR));
}
