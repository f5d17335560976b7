/** Hashes. An entry is a plain value until something aliases it, and a `Scalar` from then on. */
import { noteMiss } from "../control/missed-elements.js";
import { emptyKey, warnIf } from "../control/warnings.js";
import { PerlArray } from "./array.js";
import { toPerlString } from "./coerce.js";
import { Counted, Referent, RELEASED } from "./counted.js";
import { deferredElement } from "./deferred-element.js";
import { arrayOf, hashOf } from "./dereference.js";
import {
  append,
  contains,
  indexOfKey,
  isTableKey,
  itemsOf,
  lookUp,
  NO_ENTRIES,
  remove,
  sizeOf,
  tableKey,
  take,
  type Entries,
  type Table,
  type TableKey,
} from "./entries.js";
import { assignPairs, retainedEntries } from "./hash-assignment.js";
import { listAliasedPairs, listKeys, listPairs, stepToKey, stepToPair } from "./hash-iteration.js";
import { elementUnder, HashTraits, type HashMagic } from "./hash-traits.js";
import { release, releaseReplaced, retain, temporary } from "./lifetime.js";
import { numeric } from "./remembered.js";
import { Scalar, takeValue, valueOf, valuesOf } from "./scalar.js";
import { flatten, type Item, type ListOf, type Value } from "./value.js";
import { textOf } from "./wide-string.js";

export type { HashMagic };

/** From this many entries on, a table does not stay in the processor's cache. */
const LARGE_TABLE = 2048;

export class PerlHash extends Referent {
  /** An empty array under magic, so whatever finds an entry or a table need not ask about magic. @internal */
  declare entries: Entries;
  /** @internal */
  declare traits: HashTraits | undefined;

  /** Takes over a count on each item. `newHash` is the usual way to make one. */
  constructor(entries: Entries = NO_ENTRIES) {
    super();
    this.count = 0;
    this.stash = undefined;
    this.details = undefined;
    this.entries = entries;
    this.traits = undefined;
  }

  override get typeName(): string {
    return "HASH";
  }

  get magic(): HashMagic | undefined {
    return this.traits?.magic;
  }

  /** @internal */
  ensureTraits(): HashTraits {
    return (this.traits ??= new HashTraits());
  }

  /** Puts the hash under magic, and returns the undoing. What it holds is hidden meanwhile. */
  enchant(magic: HashMagic): () => void {
    const { entries, magic: previous } = this;
    this.replace(NO_ENTRIES, magic);
    return () => this.replace(entries, previous);
  }

  private replace(entries: Entries, magic: HashMagic | undefined): void {
    this.entries = entries;
    this.ensureTraits().magic = magic;
    this.restart();
  }

  /** Restarts `each`, as `keys` does. */
  get size(): number {
    this.restart();
    return this.magic === undefined ? sizeOf(this.entries) : this.keys().length;
  }

  /** Restarts `each`. */
  restart(): void {
    if (this.traits !== undefined) this.traits.cursor = undefined;
  }

  /** `scalar %h`. */
  scalar(): Value {
    const { magic } = this;
    if (magic === undefined) return sizeOf(this.entries);
    return magic.scalar === undefined ? this.size : magic.scalar();
  }

  get(key: Value): Value {
    const item = typeof key === "string" ? lookUp(this.entries, key) : this.findOther(key);
    return item === undefined ? this.getMissing(key) : (valueOf(item) ?? noteMiss(key, this));
  }

  /** `get` for arithmetic, which the entry remembers. */
  numeric(written: Value): Value {
    const key = typeof written === "object" ? this.settled(written) : written;
    const item = typeof key === "string" ? lookUp(this.entries, key) : this.findOther(key);
    return typeof item === "number" && item < 1e15 && item > -1e15 ? item : this.numericInGeneral(key, item);
  }

  private numericInGeneral(key: Value, item: Item): Value {
    if (item === undefined) return this.getMissing(key);
    if (typeof item === "object" && item.isVariable) return item.numeric ?? noteMiss(key, this);
    const value = numeric(item);
    if (value !== item && key !== undefined) this.put(textOfKey(key), value);
    return value;
  }

  private findOther(key: Value): Item {
    const { entries } = this;
    if (!Array.isArray(entries) && typeof key === "number" && isTableKey(key)) return entries.get(key);
    if (this.magic !== undefined) return undefined;
    const text = textOfKey(key);
    return lookUp(this.entries, text);
  }

  private getMissing(key: Value): Value {
    const { magic } = this;
    return magic === undefined ? noteMiss(key, this) : (magic.get(key) ?? noteMiss(key));
  }

  has(key: Value): boolean {
    const { entries, magic } = this;
    if (magic !== undefined) return magic.has(key);
    if (!Array.isArray(entries) && typeof key === "number" && isTableKey(key)) return entries.has(key);
    const text = textOfKey(key);
    return contains(this.entries, text);
  }

  set(key: Value, value: Value): Value {
    if (typeof key === "string" && this.traits === undefined) this.store(key, value);
    else this.setInGeneral(key, value);
    return value;
  }

  private setInGeneral(key: Value, value: Value): void {
    const { entries, traits } = this;
    if (traits?.magic !== undefined) return traits.magic.set(key, value);
    if (typeof key === "string") traits?.wideKeys?.delete(key);
    if (!Array.isArray(entries) && typeof key === "number" && isTableKey(key)) this.storeInTable(entries, key, value);
    else this.store(this.noteKey(key), value);
  }

  private store(text: string, value: Value): void {
    const { entries } = this;
    if (!Array.isArray(entries)) return this.storeInTable(entries, tableKey(text), value);
    const index = indexOfKey(entries, text);
    const old = index < 0 ? undefined : entries[index + 1];
    if (typeof old === "object" && old.isVariable) return void old.set(value);
    retain(value);
    if (index < 0) this.entries = append(entries, text, value);
    else entries[index + 1] = value;
    if (typeof old === "object" && this.count < RELEASED / 2) releaseReplaced(old, value);
  }

  private storeInTable(table: Table, key: TableKey, value: Value): void {
    const old = table.get(key);
    if (typeof old === "object" && old.isVariable) return void old.set(value);
    retain(value);
    table.set(key, value);
    if (typeof old === "object" && this.count < RELEASED / 2) releaseReplaced(old, value);
  }

  private noteKey(key: Value): string {
    if (typeof key === "string") return key;
    const string = toPerlString(key, "hash element");
    if (typeof string === "string") return string;
    (this.ensureTraits().wideKeys ??= new Set()).add(string.text);
    return string.text;
  }

  /** The entry as a variable, made if it does not exist. */
  element(key: Value): Scalar {
    const item = typeof key === "string" ? lookUp(this.entries, key) : undefined;
    if (typeof item === "object" && item.isVariable) return item;
    return typeof key === "string" && this.magic === undefined ? this.promote(key, item) : this.elementInGeneral(key);
  }

  private elementInGeneral(key: Value): Scalar {
    const { entries, magic } = this;
    if (!Array.isArray(entries) && typeof key === "number" && isTableKey(key)) {
      const item = entries.get(key);
      if (typeof item === "object" && item.isVariable) return item;
      const scalar = new Scalar(item, 1);
      entries.set(key, scalar);
      return scalar;
    }
    return magic === undefined ? this.element(this.noteKey(key)) : elementUnder(magic, key);
  }

  /**
   * Adds one to a plain count in a large table, and gives the old count. There a variable would cost a wait for memory
   * at each step. For any other entry it does nothing.
   */
  tally(key: Value): number | undefined {
    const { entries } = this;
    if (Array.isArray(entries) || entries.size < LARGE_TABLE) return undefined;
    const found =
      typeof key === "string" ? tableKey(key) : typeof key === "number" && isTableKey(key) ? key : undefined;
    const count = found === undefined ? undefined : (entries.get(found) ?? 0);
    if (typeof count !== "number" || count >= 1e14) return undefined;
    entries.set(found!, count + 1);
    return count;
  }

  private promote(text: string, value: Value): Scalar {
    if (value === undefined) noteMiss(text, this);
    const scalar = new Scalar(value, 1);
    this.put(text, scalar);
    return scalar;
  }

  private put(text: string, item: Item): void {
    const { entries } = this;
    if (!Array.isArray(entries)) return void entries.set(tableKey(text), item);
    const index = indexOfKey(entries, text);
    if (index < 0) this.entries = append(entries, text, item);
    else entries[index + 1] = item;
  }

  /** Makes a variable the entry, in a hash without magic. Takes over a count on it, and hands back the old entry's. */
  swapElement(key: Value, scalar: Scalar): Item {
    const text = this.noteKey(key);
    const old = lookUp(this.entries, text);
    this.put(text, scalar);
    return old;
  }

  /** The entry as an argument of a sub: made only if the sub assigns to it. */
  argument(written: Value): Scalar {
    const key = this.settled(written);
    const { magic } = this;
    if (magic?.contents !== undefined && !this.has(key)) return deferredElement(this, key);
    if (magic !== undefined) return elementUnder(magic, key);
    return this.existing(key) ?? deferredElement(this, key);
  }

  /** The entry as a variable, if it exists. */
  existing(key: Value): Scalar | undefined {
    if (this.magic !== undefined) return this.argument(key);
    const text = textOfKey(key);
    const item = lookUp(this.entries, text);
    if (typeof item === "object" && item.isVariable) {
      if (item.stored === undefined) noteMiss(text, this);
      return item;
    }
    return item !== undefined || contains(this.entries, text) ? this.promote(text, item) : noteMiss(key, this);
  }

  /** `@{ $h{key} }`, made if the entry is undefined. */
  arrayAt(written: Value): PerlArray {
    const key = this.settled(written);
    const value = this.get(key);
    return arrayOf(value === undefined ? this.vivify(key, new PerlArray([])) : value);
  }

  /** `%{ $h{key} }`, made if the entry is undefined. */
  hashAt(written: Value): PerlHash {
    const key = this.settled(written);
    const value = this.get(key);
    return hashOf(value === undefined ? this.vivify(key, new PerlHash()) : value);
  }

  /** A key that can be used twice, without a second warning or call of an overloaded operator. */
  private settled(key: Value): Value {
    return typeof key === "string" || typeof key === "number" || this.magic !== undefined
      ? key
      : toPerlString(key, "hash element");
  }

  private vivify(key: Value, container: Referent): Value {
    this.set(key, container);
    return this.magic === undefined ? container : this.get(key);
  }

  delete(key: Value): Value {
    const { magic } = this;
    if (magic !== undefined) return magic.delete(key);
    const item = this.takeOut(key);
    return this.count < RELEASED / 2 ? takeValue(item) : valueOf(item);
  }

  /** `delete`, where the value is not used. It goes at once. */
  remove(key: Value): void {
    if (this.magic !== undefined || this.count >= RELEASED / 2) this.delete(key);
    else release(this.takeOut(key));
  }

  /** Removes an entry, and hands over the count on it. @internal */
  takeOut(key: Value): Item {
    if (!Array.isArray(this.entries) && typeof key === "number" && isTableKey(key) && this.traits === undefined)
      return take(this.entries, key);
    const text = textOfKey(key);
    this.traits?.wideKeys?.delete(text);
    return Array.isArray(this.entries) ? remove(this.entries, text) : take(this.entries, tableKey(text));
  }

  keys(): Value[] {
    return listKeys(this);
  }

  values(): Value[] {
    if (this.magic !== undefined) return this.keys().map((key) => this.get(key));
    this.restart();
    return valuesOf(itemsOf(this.entries), 0, this);
  }

  /** The values as variables. */
  aliases(): Scalar[] {
    return this.keys().map((key) => this.element(key));
  }

  /** `%h` in list context. */
  pairs(): Value[] {
    const { entries } = this;
    return Array.isArray(entries) && this.traits === undefined ? valuesOf(entries, 0, this) : listPairs(this);
  }

  /** `%h` in a list that aliases. */
  aliasedPairs(): Item[] {
    return listAliasedPairs(this);
  }

  /** `each` in scalar context. */
  nextKey(): Value {
    return stepToKey(this);
  }

  /** `each` in list context. */
  nextPair(): Value[] {
    return stepToPair(this);
  }

  /** `%h = ...`. */
  assign(...list: ListOf<Value>): this {
    assignPairs(this, list);
    return this;
  }

  /** Stores keys and values, given in turn. */
  fill(values: readonly Value[]): this {
    for (let index = 0; index < values.length; index += 2)
      this.set(values[index] ?? emptyKey(values, index), values[index + 1]);
    return this;
  }

  override dispose(toLower: Counted[]): void {
    const { entries } = this;
    if (this.traits !== undefined || !Array.isArray(entries)) return this.disposeInGeneral(toLower);
    for (let index = 1; index < entries.length; index += 2) {
      const item = entries[index];
      if (typeof item === "object") toLower.push(item);
    }
  }

  private disposeInGeneral(toLower: Counted[]): void {
    const { entries, magic } = this;
    if (magic?.tiedTo instanceof Counted) toLower.push(magic.tiedTo);
    if (magic?.contents !== undefined) toLower.push(magic.contents);
    for (const item of itemsOf(entries)) if (typeof item === "object") toLower.push(item);
  }
}

/** It may run an overloaded operator or a warning's handler, which may change the hash. */
function textOfKey(key: Value): string {
  return typeof key === "string" ? key : textOf(toPerlString(key, "hash element"));
}

/** A hash that nothing holds yet, if the list is a plain one. It may keep the list. */
export function hashOfFlat(values: Value[]): PerlHash | undefined {
  const entries = retainedEntries(values);
  return entries === undefined ? undefined : new PerlHash(entries);
}

/** `{...}`. */
export function newHash(...list: ListOf<Value>): PerlHash {
  const values = flatten(list);
  if (values.length % 2 === 1) warnIf("misc", "Odd number of elements in anonymous hash");
  const quick = hashOfFlat(values);
  return quick === undefined ? temporary(new PerlHash()).fill(values) : temporary(quick);
}
