/** Contexts for emitted code, and scopes, guards and upper contexts for TypeScript that people write. */
import { closeFramesAbove } from "../control/call.js";
import { fail } from "../control/errors.js";
import { carry, leave, unwind as unwindSaves } from "../control/scope.js";
import { closure } from "../control/subs.js";
import { defer } from "../control/try.js";
import { nativeCode, type Code } from "../values/code.js";
import { sweep } from "../values/lifetime.js";
import { LIST, VOID, type Result, type Value, type Want } from "../values/value.js";
import {
  asContext,
  currentContext,
  isOpen,
  keepContext,
  openBlockContext,
  whenBackIn,
  type BlockKind,
  type ScopeContext,
} from "../control/contexts.js";
import { guardOf, guardScopeWith, type Guard } from "./guards.js";
import { callInPlaceOf, returningFrom, yieldingFrom } from "./upper.js";

/** Opens a block that is a context. `leave` closes it. */
export function enterContext(kind: BlockKind, want: Want = VOID): ScopeContext {
  return openBlockContext(kind, want);
}

/** The innermost context. */
export function here(): ScopeContext {
  return currentContext();
}

/** Runs a function in a block of its own, which ends however the function does. */
export function scope(body: (context: ScopeContext) => Result | void): Result {
  const context = keepContext(openBlockContext("block", LIST));
  try {
    return carry(body(context) ?? undefined);
  } catch (thrown) {
    return context.catch(thrown);
  } finally {
    closeFramesAbove(context.frame);
    sweep();
    unwindSaves(context.height);
    leave();
  }
}

function expectOpen(context: ScopeContext): ScopeContext {
  return isOpen(context) ? context : fail("Context has expired");
}

/** Runs a function when a context ends: by default, when the innermost block does. */
export function reap(cleanup: () => void, context: ScopeContext = here()): void {
  whenBackIn(context, defer, cleanup);
}

/** Runs a function once control is back in a context, so that what it makes `local` lasts until that one ends. */
export function localize(change: () => void, context: ScopeContext): void {
  whenBackIn(context, () => change(), undefined);
}

function expectReachable(context: ScopeContext): ScopeContext {
  let inner: ScopeContext | undefined = here();
  expectOpen(context);
  while (inner !== undefined && inner !== context) inner = inner.parent;
  return inner ?? fail("Cannot target a scope outside of the current stack");
}

/** Returns from the sub or `eval` at or around a context. */
export function unwind(context: ScopeContext, ...values: Value[]): never {
  throw returningFrom(expectReachable(context), values);
}

/** Leaves a context of any kind, with these as its result. */
export function leaveWith(context: ScopeContext, ...values: Value[]): never {
  throw yieldingFrom(expectReachable(context), values, "leaveWith");
}

/** Runs a function in place of the sub at or around a context, as `caller` and `die` see it. */
export function uplevel(context: ScopeContext, body: () => Result): Result {
  return callInPlaceOf(expectReachable(context), closure([], asContext(body)), [], LIST);
}

function blockOf(cleanup: () => void): Code {
  return nativeCode(() => void cleanup());
}

/** An object that runs a function when the last Perl variable lets go of it. Until one holds it, it is a temporary. */
export function guard(cleanup: () => void): Guard {
  return guardOf(blockOf(cleanup));
}

/** Runs a function when the innermost block ends. If it dies, `$Guard::DIED` hears of it, and the program goes on. */
export function scopeGuard(cleanup: () => void): void {
  guardScopeWith(blockOf(cleanup));
}
