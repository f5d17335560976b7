/**
 * What a hash keeps its entries in, in the order of their insertion. Most hashes are small objects, for which an array
 * of keys and items in turn is several times cheaper to make than a `Map`, and as quick to search.
 */
import type { Item } from "./value.js";

export type Entries = Item[] | Map<string, Item>;

/** The length of the largest array: twice its number of entries. */
export const LONGEST_FLAT = 16;

/** The index of a key, or -1. */
export function indexOfKey(flat: readonly Item[], key: string): number {
  for (let index = 0; index < flat.length; index += 2) if (flat[index] === key) return index;
  return -1;
}

export function lookUp(entries: Entries, key: string): Item {
  if (!Array.isArray(entries)) return entries.get(key);
  for (let index = 0; index < entries.length; index += 2) if (entries[index] === key) return entries[index + 1];
  return undefined;
}

export function contains(entries: Entries, key: string): boolean {
  return Array.isArray(entries) ? indexOfKey(entries, key) >= 0 : entries.has(key);
}

export function sizeOf(entries: Entries): number {
  return Array.isArray(entries) ? entries.length >> 1 : entries.size;
}

export function keyAt(flat: readonly Item[], index: number): string {
  // Even indexes hold keys.
  return flat[index] as string;
}

/** Returns the entries, which have moved if they have outgrown the array. */
export function put(entries: Entries, key: string, item: Item): Entries {
  if (!Array.isArray(entries)) return entries.set(key, item);
  const index = indexOfKey(entries, key);
  if (index >= 0) entries[index + 1] = item;
  else if (entries.length === 0) return [key, item];
  else if (entries.length < LONGEST_FLAT) entries.push(key, item);
  else return toMap(entries).set(key, item);
  return entries;
}

function toMap(flat: readonly Item[]): Map<string, Item> {
  const map = new Map<string, Item>();
  for (let index = 0; index < flat.length; index += 2) map.set(keyAt(flat, index), flat[index + 1]);
  return map;
}

export function keysOf(entries: Entries): string[] {
  if (!Array.isArray(entries)) return [...entries.keys()];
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

/** Whether a list of keys and values can serve as entries as it is. */
export function isFlatAlready(list: readonly Item[]): boolean {
  if (list.length > LONGEST_FLAT || list.length % 2 === 1) return false;
  for (let index = 0; index < list.length; index += 2) {
    const key = list[index];
    if (typeof key !== "string") return false;
    for (let earlier = 0; earlier < index; earlier += 2) if (list[earlier] === key) return false;
  }
  return true;
}
