/** The backtracking matcher. It keeps its choices on a `Trail`, so the length of a subject costs no JavaScript stack. */
import { fail } from "../control/errors.js";
import { signalWatch } from "../control/safe-points.js";
import { leave, unwind } from "../control/scope.js";
import { state } from "../control/state.js";
import { upper } from "../control/upper-layers.js";
import { isTrue } from "../values/coerce.js";
import type { PerlString, Value } from "../values/value.js";
import { textOf } from "../values/wide-string.js";
import { enterMatch, lastCodeResult, postponedPattern, reportVerbs, runCodeBlock } from "./code-blocks.js";
import { Operation, type Instruction, type Program } from "./instructions.js";
import { Match } from "./match.js";
import type { Pattern } from "./pattern.js";
import { after, before, matchPrimitive } from "./primitives.js";
import { afterMember, allows, lengthenRun, shortenRun, startRun } from "./runs.js";
import { RESTORE, Trail } from "./trail.js";
import type { CodeBlock } from "./tree.js";

/** Reached when a loop has failed from a position, which it need never try again. */
const MEMOIZE = -2;
/** Undoes the `local`s of a code block. */
const UNWIND = -3;

const CALL = 0;
const MARK = 1;
const RESULT = 2;

/** How many rounds of its loops a search makes, beyond one for each character, before it remembers failures. */
const PATIENCE = 200;
const DEEPEST_POSTPONEMENT = 1000;

interface Call {
  readonly instruction: Instruction;
  readonly at: number;
  readonly registers: Int32Array;
}

interface Mark {
  readonly name: string;
  readonly at: number;
  readonly previous: number;
}

const FAILURES_BETWEEN_SIGNAL_CHECKS = 10_000;

export class Backtracker {
  private untilSignalCheck = FAILURES_BETWEEN_SIGNAL_CHECKS;
  private readonly registers: Int32Array;
  private readonly trail: Trail;
  private text = "";
  /** Where `\G` matches. */
  private position = 0;
  private earliestEnd = 0;
  /** Where the next attempt starts, if a verb has said. */
  private skipTo = 0;
  private failedName: string | undefined = undefined;
  private patience = 0;
  private failures: Uint8Array | undefined = undefined;
  private readonly calls: Call[] = [];
  private readonly marks: Mark[] = [];
  private readonly results: Value[] = [];
  private readonly inner: Backtracker[] = [];

  constructor(
    private readonly program: Program,
    private pattern: Pattern,
    private subject: PerlString,
    private readonly depth: number = 0,
  ) {
    this.trail = new Trail(program.registerCount);
    this.registers = this.trail.registers;
  }

  prepare(pattern: Pattern, subject: PerlString, position: number, earliestEnd: number): this {
    this.pattern = pattern;
    this.subject = subject;
    this.text = textOf(subject);
    this.position = position;
    this.earliestEnd = earliestEnd;
    this.patience = this.text.length + PATIENCE;
    this.failures = this.failedName = undefined;
    this.skipTo = 0;
    return this;
  }

  /** The first match that starts between two offsets. */
  search(first: number, last: number): Match | undefined {
    const { program, text } = this;
    const { required } = program;
    const limit = text.length - first < program.shortest ? -1 : program.isAnchored ? first : last;
    const reach = typeof this.subject !== "string" && this.subject.hasSurrogates ? Infinity : required.farthest;
    // A lexer's search, which is anchored, must not look through all the rest.
    let found = required.text === "" || (program.isAnchored && !program.hasCode) ? Infinity : -1;
    const result = program.hasCode ? lastCodeResult().value : undefined;
    if (program.hasCode) enterMatch(this.pattern, this.subject);
    const saved = state.saves.length;
    let end = -1;
    for (let start = first; end < 0 && start <= limit; start = Math.max(this.skipTo, after(text, start))) {
      if (found < start + required.nearest) {
        if ((found = text.indexOf(required.text, start + required.nearest)) < 0) break;
        if ((start = Math.max(start, found - reach)) > limit) break;
      }
      if (program.hasCode) unwind(saved);
      if (allows(program.firstCharacters, text, start)) end = this.attempt(start, result);
    }
    if (program.hasVerbs) reportVerbs(end >= 0, end < 0 ? this.failedName : this.marks[this.context(MARK)]?.name);
    if (program.hasCode) {
      leave();
      lastCodeResult().set(end < 0 ? result : this.result);
    }
    return end < 0 ? undefined : this.matchUpTo(end);
  }

  private attempt(start: number, result: Value): number {
    const { registers, program } = this;
    for (let register = program.contextRegister + RESULT; register > 0; register--) registers[register] = -1;
    registers[0] = start;
    registers[program.contextRegister - 1] = 0;
    this.trail.height = 0;
    if (this.calls.length > 0) this.calls.length = 0;
    if (program.hasVerbs) this.marks.length = 0;
    if (program.hasCode || this.depth > 0) {
      this.results.length = this.inner.length = 0;
      this.setContext(RESULT, this.results.push(result) - 1);
    }
    return this.run(program.entry, start);
  }

  private matchUpTo(end: number): Match {
    const offsets: number[] = [];
    for (let register = 0; register < this.program.contextRegister; register++) offsets.push(this.registers[register]);
    return new Match(this.pattern, this.subject, offsets[0], end, undefined, offsets);
  }

  private context(which: number): number {
    return this.registers[this.program.contextRegister + which];
  }

  private setContext(which: number, index: number): void {
    this.trail.assign(this.program.contextRegister + which, index);
  }

  /** `$^R`. */
  private get result(): Value {
    return this.results[this.context(RESULT)];
  }

  /** Runs from an instruction, or from the last choice if `from` is -1. Returns where the match ends, or -1. */
  private run(entry: Instruction, from: number): number {
    const { text, registers, trail } = this;
    const { instructions, contextRegister } = this.program;
    let instruction = entry;
    let at = from;
    for (;;) {
      // A failure is a position of -1.
      while (at < 0) {
        if (trail.height === 0) return -1;
        if (--this.untilSignalCheck === 0) this.checkSignals();
        const top = (trail.height -= 3);
        const tag = trail.stack[top];
        const first = trail.stack[top + 1];
        const second = trail.stack[top + 2];
        if (tag === RESTORE) {
          registers[first] = second;
        } else if (tag === UNWIND) {
          unwind(first);
        } else if (tag === MEMOIZE) {
          this.failures![first * (text.length + 1) + second] = 1;
        } else {
          const chooser = instructions[tag];
          const takesOther = chooser.operation === Operation.Choice || chooser.operation === Operation.LazyLoop;
          instruction = takesOther ? chooser.other : chooser.next;
          at = this.resume(chooser, first, second);
        }
      }
      const current = instruction;
      const register = current.register;
      instruction = current.next;
      switch (current.operation) {
        case Operation.Unit:
          at = at < text.length && text.charCodeAt(at) === current.number ? at + 1 : -1;
          break;
        case Operation.Set:
          at = afterMember(current, text, at);
          break;
        case Operation.GreedyRun:
        case Operation.PossessiveRun:
        case Operation.LazyRun:
          at = startRun(trail, current, text, at);
          break;
        case Operation.Choice:
          if (allows(current.guard, text, at)) trail.push(current.id, at, 0);
          else instruction = current.other;
          break;
        case Operation.Remember:
          trail.assign(register, at);
          break;
        case Operation.Close:
          trail.assign(2 * current.number, registers[register]);
          trail.assign(2 * current.number + 1, at);
          trail.assign(contextRegister - 1, current.number);
          break;
        case Operation.CloseForGood:
          registers[2 * current.number] = registers[register];
          registers[2 * current.number + 1] = at;
          break;
        case Operation.Preserve:
          trail.push(RESTORE, 2 * current.number, registers[2 * current.number]);
          trail.push(RESTORE, 2 * current.number + 1, registers[2 * current.number + 1]);
          break;
        case Operation.Unset:
          trail.assign(2 * current.number + 1, -1);
          break;
        case Operation.StartLoop:
          trail.assign(register, 0);
          trail.assign(register + 1, -1);
          break;
        case Operation.GreedyLoop:
        case Operation.LazyLoop: {
          const rounds = registers[register];
          if (rounds >= current.min) {
            if (rounds === current.max || registers[register + 1] === at || !allows(current.guard, text, at)) break;
            if (current.number >= 0 && --this.patience < 0 && this.hasFailed(current.number, at)) {
              at = -1;
              break;
            }
            trail.push(current.id, at, 0);
            if (current.operation === Operation.LazyLoop) break;
          }
          this.startRound(current, at);
          instruction = current.other;
          break;
        }
        case Operation.Barrier:
          trail.assign(register + 1, at);
          trail.setBarrier(register);
          break;
        case Operation.Cut:
          trail.cut(registers[register]);
          break;
        case Operation.CutAndRewind:
          trail.cut(registers[register]);
          at = registers[register + 1];
          break;
        case Operation.Undo:
          trail.undo(registers[register]);
          at = registers[register + 1];
          break;
        case Operation.StepBack: {
          let steps = 0;
          for (; steps < current.max && at > 0; steps++) at = before(text, at);
          at = steps < current.min ? -1 : this.resume(current, at, steps - current.min);
          break;
        }
        case Operation.AtBarrier:
          if (at !== registers[register + 1]) at = -1;
          break;
        case Operation.Primitive:
          at = matchPrimitive(current.node!, text, at, this.position, registers);
          break;
        case Operation.Call:
          this.call(current, at);
          instruction = current.other;
          break;
        case Operation.Return:
          instruction = this.returnFromCall();
          break;
        case Operation.Test:
          if (!this.holds(current, at)) instruction = current.other;
          break;
        case Operation.Code:
          at = this.runCode(current, at);
          break;
        case Operation.Verb:
          this.passVerb(current, at);
          break;
        case Operation.Fail:
          at = -1;
          break;
        case Operation.Succeed:
          if (at >= this.earliestEnd) return at;
          at = -1;
      }
    }
  }

  private checkSignals(): void {
    this.untilSignalCheck = FAILURES_BETWEEN_SIGNAL_CHECKS;
    if (signalWatch.isOn) upper.heedSignals();
  }

  /** Takes the next choice of an instruction. Returns the position to go on from, or -1. */
  private resume(instruction: Instruction, at: number, detail: number): number {
    const text = this.text;
    switch (instruction.operation) {
      case Operation.GreedyRun:
        return shortenRun(this.trail, instruction, text, before(text, at), detail);
      case Operation.LazyRun:
        return lengthenRun(this.trail, instruction, text, afterMember(instruction, text, at), detail - 1);
      case Operation.LazyLoop:
        this.startRound(instruction, at);
        return at;
      case Operation.StepBack:
        if (detail > 0) this.trail.push(instruction.id, after(text, at), detail - 1);
        return at;
      case Operation.Code:
        return this.continueAfter(instruction, detail, this.inner[detail].run(instruction, -1));
      case Operation.Verb:
        this.backtrackIntoVerb(instruction, at);
        return -1;
      default:
        return at;
    }
  }

  private startRound(loop: Instruction, at: number): void {
    const rounds = this.registers[loop.register];
    if (rounds < loop.min || loop.max >= 0) this.trail.assign(loop.register, rounds + 1);
    // A body with a guard cannot be empty, so where it began does not matter.
    if (loop.guard === undefined) this.trail.assign(loop.register + 1, at);
  }

  private hasFailed(loop: number, at: number): boolean {
    const width = this.text.length + 1;
    this.failures ??= new Uint8Array(this.program.memoizedLoops * width);
    if (this.failures[loop * width + at] === 1) return true;
    this.trail.push(MEMOIZE, loop, at);
    return false;
  }

  private call(instruction: Instruction, at: number): void {
    const callRegister = this.program.contextRegister + CALL;
    // Through a lookbehind, a caller can lie further on.
    for (let index = this.context(CALL); index >= 0 && this.calls[index].at >= at;) {
      const caller = this.calls[index];
      if (caller.instruction === instruction && caller.at === at) fail("Infinite recursion in regex");
      index = caller.registers[callRegister];
    }
    this.setContext(CALL, this.calls.push({ instruction, at, registers: this.registers.slice() }) - 1);
  }

  /** The caller gets its groups and loops back. What `\K`, marks and code blocks did stays. */
  private returnFromCall(): Instruction {
    const { instruction, registers } = this.calls[this.context(CALL)];
    const context = this.program.contextRegister;
    for (let register = 2; register < registers.length; register++) {
      if (register !== context + MARK && register !== context + RESULT)
        this.trail.assign(register, registers[register]);
    }
    return instruction.next;
  }

  private holds({ node }: Instruction, at: number): boolean {
    if (node?.kind === "code") return isTrue(this.evaluate(node, at));
    if (node?.kind === "captured") {
      return node.groups.some(
        (index) => index <= this.pattern.compiled.groupCount && this.registers[2 * index + 1] >= 0,
      );
    }
    if (node?.kind !== "recursing" || this.context(CALL) < 0) return false;
    return node.groups.length === 0 || node.groups[0] === this.calls[this.context(CALL)].instruction.number;
  }

  private evaluate(block: CodeBlock, at: number): Value {
    this.trail.push(UNWIND, state.saves.length, 0);
    return runCodeBlock(this.pattern.codes[block.index], this.matchUpTo(at), this.result);
  }

  private runCode(instruction: Instruction, at: number): number {
    const block = instruction.node;
    if (block?.kind !== "code") return -1;
    const value = this.evaluate(block, at);
    if (!block.postponed) {
      this.setContext(RESULT, this.results.push(value) - 1);
      return at;
    }
    if (this.depth >= DEEPEST_POSTPONEMENT) fail("EVAL without pos change exceeded limit in regex");
    const pattern = postponedPattern(value, block.flags);
    const { program } = pattern.compiled.variantFor(this.subject);
    const inner = new Backtracker(program, pattern, this.subject, this.depth + 1);
    inner.prepare(pattern, this.subject, this.position, 0);
    return this.continueAfter(instruction, this.inner.push(inner) - 1, inner.attempt(at, this.result));
  }

  /** After a postponed pattern, which may have other ways to match. */
  private continueAfter(instruction: Instruction, index: number, end: number): number {
    if (end < 0) return -1;
    this.trail.push(instruction.id, end, index);
    this.setContext(RESULT, this.results.push(this.inner[index].result) - 1);
    return end;
  }

  private passVerb(instruction: Instruction, at: number): void {
    const node = instruction.node;
    if (node?.kind !== "verb") return;
    const { verb, name } = node;
    if (name !== undefined && verb !== "SKIP") {
      this.failedName = name;
      this.setContext(MARK, this.marks.push({ name, at, previous: this.context(MARK) }) - 1);
    }
    if (verb === "COMMIT") this.skipTo = this.text.length + 1;
    if (verb !== "MARK" && verb !== "ACCEPT" && verb !== "FAIL") this.trail.push(instruction.id, at, 0);
  }

  private backtrackIntoVerb({ node, register }: Instruction, at: number): void {
    if (node?.kind !== "verb") return;
    if (node.verb === "SKIP") {
      let mark: Mark | undefined = this.marks[this.context(MARK)];
      while (mark !== undefined && mark.name !== node.name) mark = this.marks[mark.previous];
      if (node.name !== undefined && mark === undefined) return;
      this.skipTo = Math.max(this.skipTo, mark?.at ?? at);
      this.failedName = node.name ?? this.failedName;
    }
    this.trail.undo(node.verb === "THEN" && register >= 0 ? this.registers[register] : 0);
  }
}
