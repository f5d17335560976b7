/** What an array can be beyond its elements. */
import type { Value } from "./value.js";

/** Takes over an array: a tied one, or `@-`. Indexes are not negative, unless `negativeIndexes` says so. */
export interface ArrayMagic {
  length(): number;
  get(index: number): Value;
  set(index: number, value: Value): void;
  has(index: number): boolean;
  delete(index: number): Value;
  setLength(length: number): void;
  assign(values: Value[]): void;
  push(values: Value[]): void;
  unshift(values: Value[]): void;
  pop(): Value;
  shift(): Value;
  negativeIndexes?(): boolean;
  /** The object of a `tie`, which the magic has retained. */
  readonly tiedTo?: Value;
}

/** What few arrays need. */
export class ArrayTraits {
  magic: ArrayMagic | undefined = undefined;
  readOnly = false;
  /** For an `@ISA`, the name of its class. A change invalidates the method caches. */
  inheritance: string | undefined = undefined;
  /** Where `each` is. */
  cursor = 0;
}

/** The traits of an array that has not retained its items: `@_` until it is changed, or one that was released. */
export const BORROWED = new ArrayTraits();
