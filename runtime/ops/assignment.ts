/** Assignment to a list. */
import { changedBy } from "../text/views.js";
import type { Container } from "../values/code.js";
import { PerlHash } from "../values/hash.js";
import { immortal, isImmortal } from "../values/immortals.js";
import { hold } from "../values/lifetime.js";
import { Scalar, valuesOf } from "../values/scalar.js";
import { flatten, type Item, type ListOf, type Value } from "../values/value.js";

/** `undefined` skips a value. */
export type Target = Container | undefined;

/** Returns how many values there were. */
export function assignList(targets: readonly Target[], ...list: ListOf<Value>): number {
  const values = flatten(list);
  let next = 0;
  for (let index = 0; index < targets.length; index++) {
    const target = targets[index];
    if (target === undefined || (target.isVariable && target.traits !== undefined && isImmortal(target))) {
      next++;
    } else if (target.isVariable) {
      // What it holds now may be among the values that are still to be stored.
      if (typeof target.stored === "object" && next < values.length && index + 1 < targets.length) hold(target.stored);
      (target.traits === undefined ? target : changedBy("list assignment", target)).set(values[next++]);
    } else {
      target.assign(values.slice(next));
      next = values.length;
    }
  }
  return values.length;
}

/** The assignment in list context: its targets, and what it skipped. */
export function assignedList(targets: readonly Target[], ...list: ListOf<Item>): Item[] {
  const items = flatten(list);
  const skipped = items
    .slice(0, targets.length)
    .map((item) => (item instanceof Scalar && targets.includes(item) ? item.value : item));
  assignList(targets, valuesOf(items));
  return targets.flatMap((target, index): Item[] => {
    if (target instanceof Scalar) return [target];
    if (target === undefined) return [index < items.length ? skipped[index] : immortal(undefined)];
    return target instanceof PerlHash ? target.aliasedPairs() : target.aliases();
  });
}

export function assignedValues(targets: readonly Target[], ...list: ListOf<Value>): Value[] {
  return valuesOf(assignedList(targets, flatten(list)));
}
