/** The running program's stacks. They are plain data: whoever catches an exception unwinds them. */
import type { PerlArray } from "../values/array.js";
import type { Code } from "../values/code.js";
import type { Counted } from "../values/counted.js";
import type { Value, Want } from "../values/value.js";
import type { ScopeContext } from "./contexts.js";
import type { JumpTarget } from "./jumps.js";
import type { NameList } from "./lexical-names.js";
import type { Match } from "./upper-layers.js";

/** A call of a sub, or an `eval` or `require`, that is under way. Frames are used again once they close. */
export class Frame {
  readonly parent: Frame | undefined;
  /** The frame that the latest call from this one had. */
  child: Frame | undefined = undefined;
  isOpen = false;
  /** Absent for an `eval`. */
  code: Code | undefined = undefined;
  /** Absent for an `eval`, and for a call that shares its caller's `@_`. The next call uses it again if nothing has kept it. */
  args: PerlArray | undefined = undefined;
  /** Where `args` started, before any `shift`. */
  firstArgument = 0;
  /** How many frames there are, with this one. */
  readonly depth: number;
  want: Want = 0;
  /** The state to go back to. */
  site = 0;
  height = 0;
  floor = 0;
  match: Match | undefined = undefined;
  evaluation: Evaluation | undefined = undefined;
  /** Only in reflective code. */
  context: ScopeContext | undefined = undefined;
  /** Several continuations have it, so it is never used again. */
  isShared = false;
  /** How many more calls may use `args`, before a young one takes its place. See `renewal.ts`. */
  usesLeft = 0;

  constructor(parent: Frame | undefined) {
    this.parent = parent;
    this.depth = parent === undefined ? 1 : parent.depth + 1;
  }
}

export interface Evaluation {
  /** The source of a string `eval`, or the file name of a `require`. */
  readonly text: Value;
  readonly kind: "block" | "string" | "require" | "do" | "internal";
}

/** A call by `uplevel` is under way: `caller` shows this frame in place of the one that is as deep. */
export interface StandIn {
  readonly shown: Frame;
  readonly outer: StandIn | undefined;
}

/**
 * On the save stack: a variable to release, a function to run, or the floor that was in force before a block. A block
 * that is a context has the complement of that floor.
 */
export type Save = Counted | (() => void) | number;

export class State {
  /** The statement that is running. See `sites.ts`. */
  site = 0;
  /** The top of the context stack. */
  frame: Frame | undefined = undefined;
  saves: Save[] = [];
  /** The last match before each block that is open. */
  outerMatches: (Match | undefined)[] = [];
  openBlocks = 0;
  /** Each has a count to lower. Those below `floor` belong to statements further out. */
  temporaries: Counted[] = [];
  floor = 0;
  /** The work list of a release that is under way. */
  toLower: Counted[] = [];
  /** The last successful match in scope, which `$1` reads. */
  match: Match | undefined = undefined;
  /** The innermost loop or block that a thrown jump can reach. */
  jumpTarget: JumpTarget | undefined = undefined;
  /** The innermost context and the lexicals in scope, once reflective code has run. */
  context: ScopeContext | undefined = undefined;
  names: NameList | undefined = undefined;
  standIn: StandIn | undefined = undefined;
}

export const state = new State();
