/**
 * Jumps that JavaScript cannot make with `break`, `continue` or `return`, because a function lies between: out of a
 * sub, an `eval` or a `map` block. They are thrown, and only loops that were converted to catch them can be reached.
 */
import { closeContext, openContext } from "./contexts.js";
import { type PerlArray } from "../values/array.js";
import { toText } from "../values/coerce.js";
import { Code } from "../values/code.js";
import { discard, hold, retain } from "../values/lifetime.js";
import { SCALAR, toList, type Result, type Value } from "../values/value.js";
import { closeFramesAbove, tailCall } from "./call.js";
import { fail, failUnsupported } from "./errors.js";
import { program } from "./program-state.js";
import { enter, leave, onLeave } from "./scope.js";
import { siteRecord } from "./sites.js";
import { state, type Frame } from "./state.js";
import { onLeaveWith, takeOperand } from "./undoing.js";
import { warnByDefault, warnIf } from "./warnings.js";

export type JumpKeyword = "next" | "last" | "redo" | "goto";

/** What is thrown. It shows only if the loop that it was meant for has gone, as that of another coroutine may have. */
class JumpSignal {
  constructor(
    readonly target: JumpTarget,
    readonly keyword: JumpKeyword,
    readonly label: string,
  ) {}

  toString(): string {
    return `a "${`${this.keyword} ${this.label}`.trimEnd()}" did not reach its loop or label`;
  }
}

export class JumpTarget {
  readonly outer: JumpTarget | undefined = state.jumpTarget;
  readonly frame: Frame | undefined = state.frame;
  private readonly openBlocks: number = state.openBlocks;

  constructor(
    readonly kind: "loop" | "labels" | "defer" | "finally" | "pseudo",
    readonly labels: readonly string[],
  ) {
    state.jumpTarget = this;
    onLeaveWith(this, dropTarget);
  }

  /**
   * Unwinds to here and returns the keyword, or the label of a `goto`. Anything else is thrown on. Control has left
   * the `try`, so no cleanup on the way can jump here.
   */
  catch(thrown: unknown): string {
    state.jumpTarget = this.outer;
    if (!(thrown instanceof JumpSignal) || thrown.target !== this) throw thrown;
    closeFramesAbove(this.frame);
    leave(state.openBlocks - this.openBlocks);
    state.jumpTarget = this;
    return thrown.keyword === "goto" ? thrown.label : thrown.keyword;
  }
}

function dropTarget(): void {
  const target = takeOperand<JumpTarget>();
  if (state.jumpTarget === target) state.jumpTarget = target.outer;
}

/** Opens a block for one pass through a loop's body. The label `""` accepts jumps without a label. */
export function enterLoop(...labels: string[]): JumpTarget {
  enter();
  return new JumpTarget("loop", labels);
}

/** Opens a block whose statements have these labels. */
export function enterLabels(...labels: string[]): JumpTarget {
  enter();
  return new JumpTarget("labels", labels);
}

/** Opens a block that no jump may leave. */
export function enterDeferred(keyword: "defer" | "finally"): JumpTarget {
  enter();
  return new JumpTarget(keyword, []);
}

function checkBarrier(target: JumpTarget | undefined, keyword: JumpKeyword): void {
  if (target?.kind === "pseudo" && keyword === "goto") fail(`Can't "goto" out of a pseudo block`);
  if (target?.kind === "defer" || target?.kind === "finally")
    fail(`Can't "${keyword}" out of a "${target.kind}" block`);
}

/** Says that the unit has a jump that leaves a sub, so that the loops of code that is translated later catch it. */
export function strayJump(name: string): void {
  program.strayJumps.add(name);
}

export function enteringConstruct(): void {
  warnByDefault("deprecated", 'Use of "goto" to jump into a construct is deprecated');
}

/** No jump leaves the innermost block, which has a context stack of its own. */
export function barJumps(): JumpTarget {
  if (state.context !== undefined) {
    const top = openContext("top", SCALAR, state.site);
    onLeave(() => closeContext(top));
  }
  return new JumpTarget("pseudo", []);
}

export function jump(keyword: JumpKeyword, label: Value = ""): never {
  throw signalFor(keyword, label);
}

function signalFor(keyword: JumpKeyword, labelValue: Value): JumpSignal {
  if (labelValue instanceof Code && keyword === "goto") tailCallFromBlock();
  const label = toText(labelValue);
  let target = state.jumpTarget;
  while (
    target !== undefined &&
    !((target.kind === "labels") === (keyword === "goto") && target.labels.includes(label))
  ) {
    checkBarrier(target, keyword);
    target = target.kind === "pseudo" ? undefined : target.outer;
  }
  if (keyword !== "goto") {
    for (let frame = state.frame; frame !== undefined && frame !== target?.frame; frame = frame.parent) {
      warnIf("exiting", `Exiting ${frame.code === undefined ? "eval" : "subroutine"} via ${keyword}`);
      if (label === "" && (target === undefined || frame.parent !== target.frame)) checkLoopAt(frame.site, keyword);
    }
  }
  if (target !== undefined) return new JumpSignal(target, keyword, label);
  if (keyword === "goto") fail(label === "" ? "goto must have label" : `Can't find label ${label}`);
  return fail(label === "" ? `Can't "${keyword}" outside a loop block` : `Label not found for "${keyword} ${label}"`);
}

/** A jump without a label must not pass a loop that cannot catch it. */
function checkLoopAt(site: number, keyword: JumpKeyword): void {
  const { isInPlainLoop, file, line } = siteRecord(site);
  if (isInPlainLoop)
    failUnsupported(`A "${keyword}" from a sub that was loaded later than the loop around ${file} line ${line}`);
}

/** Holds a count on each value. */
class ReturnSignal {
  constructor(
    readonly frame: Frame | undefined,
    readonly result: Result,
  ) {}
}

/** `return` inside a `map`, `grep` or substitution. */
export function returnFromSub(result: Result): never {
  toList(result).forEach(retain);
  throw new ReturnSignal(state.frame, result);
}

/** What the sub returns, if that is what was thrown. */
export function returned(thrown: unknown): Result {
  if (!(thrown instanceof ReturnSignal) || thrown.frame !== state.frame) throw thrown;
  for (const value of toList(thrown.result)) discard(hold(value));
  return thrown.result;
}

/** `goto EXPR` in a sub, whose body returns what this gives. */
export function goto(target: Value, args: PerlArray): Result {
  return target instanceof Code ? tailCall(target, args) : jump("goto", target);
}

/** `goto &name` anywhere but in the body of a sub. */
export function tailCallFromBlock(): never {
  const { frame, jumpTarget } = state;
  if (jumpTarget !== undefined && jumpTarget.frame === frame) {
    if (jumpTarget.kind === "pseudo") fail("Can't goto subroutine outside a subroutine");
    checkBarrier(jumpTarget, "goto");
  }
  const inside = frame?.evaluation?.kind;
  if (inside === "block" || inside === "string") fail(`Can't goto subroutine from an eval-${inside}`);
  return fail(
    `Can't goto subroutine ${frame?.code === undefined ? "outside a subroutine" : "from a sort sub (or similar callback)"}`,
  );
}
