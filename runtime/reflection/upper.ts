/** Acting on a context further out. */
import { closeFramesAbove, codeFor, invoke } from "../control/call.js";
import { callerDetails, placeDetails } from "../control/caller.js";
import { fail } from "../control/errors.js";
import { asPerlException } from "../control/foreign-errors.js";
import { onLeave, unwind } from "../control/scope.js";
import { Frame, state } from "../control/state.js";
import { onLeaveWith, takeOperand } from "../control/undoing.js";
import type { Code } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { release, retain } from "../values/lifetime.js";
import { VOID, type Item, type Result, type Value, type Want } from "../values/value.js";
import { bypass, departure, innermostContext, whenBackIn, type ScopeContext } from "../control/contexts.js";

/** Calls a sub when the context ends. */
export function reapWith(target: ScopeContext, hook: Value): void {
  retain(hook);
  whenBackIn(target, addReaper, hook);
}

function addReaper(hook: Value): void {
  onLeaveWith(typeof hook === "number" ? toText(hook) : hook, runReaper);
}

function runReaper(): void {
  const hook = takeOperand<Exclude<Value, number>>();
  try {
    invoke(codeFor(hook), [], 0, VOID);
  } finally {
    release(hook);
  }
}

/** The sub or `eval` at or around a context. */
export function callAround(start: ScopeContext): ScopeContext | undefined {
  let context: ScopeContext | undefined = start;
  while (context !== undefined && context.kind !== "sub" && context.kind !== "eval") context = context.parent;
  return context;
}

/** What to throw to return from the sub or `eval` at or around a context. */
export function returningFrom(target: ScopeContext, values: Value[]): unknown {
  return departure(callAround(target) ?? fail("Can't return outside a subroutine"), values);
}

/** What to throw to leave a context. `operation` is the name for messages. */
export function yieldingFrom(target: ScopeContext, values: Value[], operation: string): unknown {
  if (target.kind === "substitution") fail(`${operation}() can't target a substitution context`);
  if (target.kind === "top") fail(`${operation}() can't target the top of the stack`);
  return departure(target, values);
}

let lender: Frame | undefined;

/**
 * What to put in `state.frame` just before a call, so that it gets a frame with this parent. The parent's own is open,
 * and replacing that at each call would lose all the frames that wait below it to be used again.
 */
function lenderBelow(parent: Frame | undefined): Frame {
  const { child } = (lender ??= new Frame(undefined));
  if (child === undefined || child.isOpen || child.parent !== parent) lender.child = new Frame(parent);
  return lender;
}

/** Calls a sub in place of the one at or around a context. The frames in between are hidden meanwhile. */
export function callInPlaceOf(start: ScopeContext, code: Code, items: Item[], want: Want): Result {
  const target = callAround(start) ?? fail("Can't uplevel outside a subroutine");
  if (target.kind === "eval") fail("Can't uplevel to an eval frame");
  const { frame, context, site, standIn } = state;
  const replaced = target.frame!;
  const height = state.saves.length;
  let outer = standIn;
  while (outer !== undefined && outer.shown.depth > replaced.depth) outer = outer.outer;
  state.standIn = outer?.shown.depth === replaced.depth ? outer : { shown: replaced, outer };
  state.frame = code.native || code.body === undefined ? replaced.parent : lenderBelow(replaced.parent);
  state.context = target.outer;
  state.site = replaced.site;
  try {
    try {
      return invoke(code, items, 0, want);
    } catch (thrown) {
      closeFramesAbove(replaced.parent);
      unwind(height);
      throw thrown;
    }
  } catch (thrown) {
    return bypass(target, asPerlException(thrown));
  } finally {
    state.frame = frame;
    state.context = context;
    state.site = site;
    state.standIn = standIn;
  }
}

let lastSerial = 0;

/** It names one run of a context, or one pass of a loop. */
export function uniqueIdentifier(target: ScopeContext): string {
  if (target.serial === 0) {
    target.serial = ++lastSerial;
    if (target.kind !== "top") whenBackIn(target, onLeave, () => (target.serial = 0));
  }
  return `${target.index}-${target.serial}`;
}

/** The open context that has this identifier. */
export function contextIdentified(identifier: string): ScopeContext | undefined {
  const dash = identifier.indexOf("-");
  if (dash < 0) fail("UID contains only one part");
  const parts = [identifier.slice(0, dash), identifier.slice(dash + 1)];
  if (!/^\d+$/.test(parts[0])) fail("First UID part is not an unsigned integer");
  if (!/^\d+$/.test(parts[1])) fail("Second UID part is not an unsigned integer");
  const [index, serial] = parts.map(Number);
  let context: ScopeContext | undefined = serial === 0 ? undefined : innermostContext();
  while (context !== undefined && (context.serial !== serial || context.index !== index)) context = context.outer;
  return context;
}

/** The list that `caller` gives, for any context. */
export function describeContext(context: ScopeContext): Value[] {
  const isCall = context.kind === "sub" || context.kind === "eval";
  return isCall ? callerDetails(context.frame!) : placeDetails(context.site, context.want);
}
