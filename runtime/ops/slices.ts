/** Slices of arrays, hashes and lists, and `$#array`. */
import { warnIf } from "../control/warnings.js";
import type { PerlArray } from "../values/array.js";
import { blankList } from "../values/blank-list.js";
import { toInteger, toSigned } from "../values/coerce.js";
import { RELEASED } from "../values/counted.js";
import type { PerlHash } from "../values/hash.js";
import { temporary } from "../values/lifetime.js";
import { magicScalar, scalarFor, type Scalar } from "../values/scalar.js";
import { flatten, type Item, type ListOf, type Value } from "../values/value.js";

export type Sliceable = PerlArray | PerlHash;

export function slice(container: Sliceable, ...keys: ListOf<Value>): Value[] {
  const flat = flatten(keys);
  const values = blankList<Value>(flat.length);
  for (let index = 0; index < flat.length; index++) values[index] = container.get(flat[index]);
  return values;
}

/** The elements as variables, made if they do not exist. */
export function sliceElements(container: Sliceable, ...keys: ListOf<Value>): Scalar[] {
  const elements: Scalar[] = [];
  for (const key of flatten(keys)) elements.push(container.element(key));
  return elements;
}

/** The elements as variables, where they exist. */
export function sliceExisting(container: Sliceable, ...keys: ListOf<Value>): Item[] {
  return flatten(keys).map((key) => container.existing(key));
}

/** `%hash{...}` and `%array[...]`. */
export function slicePairs(container: Sliceable, ...keys: ListOf<Value>): Value[] {
  const pairs: Value[] = [];
  for (const key of flatten(keys)) pairs.push(key, container.get(key));
  return pairs;
}

/** The same, with the values as variables. */
export function slicePairVariables(container: Sliceable, ...keys: ListOf<Value>): Item[] {
  return flatten(keys).flatMap((key) => [key, container.element(key)]);
}

/** `\delete $h{key}`. */
export function deleteVariable(container: Sliceable, key: Value): Scalar {
  const variable = container.magic === undefined ? container.existing(key) : undefined;
  if (variable !== undefined) temporary(variable);
  const value = container.delete(key);
  return variable ?? scalarFor(value);
}

export function deleteSlice(container: Sliceable, ...keys: ListOf<Value>): Value[] {
  const values: Value[] = [];
  for (const key of flatten(keys)) values.push(container.delete(key));
  return values;
}

/** The same, where the values are not used. */
export function removeSlice(container: Sliceable, ...keys: ListOf<Value>): void {
  for (const key of flatten(keys)) container.remove(key);
}

export function deletePairs(container: Sliceable, ...keys: ListOf<Value>): Value[] {
  return flatten(keys).flatMap((key) => [key, container.delete(key)]);
}

/** `(list)[indexes]`. A slice of an empty list is empty. */
export function listSlice<Member extends Item>(list: Member[], ...indexes: ListOf<Value>): (Member | undefined)[] {
  return list.length === 0 ? [] : flatten(indexes).map((index) => list.at(toInteger(index, "list slice")));
}

/** `$#array` as a variable. */
export function lastIndexTarget(array: PerlArray): Scalar {
  // It does not keep the array alive.
  const isFreed = (): boolean => array.count >= RELEASED / 2;
  return magicScalar({
    get: () => (isFreed() ? undefined : array.length - 1),
    set: (_, value) =>
      isFreed()
        ? warnIf("misc", "Attempt to set length of freed array")
        : array.setLength(Number(toSigned(value, "scalar assignment")) + 1),
  });
}

/** `keys` and `values` restart `each`. */
export function restarted(array: PerlArray): PerlArray {
  if (array.traits !== undefined) array.traits.cursor = 0;
  return array;
}

/** `keys @array`. */
export function indexesOf(array: PerlArray): Value[] {
  const indexes = blankList<Value>(restarted(array).length);
  for (let index = 0; index < indexes.length; index++) indexes[index] = index;
  return indexes;
}

/** `each @array`. */
export function nextElement(array: PerlArray): Value[] {
  const traits = array.ensureTraits();
  if (traits.cursor < array.length) return [traits.cursor, array.get(traits.cursor++)];
  traits.cursor = 0;
  return [];
}

/** `@array = sort @array` sorts in place, which closes the gaps between the elements. */
export function withoutGaps(array: PerlArray): PerlArray {
  if (!array.items.includes(undefined, array.start) || array.prepareChange() !== undefined) return array;
  // `filter` skips the holes of an array.
  array.items = array.items.filter((_, slot) => slot >= array.start);
  array.start = 0;
  return array;
}

/** `@array = reverse @array`, which moves the elements themselves, and the gaps between them. */
export function reverseInPlace(array: PerlArray): PerlArray {
  if (array.prepareChange() === undefined) {
    array.items = array.items.slice(array.start).reverse();
    array.start = 0;
    return array;
  }
  for (let low = 0, high = array.length - 1; low < high; low++, high--) {
    const moves = [
      [low, high],
      [high, low],
    ].map(([from, to]) => ({ to, exists: array.has(from), value: array.get(from) }));
    for (const { to, exists, value } of moves) {
      if (exists) array.set(to, value);
      else array.delete(to);
    }
  }
  return array;
}
