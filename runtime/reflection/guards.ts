/** Guards: cleanups whose errors are reported and never thrown, and that leave `$@` alone. */
import { callCode, closeFrame, openFrame } from "../control/call.js";
import { blessInto } from "../control/destructors.js";
import { evalError, hooks, warn } from "../control/errors.js";
import { attempt, clearError, INTERNAL, recover } from "../control/eval.js";
import { state } from "../control/state.js";
import { onLeaveWith, takeOperand } from "../control/undoing.js";
import { findGlob } from "../symbols/glob.js";
import { stashNamed, type Stash } from "../symbols/stash.js";
import { nativeCode, type Code } from "../values/code.js";
import { toPerlString } from "../values/coerce.js";
import type { Counted } from "../values/counted.js";
import { codeOf } from "../values/dereference.js";
import { PerlHash } from "../values/hash.js";
import { release, retain, sweep, temporary } from "../values/lifetime.js";
import { Scalar, ScalarReference } from "../values/scalar.js";
import { VOID, type Result } from "../values/value.js";

/** What `$Guard::DIED` does by default. */
export function warnOfError(): Result {
  return warn(toPerlString(evalError().value));
}

function report(): Result {
  const handler = findGlob("Guard::DIED")?.value;
  return handler === undefined ? warnOfError() : callCode(codeOf(handler), [], VOID);
}

/** Runs the block as `attempt` would, but with no closure, and gives up the guard's count on it. */
function runGuard(block: Code): void {
  const error = evalError().scalar;
  const earlier = error.value;
  const hook = hooks.__DIE__;
  const { frame: outer, jumpTarget } = state;
  retain(earlier);
  clearError();
  hooks.__DIE__ = state.jumpTarget = undefined;
  const frame = openFrame(undefined, VOID);
  frame.evaluation = INTERNAL;
  try {
    callCode(block, [], VOID);
    if (state.temporaries.length > state.floor) sweep();
    closeFrame(frame);
  } catch (thrown) {
    error.set(recover(outer, thrown, false).value);
    attempt(report);
  } finally {
    state.jumpTarget = jumpTarget;
    hooks.__DIE__ ??= hook;
    if (earlier !== "" || error.stored !== "") error.set(earlier);
    release(earlier);
  }
  release(block);
}

/** The latest of the guards that are armed. They are linked, so that global destruction finds those that remain. */
let latest: Guard | undefined;

/** A blessed scalar reference that runs its block when the last reference to it goes. */
export class Guard extends ScalarReference {
  private older: Guard | undefined = latest;
  private newer: Guard | undefined = undefined;

  constructor(private block: Code | undefined) {
    super(new Scalar(undefined, 0));
    if (latest !== undefined) latest.newer = this;
  }

  /** The block will not run. */
  cancel(): void {
    release(this.disarm());
  }

  private disarm(): Code | undefined {
    const { block, older, newer } = this;
    if (block === undefined) return undefined;
    if (older !== undefined) older.newer = newer;
    if (newer === undefined) latest = older;
    else newer.older = older;
    this.block = this.older = this.newer = undefined;
    return block;
  }

  override dispose(toLower: Counted[]): void {
    if (this.target.stored !== undefined) super.dispose(toLower);
    const block = this.disarm();
    if (block !== undefined) runGuard(block);
  }
}

function runRemaining(): Result {
  for (let guard = latest; guard !== undefined; guard = latest) guard.dispose([]);
  return undefined;
}

let guardClass: Stash | undefined;

/** Also makes an object that lasts until global destruction, and runs the remaining guards then. */
function makeGuardClass(): Stash {
  const remaining = stashNamed("Guard::Remaining");
  remaining.glob("DESTROY").setCode(nativeCode(runRemaining));
  retain(blessInto(new PerlHash(), remaining));
  return stashNamed("Guard");
}

export function guardOf(block: Code): Guard {
  block.count++;
  latest = new Guard(block);
  return temporary(blessInto(latest, (guardClass ??= makeGuardClass())));
}

export function guardScopeWith(block: Code): void {
  block.count++;
  onLeaveWith(block, runScopeGuard);
}

function runScopeGuard(): void {
  runGuard(takeOperand<Code>());
}
