/**
 * The protocol between resumable code (see `transpiler/cps`) and the scheduler. It imports nothing, since any file of
 * the runtime may come to import it.
 *
 * A function may return `SUSPENDED` only to a caller that expects it. Such a caller says so by calling the function's
 * twin, or by passing `true` for `this`; the scheduler passes `false` to resume one. A resumable function that anything
 * else called is as far as a continuation can reach: it runs the scheduler on top of its caller.
 */
import { resumableMode } from "../control/program-state.js";

export const SUSPENDED: unique symbol = Symbol("suspended");

/** Only the scheduler gets this. */
export const SUSPENDED_IN_PLACE: unique symbol = Symbol("suspended in place");

/** Converted code may have a variable called `Symbol`. */
export const ITERATOR = Symbol.iterator;

export type Resume = (this: false, rest: Rest) => unknown;

/** What one function has left to do. It belongs to one continuation. */
export type Rest = [next: Rest | undefined, resume: Resume, ...saved: unknown[]];

interface Flight {
  /**
   * The innermost of the rests that have been added since the suspension. For now it links to the outermost, and each
   * other one to the next inwards. So only the first is stored in an old object, which takes a write barrier.
   */
  first: Rest | undefined;
  /** What the call that a function stopped at gives or throws. */
  outcome: unknown;
  hasFailed: boolean;
  /** Runs other coroutines until the rests have run, and gives their outcome. */
  bury: () => unknown;
}

export const flight: Flight = {
  first: undefined,
  outcome: undefined,
  hasFailed: false,
  bury() {
    throw new Error("A function suspended without a scheduler");
  },
};

/** Takes the `this` of the function, and then its rest. */
export function suspend(caller: unknown, rest: Rest): unknown {
  addRest(rest);
  return typeof caller === "boolean" ? SUSPENDED : flight.bury();
}

function addRest(rest: Rest): typeof SUSPENDED {
  const { first } = flight;
  if (first === undefined) {
    flight.first = rest[0] = rest;
  } else {
    rest[0] = first[0];
    first[0] = rest;
  }
  return SUSPENDED;
}

/**
 * For a function that the scheduler has resumed, which may use the same record again. If nothing below it has a rest,
 * the continuation is as it was, and the scheduler only has to put the record back.
 */
export function suspendAgain(rest: Rest): unknown {
  return flight.first === undefined ? SUSPENDED_IN_PLACE : addRest(rest);
}

/** Puts the rests that have been added in front of a continuation. */
export function takeRests(later: Rest | undefined): Rest | undefined {
  const { first } = flight;
  if (first === undefined) return later;
  let outer = later;
  for (let rest = first[0]!; rest !== first;) {
    const inner = rest[0]!;
    rest[0] = outer;
    outer = rest;
    rest = inner;
  }
  first[0] = outer;
  flight.first = undefined;
  return first;
}

/** Returns the result of a call in tail position. */
export function passOn(caller: unknown, result: unknown): unknown {
  return typeof result === "symbol" && typeof caller !== "boolean" && result === SUSPENDED ? flight.bury() : result;
}

/** Short enough for V8 to inline wherever it is used. */
export function resumed(): unknown {
  const { hasFailed, outcome } = flight;
  return hasFailed ? throwOutcome() : outcome;
}

function throwOutcome(): never {
  flight.hasFailed = false;
  throw flight.outcome;
}

/** The build adds the twins. That of a method takes the object first. */
export type Twinned = ((...operands: unknown[]) => unknown) & { twin?: Twinned; methodTwin?: Twinned };

/** Resumable code calls this as it loads. */
export function twinOf(original: Twinned): Twinned {
  resumableMode.isOn = true;
  return original.twin ?? original;
}

export function callMethod(object: Record<string, Twinned>, name: string, ...operands: unknown[]): unknown {
  const { methodTwin } = object[name];
  return methodTwin === undefined ? object[name](...operands) : methodTwin(object, ...operands);
}
