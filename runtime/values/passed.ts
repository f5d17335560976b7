/**
 * Temporaries that are handed to a sub or to a loop. In perl such a reference is a variable like any other: assigning to
 * it lets go of the object. And it outlives the block whose last statement made it, if that gives a value, so that in
 * `sub name { File::Temp->new->filename }` the file lasts until the caller's statement ends.
 *
 * So the object changes places with a variable that holds it, both in the list and among the temporaries.
 */
import { currentSite } from "../control/sites.js";
import { state } from "../control/state.js";
import { Referent } from "./counted.js";
import { retainAll, sweep } from "./lifetime.js";
import { Scalar } from "./scalar.js";
import type { Item, Result } from "./value.js";

/** Only a destructor can tell, so nothing is done until an object has had one. */
export const destructors = { exist: false };

/**
 * How far from the last one an object is looked for, which keeps a long list linear: it mostly has them in the order in
 * which they were made. One that is not found stays an ordinary temporary, and goes when its own statement or sub ends.
 */
const REACH = 32;

export function passTemporaries(items: Item[], start: number = 0, floor: number = state.floor): Item[] {
  const { temporaries } = state;
  let top = temporaries.length;
  for (let index = items.length - 1; index >= start; index--) {
    const item = items[index];
    if (typeof item !== "object" || item.isVariable) continue;
    if (item.count !== 1 && item.stash?.mayHaveDestructor !== true) continue;
    const lowest = Math.max(floor, top - REACH);
    let place = Math.min(temporaries.length, top + REACH) - 1;
    while (place >= lowest && temporaries[place] !== item) place--;
    if (place >= lowest) temporaries[(top = place)] = items[index] = new Scalar(item, 1);
  }
  return items;
}

/** Releases the temporaries of a block's last statement, which gave a result, except for those that were passed. */
export function sweepLastStatement(result: Result, mayBeInner: boolean = true): void {
  if (destructors.exist === false || (Array.isArray(result) && result.length === 0)) return sweep();
  const passed: Referent[] = [];
  const { temporaries } = state;
  for (let index = state.floor; index < temporaries.length; index++) {
    const thing = temporaries[index];
    if (thing instanceof Scalar && thing.count === 1 && thing.stored instanceof Referent && thing.traits === undefined)
      passed.push(thing.stored);
  }
  // They outlive one block only, and an inner one may have no `enter` and `leave`.
  if (passed.length === 0 || (mayBeInner && currentSite().isInnerResult)) return sweep();
  retainAll(passed);
  sweep();
  for (const object of passed) temporaries.push(object);
}
