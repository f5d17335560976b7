/**
 * What a hash keeps its entries in, in the order of their insertion. Most hashes are small objects, for which an array
 * of keys and items in turn is several times cheaper to make than a `Map`, and as quick to search. A table of our own
 * does not beat V8's, which alone can use the hash that a string remembers: at large sizes both wait for memory.
 */
import type { Item } from "./value.js";

/** A key that spells a whole number is that number, which needs no string made, hashed or compared. */
export type TableKey = string | number;
export type Table = Map<TableKey, Item>;
export type Entries = Item[] | Table;

/** The length of the largest array: twice its number of entries. */
const LONGEST_FLAT = 32;

/** Shared by all empty hashes, and never written. It is cut from a string's array, to be of one kind with the others. */
export const NO_ENTRIES: Item[] = [""].slice(1);

const ZERO = 0x30;
const NINE = 0x39;
const MOST_DIGITS = 15;

export function tableKey(text: string): TableKey {
  return text.length === 0 || text.charCodeAt(0) > NINE ? text : numberOrText(text);
}

function numberOrText(text: string): TableKey {
  if (text.length > MOST_DIGITS || (text.length > 1 && text.charCodeAt(0) === ZERO)) return text;
  let number = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < ZERO || code > NINE) return text;
    number = number * 10 + (code - ZERO);
  }
  return number;
}

/** Whether a number is the `tableKey` of its own string. Zero is left out, as it may have a sign. */
export function isTableKey(number: number): boolean {
  return number > 0 && number < 1e15 && Number.isInteger(number);
}

export function textOfTableKey(key: TableKey): string {
  return typeof key === "string" ? key : `${key}`;
}

/** The index of a key, or -1. */
export function indexOfKey(flat: readonly Item[], key: string): number {
  for (let index = 0; index < flat.length; index += 2) if (flat[index] === key) return index;
  return -1;
}

export function lookUp(entries: Entries, key: string): Item {
  if (!Array.isArray(entries)) return entries.get(tableKey(key));
  for (let index = 0; index < entries.length; index += 2) if (entries[index] === key) return entries[index + 1];
  return undefined;
}

export function contains(entries: Entries, key: string): boolean {
  return Array.isArray(entries) ? indexOfKey(entries, key) >= 0 : entries.has(tableKey(key));
}

export function sizeOf(entries: Entries): number {
  return Array.isArray(entries) ? entries.length >> 1 : entries.size;
}

function keyAt(flat: readonly Item[], index: number): string {
  // Even indexes hold keys.
  return flat[index] as string;
}

/** Adds a key that is not there. Returns the entries, which may have moved. */
export function append(flat: Item[], key: string, item: Item): Entries {
  if (flat.length === 0) return [key, item];
  if (flat.length >= LONGEST_FLAT) return toTable(flat).set(tableKey(key), item);
  flat.push(key, item);
  return flat;
}

/** Takes an entry out, and returns its item. */
export function remove(flat: Item[], key: string): Item {
  const found = indexOfKey(flat, key);
  if (found < 0) return undefined;
  const item = flat[found + 1];
  for (let index = found + 2; index < flat.length; index++) flat[index - 2] = flat[index];
  flat.pop();
  flat.pop();
  return item;
}

/** `remove`, for a table. */
export function take(table: Table, key: TableKey): Item {
  const item = table.get(key);
  table.delete(key);
  return item;
}

function toTable(flat: readonly Item[]): Table {
  const table: Table = new Map();
  for (let index = 0; index < flat.length; index += 2) table.set(tableKey(keyAt(flat, index)), flat[index + 1]);
  return table;
}

export function keysOf(entries: Entries): string[] {
  if (!Array.isArray(entries)) return [...entries.keys()].map(textOfTableKey);
  const keys: string[] = [];
  for (let index = 0; index < entries.length; index += 2) keys.push(keyAt(entries, index));
  return keys;
}

export function itemsOf(entries: Entries): Item[] {
  if (!Array.isArray(entries)) return [...entries.values()];
  const items: Item[] = [];
  for (let index = 1; index < entries.length; index += 2) items.push(entries[index]);
  return items;
}

/** Entries for keys and items in turn, perhaps the list itself. There are none if the list needs more care. */
export function entriesOfList(list: Item[]): Entries | undefined {
  if (list.length % 2 === 1) return undefined;
  if (list.length === 0) return NO_ENTRIES;
  if (list.length > LONGEST_FLAT) return tableOfList(list);
  return isFlatAlready(list) ? list : withoutRepeats(list);
}

/** As for `(%defaults, %options)`. The last item of a key counts. */
function withoutRepeats(list: readonly Item[]): Item[] | undefined {
  const flat: Item[] = [];
  for (let index = 0; index < list.length; index += 2) {
    const key = list[index];
    if (typeof key !== "string") return undefined;
    const earlier = indexOfKey(flat, key);
    if (earlier < 0) flat.push(key, list[index + 1]);
    else flat[earlier + 1] = list[index + 1];
  }
  return flat;
}

function isFlatAlready(list: readonly Item[]): boolean {
  // A bit for each length of a key so far: most keys need no comparison to be found new.
  let lengths = 0;
  for (let index = 0; index < list.length; index += 2) {
    const key = list[index];
    if (typeof key !== "string") return false;
    const bit = 1 << key.length;
    if ((lengths & bit) !== 0)
      for (let earlier = 0; earlier < index; earlier += 2) if (list[earlier] === key) return false;
    lengths |= bit;
  }
  return true;
}

function tableOfList(list: readonly Item[]): Table | undefined {
  const table: Table = new Map();
  for (let index = 0; index < list.length; index += 2) {
    const key = list[index];
    if (typeof key === "string") table.set(tableKey(key), list[index + 1]);
    else if (typeof key === "number" && (isTableKey(key) || Object.is(key, 0))) table.set(key, list[index + 1]);
    if (table.size * 2 <= index) return undefined;
  }
  return table;
}
