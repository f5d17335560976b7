/**
 * Reference counts. They decide when `DESTROY` runs and weak references clear, never whether data is valid.
 *
 * Whatever stores a value retains it. Whatever makes a new referent, or takes one out of a container, hands its count
 * to the list of temporaries, which the next statement boundary sweeps. A value in flight is not counted.
 */
import { runDestructor } from "../control/destructors.js";
import { state } from "../control/state.js";
import { Referent, RELEASED, type Counted } from "./counted.js";
import { sweepLastStatement } from "./passed.js";
import { toList, type Item, type Result, type Value } from "./value.js";

export function retain(value: Value): void {
  if (typeof value === "object") value.count++;
}

export function retainAll(values: readonly Value[]): void {
  for (let index = 0; index < values.length; index++) retain(values[index]);
}

/**
 * `retainAll` for a new temporary container. It outlives the latest temporaries of the statement, so where those are its
 * members it takes over their counts. Among other members it must not, as the temporaries are to go after those.
 */
export function retainLatest(values: readonly Value[]): void {
  const { temporaries } = state;
  let top = temporaries.length;
  for (let index = values.length - 1; index >= 0; index--) {
    const value = values[index];
    if (typeof value === "object" && (top <= state.floor || temporaries[--top] !== value)) return retainAll(values);
  }
  while (temporaries.length > top) temporaries.pop();
}

export function retainItem(item: Item): void {
  if (typeof item !== "object") return;
  if (item.isVariable) item.retain();
  else item.count++;
}

/** Lowers a count now. */
export function release(item: Item | Counted): void {
  if (typeof item === "object" && --item.count === 0) free(item);
}

/** Lowers a count, but keeps the thing alive until the end of the statement. */
export function discard(item: Item | Counted): void {
  if (typeof item !== "object") return;
  if (item.count > 1) item.count--;
  else state.temporaries.push(item);
}

/** Lets go of what a variable held. Perl does so at once for an integer, a reference or `undef`, and otherwise later. */
export function releaseReplaced(old: Item, replacement: Value): void {
  if (typeof old !== "object") return;
  if (old.count > 1) return void old.count--;
  const isAtOnce =
    typeof replacement === "object"
      ? replacement instanceof Referent
      : replacement === undefined || typeof replacement === "bigint" || Number.isSafeInteger(replacement);
  if (isAtOnce) release(old);
  else discard(old);
}

/** Keeps a new thing, or one that is about to lose its owner, alive until the end of the statement. */
export function temporary<Thing extends Counted>(thing: Thing): Thing {
  thing.count++;
  state.temporaries.push(thing);
  return thing;
}

/** `temporary`, for any value. */
export function hold(value: Value): Value {
  if (typeof value === "object" && value.count < RELEASED / 2) temporary(value);
  return value;
}

/** Releases the temporaries of the innermost scope. */
export function sweep(): void {
  const temporaries = state.temporaries;
  while (temporaries.length > state.floor) {
    const thing = temporaries.pop()!;
    if (--thing.count === 0) free(thing);
  }
}

/** The value of a `do` block, which outlives the other temporaries of its last statement. */
export function carryAlone<Kind extends Result>(result: Kind): Kind {
  const values = toList(result);
  retainAll(values);
  sweepLastStatement(result);
  for (const value of values) if (typeof value === "object") state.temporaries.push(value);
  return result;
}

/** Depth first and last member first, as perl does, but without recursion. */
export function free(first: Counted): void {
  const { toLower } = state;
  const base = toLower.length;
  for (let thing = first; ;) {
    if ((thing.stash === undefined && thing.details === undefined) || endObject(thing)) {
      thing.count = RELEASED;
      thing.dispose(toLower);
    }
    do {
      if (toLower.length <= base) return;
      thing = toLower.pop()!;
    } while (--thing.count !== 0);
  }
}

/** Runs the destructor and clears the weak references. False if the destructor kept the object alive. */
function endObject(object: Counted): boolean {
  if (object.stash?.mayHaveDestructor === true && object instanceof Referent) runDestructor(object);
  if (object.count > 0) return false;
  object.details?.weakHolders?.forEach((holder) => holder.clearWeak());
  return true;
}
