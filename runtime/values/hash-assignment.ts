/** Assigning a list to a hash. */
import { warnIf } from "../control/warnings.js";
import { PerlArray } from "./array.js";
import { RELEASED } from "./counted.js";
import { entriesOfList, itemsOf, keysOf, NO_ENTRIES, sizeOf, type Entries } from "./entries.js";
import { PerlHash } from "./hash.js";
import { hold, release, retain } from "./lifetime.js";
import { flatten, type Item, type ListOf, type Value } from "./value.js";

export function assignPairs(hash: PerlHash, list: ListOf<Value>): void {
  const values = flatten(list);
  if (values.length % 2 === 1) {
    const lone = values.length === 1 && (values[0] instanceof PerlHash || values[0] instanceof PerlArray);
    warnIf(
      "misc",
      lone ? "Reference found where even-sized list expected" : "Odd number of elements in hash assignment",
    );
  }
  if (sizeOf(hash.entries) > 0 && hash.count < RELEASED / 2 && itemsOf(hash.entries).some(endsWithHolder)) {
    values.forEach(hold);
    dismantle(hash);
  }
  const { entries: old, traits } = hash;
  if (traits !== undefined) traits.cursor = traits.wideKeys = undefined;
  traits?.magic?.clear();
  const entries = hash.magic === undefined ? retainedEntries(values) : undefined;
  hash.entries = entries ?? NO_ENTRIES;
  if (entries === undefined) hash.fill(values);
  if (sizeOf(old) > 0 && hash.count < RELEASED / 2) itemsOf(old).forEach(release);
}

/** One entry at a time, so that a destructor sees those that are left, and may add more. */
function dismantle(hash: PerlHash): void {
  while (sizeOf(hash.entries) > 0) {
    hash.restart();
    for (const key of keysOf(hash.entries)) release(hash.takeOut(key));
  }
}

function endsWithHolder(item: Item): boolean {
  const value = typeof item === "object" && item.isVariable ? item.stored : item;
  return typeof value === "object" && value.count === 1 && value.stash?.mayHaveDestructor === true;
}

export function retainedEntries(values: Value[]): Entries | undefined {
  const entries = entriesOfList(values);
  if (entries === undefined) return undefined;
  // A table has every value of the list, and an array has nothing else.
  const kept = Array.isArray(entries) ? entries : values;
  for (let index = 1; index < kept.length; index += 2) retain(kept[index] as Value);
  return entries;
}
