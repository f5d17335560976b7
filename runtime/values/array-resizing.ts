/** The general paths of what changes the length of an array. */
import { fail } from "../control/errors.js";
import type { PerlArray } from "./array.js";
import { blankList } from "./blank-list.js";
import { release, retain, retainAll } from "./lifetime.js";
import { takeValue } from "./scalar.js";
import { flatten, type Item, type ListOf, type Value } from "./value.js";

export const LONGEST = 2 ** 31 - 1;

/** Leaves a gap in an array without magic, and hands over the count on what was there. */
export function takeOut(array: PerlArray, key: Value): Item {
  const index = array.resolve(key);
  array.prepareChange();
  const { items, start } = array;
  if (index < 0 || index + start >= items.length) return undefined;
  const item = items[index + start];
  Reflect.deleteProperty(items, index + start);
  if (index + start === items.length - 1) while (items.length > start && !(items.length - 1 in items)) items.pop();
  return item;
}

export function resize(array: PerlArray, wanted: number): void {
  const length = Math.max(0, wanted);
  const magic = array.prepareChange();
  if (magic !== undefined) return magic.setLength(length);
  if (length >= LONGEST) fail("Out of memory during array extend");
  while (array.items.length > array.start + length) release(array.items.pop());
  array.items.length = array.start + length;
}

export function pushAll(array: PerlArray, list: ListOf<Value>): void {
  const values = flatten(list);
  if (values.length === 0 && array.magic === undefined) return;
  const magic = array.prepareChange();
  if (magic !== undefined) return magic.push(values);
  for (let index = 0; index < values.length; index++) {
    retain(values[index]);
    array.items.push(values[index]);
  }
  array.finishChange();
}

export function unshiftAll(array: PerlArray, list: ListOf<Value>): void {
  const values = flatten(list);
  const magic = array.prepareChange();
  if (magic !== undefined) return magic.unshift(values);
  if (array.start < values.length) {
    // Room in proportion to the length makes a run of these cost constant time each.
    const room = values.length + ((array.items.length - array.start) >> 1) + 4;
    const moved = blankList<Item>(room + array.items.length - array.start);
    for (let slot = array.start; slot < array.items.length; slot++)
      if (array.items[slot] !== undefined || slot in array.items) moved[room + slot - array.start] = array.items[slot];
    array.items = moved;
    array.start = room;
  }
  retainAll(values);
  for (let index = values.length - 1; index >= 0; index--) array.items[--array.start] = values[index];
  array.finishChange();
}

export function shiftOwned(array: PerlArray): Value {
  const magic = array.prepareChange();
  if (magic !== undefined) return magic.shift();
  if (array.start >= array.items.length) return undefined;
  const item = array.items[array.start++];
  if (array.start > 32 && array.start > (array.items.length >> 2) * 3) {
    array.items = array.items.slice(array.start);
    array.start = 0;
  }
  return takeValue(item);
}

/** Hands over the counts on what was there. */
export function replaceStretch(array: PerlArray, index: number, count: number, values: Value[]): Item[] {
  array.prepareChange();
  retainAll(values);
  const slot = array.start + index;
  const removed = array.items.slice(slot, slot + count);
  if (values.length < 1000) array.items.splice(slot, count, ...values);
  else array.items = array.items.slice(0, slot).concat(values, array.items.slice(slot + count));
  array.finishChange();
  return removed;
}
