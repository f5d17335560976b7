/**
 * Notes on the undefined values of the running statement, from which a warning gets its name. A container notes the key
 * of an undefined element: a miss. Converted code notes the number of a source, where the operator and the position
 * could not tell it from another. Notes lie among the temporaries, and so end with their statement.
 */
import type { PerlArray } from "../values/array.js";
import { RELEASED, Uncounted } from "../values/counted.js";
import type { PerlHash } from "../values/hash.js";
import type { Item, Value } from "../values/value.js";
import { currentSite } from "./sites.js";
import { state } from "./state.js";

export type Keyed = PerlArray | PerlHash;

export abstract class Note extends Uncounted {
  readonly site = state.site;
  /** The operation that has warned of it. */
  reportedBy: string | undefined = undefined;

  constructor() {
    super();
    this.count = RELEASED;
  }
}

export class Miss extends Note {
  /** A tied container is left out, as nothing may be asked of it. */
  constructor(
    readonly key: Value,
    readonly container: Keyed | undefined,
  ) {
    super();
  }
}

export class Mark extends Note {
  constructor(
    readonly number: number,
    /** The source's own, if it is an element. */
    readonly miss: Miss | undefined,
    /** Elements that left no miss, each as its container and its key; or at the end, the variable of a loop. */
    readonly shown: readonly Item[],
  ) {
    super();
  }
}

/** Perl looks no further in a container for the name of an element. */
export const MOST_SEARCHED = 1000;

export function note(thing: Note): undefined {
  if (state.temporaries.length - state.floor < 2 * MOST_SEARCHED) state.temporaries.push(thing);
  return undefined;
}

/** In the order in which they were made. */
export function currentNotes(): Note[] {
  const { temporaries, floor, site } = state;
  const own = temporaries.slice(floor, floor + 2 * MOST_SEARCHED);
  return own.filter((thing): thing is Note => thing instanceof Note && thing.site === site);
}

export function noteMiss(key: Value, container?: Keyed): undefined {
  return currentSite().operands?.needsMisses === true ? note(new Miss(key, container)) : undefined;
}

/** For a container whose values are read all at once, and are not all defined. */
export function noteMisses(container: Keyed | undefined, values: readonly Item[]): void {
  if (container === undefined || currentSite().operands?.needsMisses !== true) return;
  const keys = "length" in container ? undefined : container.keys();
  // Pairs have two places for each key.
  const places = keys === undefined ? 1 : values.length / keys.length;
  for (let index = 0; index < values.length && index <= MOST_SEARCHED * places; index++)
    if (values[index] === undefined) note(new Miss(keys?.[Math.floor(index / places)] ?? index, container));
}

function lastMisses(count: number): Miss[] {
  return currentNotes()
    .filter((each) => each instanceof Miss)
    .slice(-count);
}

/** `value ?? unset(1)` says that source 1 of the statement's record is undefined. */
export function unset(number: number, ...shown: Item[]): undefined {
  return note(new Mark(number, lastMisses(1).at(0), shown));
}

function isUndefined(item: Item): boolean {
  if (typeof item !== "object" || !item.isVariable) return item === undefined;
  // Other magic would notice that it is read.
  const magic = item.traits?.magic;
  return magic === undefined ? item.stored === undefined : magic.existing !== undefined && item.value === undefined;
}

/** `unset` for a variable, or for each member of a list. */
export function traced<Operand extends Item | Item[]>(operand: Operand, number: number, ...shown: Item[]): Operand {
  let count = 0;
  if (!Array.isArray(operand)) count = Number(isUndefined(operand));
  else for (const member of operand) if (isUndefined(member)) count++;
  const misses = count === 0 ? undefined : lastMisses(count);
  for (let index = 0; index < count; index++) note(new Mark(number, misses?.at(index % misses.length), shown));
  return operand;
}
