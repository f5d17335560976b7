/** Hashes. An entry is a plain value until something aliases it, and a `Scalar` from then on. */
import { noteMiss, warnIf } from "../control/warnings.js";
import { PerlArray } from "./array.js";
import { toPerlString } from "./coerce.js";
import { Counted, Referent, RELEASED } from "./counted.js";
import { deferredElement } from "./deferred-element.js";
import { arrayOf, hashOf } from "./dereference.js";
import { contains, indexOfKey, isFlatAlready, itemsOf, keysOf, lookUp, put, sizeOf, type Entries } from "./entries.js";
import { release, releaseReplaced, retain, retainAll, temporary } from "./lifetime.js";
import { magicScalar, Scalar, takeValue, valueOf, valuesOf } from "./scalar.js";
import { flatten, type Item, type ListOf, type Value } from "./value.js";
import { textOf, WideString } from "./wide-string.js";

/** Takes over a hash: a tied one, a symbol table, `%ENV`, `%SIG` or `%+`. */
export interface HashMagic {
  get(key: Value): Value;
  set(key: Value, value: Value): void;
  has(key: Value): boolean;
  delete(key: Value): Value;
  clear(): void;
  /** Lazily, if finding a key can have effects. */
  keys(): Iterable<Value>;
  /** The hash in scalar context, if that is not the number of keys. */
  scalar?(): Value;
  /** The entry as a variable, where the magic keeps real ones. */
  element?(key: Value): Scalar;
  /** Where the magic keeps the entries. It has a count on it. */
  readonly contents?: PerlHash;
  /** The object of a `tie`, which the magic has retained. */
  readonly tiedTo?: Value;
}

export class PerlHash extends Referent {
  /** Empty under magic. */
  declare private entries: Entries;
  declare magic: HashMagic | undefined;
  /** Where `each` is. */
  declare private cursor: Iterator<Value> | undefined;
  /** The keys that were stored with the utf8 flag. */
  declare private wideKeys: Set<string> | undefined;

  /** Takes over a count on each item. `newHash` is the usual way to make one. */
  constructor(entries: Entries = []) {
    super();
    this.count = 0;
    this.stash = undefined;
    this.details = undefined;
    this.entries = entries;
    this.magic = undefined;
    this.cursor = undefined;
    this.wideKeys = undefined;
  }

  override get typeName(): string {
    return "HASH";
  }

  /** Puts the hash under magic, and returns the undoing. What it holds is hidden meanwhile. */
  enchant(magic: HashMagic): () => void {
    const { entries, magic: previous } = this;
    this.entries = [];
    this.magic = magic;
    this.cursor = undefined;
    return () => {
      this.entries = entries;
      this.magic = previous;
      this.cursor = undefined;
    };
  }

  /** Restarts `each`, as `keys` does. */
  get size(): number {
    this.cursor = undefined;
    return this.magic === undefined ? sizeOf(this.entries) : this.keys().length;
  }

  /** Restarts `each`. */
  restart(): void {
    this.cursor = undefined;
  }

  /** `scalar %h`. */
  scalar(): Value {
    if (this.magic === undefined) return sizeOf(this.entries);
    return this.magic.scalar === undefined ? this.size : this.magic.scalar();
  }

  get(key: Value): Value {
    const item = typeof key === "string" ? lookUp(this.entries, key) : undefined;
    return item === undefined ? this.getInGeneral(key) : valueOf(item);
  }

  private getInGeneral(key: Value): Value {
    if (this.magic !== undefined) return this.magic.get(key);
    const item = typeof key === "string" ? undefined : lookUp(this.entries, textOfKey(key));
    return item === undefined ? noteMiss(key) : valueOf(item);
  }

  has(key: Value): boolean {
    if (this.magic !== undefined) return this.magic.has(key);
    return contains(this.entries, typeof key === "string" ? key : textOfKey(key));
  }

  set(key: Value, value: Value): Value {
    if (this.magic !== undefined) {
      this.magic.set(key, value);
      return value;
    }
    const text = typeof key === "string" ? key : this.noteKey(key);
    if (this.wideKeys !== undefined && typeof key === "string") this.wideKeys.delete(key);
    const old = lookUp(this.entries, text);
    if (typeof old === "object" && old.isVariable) {
      old.set(value);
    } else {
      retain(value);
      this.entries = put(this.entries, text, value);
      if (typeof old === "object" && this.count < RELEASED / 2) releaseReplaced(old, value);
    }
    return value;
  }

  private noteKey(key: Value): string {
    const string = toPerlString(key, "hash element");
    if (typeof string === "string") return string;
    (this.wideKeys ??= new Set()).add(string.text);
    return string.text;
  }

  /** The entry as a variable, made if it does not exist. */
  element(key: Value): Scalar {
    const magic = this.magic;
    if (magic?.element !== undefined) return magic.element(key);
    if (magic !== undefined)
      return magicScalar({ get: () => magic.get(key), set: (_, value) => magic.set(key, value) });
    const text = typeof key === "string" ? key : this.noteKey(key);
    return this.promote(text, lookUp(this.entries, text));
  }

  private promote(text: string, item: Item): Scalar {
    if (typeof item === "object" && item.isVariable) return item;
    const scalar = new Scalar(item, 1);
    this.entries = put(this.entries, text, scalar);
    return scalar;
  }

  /** Makes a variable the entry, in a hash without magic. Takes over a count on it, and hands back the old entry's. */
  swapElement(key: Value, scalar: Scalar): Item {
    const text = this.noteKey(key);
    const old = lookUp(this.entries, text);
    this.entries = put(this.entries, text, scalar);
    return old;
  }

  /** The entry as an argument of a sub: made only if the sub assigns to it. */
  argument(key: Value): Scalar {
    if (this.magic?.contents !== undefined && !this.has(key)) return deferredElement(this, key);
    if (this.magic !== undefined) return this.element(key);
    const text = typeof key === "string" ? key : textOfKey(key);
    const item = lookUp(this.entries, text);
    return item !== undefined || contains(this.entries, text) ? this.promote(text, item) : deferredElement(this, key);
  }

  /** `@{ $h{key} }`, made if the entry is undefined. */
  arrayAt(key: Value): PerlArray {
    const value = this.get(key);
    return arrayOf(value === undefined ? this.vivify(key, new PerlArray([])) : value);
  }

  /** `%{ $h{key} }`, made if the entry is undefined. */
  hashAt(key: Value): PerlHash {
    const value = this.get(key);
    return hashOf(value === undefined ? this.vivify(key, new PerlHash()) : value);
  }

  private vivify(key: Value, container: Referent): Value {
    this.set(key, container);
    return this.magic === undefined ? container : this.get(key);
  }

  delete(key: Value): Value {
    if (this.magic !== undefined) return this.magic.delete(key);
    const text = typeof key === "string" ? key : textOfKey(key);
    const item = lookUp(this.entries, text);
    const { entries } = this;
    if (!Array.isArray(entries)) entries.delete(text);
    else if (contains(entries, text)) entries.splice(indexOfKey(entries, text), 2);
    this.wideKeys?.delete(text);
    return this.count < RELEASED / 2 ? takeValue(item) : valueOf(item);
  }

  private keyFor(text: string): Value {
    return this.wideKeys?.has(text) ? new WideString(text) : text;
  }

  keys(): Value[] {
    this.cursor = undefined;
    if (this.magic !== undefined) return [...this.magic.keys()];
    const keys = keysOf(this.entries);
    return this.wideKeys === undefined ? keys : keys.map((text) => this.keyFor(text));
  }

  values(): Value[] {
    if (this.magic !== undefined) return this.keys().map((key) => this.get(key));
    this.cursor = undefined;
    return valuesOf(itemsOf(this.entries));
  }

  /** The values as variables. */
  aliases(): Scalar[] {
    return this.keys().map((key) => this.element(key));
  }

  /** `%h` in list context. */
  pairs(): Value[] {
    if (this.magic !== undefined) return this.keys().flatMap((key) => [key, this.get(key)]);
    this.cursor = undefined;
    const { entries } = this;
    if (Array.isArray(entries) && this.wideKeys === undefined) return valuesOf(entries);
    const items = itemsOf(entries);
    const pairs: Value[] = [];
    keysOf(entries).forEach((text, index) => pairs.push(this.keyFor(text), valueOf(items[index])));
    return pairs;
  }

  /** `%h` in a list that aliases. */
  aliasedPairs(): Item[] {
    return this.keys().flatMap((key) => [key, this.element(key)]);
  }

  /** `each` in scalar context. */
  nextKey(): Value {
    const { entries, magic } = this;
    const cursor = (this.cursor ??= (magic?.keys() ?? (Array.isArray(entries) ? keysOf(entries) : entries.keys()))[
      Symbol.iterator
    ]());
    for (let step = cursor.next(); !step.done; step = cursor.next()) {
      const key = step.value;
      if (typeof key !== "string" || magic !== undefined) return key;
      // The keys of a small hash were listed beforehand, and this one may have gone since.
      if (!Array.isArray(entries) || contains(entries, key)) return this.keyFor(key);
    }
    return (this.cursor = undefined);
  }

  /** `each` in list context. */
  nextPair(): Value[] {
    const key = this.nextKey();
    return key === undefined ? [] : [key, this.get(key)];
  }

  /** `%h = ...`. */
  assign(...list: ListOf<Value>): this {
    const values = flatten(list);
    if (values.length % 2 === 1) {
      const lone = values.length === 1 && (values[0] instanceof PerlHash || values[0] instanceof PerlArray);
      warnIf(
        "misc",
        lone ? "Reference found where even-sized list expected" : "Odd number of elements in hash assignment",
      );
    }
    const old = this.entries;
    this.cursor = this.wideKeys = undefined;
    this.magic?.clear();
    if (this.magic === undefined && isFlatAlready(values)) {
      retainAll(values);
      this.entries = values;
    } else {
      this.entries = [];
      this.fill(values);
    }
    if (sizeOf(old) > 0 && this.count < RELEASED / 2) itemsOf(old).forEach(release);
    return this;
  }

  /** Stores keys and values, given in turn. */
  fill(values: readonly Value[]): this {
    for (let index = 0; index < values.length; index += 2) this.set(values[index], values[index + 1]);
    return this;
  }

  override dispose(toLower: Counted[]): void {
    const { entries, magic } = this;
    if (magic?.tiedTo instanceof Counted) toLower.push(magic.tiedTo);
    if (magic?.contents !== undefined) toLower.push(magic.contents);
    const items = Array.isArray(entries) ? entries : itemsOf(entries);
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (typeof item === "object") toLower.push(item);
    }
  }
}

function textOfKey(key: Value): string {
  return textOf(toPerlString(key, "hash element"));
}

/** A hash that nothing holds yet, if the list can serve as its entries. */
export function hashOfFlat(values: Value[]): PerlHash | undefined {
  if (!isFlatAlready(values)) return undefined;
  retainAll(values);
  return new PerlHash(values);
}

/** `{...}`. */
export function newHash(...list: ListOf<Value>): PerlHash {
  const values = flatten(list);
  if (values.length % 2 === 1) warnIf("misc", "Odd number of elements in anonymous hash");
  const quick = hashOfFlat(values);
  return quick === undefined ? temporary(new PerlHash()).fill(values) : temporary(quick);
}
