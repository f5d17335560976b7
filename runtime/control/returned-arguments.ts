/**
 * Built-in subs that return their arguments themselves, as `first` does. They return values like any other, and note
 * the variables here while a caller asks for those.
 */
import { PerlArray } from "../values/array.js";
import { overloadsOf } from "../values/overload.js";
import type { Item, Value } from "../values/value.js";

const handed: { isAsked: boolean; items: Item[] | undefined } = { isAsked: false, items: undefined };

/** Forgets what was noted, and returns whether it was asked before. */
export function askForArguments(isAsked: boolean): boolean {
  const before = handed.isAsked;
  handed.isAsked = isAsked;
  handed.items = undefined;
  return before;
}

export function returnedArguments(): Item[] | undefined {
  return handed.items;
}

/** For a sub that returns several, by their indexes. */
export function noteHandedOn(args: PerlArray, indexes: readonly number[]): void {
  if (handed.isAsked === false) return;
  handed.items = indexes.map((index) => {
    const variable = args.element(index);
    // One that runs code when it is read has been copied.
    const isPlain = variable.traits?.magic === undefined && overloadsOf(variable.stored) === undefined;
    return isPlain ? variable : variable.value;
  });
}

/** For a sub that returns one. Gives its value. */
export function handOn(args: PerlArray, index: number): Value {
  if (handed.isAsked === true) handed.items = [args.element(index)];
  return args.get(index);
}
