/** What the backtracking matcher runs: a graph of instructions over numbered registers. */
import { NOTHING, type CharacterSet } from "./character-set.js";
import type { RequiredText } from "./required-text.js";
import type { Condition, Node } from "./tree.js";

export const enum Operation {
  /** One UTF-16 unit, `number`. */
  Unit,
  Set,
  /** From `min` to `max` members of `set`. `guard` holds the characters that may follow. */
  GreedyRun,
  PossessiveRun,
  LazyRun,
  /** `next` if `guard` allows it, and `other` when that fails. */
  Choice,
  /** Puts the position in `register`. */
  Remember,
  /** Group `number` runs from the position in `register` to here. */
  Close,
  /** The same as `Close`, but only backtracking over the group's `Preserve` undoes it. */
  CloseForGood,
  Preserve,
  Unset,
  /** `register` counts the rounds, and the one after it holds where the last began. `other` is the body. */
  StartLoop,
  GreedyLoop,
  LazyLoop,
  /** Puts the height of the stack in `register`, and the position in the one after it. */
  Barrier,
  /** Drops the choices made since a barrier. */
  Cut,
  /** The same, and goes back to the barrier's position. */
  CutAndRewind,
  /** Undoes all since a barrier, and goes back to its position. */
  Undo,
  /** Goes back `max` characters, and on failure fewer, down to `min`. */
  StepBack,
  AtBarrier,
  /** A node that needs no instructions around it, and leaves no choice. */
  Primitive,
  /** Enters `other`, the copy of group `number` that ends in `Return`. */
  Call,
  Return,
  /** `next` if the condition in `node` holds, else `other`. */
  Test,
  Code,
  Verb,
  Fail,
  Succeed,
}

const NO_TABLE = new Uint8Array(0);

export class Instruction {
  next: Instruction = this;
  other: Instruction = this;
  number = 0;
  register = -1;
  min = 0;
  max = 0;
  set: CharacterSet = NOTHING;
  table: Uint8Array = NO_TABLE;
  guard: Uint8Array | undefined = undefined;
  node: Node | Condition | undefined = undefined;

  constructor(
    readonly operation: Operation,
    readonly id: number,
  ) {}
}

/**
 * The first registers are the offsets that a `Match` keeps. The three at `contextRegister` index the matcher's lists of
 * calls, of marks and of the results of code blocks.
 */
export interface Program {
  readonly entry: Instruction;
  readonly instructions: readonly Instruction[];
  readonly registerCount: number;
  readonly contextRegister: number;
  /** How many loops may remember where they have failed. The `number` of each is its index, or -1. */
  readonly memoizedLoops: number;
  readonly required: RequiredText;
  /** The length of the shortest match. */
  readonly shortest: number;
  readonly firstCharacters: Uint8Array | undefined;
  /** Whether only the first place is worth a try. */
  readonly isAnchored: boolean;
  readonly hasVerbs: boolean;
  readonly hasCode: boolean;
}
