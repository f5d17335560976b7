/** Arrays. An element is a plain value until something aliases it, and a `Scalar` from then on. */
import { fail } from "../control/errors.js";
import { noteMiss } from "../control/missed-elements.js";
import { checkInheritance, invalidateMethods } from "../symbols/methods.js";
import { LONGEST, pushAll, replaceStretch, resize, shiftOwned, takeOut, unshiftAll } from "./array-resizing.js";
import { ArrayTraits, BORROWED, type ArrayMagic } from "./array-traits.js";
import { blankList } from "./blank-list.js";
import { toIndex } from "./coerce.js";
import { Counted, Referent } from "./counted.js";
import { arrayOf, hashOf, isArray } from "./dereference.js";
import { PerlHash } from "./hash.js";
import { release, releaseReplaced, retain, retainAll, retainItem, retainLatest, temporary } from "./lifetime.js";
import { LONG, reserve } from "./long-lists.js";
import { numeric } from "./remembered.js";
import { failReadOnly, magicScalar, Scalar, takeValue, valueOf, valuesOf } from "./scalar.js";
import { deferredElement } from "./deferred-element.js";
import { flatten, type Item, type ListOf, type Value } from "./value.js";

export { BORROWED, type ArrayMagic };

export class PerlArray extends Referent {
  /** The elements from `start` on. A hole is an element that does not exist. Empty under magic. */
  declare items: Item[];
  declare start: number;
  declare traits: ArrayTraits | undefined;

  /** Takes over a count on each item, unless they are `BORROWED`. `newArray` is the usual way to make one. */
  constructor(items: Item[], start: number = 0, traits: ArrayTraits | undefined = undefined) {
    super();
    this.count = 0;
    this.stash = undefined;
    this.details = undefined;
    this.items = items;
    this.start = start;
    this.traits = traits;
  }

  override get typeName(): string {
    return "ARRAY";
  }

  get magic(): ArrayMagic | undefined {
    return this.traits?.magic;
  }

  get length(): number {
    const length = this.items.length - this.start;
    return length > 0 ? length : (this.magic?.length() ?? 0);
  }

  ensureTraits(): ArrayTraits {
    this.own();
    return (this.traits ??= new ArrayTraits());
  }

  /** Retains the items if they are borrowed. */
  own(): this {
    if (this.traits !== BORROWED) return this;
    this.traits = undefined;
    for (let index = this.start; index < this.items.length; index++) retainItem(this.items[index]);
    return this;
  }

  /** Precedes every change. Returns the magic that must make the change instead, if there is one. */
  prepareChange(): ArrayMagic | undefined {
    const traits = this.traits;
    if (traits === undefined) return undefined;
    if (traits.readOnly) failReadOnly();
    if (traits.inheritance) invalidateMethods();
    this.own();
    return traits.magic;
  }

  /** Follows a change that stores a list. */
  finishChange(): void {
    if (this.traits?.inheritance !== undefined) checkInheritance(this.traits.inheritance);
  }

  /** Counted from the start, or negative if it lies before it. */
  resolve(key: Value): number {
    const index = toIndex(key);
    return index >= 0 || this.magic?.negativeIndexes?.() ? index : index + this.length;
  }

  private resolveForChange(key: Value): number {
    const index = this.resolve(key);
    if (index < 0 && !this.magic?.negativeIndexes?.()) {
      fail(`Modification of non-creatable array value attempted, subscript ${toIndex(key)}`);
    }
    return index < LONGEST ? index : fail("Out of memory during array extend");
  }

  /** Where a plain index that is in range lies in `items`; else -1, and the general path must decide. */
  private slotOf(key: Value): number {
    if (typeof key !== "number" || key >>> 0 !== key) return -1;
    const slot = (key >>> 0) + this.start;
    return slot < this.items.length ? slot : -1;
  }

  get(key: Value): Value {
    const item = typeof key === "number" && key >>> 0 === key ? this.items[key + this.start] : undefined;
    if (typeof item === "number") return item;
    return item === undefined ? this.getInGeneral(key) : (valueOf(item) ?? noteMiss(key, this));
  }

  private getInGeneral(key: Value): Value {
    if (typeof key === "number" && (key | 0) === key && (this.traits === undefined || this.traits === BORROWED)) {
      const slot = this.items.length + key;
      return (key < 0 && slot >= this.start ? valueOf(this.items[slot]) : undefined) ?? noteMiss(key, this);
    }
    const index = this.resolve(key);
    const magic = this.magic;
    if (magic !== undefined) return index >= 0 || magic.negativeIndexes?.() ? magic.get(index) : undefined;
    return (
      (index >= 0 && index + this.start < this.items.length ? valueOf(this.items[index + this.start]) : undefined) ??
      noteMiss(key, this)
    );
  }

  /** `get` for arithmetic, which the element remembers. */
  numeric(key: Value): Value {
    const item = typeof key === "number" && key >>> 0 === key ? this.items[key + this.start] : undefined;
    return typeof item === "number" && item < 1e15 && item > -1e15 ? item : this.numericInGeneral(key);
  }

  private numericInGeneral(key: Value): Value {
    if (this.magic !== undefined) return this.get(key);
    const slot = this.resolve(key) + this.start;
    const item = slot < this.start ? undefined : this.items[slot];
    if (item === undefined) return noteMiss(key, this);
    return (
      (typeof item === "object" && item.isVariable ? item.numeric : (this.items[slot] = numeric(item))) ??
      noteMiss(key, this)
    );
  }

  set(key: Value, value: Value): Value {
    if (typeof key === "number" && key >>> 0 === key && this.traits === undefined) {
      const { items } = this;
      const slot = key + this.start;
      // There is no alias to write through, and nothing to let go of.
      if (slot < items.length ? typeof items[slot] !== "object" : slot === items.length) {
        retain(value);
        items[slot] = value;
        if (slot >= LONG && slot + 1 === items.length) reserve(items);
        return value;
      }
    }
    return this.setInGeneral(key, value);
  }

  private setInGeneral(key: Value, value: Value): Value {
    let slot = this.slotOf(key);
    if (slot < 0 || this.traits !== undefined) {
      const index = this.resolveForChange(key);
      slot = index + this.start;
      // An alias is written through, whoever holds it.
      if (!(this.items[slot] instanceof Scalar) || this.traits?.inheritance) {
        const magic = this.prepareChange();
        if (magic !== undefined) {
          magic.set(index, value);
          return value;
        }
      }
    }
    const old = this.items[slot];
    if (typeof old === "object" && old.isVariable) {
      old.set(value);
    } else {
      retain(value);
      this.items[slot] = value;
      releaseReplaced(old, value);
    }
    return value;
  }

  /** The element as a variable, made if it does not exist. */
  element(key: Value): Scalar {
    let slot = this.slotOf(key);
    if (slot < 0) {
      const index = this.resolveForChange(key);
      const magic = this.prepareChange();
      if (magic !== undefined)
        return magicScalar({ get: () => magic.get(index), set: (_, value) => magic.set(index, value) });
      slot = index + this.start;
    }
    return this.promote(slot);
  }

  private promote(slot: number): Scalar {
    const item = this.items[slot];
    if (typeof item === "object" && item.isVariable) {
      if (item.stored === undefined) noteMiss(slot - this.start, this);
      return item;
    }
    if (typeof item === "object") this.own();
    else if (item === undefined) noteMiss(slot - this.start, this);
    return (this.items[slot] = new Scalar(item, 1));
  }

  /** Makes an element a plain value again, if nothing but the array holds its variable. */
  demote(index: number, variable: Scalar): void {
    const slot = this.start + index;
    if (
      this.traits === undefined &&
      this.items[slot] === variable &&
      variable.count === 1 &&
      variable.traits === undefined
    )
      this.items[slot] = variable.stored;
  }

  /** Makes a variable the element, in an array without magic. Takes over a count on it, and hands back the old one's. */
  swapElement(key: Value, scalar: Scalar): Item {
    const slot = this.resolveForChange(key) + this.start;
    this.prepareChange();
    const old = this.items[slot];
    this.items[slot] = scalar;
    return old;
  }

  /** The element as an argument of a sub: made only if the sub assigns to it. */
  argument(key: Value): Scalar {
    const item = typeof key === "number" && key >>> 0 === key ? this.items[key + this.start] : undefined;
    if (typeof item === "object" && item.isVariable) return item;
    const written = toIndex(key);
    const index =
      written < 0 && written + this.length >= 0 && this.magic === undefined ? written + this.length : written;
    return this.existing(index) ?? deferredElement(this, index);
  }

  /** The element as a variable, if it exists. */
  existing(key: Value): Scalar | undefined {
    if (this.magic !== undefined) return this.element(key);
    const slot = this.resolve(key) + this.start;
    return slot >= this.start && slot in this.items ? this.promote(slot) : noteMiss(key, this);
  }

  /** `@{ $a[key] }`, made if the element is undefined. */
  arrayAt(key: Value): PerlArray {
    const item = typeof key === "number" && key >>> 0 === key ? this.items[key + this.start] : undefined;
    return isArray(item) && item.stash === undefined ? item : this.arrayInGeneral(key);
  }

  private arrayInGeneral(written: Value): PerlArray {
    const key = toIndex(written);
    const value = this.get(key);
    return arrayOf(value === undefined ? this.vivify(key, new PerlArray([])) : value);
  }

  /** `%{ $a[key] }`, made if the element is undefined. */
  hashAt(written: Value): PerlHash {
    const key = typeof written === "number" ? written : toIndex(written);
    const value = this.get(key);
    return hashOf(value === undefined ? this.vivify(key, new PerlHash()) : value);
  }

  private vivify(key: Value, container: Referent): Value {
    this.set(key, container);
    return this.get(key);
  }

  has(key: Value): boolean {
    const index = this.resolve(key);
    const magic = this.magic;
    if (index < 0 && !magic?.negativeIndexes?.()) return false;
    return magic === undefined ? index + this.start in this.items : magic.has(index);
  }

  delete(key: Value): Value {
    const { magic } = this;
    if (magic === undefined) return takeValue(takeOut(this, key));
    this.prepareChange();
    return magic.delete(this.resolve(key));
  }

  /** `delete`, where the value is not used. It goes at once. */
  remove(key: Value): void {
    if (this.magic !== undefined) this.delete(key);
    else release(takeOut(this, key));
  }

  /** The values from an index on. */
  values(from: number = 0): Value[] {
    const magic = this.magic;
    if (magic === undefined) return valuesOf(this.items, this.start + from, this);
    const values: Value[] = [];
    for (let index = from, end = magic.length(); index < end; index++) values.push(magic.get(index));
    return values;
  }

  aliases(): Scalar[] {
    const aliases = blankList<Scalar>(this.length);
    const isPlain = this.magic === undefined;
    for (let index = 0; index < aliases.length; index++)
      aliases[index] =
        isPlain && this.items[this.start + index] !== undefined
          ? this.promote(this.start + index)
          : this.argument(index);
    // Every place is filled.
    return aliases as Scalar[];
  }

  /** `aliases`, for code that only computes: a small number has nothing to remember. */
  numerics(): Item[] {
    const items = blankList<Item>(this.length);
    for (let index = 0; index < items.length; index++) {
      const item = this.items[this.start + index];
      items[index] = typeof item === "number" && item < 1e15 && item > -1e15 ? item : this.existing(index);
    }
    return items;
  }

  /** `@a = ...`. */
  assign(...list: ListOf<Value>): this {
    const values = flatten(list);
    const magic = this.prepareChange();
    if (magic !== undefined) {
      magic.assign(values);
      return this;
    }
    const { items, start, traits } = this;
    if (traits !== undefined) traits.cursor = 0;
    retainAll(values);
    this.items = values;
    this.start = 0;
    for (let slot = items.length - 1; slot >= start; slot--) release(items[slot]);
    if (traits !== undefined) this.finishChange();
    return this;
  }

  setLength(wanted: number): void {
    resize(this, wanted);
  }

  push(...list: ListOf<Value>): this;
  /** V8 would make a rest array even for one value, but not an `arguments` that is only counted and spread. */
  push(first?: Value | Value[]): this {
    if (arguments.length !== 1 || Array.isArray(first) || this.traits !== undefined) return this.pushAll(...arguments);
    retain(first);
    if (this.items.push(first) >= LONG) reserve(this.items);
    return this;
  }

  private pushAll(...list: ListOf<Value>): this {
    pushAll(this, list);
    return this;
  }

  unshift(...list: ListOf<Value>): this {
    unshiftAll(this, list);
    return this;
  }

  pop(): Value {
    if (this.traits === BORROWED) return this.items.length > this.start ? valueOf(this.items.pop()) : undefined;
    const magic = this.prepareChange();
    if (magic !== undefined) return magic.pop();
    return this.items.length > this.start ? takeValue(this.items.pop()) : undefined;
  }

  shift(): Value {
    // A shifted argument stays in `items`, where `@DB::args` finds it.
    if (this.traits === BORROWED) return this.start < this.items.length ? valueOf(this.items[this.start++]) : undefined;
    return shiftOwned(this);
  }

  /** `shift` or `pop`, where it gives the variable itself. */
  takeItem(end: "shift" | "pop"): Item {
    const item = this.items[end === "shift" ? this.start : this.items.length - 1];
    if (typeof item !== "object" || !item.isVariable || this.start >= this.items.length) return this[end]();
    if (this.traits !== BORROWED) temporary(item);
    this[end]();
    return item;
  }

  /** Replaces a stretch that lies within an array without magic, and returns what was there. */
  replace(index: number, count: number, values: Value[]): Value[] {
    return Array.from(replaceStretch(this, index, count, values), takeValue);
  }

  override dispose(toLower: Counted[]): void {
    const { items, traits } = this;
    if (traits === BORROWED) return;
    if (traits === undefined) this.traits = BORROWED;
    else if (traits.magic?.tiedTo instanceof Counted) toLower.push(traits.magic.tiedTo);
    for (let slot = this.start; slot < items.length; slot++) {
      const item = items[slot];
      if (typeof item === "object") toLower.push(item);
    }
  }
}

/** `[...]`. */
export function newArray(...list: ListOf<Value>): PerlArray {
  const values = flatten(list);
  retainLatest(values);
  return temporary(new PerlArray(values));
}
