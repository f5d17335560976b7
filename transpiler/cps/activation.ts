/** One function while it is rewritten: its steps so far, and the slots that hold its variables and partial results. */
import { ts } from "ts-morph";
import type { Binding } from "./scopes.js";
import { plain, type Step, type Steps } from "./steps.js";

/** A `finally` that may suspend. A jump out of its `try` is noted, and made after it. */
export interface Detour {
  readonly statement: ts.TryStatement;
  readonly label: string;
  /** The slots for the number of the jump, and for what is returned or thrown. */
  readonly exit: string;
  readonly value: string;
  /** Each makes the text of its jump. */
  readonly exits: (() => string)[];
}

export class Activation {
  /** How many calls have been numbered. */
  points = 0;
  /** The slots that the closure being rewritten has used. Absent outside closures. */
  captures: Set<string> | undefined = undefined;
  /** The labels that stand for the loops and labelled statements that were taken apart. */
  readonly labels = new Map<ts.Node, string>();
  readonly detours: Detour[] = [];
  /** Whether something remains to do after a `return` here. */
  isProtected = false;
  /** The last statement of a twin whose type says that nobody reads its result. */
  finalStatement: ts.Node | undefined = undefined;
  /** Slots that are never reused, and that clones of a continuation share. */
  readonly sharedSlots: string[] = [];
  readonly slots: string[] = [];
  private slotsInUse = 0;
  private labelCount = 0;
  private steps: Step[] = [];

  constructor(
    /** How many resumable functions are around it, which keeps the names of their slots apart. */
    readonly depth: number,
    /** A twin is only ever called by resumable code. */
    readonly isTwin: boolean,
  ) {}

  newSlot(): string {
    return (this.slots[this.slotsInUse++] ??= `$$${this.depth}_${this.slotsInUse}`);
  }

  newSharedSlot(): string {
    const slot = `$$${this.depth}_shared${this.sharedSlots.length}`;
    this.sharedSlots.push(slot);
    return slot;
  }

  newLabel(statement?: ts.Node): string {
    const label = `$$label${++this.labelCount}`;
    if (statement !== undefined) this.labels.set(statement, label);
    return label;
  }

  /** The slots that are taken meanwhile are free again afterwards. */
  withSlots(work: () => void): void {
    const inUse = this.slotsInUse;
    work();
    this.slotsInUse = inUse;
  }

  add(step: Step | string): void {
    this.steps.push(typeof step === "string" ? plain(step) : step);
  }

  /** The steps that are added meanwhile. */
  collect(work: () => void): Steps {
    const outer = this.steps;
    const steps: Step[] = (this.steps = []);
    work();
    this.steps = outer;
    return steps;
  }

  /** Evaluates an expression now, into a new slot. */
  pin(text: string): string {
    const slot = this.newSlot();
    this.add(`${slot} = (${text});`);
    return slot;
  }

  /** The text of a `break` or a `continue` whose target was taken apart. */
  jump(target: ts.Node, isBreak: boolean): string {
    const detour = this.detours.at(-1);
    if (detour !== undefined && detour.statement.pos >= target.pos)
      return viaDetour(detour, () => this.jump(target, isBreak));
    return `break ${this.labels.get(target)}${isBreak ? "" : "_body"};`;
  }

  returning(value: string): string {
    const detour = this.detours.at(-1);
    if (detour === undefined) return `return ${value};`;
    return `{ ${detour.value} = (${value}); ${viaDetour(detour, () => this.returning(detour.value))} }`;
  }
}

function viaDetour({ exit, exits, label }: Detour, jump: () => string): string {
  return `{ ${exit} = ${exits.push(jump)}; break ${label}; }`;
}

/** Where a variable of a resumable function lives. */
export interface Home {
  readonly activation: Activation;
  readonly slot: string;
  /** The slot holds `{ value }`, so that every run of the function and every closure sees the one variable. */
  readonly isBoxed: boolean;
}

export function needsBox({ isCaptured, isAssigned, isCapturedEarly }: Binding): boolean {
  return isCaptured && (isAssigned || isCapturedEarly);
}

/** A variable that a statement declares and others change. The counter of a loop belongs to the continuation. */
export function isSharedByClones({ isAssigned, scope }: Binding): boolean {
  return isAssigned && ts.isBlock(scope);
}
