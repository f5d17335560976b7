/** The running program's stacks. They are plain data: whoever catches an exception unwinds them. */
import type { Match } from "../regex/match.js";
import type { PerlArray } from "../values/array.js";
import type { Code } from "../values/code.js";
import type { Counted } from "../values/counted.js";
import type { Value, Want } from "../values/value.js";
import type { JumpTarget } from "./jumps.js";

/** A call of a sub, or an `eval` or `require`, that is under way. */
export class Frame {
  declare readonly parent: Frame | undefined;
  /** How many frames there are, up to and with this one. */
  declare readonly depth: number;
  /** Absent for an `eval`. */
  declare code: Code | undefined;
  /** Absent for an `eval`, and for a call that shares its caller's `@_`. */
  declare args: PerlArray | undefined;
  /** Where `args` started, before any `shift`. */
  declare readonly firstArgument: number;
  declare readonly want: Want;
  /** The state to go back to. */
  declare readonly site: number;
  declare readonly height: number;
  declare readonly floor: number;
  declare readonly match: Match | undefined;
  declare evaluation: Evaluation | undefined;

  constructor(code: Code | undefined, args: PerlArray | undefined, want: Want) {
    this.parent = state.frame;
    this.depth = state.frame === undefined ? 1 : state.frame.depth + 1;
    this.code = code;
    this.args = args;
    this.firstArgument = args === undefined ? 0 : args.start;
    this.want = want;
    this.site = state.site;
    this.height = state.saves.length;
    this.floor = state.floor;
    this.match = state.match;
    this.evaluation = undefined;
  }
}

export interface Evaluation {
  /** The source of a string `eval`, or the file name of a `require`. */
  readonly text: Value;
  readonly kind: "block" | "string" | "require" | "do" | "internal";
}

/** On the save stack: a variable to release, a function to run, or the floor that was in force before a block. */
export type Save = Counted | (() => void) | number;

class State {
  /** The statement that is running. See `sites.ts`. */
  site = 0;
  /** The top of the context stack. */
  frame: Frame | undefined = undefined;
  saves: Save[] = [];
  /** The last match before each block that is open. */
  outerMatches: (Match | undefined)[] = [];
  /** Each has a count to lower. Those below `floor` belong to statements further out. */
  temporaries: Counted[] = [];
  floor = 0;
  /** The last successful match in scope, which `$1` reads. */
  match: Match | undefined = undefined;
  /** The innermost loop or block that a thrown jump can reach. */
  jumpTarget: JumpTarget | undefined = undefined;
}

export const state = new State();
