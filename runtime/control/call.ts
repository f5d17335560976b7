/** Calls of subs. The arguments of each function here become `@_` as they are, without a copy. */
import { closeContext, openBlockContext } from "./contexts.js";
import { copyOfArguments, localizedArguments } from "../symbols/arguments-glob.js";
import { Glob } from "../symbols/glob.js";
import { prepareAutoload } from "../symbols/methods.js";
import { findStash } from "../symbols/stash.js";
import { BORROWED, PerlArray } from "../values/array.js";
import type { Code } from "../values/code.js";
import type { Counted } from "../values/counted.js";
import { codeOf } from "../values/dereference.js";
import { free, release, retainAll, sweep, temporary } from "../values/lifetime.js";
import { destructors, passTemporaries, sweepLastStatement } from "../values/passed.js";
import { flatten, isFlat, LIST, SCALAR, toScalar, VOID } from "../values/value.js";
import type { Item, ListOf, Result, Value, Want } from "../values/value.js";
import { fail } from "./errors.js";
import type { JumpTarget } from "./jumps.js";
import { enter, leave, leaveBlocksAbove, unwind } from "./scope.js";
import { watchDepth, WATCHED_DEPTH } from "./depth.js";
import { countSteps } from "./renewal.js";
import { Frame, state } from "./state.js";
import { onLeaveWith, takeOperand } from "./undoing.js";

/** A glob stands for its sub, as in `name(...)`. */
export type Callee = Glob | Value;

export function codeFor(callee: Callee): Code {
  // Any other value has no such property, and V8 finds that out in fewer steps than its type.
  return (callee as Counted | undefined)?.directCode ?? codeInGeneral(callee);
}

function codeInGeneral(callee: Callee): Code {
  return callee instanceof Glob ? autoloadFor(callee) : codeOf(callee);
}

function autoloadOf({ packageName }: Glob): Code | undefined {
  return packageName === "" ? undefined : findStash(packageName)?.findGlob("AUTOLOAD")?.code;
}

function autoloadFor(named: Glob): Code {
  return prepareAutoload(autoloadOf(named), named.name) ?? fail(`Undefined subroutine &${named.name} called`);
}

/** What runs in place of a sub that is only declared. */
function definitionOf(stub: Code): Code {
  const named = stub.glob;
  if (named.shortName === "__ANON__") fail("Undefined subroutine called");
  return named.code?.body === undefined ? autoloadFor(named) : named.code;
}

/** Stands for the parent of the outermost frame. */
const outermost: { child: Frame | undefined } = { child: undefined };

function newFrame(parent: Frame | undefined): Frame {
  return ((parent ?? outermost).child = new Frame(parent));
}

/** Using a closed frame again leaves a call nothing to allocate but its list of arguments. */
export function openFrame(code: Code | undefined, want: Want): Frame {
  const parent = state.frame;
  let frame = parent === undefined ? outermost.child : parent.child;
  if (frame === undefined || frame.isOpen === true) frame = newFrame(parent);
  frame.isOpen = true;
  frame.code = code;
  frame.args = undefined;
  frame.want = want;
  frame.site = state.site;
  frame.height = state.saves.length;
  frame.floor = state.floor;
  // Comparing is cheaper than storing a pointer, and it seldom differs.
  if (frame.match !== state.match) frame.match = state.match;
  state.frame = frame;
  state.floor = state.temporaries.length;
  return frame;
}

const USES_OF_ARGUMENTS = 64;

function renewArguments(frame: Frame, items: Item[]): PerlArray {
  countSteps(USES_OF_ARGUMENTS - Math.max(0, frame.usesLeft));
  frame.usesLeft = USES_OF_ARGUMENTS;
  return (frame.args = borrowed(items, 0));
}

/**
 * Runs a sub whose `@_` is the items from `start` on. This is `openFrame`, `runFrame` and `closeFrame` in one, which is
 * too long for V8 to inline. So it is compiled once and whole, and its callers keep their budget for their own operators.
 */
export function invoke(code: Code, items: Item[], start: number, want: Want): Result {
  // Comparing a flag with `true` takes V8 fewer steps than testing it.
  if (code.native === true || code.body === undefined) return invokeSpecial(code, items, start, want);
  if (destructors.exist === true && state.temporaries.length > state.floor) passTemporaries(items, start);
  const parent = state.frame;
  let frame = parent === undefined ? outermost.child : parent.child;
  if (frame === undefined || frame.isOpen === true) frame = newFrame(parent);
  let { args } = frame;
  if (args === undefined || --frame.usesLeft < 0) args = renewArguments(frame, items);
  args.items = items;
  args.start = frame.firstArgument = start;
  frame.isOpen = true;
  frame.code = code;
  frame.want = want;
  frame.site = state.site;
  frame.height = state.saves.length;
  frame.floor = state.floor;
  if (state.match === undefined) frame.match = undefined;
  else if (frame.match !== state.match) frame.match = state.match;
  state.frame = frame;
  state.floor = state.temporaries.length;
  code.count++;
  code.depth++;
  if (frame.depth >= WATCHED_DEPTH) watchDepth(code, frame.depth);

  let result = code.body!(args, want);

  if (typeof result === "object") {
    if (Array.isArray(result)) {
      if (result === TAIL_CALL) return finishTailCall(frame);
      if (want !== LIST) result = scalarResult(result, want);
    }
    if (want !== VOID) keepResult(result);
  } else if (state.temporaries.length > state.floor && want !== VOID) {
    sweepLastStatement(result);
  }
  if (state.saves.length > frame.height) {
    if (destructors.exist === true && want !== VOID) leaveInnerBlocks(frame, result);
    unwind(frame.height);
  }
  if (args.traits !== BORROWED || frame.context !== undefined || frame.isShared === true) {
    closeFrame(frame);
    return result;
  }
  state.frame = frame.parent;
  state.site = frame.site;
  state.floor = frame.floor;
  if (state.match !== frame.match) state.match = frame.match;
  frame.isOpen = false;
  code.depth--;
  if (--code.count === 0) free(code);
  return result;
}

/** Runs a sub with its caller's `@_`. */
export function invokeSharing(callee: Code, args: PerlArray, want: Want): Result {
  const code = callee.body === undefined ? definitionOf(callee) : callee;
  return code.native ? code.body!(args, want) : runFrame(openFrame(code, want), code, args);
}

function borrowed(items: Item[], start: number): PerlArray {
  const args = new PerlArray(items, start, BORROWED);
  args.count = 1;
  return args;
}

function runFrame(frame: Frame, code: Code, args: PerlArray): Result {
  code.count++;
  code.depth++;
  if (frame.depth >= WATCHED_DEPTH) watchDepth(code, frame.depth);
  const outcome = code.body!(args, frame.want);
  if (outcome === TAIL_CALL) return finishTailCall(frame);
  return closeFrameWith(frame, outcome);
}

/** Closes the frame of a sub or an `eval` whose code has given an outcome, and returns that as its context wants it. */
export function closeFrameWith(frame: Frame, outcome: Result): Result {
  const { want } = frame;
  const result = want === LIST || !Array.isArray(outcome) ? outcome : scalarResult(outcome, want);
  if (want !== VOID) {
    keepResult(result);
    if (destructors.exist === true) leaveInnerBlocks(frame, result);
  }
  closeFrame(frame);
  return result;
}

/** The depth of the latest frame that returned an empty list for a scalar. */
export const emptyReturn = { depth: 0 };

/** An empty list keeps no temporary alive, as the `undef` that stands for it would. */
function scalarResult(list: Value[], want: Want): Value {
  if (list.length > 0) return list[list.length - 1];
  if (want !== VOID && state.temporaries.length > state.floor) sweep();
  emptyReturn.depth = state.frame!.depth;
  return undefined;
}

/** The temporaries of a statement that a `return` leaves go after its blocks, and before the sub's own variables. */
function leaveInnerBlocks(frame: Frame, result: Result): void {
  if (leaveBlocksAbove(frame.height) && state.temporaries.length > state.floor) keepResult(result, false);
}

function invokeSpecial(code: Code, items: Item[], start: number, want: Want): Result {
  if (code.constant !== undefined) return code.constant.value;
  if (code.body === undefined) return invoke(definitionOf(code), items, start, want);
  // A call in tail position leaves a native that switches coroutines nothing to capture.
  if (items.length === start) return code.body(borrowed(items, start), want);
  const args = borrowed(items, start);
  const result = code.body(args, want);
  if (args.traits !== BORROWED) state.temporaries.push(args);
  return result;
}

/** Sweeps the temporaries of the last statement, and makes the result one of the caller's. */
function keepResult(result: Result, mayBeInner: boolean = true): void {
  const temporaries = state.temporaries;
  if (typeof result !== "object") {
    if (temporaries.length > state.floor) sweepLastStatement(result, mayBeInner);
  } else if (Array.isArray(result)) {
    if (temporaries.length === state.floor) return holdAll(result);
    retainAll(result);
    sweepLastStatement(result, mayBeInner);
    for (let index = 0; index < result.length; index++) {
      const value = result[index];
      if (typeof value === "object") temporaries.push(value);
    }
  } else if (temporaries.length !== state.floor + 1 || temporaries[state.floor] !== result) {
    // Otherwise it is the only temporary already.
    result.count++;
    sweepLastStatement(result, mayBeInner);
    temporaries.push(result);
  }
}

function holdAll(values: readonly Value[]): void {
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (typeof value === "object") temporary(value);
  }
}

export function closeFrame(frame: Frame): void {
  if (state.saves.length > frame.height) unwind(frame.height);
  state.frame = frame.parent;
  state.site = frame.site;
  state.floor = frame.floor;
  if (state.match !== frame.match) state.match = frame.match;
  const { code, args, context } = frame;
  if (frame.isShared === false) {
    frame.evaluation = frame.context = undefined;
    if (args !== undefined && args.traits !== BORROWED) frame.args = undefined;
    frame.isOpen = false;
  }
  // Whatever keeps hold of `@_` makes it own its items first.
  if (args !== undefined && args.traits !== BORROWED) release(args);
  if (code !== undefined) {
    code.depth--;
    if (--code.count === 0) free(code);
  }
  if (context !== undefined) closeContext(context);
}

/** Closes every frame above this one, after an exception. */
export function closeFramesAbove(frame: Frame | undefined): void {
  while (state.frame !== frame && state.frame !== undefined) closeFrame(state.frame);
}

/** Opens a block that is a context stack of its own: neither a jump nor Scope::Upper can reach the caller's. */
function enterApart(): void {
  if (state.context === undefined) enter();
  else openBlockContext("top", VOID);
  onLeaveWith(state.jumpTarget, restoreJumpTarget);
  state.jumpTarget = undefined;
}

function restoreJumpTarget(): void {
  state.jumpTarget = takeOperand<JumpTarget | undefined>();
}

/** Makes a call as perl does for a tie, an overloaded operator or a handler. */
export function apart<Outcome>(makeCall: () => Outcome): Outcome {
  if (state.context === undefined && state.jumpTarget === undefined) return makeCall();
  enterApart();
  const outcome = makeCall();
  leave();
  return outcome;
}

/** Calls a sub from TypeScript, as `apart` does. `items` becomes its `@_`. */
export function callCode(code: Code, items: Item[], want: Want): Result {
  if ((state.context === undefined && state.jumpTarget === undefined) || code.native)
    return invoke(code, items, 0, want);
  if (destructors.exist === true) passTemporaries(items);
  enterApart();
  const result = invoke(code, items, 0, want);
  leave();
  return result;
}

/** The callee, then the arguments. */
export type Call = [callee: Callee, ...args: ListOf<Item>];

export function callWith(parts: Call, want: Want): Result {
  const code = codeFor(parts[0]);
  return isFlat<Item>(parts, 1) ? invoke(code, parts, 1, want) : invokeWithLists(code, parts, want);
}

/** The first part is no argument. A list that is all the arguments needs no copy. */
function invokeWithLists(code: Code, parts: ListOf<Item>, want: Want): Result {
  const only = parts[1];
  return parts.length === 2 && Array.isArray(only)
    ? invoke(code, only, 0, want)
    : invoke(code, flatten(parts), 1, want);
}

/** In scalar context. */
export function call(...parts: Call): Value {
  return toScalar(callWith(parts, SCALAR));
}

/** In list context, where a lone value stands for a list of one. */
export function callList(...parts: Call): Result {
  return callWith(parts, LIST);
}

export function callVoid(...parts: Call): void {
  callWith(parts, VOID);
}

/** In a context that is known only at run time. */
export function callIn(want: Want, ...parts: Call): Result {
  return callWith(parts, want);
}

/** `&name` without parentheses. */
export function callSharing(want: Want, callee: Callee, args: PerlArray): Result {
  return invokeSharing(codeFor(callee), args, want);
}

/** What a body returns to ask for `pendingCall`. */
const TAIL_CALL: Value[] = [];
let pendingCall: { code: Code; args: PerlArray } | undefined;

/** `goto &name`: the body returns what this gives. */
export function tailCall(callee: Callee, args: PerlArray): Result {
  if (state.jumpTarget?.kind === "pseudo" && state.jumpTarget.frame === state.frame?.parent && !state.frame?.args)
    fail("Can't goto subroutine from a sort sub (or similar callback)");
  const named = callee instanceof Glob ? callee.ensureCode() : codeOf(callee, true);
  const code = named.body === undefined ? tailDefinitionOf(named) : named;
  code.count++;
  const passed = args.traits !== BORROWED && localizedArguments.has(args) ? copyOfArguments(args) : args.own();
  passed.count++;
  pendingCall = { code, args: passed };
  return TAIL_CALL;
}

function tailDefinitionOf(stub: Code): Code {
  const { glob } = stub;
  if (glob.code?.body === undefined && autoloadOf(glob)?.body === undefined)
    fail(`Goto undefined subroutine &${glob.name}`);
  return definitionOf(stub);
}

/** A loop, so that a chain of tail calls takes no stack. */
function finishTailCall(first: Frame): Result {
  const { want } = first;
  for (let frame = first; ;) {
    const { code, args } = pendingCall!;
    const { site } = state;
    sweep();
    closeFrame(frame);
    // A destructor can have undefined it.
    if (code.body === undefined) fail(`Goto undefined subroutine &${code.name}`);
    if (code.native) {
      state.temporaries.push(code, args);
      return code.body(args, want);
    }
    // The new frame takes over the counts that `tailCall` raised.
    frame = openFrame(code, want);
    frame.args = args;
    frame.firstArgument = args.start;
    code.depth++;
    // A warning is that of the `goto`.
    state.site = site;
    if (frame.depth >= WATCHED_DEPTH) watchDepth(code, frame.depth);
    const result = code.body(args, want);
    if (result !== TAIL_CALL) return closeFrameWith(frame, result);
  }
}
