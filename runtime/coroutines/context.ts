/** What each thread of execution has for itself: its stacks, a few of Perl's globals, and its continuation. */
import { evalError, hooks } from "../control/errors.js";
import { compiling } from "../control/hints.js";
import { State, state } from "../control/state.js";
import { compileFunction } from "../host/node.js";
import { current as handles } from "../io/selection.js";
import type { Glob } from "../symbols/glob.js";
import { mainGlob } from "../symbols/special-variables.js";
import { recordSeparator } from "../text/record-separator.js";
import type { PerlHash } from "../values/hash.js";
import { discard } from "../values/lifetime.js";
import { Scalar } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import type { Rest } from "./continuation.js";

export const topic = mainGlob("_");
const hintGlob = mainGlob("^H");

/** `$SIG{__DIE__}` and `$SIG{__WARN__}` as a new context has them. They are never released. */
export const initialHooks: typeof hooks = { __DIE__: undefined, __WARN__: undefined };

type Exchange = (leaving: State, entering: State) => void;

/** Most fields are as the context left them last time, and a comparison is much cheaper than a write barrier. */
function exchangeOf([field, initial]: [string, unknown]): string {
  const [leaving, current, entering] = ["leaving", "state", "entering"].map((holder) => `${holder}.${field}`);
  if (typeof initial === "number") return `${leaving} = ${current}; ${current} = ${entering};`;
  const exchange = `if (${leaving} !== ${current}) ${leaving} = ${current}; ${current} = ${entering};`;
  if (initial !== undefined) return exchange;
  return `if (${current} !== undefined || ${leaving} !== undefined || ${entering} !== undefined) { ${exchange} }`;
}

/** It is made from the fields that `state` has, so it misses none, and is ten times as fast as a loop over them. */
function makeExchange(): Exchange {
  const body = Object.entries(new State()).map(exchangeOf).join("");
  // The text has these two parameters.
  return compileFunction(`return (leaving, entering) => { ${body} };`, ["state"])(state) as Exchange;
}

interface Shared {
  readonly exchange: Exchange;
  readonly topic: Glob;
  readonly error: Glob;
  readonly separator: Glob;
  readonly hints: Glob;
}

let shared: Shared;

/** The globals that few contexts change. */
interface Rarities {
  readonly selected: Glob | undefined;
  readonly dieHook: Value;
  readonly warnHook: Value;
  readonly hintHash: PerlHash | undefined;
}

export class Context {
  /** The fields below are stale while it runs, apart from `rest`. */
  stacks = new State();
  topic = new Scalar(undefined, 1);
  error = new Scalar(undefined, 1);
  separator = new Scalar("\n", 1);
  hints = 0;
  /** Absent while it runs, and where all are as they start. */
  rarities: Rarities | undefined = undefined;
  rest: Rest | undefined = undefined;
  /** How many times it is on the JavaScript stack. */
  burials = 0;
  /** It will never run again. */
  isOver = false;

  constructor() {
    shared ??= {
      exchange: makeExchange(),
      topic: topic(),
      error: evalError(),
      separator: recordSeparator(),
      hints: hintGlob(),
    };
  }

  /** Takes back what is in force, and puts another context's in its place. */
  handOverTo(next: Context): void {
    const { exchange, topic, error, separator, hints } = shared;
    exchange(this.stacks, next.stacks);
    if (this.topic !== topic.slots.scalar) this.topic = topic.slots.scalar;
    topic.slots.scalar = next.topic;
    if (this.error !== error.slots.scalar) this.error = error.slots.scalar;
    error.slots.scalar = next.error;
    if (this.separator !== separator.slots.scalar) this.separator = separator.slots.scalar;
    separator.slots.scalar = next.separator;
    this.hints = compiling.hints;
    compiling.hints = next.hints;
    const isUsual =
      hooks.__DIE__ === initialHooks.__DIE__ &&
      hooks.__WARN__ === initialHooks.__WARN__ &&
      handles.selected === undefined &&
      hints.slots.hash === undefined;
    if (!isUsual || next.rarities !== undefined) this.handOverRarities(next, isUsual);
  }

  private handOverRarities(next: Context, isUsual: boolean): void {
    const { slots } = shared.hints;
    if (!isUsual)
      this.rarities = {
        selected: handles.selected,
        dieHook: hooks.__DIE__,
        warnHook: hooks.__WARN__,
        hintHash: slots.hash,
      };
    const { rarities } = next;
    handles.selected = rarities?.selected;
    hooks.__DIE__ = rarities === undefined ? initialHooks.__DIE__ : rarities.dieHook;
    hooks.__WARN__ = rarities === undefined ? initialHooks.__WARN__ : rarities.warnHook;
    slots.hash = rarities?.hintHash;
    next.rarities = undefined;
  }

  /** The globals that it has a count on, while it does not run. */
  holdings(): (Value | Scalar)[] {
    const { topic, error, separator, rarities } = this;
    if (rarities === undefined) return [topic, error, separator];
    const { selected, dieHook, warnHook, hintHash } = rarities;
    return [topic, error, separator, selected, dieHook, warnHook, hintHash];
  }

  /** After its stacks have been unwound, and it has been saved. */
  dispose(): void {
    for (const held of this.holdings()) discard(held);
    this.rest = undefined;
  }
}
