/** What a `foreach` goes through. */
import { resumableMode } from "../control/program-state.js";
import type { PerlArray } from "../values/array.js";
import type { Scalar } from "../values/scalar.js";
import type { Item, Value } from "../values/value.js";
import { isNumericRange, range, rangeEnd } from "./ranges.js";

/** The whole numbers from `first` on, which a loop makes one at a time. */
export class Span {
  constructor(
    readonly first: number,
    readonly length: number,
  ) {}

  element(index: number): number {
    return this.first + index;
  }
}

/** A range as the list of a `foreach`. */
export function span(from: Value, to: Value): Span | Value[] {
  if (!isNumericRange(from, to)) return range(from, to);
  const first = rangeEnd(from);
  const last = rangeEnd(to);
  return typeof first === "number" ? new Span(first, Number(last) - first + 1) : range(first, last);
}

/** An array as the list of a loop that only reads its variable. No element has to become a variable for that. */
export class Reading {
  constructor(
    readonly array: PerlArray,
    private readonly computes: boolean,
  ) {}

  get length(): number {
    return this.array.length;
  }

  element(index: number): Item {
    const { items, start, traits } = this.array;
    const item = items[start + index];
    return traits === undefined && (typeof item === "number" || !this.computes) ? item : this.array.element(index);
  }
}

/** If the loop `computes` with its variable, strings do become variables, to remember that. */
export function reading(array: PerlArray, computes: boolean = false): Reading {
  return new Reading(array.own(), computes);
}

/**
 * A long array as the list of a loop that aliases its elements. A variable takes seven times the memory of a value, so
 * those that the loop makes become values again.
 */
export class Lending {
  /** The variables of the last two steps, where the loop made them. `$_` holds the last until the next is known. */
  private last: Scalar | undefined = undefined;
  private beforeLast: Scalar | undefined = undefined;

  constructor(private readonly array: PerlArray) {}

  get length(): number {
    return this.array.length;
  }

  element(index: number): Item {
    const { array } = this;
    // A coroutine that waits in a call may have the variable in its `@_`, which is not counted.
    if (this.beforeLast !== undefined && !resumableMode.isOn) array.demote(index - 2, this.beforeLast);
    const item = array.items[array.start + index];
    const variable = array.element(index);
    this.beforeLast = this.last;
    this.last = item === variable ? undefined : variable;
    return variable;
  }
}

/** An array itself is followed as it changes, and its elements are aliased. */
export type LoopList = Item[] | PerlArray | Span | Reading | Lending;
