/**
 * The contexts of reflective code: its blocks, loops, subs and evals, as a list from the innermost outwards.
 * A frame's context closes with the frame. A block's closes with its entry on the save stack.
 */
import { closeFramesAbove } from "../control/call.js";
import { fail, type PerlException } from "../control/errors.js";
import { saveMatch, unwind } from "../control/scope.js";
import { siteRecord } from "../control/sites.js";
import { state, type Frame } from "../control/state.js";
import { discard, hold, retain } from "../values/lifetime.js";
import { LIST, VOID, type Result, type Value, type Want } from "../values/value.js";
import type { NameList } from "./names.js";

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

export class ScopeContext {
  /** Its own frame, or the one that it is in. */
  readonly frame: Frame | undefined = state.frame;
  /** The lexicals in scope where it was entered. */
  readonly outerNames: NameList | undefined = state.names;
  readonly height: number = state.saves.length;
  /** Counts from the top of its stack. As in perl, the block of a `given` takes a number of its own. */
  readonly index: number;
  /** Zero while nothing has asked for its unique identifier. */
  serial = 0;
  /** What waits for it to close, on behalf of the context around it. */
  afterwards: (() => void)[] | undefined = undefined;

  constructor(
    readonly kind: ContextKind,
    readonly want: Want,
    /** The statement that entered it. For the top of the program, line zero of its file. */
    public site: number,
    /** The next one out, even on another stack. */
    readonly outer: ScopeContext | undefined,
  ) {
    this.index = kind === "top" || outer === undefined ? 0 : outer.index + (outer.kind === "given" ? 2 : 1);
  }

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

export function depart(target: ScopeContext, values: Value[]): never {
  values.forEach(retain);
  throw new Departure(target, values);
}

export function bypass(target: ScopeContext, exception: PerlException): never {
  throw new Bypass(target, exception);
}

/** The innermost context. The first to ask makes the top. */
export function currentContext(): ScopeContext {
  return state.context ?? openTop();
}

function openTop(): ScopeContext {
  return (state.context = new ScopeContext("top", VOID, 0, undefined));
}

/** Gives the innermost frame a context. */
export function openFrameContext(frame: Frame, kind: "sub" | "eval"): ScopeContext {
  return (state.context = frame.context = new ScopeContext(kind, frame.want, frame.site, currentContext()));
}

/** Opens a block that is a context. On the save stack, the complement of the floor tells it from other blocks. */
export function openBlockContext(kind: BlockKind | "top", want: Want): ScopeContext {
  const outer = currentContext();
  state.saves.push(~state.floor);
  saveMatch();
  state.floor = state.temporaries.length;
  return (state.context = new ScopeContext(kind, want, state.site, outer));
}

export function closeContext(context: ScopeContext): void {
  state.context = context.outer;
  state.names = context.outerNames;
  const { afterwards } = context;
  if (afterwards !== undefined) for (let index = 0; index < afterwards.length; index++) afterwards[index]();
}

/** Does something as soon as control is directly in an open context, where it can add to that context's saves. */
export function whenBackIn(target: ScopeContext, action: () => void): void {
  let child = currentContext();
  if (child === target) return action();
  while (child.outer !== target) child = child.outer ?? fail("Context has expired");
  if (child.afterwards === undefined) child.afterwards = [action];
  else child.afterwards.push(action);
}

export function isOpen(target: ScopeContext): boolean {
  let context = state.context;
  while (context !== undefined && context !== target) context = context.outer;
  return context !== undefined;
}

/** Dies unless the statement's code keeps its blocks and names. */
export function expectReflective(site: number): void {
  const { isReflective, file, line } = siteRecord(site);
  if (!isReflective && line !== 0) failUnreflective(`the code at ${file} line ${line}`);
}

export function failUnreflective(subject: string): never {
  return fail(`Can't look into ${subject}, which was translated without --reflective`);
}
