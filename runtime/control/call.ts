/** Calls of subs. The arguments of each function here become `@_` as they are, without a copy. */
import { Glob } from "../symbols/glob.js";
import { prepareAutoload } from "../symbols/methods.js";
import { findStash } from "../symbols/stash.js";
import { BORROWED, PerlArray } from "../values/array.js";
import { Code } from "../values/code.js";
import { Counted } from "../values/counted.js";
import { codeOf } from "../values/dereference.js";
import { free, release, retain, sweep } from "../values/lifetime.js";
import { flatten, LIST, SCALAR, toScalar, VOID } from "../values/value.js";
import type { Item, ListOf, Result, Value, Want } from "../values/value.js";
import { fail } from "./errors.js";
import { unwind } from "./scope.js";
import { watchDepth, WATCHED_DEPTH } from "./depth.js";
import { Frame, state } from "./state.js";

/** A glob stands for its sub, as in `name(...)`. */
export type Callee = Glob | Value;

export function codeFor(callee: Callee): Code {
  if (callee instanceof Glob) return callee.slots.code ?? autoloadFor(callee);
  return callee instanceof Code && callee.stash === undefined ? callee : codeOf(callee);
}

function autoloadFor(named: Glob): Code {
  const autoload = findStash(named.packageName)?.findGlob("AUTOLOAD")?.code;
  return prepareAutoload(autoload, named.name) ?? fail(`Undefined subroutine &${named.name} called`);
}

/** What runs in place of a sub that is only declared. */
function definitionOf(stub: Code): Code {
  const named = stub.glob;
  if (named.shortName === "__ANON__") fail("Undefined subroutine called");
  return named.code?.body === undefined ? autoloadFor(named) : named.code;
}

export function borrowed(items: Item[], start: number): PerlArray {
  return new PerlArray(items, start, BORROWED);
}

/** Runs a sub in a frame of its own. With `shared`, `args` is the caller's `@_`. */
export function invoke(callee: Code, args: PerlArray, want: Want, shared: boolean): Result {
  const code = callee.body === undefined ? definitionOf(callee) : callee;
  if (code.native) return invokeNative(code, args, want, shared);
  const frame = new Frame(code, shared ? undefined : args, want);
  state.frame = frame;
  state.floor = state.temporaries.length;
  code.count++;
  if (!shared) args.count = 1;
  code.depth++;
  if (frame.depth >= WATCHED_DEPTH) watchDepth(code, frame.depth);
  let result = code.body!(args, want);
  if (typeof result === "object") {
    if (result === TAIL_CALL) return finishTailCall(frame);
    if (want !== LIST && Array.isArray(result)) result = result.at(-1);
  }
  if (want !== VOID) keepResult(result);
  closeFrame(frame);
  return result;
}

function invokeNative(code: Code, args: PerlArray, want: Want, shared: boolean): Result {
  if (shared) return code.body!(args, want);
  args.count = 1;
  const result = code.body!(args, want);
  if (args.traits !== BORROWED) state.temporaries.push(args);
  return result;
}

/** Sweeps the temporaries of the last statement, and makes the result one of the caller's. */
export function keepResult(result: Result): void {
  const temporaries = state.temporaries;
  if (typeof result !== "object") {
    if (temporaries.length > state.floor) sweep();
  } else if (Array.isArray(result)) {
    result.forEach(retain);
    sweep();
    for (const value of result) if (value instanceof Counted) temporaries.push(value);
  } else if (result instanceof Counted) {
    result.count++;
    sweep();
    temporaries.push(result);
  }
}

export function closeFrame(frame: Frame): void {
  if (state.saves.length > frame.height) unwind(frame.height);
  state.frame = frame.parent;
  state.site = frame.site;
  state.floor = frame.floor;
  state.match = frame.match;
  const { code, args } = frame;
  if (args !== undefined) {
    if (args.count > 1) args.own();
    if (args.traits !== BORROWED) release(args);
  }
  if (code !== undefined) {
    code.depth--;
    if (--code.count === 0) free(code);
  }
}

/** Closes every frame above this one, after an exception. */
export function closeFramesAbove(frame: Frame | undefined): void {
  while (state.frame !== frame && state.frame !== undefined) closeFrame(state.frame);
}

/** Calls a sub from TypeScript. `items` becomes its `@_`. */
export function callCode(code: Code, items: Item[], want: Want): Result {
  return invoke(code, borrowed(items, 0), want, false);
}

/** The callee, then the arguments. */
type Call = [callee: Callee, ...args: ListOf<Item>];

function callWith(parts: Call, want: Want): Result {
  const code = codeFor(parts[0]);
  if (code.constant !== undefined) return code.constant.value;
  return invoke(code, borrowed(flatten(parts), 1), want, false);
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
  return invoke(codeFor(callee), args, want, true);
}

/** What a body returns to ask for `pendingCall`. */
const TAIL_CALL: Value[] = [];
let pendingCall: { code: Code; args: PerlArray } | undefined;

/** `goto &name`: the body returns what this gives. */
export function tailCall(callee: Callee, args: PerlArray): Result {
  const named = callee instanceof Glob ? callee.ensureCode() : codeOf(callee, true);
  const code = named.body === undefined ? tailDefinitionOf(named) : named;
  code.count++;
  args.own().count++;
  pendingCall = { code, args };
  return TAIL_CALL;
}

function tailDefinitionOf(stub: Code): Code {
  const { glob } = stub;
  const autoload = findStash(glob.packageName)?.findGlob("AUTOLOAD")?.code;
  if (glob.code?.body === undefined && autoload?.body === undefined) fail(`Goto undefined subroutine &${glob.name}`);
  return definitionOf(stub);
}

/** A loop, so that a chain of tail calls takes no stack. */
function finishTailCall(first: Frame): Result {
  for (let frame = first; ;) {
    const { code, args } = pendingCall!;
    sweep();
    closeFrame(frame);
    if (code.native) {
      state.temporaries.push(code, args);
      return code.body!(args, frame.want);
    }
    // The new frame takes over the counts that `tailCall` raised.
    state.frame = frame = new Frame(code, args, frame.want);
    state.floor = state.temporaries.length;
    code.depth++;
    const result = code.body!(args, frame.want);
    if (result === TAIL_CALL) continue;
    const kept = frame.want === LIST ? result : toScalar(result);
    keepResult(kept);
    closeFrame(frame);
    return kept;
  }
}
