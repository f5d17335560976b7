/** True, false and `undef` as operators give them: three read-only variables, the same ones each time. */
import { readOnly, scalarFor, type Scalar } from "./scalar.js";
import type { Item, Value } from "./value.js";

const immortals = new Map<Value, Scalar>();

/** The variable of such a value. Any other value gets a new one, and a variable stays itself. */
export function immortal(value: Item): Scalar {
  if (value !== undefined && typeof value !== "boolean") return scalarFor(value);
  let scalar = immortals.get(value);
  if (scalar === undefined) {
    immortals.set(value, (scalar = readOnly(value)));
    scalar.retain();
  }
  return scalar;
}

export function isImmortal(scalar: Scalar): boolean {
  return immortals.get(scalar.stored) === scalar;
}

/** `immortal`, but any other value stays as it is. */
export function orImmortal(value: Item): Item {
  return value === undefined || typeof value === "boolean" ? immortal(value) : value;
}
