/** What each thread of execution has for itself: its stacks, a few of Perl's globals, and its continuation. */
import { compileFunction } from "node:vm";
import { evalError, hooks } from "../control/errors.js";
import { compiling } from "../control/hints.js";
import { State, state } from "../control/state.js";
import { recordSeparator } from "../io/records.js";
import { current as handles } from "../io/selection.js";
import type { Glob } from "../symbols/glob.js";
import { mainGlob } from "../symbols/special-variables.js";
import type { PerlHash } from "../values/hash.js";
import { discard } from "../values/lifetime.js";
import { Scalar } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import type { Rest } from "./continuation.js";

export const topic = mainGlob("_");
const hintGlob = mainGlob("^H");

/** `$SIG{__DIE__}` and `$SIG{__WARN__}` as a new context has them. They are never released. */
export const initialHooks: typeof hooks = { __DIE__: undefined, __WARN__: undefined };

type Copy = (from: State, to: State) => void;

/** It is made from the fields that `state` has, so it misses none, and is ten times as fast as a loop over them. */
function makeCopy(): Copy {
  const body = Object.keys(state).map((field) => `if (to.${field} !== from.${field}) to.${field} = from.${field};`);
  // The function has these two parameters.
  return compileFunction(body.join(""), ["from", "to"]) as Copy;
}

interface Shared {
  readonly copy: Copy;
  readonly topic: Glob;
  readonly error: Glob;
  readonly separator: Glob;
  readonly hints: Glob;
}

let shared: Shared;

export class Context {
  /** The fields below are stale while it runs, apart from `rest`. */
  stacks = new State();
  topic = new Scalar(undefined, 1);
  error = new Scalar(undefined, 1);
  separator = new Scalar("\n", 1);
  selected: Glob | undefined = undefined;
  dieHook: Value = initialHooks.__DIE__;
  warnHook: Value = initialHooks.__WARN__;
  hints = 0;
  hintHash: PerlHash | undefined = undefined;
  rest: Rest | undefined = undefined;
  /** How many times it is on the JavaScript stack. */
  burials = 0;
  /** It will never run again. */
  isOver = false;

  constructor() {
    shared ??= {
      copy: makeCopy(),
      topic: topic(),
      error: evalError(),
      separator: recordSeparator(),
      hints: hintGlob(),
    };
  }

  /** Most of these are as they were, and a comparison is much cheaper than a store with its write barrier. */
  save(): void {
    const { copy, topic, error, separator, hints } = shared;
    copy(state, this.stacks);
    if (this.topic !== topic.slots.scalar) this.topic = topic.slots.scalar;
    if (this.error !== error.slots.scalar) this.error = error.slots.scalar;
    if (this.separator !== separator.slots.scalar) this.separator = separator.slots.scalar;
    if (this.selected !== handles.selected) this.selected = handles.selected;
    if (this.dieHook !== hooks.__DIE__) this.dieHook = hooks.__DIE__;
    if (this.warnHook !== hooks.__WARN__) this.warnHook = hooks.__WARN__;
    if (this.hintHash !== hints.slots.hash) this.hintHash = hints.slots.hash;
    this.hints = compiling.hints;
  }

  load(): void {
    const { copy, topic, error, separator, hints } = shared;
    copy(this.stacks, state);
    topic.slots.scalar = this.topic;
    error.slots.scalar = this.error;
    separator.slots.scalar = this.separator;
    if (handles.selected !== this.selected) handles.selected = this.selected;
    if (hooks.__DIE__ !== this.dieHook) hooks.__DIE__ = this.dieHook;
    if (hooks.__WARN__ !== this.warnHook) hooks.__WARN__ = this.warnHook;
    if (hints.slots.hash !== this.hintHash) hints.slots.hash = this.hintHash;
    compiling.hints = this.hints;
  }

  /** The globals that it has a count on, while it does not run. */
  holdings(): (Value | Scalar)[] {
    return [this.topic, this.error, this.separator, this.selected, this.dieHook, this.warnHook, this.hintHash];
  }

  /** After its stacks have been unwound, and it has been saved. */
  dispose(): void {
    for (const held of this.holdings()) discard(held);
    this.rest = undefined;
  }
}
