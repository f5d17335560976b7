/** How threads start and end. */
import { closeFramesAbove, invoke } from "../control/call.js";
import { fail } from "../control/errors.js";
import { unwind } from "../control/scope.js";
import { State, state } from "../control/state.js";
import type { Stash } from "../symbols/stash.js";
import { exit, reportEnding } from "../units/program.js";
import { BORROWED, PerlArray } from "../values/array.js";
import type { Body, Code } from "../values/code.js";
import { codeOf } from "../values/dereference.js";
import { discard, release, retain, sweep } from "../values/lifetime.js";
import { LIST, toList, type Result, type Value } from "../values/value.js";
import { resumed } from "./continuation.js";
import { abandonBuried } from "./driver.js";
import { ready } from "./ready-queue.js";
import { schedule, scheduler, stop } from "./scheduler.js";
import { callAside, exchangeContents, visit } from "./switching.js";
import { Thread } from "./thread.js";

/** A copy of the values, with a count on it. */
export function keptList(values: Value[]): PerlArray {
  const list = new PerlArray(values.slice(), 0, BORROWED).own();
  list.count = 1;
  return list;
}

/** Its object is a temporary. */
export function newThread(stash: Stash, isScheduled: boolean, body: Body, values: Value[] = []): Thread {
  const thread = new Thread(stash, isScheduled);
  thread.body = body;
  thread.args = keptList(values);
  return thread;
}

/** The body of a thread whose first argument is the sub to call with the others. */
export function callFirst(args: PerlArray): Result {
  return invoke(codeOf(args.get(0)), args.items.slice(), 1, LIST);
}

/** The bottom of every context but the main one. It does not return. */
export function runThread(): void {
  const thread = scheduler.active;
  const { body, args } = thread;
  thread.body = thread.args = undefined;
  state.saves.push(args!);
  try {
    resumed();
    const result = body!(args!, LIST);
    if (thread.isScheduled) terminate(toList(result));
    exit(0);
  } catch (thrown) {
    endProgram(thrown);
  }
}

function unwindStacks(): void {
  state.jumpTarget = undefined;
  closeFramesAbove(undefined);
  unwind(0);
  state.floor = 0;
  sweep();
}

/** An `exit`, or a `die` that nothing caught: the main context goes on with the `END` blocks. */
function endProgram(thrown: unknown): void {
  let status = reportEnding(thrown);
  for (let isUnwound = false; !isUnwound;) {
    try {
      unwindStacks();
      isUnwound = true;
    } catch (another) {
      status = reportEnding(another);
    }
  }
  const { main, mainContext } = scheduler;
  abandonBuried();
  scheduler.running.isOver = scheduler.current.isZombie = true;
  // As in Coro, the scopes that the main program is in are not left.
  mainContext.stacks = new State();
  mainContext.isOver = main.isZombie = main.mustEnd = false;
  mainContext.rest = [mainContext.rest, () => exit(status)];
  main.context = mainContext;
  main.exception = main.surroundings = undefined;
  main.object.count++;
  scheduler.holder = scheduler.active;
  scheduler.target = main;
  scheduler.targetBecomesCurrent = true;
  stop();
}

/** Undoes every `swap_sv` of a thread. */
export function forgetSwaps(thread: Thread): void {
  for (const pair of thread.surroundings?.swaps.splice(0).toReversed() ?? []) {
    if (thread === scheduler.active) exchangeContents(...pair);
    pair.forEach(discard);
  }
}

/** Makes a zombie of a thread whose stacks are empty, and tells those who watch it, the latest first. */
function finish(thread: Thread): void {
  const { watchers = [], args, exception, line, status } = thread;
  thread.isZombie = true;
  thread.isNew = thread.mustEnd = false;
  thread.watchers = thread.body = thread.args = thread.exception = thread.line = undefined;
  forgetSwaps(thread);
  line?.giveUp();
  release(args);
  release(exception);
  for (const watcher of watchers.reverse()) {
    if (watcher instanceof Thread) ready(watcher);
    else callAside(watcher, status?.values() ?? []);
    release(watcher instanceof Thread ? watcher.object : watcher);
  }
}

export function setStatus(thread: Thread, values: Value[]): void {
  const old = thread.status;
  thread.status = keptList(values);
  thread.mustEnd = !thread.isZombie;
  discard(old);
}

/** Ends the current thread from within, so its cleanup may block. It returns only if that has to wait for a visit to end. */
export function terminate(values: Value[]): void {
  setStatus(scheduler.current, values);
  endIfCancelled();
}

export function endIfCancelled(): void {
  const thread = scheduler.current;
  if (!thread.mustEnd || scheduler.visits > 0) return;
  thread.mustEnd = false;
  unwindStacks();
  finish(thread);
  sweep();
  scheduler.running.isOver = true;
  schedule();
}

/** Ends a thread that does not run, on its own stacks. */
export function drop(thread: Thread): void {
  if (thread.isZombie) return;
  const { context } = thread;
  thread.isZombie = true;
  if (context !== undefined) {
    visit(thread, context, unwindStacks);
    context.isOver = true;
    thread.context = undefined;
    if (context !== scheduler.mainContext) context.dispose();
  }
  finish(thread);
}

export function cancel(thread: Thread, values: Value[]): void {
  setStatus(thread, values);
  if (thread === scheduler.current) return endIfCancelled();
  if (thread.isRunning && !thread.isZombie) fail("FATAL: tried to destroy currently running coroutine");
  drop(thread);
  // The cleanup may have cancelled this thread in turn.
  endIfCancelled();
}

/** The thread ends itself when it next runs. */
export function cancelSafely(thread: Thread, values: Value[]): void {
  if (thread.isZombie || thread.isNew) return cancel(thread, values);
  if (thread.context === undefined) fail("coro outside an SLF function, unable to cancel at this time, caught");
  if (thread.context.burials > 0) fail("coro inside C callback, unable to cancel at this time, caught");
  setStatus(thread, values);
  ready(thread);
}

export function throwInto(thread: Thread, exception: Value): void {
  retain(exception);
  discard(thread.exception);
  thread.exception = exception;
}

export function watch(thread: Thread, watcher: Thread | Code): void {
  retain(watcher instanceof Thread ? watcher.object : watcher);
  (thread.watchers ??= []).push(watcher);
}

export function join(thread: Thread): Value[] {
  if (thread.status === undefined) watch(thread, scheduler.current);
  while (thread.status === undefined) schedule();
  return thread.status.values();
}
