/** The overloaded operators that change a variable: `+=` and its kind, `++` and `--`. */
import { blessInto } from "../control/destructors.js";
import { fail } from "../control/errors.js";
import type { Code } from "./code.js";
import { addressOf, Referent } from "./counted.js";
import {
  invoke,
  lastResort,
  NOT_OVERLOADED,
  overloadedBinary,
  overloadMethod,
  overloadsOf,
  type Outcome,
  type Overloads,
} from "./overload.js";
import { newScalar, ScalarReference, type Scalar } from "./scalar.js";
import type { Value } from "./value.js";

function copyOf(object: Referent, overloads: Overloads): Outcome {
  const method = overloadMethod(overloads, "=");
  if (method !== undefined) return invoke(method, object, undefined, false);
  const isPlainScalar = object instanceof ScalarReference && !(object.target.stored instanceof Referent);
  return isPlainScalar && overloads.fallback !== false
    ? blessInto(newScalar(object.target.value).reference(), overloads.stash)
    : lastResort("=", object, overloads);
}

/** A method that changes its object gets a copy, made by the class's `=`, if other variables refer to it too. */
function unshared(target: Scalar, object: Value, overloads: Overloads): Scalar {
  const copy = object instanceof Referent && object.count > 1 ? copyOf(object, overloads) : NOT_OVERLOADED;
  if (copy === NOT_OVERLOADED) return target;
  return copy instanceof Referent ? target.set(copy) : fail("Copy method did not return a reference");
}

/** The new value for `$target op= $operand`, where the target holds `value`. */
export function overloadedAssignment(target: Scalar, value: Value, operator: string, operand: Value): Outcome {
  const overloads = overloadsOf(value);
  if (overloads === undefined) return overloadedBinary(operator, value, operand, true);
  const method = overloadMethod(overloads, `${operator}=`);
  if (method !== undefined) return invoke(method, unshared(target, value, overloads), operand, undefined);
  return overloadedBinary(operator, value, operand, true, () => unshared(target, value, overloads));
}

/** `++$target` or `--$target`, where it holds `value`. False if that is no object with overloading. */
export function overloadedStep(target: Scalar, value: Value, sign: "+" | "-"): boolean {
  const overloads = overloadsOf(value);
  if (overloads === undefined || !(value instanceof Referent)) return false;
  const own = overloadMethod(overloads, sign + sign);
  const derived = (name: string): Code | undefined =>
    own === undefined && overloads.fallback !== false ? overloadMethod(overloads, name) : undefined;
  const [assigning, plain] = [derived(`${sign}=`), derived(sign)];
  if (own !== undefined) invoke(own, unshared(target, value, overloads), undefined, false);
  else if (assigning !== undefined) invoke(assigning, unshared(target, value, overloads), 1, undefined);
  else if (plain !== undefined) target.set(invoke(plain, target, 1, undefined));
  else {
    const isChanged = overloadMethod(overloads, "nomethod") !== undefined;
    const outcome = lastResort(sign + sign, isChanged ? unshared(target, value, overloads) : target, overloads);
    // Perl's own operator asks for no conversion here.
    if (outcome === NOT_OVERLOADED) target.set(addressOf(value) + (sign === "+" ? 1 : -1));
  }
  return true;
}
