/** The keys and pairs of a hash: all at once, or one at a time for `each`. */
import { itemsOf, keysOf } from "./entries.js";
import { HashCursor } from "./hash-cursor.js";
import type { PerlHash } from "./hash.js";
import { valueOf, valuesOf } from "./scalar.js";
import type { Item, Value } from "./value.js";
import { WideString } from "./wide-string.js";

function keyFor(hash: PerlHash, text: string): Value {
  return hash.traits?.wideKeys?.has(text) ? new WideString(text) : text;
}

export function listKeys(hash: PerlHash): Value[] {
  const { traits } = hash;
  if (traits === undefined) return keysOf(hash.entries);
  traits.cursor = undefined;
  if (traits.magic !== undefined) return [...traits.magic.keys()];
  const keys = keysOf(hash.entries);
  return traits.wideKeys === undefined ? keys : keys.map((text) => keyFor(hash, text));
}

export function listPairs(hash: PerlHash): Value[] {
  const keys = hash.keys();
  if (hash.magic !== undefined)
    return inTurn(
      keys,
      keys.map((key) => hash.get(key)),
    );
  return inTurn(keys, valuesOf(itemsOf(hash.entries), 0, hash));
}

export function listAliasedPairs(hash: PerlHash): Item[] {
  const keys = hash.keys();
  return inTurn<Item>(
    keys,
    keys.map((key) => hash.element(key)),
  );
}

export function stepToKey(hash: PerlHash): Value {
  const traits = hash.ensureTraits();
  const cursor = (traits.cursor ??= traits.magic?.keys()[Symbol.iterator]() ?? new HashCursor(hash.entries));
  const key = cursor instanceof HashCursor ? cursor.next(hash.entries) : cursor.next().value;
  if (key === undefined) traits.cursor = undefined;
  return typeof key === "string" && traits.magic === undefined ? keyFor(hash, key) : key;
}

export function stepToPair(hash: PerlHash): Value[] {
  const key = hash.nextKey();
  if (key === undefined) return [];
  const cursor = hash.traits?.cursor;
  return [key, cursor instanceof HashCursor ? valueOf(cursor.item) : hash.get(key)];
}

function inTurn<Member extends Item>(keys: readonly Member[], items: readonly Member[]): Member[] {
  const pairs: Member[] = [];
  for (let index = 0; index < keys.length; index++) pairs.push(keys[index], items[index]);
  return pairs;
}
