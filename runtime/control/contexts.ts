/**
 * The contexts of reflective code: its blocks, loops, subs and evals, as a list from the innermost outwards.
 * A frame's context closes with the frame. A block's closes with its entry on the save stack. Like frames, contexts are
 * used again once they close, unless something has asked to keep them.
 */
import { closeFramesAbove } from "./call.js";
import { fail, type PerlException } from "./errors.js";
import { saveMatch, unwind } from "./scope.js";
import { siteRecord } from "./sites.js";
import { state, type Frame } from "./state.js";
import type { PerlArray } from "../values/array.js";
import type { Body } from "../values/code.js";
import { discard, hold, retainAll } from "../values/lifetime.js";
import { LIST, VOID, type Result, type Value, type Want } from "../values/value.js";
import type { NameList } from "./lexical-names.js";

/** `top` starts a stack: the program's, a coroutine's, or that of a callback such as `DESTROY` or a `sort` block. */
export type ContextKind = "top" | "sub" | "eval" | BlockKind;
export type BlockKind = "block" | "loop" | "given" | "when" | "substitution";

/** Leaves a context early. It holds a count on each value. */
class Departure {
  constructor(
    readonly target: ScopeContext,
    readonly values: Value[],
  ) {}
}

/** An exception that nothing inside the target may catch. */
class Bypass {
  constructor(
    readonly target: ScopeContext,
    readonly exception: PerlException,
  ) {}
}

/** Something that waits for a context to close. */
interface Errand<Operand> {
  action(this: void, operand: Operand): void;
  readonly operand: Operand;
  next: Errand<unknown> | undefined;
}

export class ScopeContext {
  kind: ContextKind = "top";
  want: Want = VOID;
  /** The statement that entered it. For the top of the program, line zero of its file. */
  site = 0;
  /** Its own frame, or the one that it is in. */
  frame: Frame | undefined = undefined;
  /** The lexicals in scope where it was entered. */
  outerNames: NameList | undefined = undefined;
  height = 0;
  /** Counts from the top of its stack, which alone has zero. As in perl, the block of a `given` takes a number of its own. */
  index = 0;
  /** Zero while nothing has asked for its unique identifier. */
  serial = 0;
  /** What waits for it to close, on behalf of the context around it. */
  firstErrand: Errand<unknown> | undefined = undefined;
  lastErrand: Errand<unknown> | undefined = undefined;
  /** The one to use directly inside it, and the one to use in its place while it is open but hidden. */
  inner: ScopeContext | undefined = undefined;
  sibling: ScopeContext | undefined = undefined;
  isInUse = false;
  isKept = false;

  constructor(
    /** The next one out, even on another stack. */
    readonly outer: ScopeContext | undefined,
  ) {}

  /** The next one out on the same stack. */
  get parent(): ScopeContext | undefined {
    return this.kind === "top" ? undefined : this.outer;
  }

  /** Unwinds to here and gives the values that this context was left with. Anything else is thrown on. */
  catch(thrown: unknown): Result {
    if (thrown instanceof Bypass && thrown.target === this) throw thrown.exception;
    if (!(thrown instanceof Departure) || thrown.target !== this) throw thrown;
    closeFramesAbove(this.frame);
    unwind(this.height);
    const { values } = thrown;
    for (let index = 0; index < values.length; index++) discard(hold(values[index]));
    return this.want === LIST ? values : values.at(-1);
  }
}

/** What to throw to leave a context with these values. */
export function departure(target: ScopeContext, values: Value[]): unknown {
  retainAll(values);
  return new Departure(target, values);
}

export function bypass(target: ScopeContext, exception: PerlException): never {
  throw new Bypass(target, exception);
}

/** The innermost context, for as long as it is open. The first to ask makes the top. */
export function innermostContext(): ScopeContext {
  return state.context ?? fill(new ScopeContext(undefined), "top", VOID, 0);
}

/** The innermost context, to keep. */
export function currentContext(): ScopeContext {
  return keepContext(innermostContext());
}

/** Neither it nor those around it will stand for another context later. */
export function keepContext(innermost: ScopeContext): ScopeContext {
  for (let context: ScopeContext | undefined = innermost; context?.isKept === false; context = context.outer) {
    context.isKept = true;
    if (context.outer !== undefined) context.outer.inner = undefined;
  }
  return innermost;
}

function fill(context: ScopeContext, kind: ContextKind, want: Want, site: number): ScopeContext {
  context.isInUse = true;
  context.kind = kind;
  context.want = want;
  context.site = site;
  context.frame = state.frame;
  context.outerNames = state.names;
  context.height = state.saves.length;
  context.serial = 0;
  context.firstErrand = undefined;
  return (state.context = context);
}

function unusedInside(outer: ScopeContext): ScopeContext {
  let context = (outer.inner ??= new ScopeContext(outer));
  while (context.isInUse) context = context.sibling ??= new ScopeContext(outer);
  return context;
}

export function openContext(kind: ContextKind, want: Want, site: number): ScopeContext {
  const outer = innermostContext();
  const { inner } = outer;
  const context = inner !== undefined && inner.isInUse === false ? inner : unusedInside(outer);
  context.index = kind === "top" ? 0 : outer.index + (outer.kind === "given" ? 2 : 1);
  return fill(context, kind, want, site);
}

/** Gives the innermost frame a context. */
export function openFrameContext(frame: Frame, kind: "sub" | "eval"): ScopeContext {
  return (frame.context = openContext(kind, frame.want, frame.site));
}

function runInFrame(body: Body, args: PerlArray, want: Want): Result {
  const context = openFrameContext(state.frame!, "sub");
  try {
    return body(args, want);
  } catch (thrown) {
    return context.catch(thrown);
  }
}

/** Makes the body of a sub a context. */
export function asContext(body: Body): Body {
  return (args, want) => runInFrame(body, args, want);
}

/** Opens a block that is a context. On the save stack, the complement of the floor tells it from other blocks. */
export function openBlockContext(kind: BlockKind | "top", want: Want): ScopeContext {
  state.saves.push(~state.floor);
  saveMatch();
  state.floor = state.temporaries.length;
  return openContext(kind, want, state.site);
}

export function closeContext(context: ScopeContext): void {
  state.context = context.outer;
  state.names = context.outerNames;
  context.isInUse = false;
  if (context.firstErrand !== undefined) runErrands(context.firstErrand);
}

function runErrands(first: Errand<unknown>): void {
  for (let errand: Errand<unknown> | undefined = first; errand !== undefined; errand = errand.next) {
    const { action } = errand;
    action(errand.operand);
  }
}

/** Does something as soon as control is directly in an open context, where it can add to that context's saves. */
export function whenBackIn<Operand>(target: ScopeContext, action: (operand: Operand) => void, operand: Operand): void {
  let child = innermostContext();
  if (child === target) return action(operand);
  while (child.outer !== target) child = child.outer ?? fail("Context has expired");
  const errand = { action, operand, next: undefined };
  if (child.firstErrand === undefined) child.firstErrand = errand;
  else child.lastErrand!.next = errand;
  child.lastErrand = errand;
}

export function isOpen(target: ScopeContext): boolean {
  let context = state.context;
  while (context !== undefined && context !== target) context = context.outer;
  return context !== undefined;
}

/** The sites that have passed `expectReflective` of late, by their low bits. */
const PASSED_MASK = 255;
const passed = new Int32Array(PASSED_MASK + 1);

/** Dies unless the statement's code keeps its blocks. */
export function expectReflective(site: number): void {
  if (passed[site & PASSED_MASK] !== site) checkReflective(site);
}

function checkReflective(site: number): void {
  expectKept(site, "isReflective");
  passed[site & PASSED_MASK] = site;
}

export function expectKept(site: number, mark: "isReflective" | "keepsNames"): void {
  const { [mark]: isKept, file, line } = siteRecord(site);
  if (!isKept && line !== 0) failUnreflective(`the code at ${file} line ${line}`);
}

export function failUnreflective(subject: string): never {
  return fail(`Can't look into ${subject}, which was translated without --reflective`);
}
