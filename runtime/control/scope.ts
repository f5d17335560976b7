/** Blocks, and the lexical variables that they release when they end. */
import { closeContext } from "./contexts.js";
import { PerlArray } from "../values/array.js";
import type { Container } from "../values/code.js";
import { RELEASED, type Counted } from "../values/counted.js";
import { hashOfFlat, PerlHash } from "../values/hash.js";
import { free, hold, retain, retainAll, sweep } from "../values/lifetime.js";
import { Scalar } from "../values/scalar.js";
import { flatten, type ListOf, type Result, type Value } from "../values/value.js";
import { countSteps } from "./renewal.js";
import { state } from "./state.js";

/** Opens a block. Its statements leave alone the temporaries that exist now. */
export function enter(): void {
  state.saves.push(state.floor);
  saveMatch();
  state.floor = state.temporaries.length;
}

/** For a block that opens. Its place in the list usually holds the same match from the last block that had it. */
export function saveMatch(): void {
  const depth = state.openBlocks++;
  if (state.outerMatches[depth] !== state.match) state.outerMatches[depth] = state.match;
}

/** Closes the innermost blocks. */
export function leave(blocks: number = 1): void {
  for (let open = blocks; open > 0;) if (undoOne()) open--;
}

/** Opens the block of a loop's body, after the temporaries of its condition have gone. */
export function enterIteration(): void {
  if (state.temporaries.length > state.floor) sweep();
  countSteps(1);
  enter();
}

/** Closes the block of a loop's body, whose temporaries go before its variables. */
export function leaveIteration(): void {
  if (state.temporaries.length > state.floor) sweep();
  while (!undoOne());
}

/** Closes the blocks that were opened above a height of the save stack, and tells whether there were any. */
export function leaveBlocksAbove(height: number): boolean {
  const { saves } = state;
  let first = height;
  while (first < saves.length && typeof saves[first] !== "number") first++;
  if (first >= saves.length) return false;
  unwind(first);
  return true;
}

/** The last match outlives the innermost blocks: perl keeps it from one pass of a plain `while` loop to the next. */
export function keepMatch(blocks: number = 1): void {
  for (let depth = state.openBlocks - blocks; depth < state.openBlocks; depth++)
    state.outerMatches[depth] = state.match;
}

/** Keeps the value of a block alive past its end. */
export function carry<Kind extends Result>(result: Kind): Kind {
  if (Array.isArray(result)) result.forEach(hold);
  else hold(result);
  return result;
}

/** Undoes the save stack down to a height. */
export function unwind(height: number): void {
  while (state.saves.length > height) undoOne();
}

function isScalar(thing: Counted): thing is Scalar {
  return thing.isVariable;
}

/** Tells whether that was the start of a block. */
function undoOne(): boolean {
  const save = state.saves.pop()!;
  if (typeof save === "number") {
    state.floor = save < 0 ? ~save : save;
    const match = state.outerMatches[--state.openBlocks];
    if (state.match !== match) state.match = match;
    if (save < 0) closeBlockContext();
    return true;
  }
  if (typeof save === "function") {
    // What it lets go of ends now, in its turn among the block's variables.
    const { temporaries } = state;
    const { length } = temporaries;
    save();
    while (temporaries.length > length) {
      const thing = temporaries.pop()!;
      if (--thing.count === 0) free(thing);
    }
  } else if (isScalar(save) && save.count === 1 && save.traits === undefined) {
    // What `free` would do for a variable that nothing else holds. Under `release`, a `DESTROY` could not be suspended.
    save.count = RELEASED;
    const { stored } = save;
    if (typeof stored === "object" && --stored.count === 0) free(stored);
  } else if (--save.count === 0) {
    free(save);
  }
  return false;
}

/** What waited for the block happens at the statement that entered it. */
function closeBlockContext(): void {
  const { context, site } = state;
  state.site = context!.site;
  closeContext(context!);
  state.site = site;
}

/** Runs a function when the innermost block ends, however it ends. */
export function onLeave(cleanup: () => void): void {
  state.saves.push(cleanup);
}

/** `my $x = value`. */
export function my(value?: Value): Scalar {
  retain(value);
  const variable = new Scalar(value, 1);
  state.saves.push(variable);
  return variable;
}

/** `my @x = list`. */
export function myArray(...list: ListOf<Value>): PerlArray {
  const values = flatten(list);
  retainAll(values);
  return own(new PerlArray(values));
}

/** `my %x = list`. */
export function myHash(...list: ListOf<Value>): PerlHash {
  const values = flatten(list);
  const quick = hashOfFlat(values);
  return quick === undefined ? own(new PerlHash()).assign(values) : own(quick);
}

/** Makes the innermost block hold a variable. */
export function own<Variable extends Container>(variable: Variable): Variable {
  if (variable.isVariable) variable.retain();
  else variable.count++;
  state.saves.push(variable);
  return variable;
}

/** `my $x = value` for a variable that never changes and that nothing aliases: the block holds the value itself. */
export function keep(value: Value): Value {
  if (typeof value === "object") {
    value.count++;
    state.saves.push(value);
  }
  return value;
}

/** The `my` of a variable that exists since compile time: from here on, the innermost block holds it. */
export function adopt<Variable extends Container>(variable: Variable): Variable {
  state.saves.push(variable);
  return variable;
}

const declaredOnce = new WeakSet<Container>();

/** A `my` that runs more than once, of a variable that a named sub uses. That sub shares only the first. */
export function firstOr<Variable extends Container>(first: Variable, fresh: () => Variable): Variable {
  if (declaredOnce.has(first)) return fresh();
  declaredOnce.add(first);
  return own(first);
}

/** True the first time that it is asked about a flag: for the initializer of a `state` variable. */
export function once(flag: Scalar): boolean {
  if (flag.stored !== undefined) return false;
  flag.stored = true;
  return true;
}
