/** What some operators give in a list whose members are assigned to: a variable, or perl's own `undef` for none. */
import { evalError } from "../control/errors.js";
import { PerlArray } from "../values/array.js";
import { toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { PerlHash } from "../values/hash.js";
import { immortal } from "../values/immortals.js";
import { Scalar, valueOf } from "../values/scalar.js";
import { flatten, type Item, type ListOf, type Value } from "../values/value.js";
import { deleteVariable, nextElement } from "./slices.js";

/** `shift` or `pop`. */
export function takenVariable(array: PerlArray, end: "shift" | "pop"): Item {
  return array.magic === undefined && !array.has(end === "shift" ? 0 : -1)
    ? immortal(array[end]())
    : array.takeItem(end);
}

export function deletedVariable(container: PerlArray | PerlHash, key: Value): Item {
  return container.magic !== undefined || container.has(key)
    ? deleteVariable(container, key)
    : immortal(container.delete(key));
}

/** `delete` of a slice, with the keys if it gives `pairs`. */
export function deletedVariables(pairs: boolean, container: PerlArray | PerlHash, ...keys: ListOf<Value>): Item[] {
  return flatten(keys).flatMap((key) => [...(pairs ? [key] : []), deletedVariable(container, key)]);
}

/** `each`. */
export function nextVariables(container: PerlArray | PerlHash): Item[] {
  const pair = container instanceof PerlArray ? nextElement(container) : container.nextPair();
  return pair.length === 0 || container.magic !== undefined ? pair : [pair[0], immortal(container.existing(pair[0]))];
}

/** An `eval` in scalar context. */
export function evalVariable(value: Value): Item {
  return value === undefined && evalError().value !== "" ? immortal(value) : value;
}

/** `s///r`. */
export function unlessChanged(outcome: Value, subject: Item): Item {
  const original = subject instanceof Scalar ? subject.stored : subject;
  return original instanceof Referent || toText(outcome ?? "") !== toText(original ?? "") ? outcome : subject;
}

/** The elements of an array, where a gap is not filled. */
export function existingVariables(array: PerlArray): Scalar[] {
  return Array.from({ length: array.length }, (_, index) => immortal(array.existing(index)));
}

/** An assignment to an alias, which may be the source too. Then nothing happens, even if it is read-only or missing. */
export function assignItem(target: Scalar, source: Item): Scalar {
  const magic = target.traits?.magic;
  const isIdle = target === source && (magic === undefined || magic.existing !== undefined);
  return isIdle ? target : target.set(valueOf(source));
}
