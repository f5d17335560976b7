/**
 * The loop that runs continuations, innermost rest first, and switches when one suspends.
 *
 * One such loop is at the bottom of the JavaScript stack. A context that suspends under a frame that cannot be captured
 * is buried: that frame stays, and another loop starts on top of it. What was captured can run in any loop, but only the
 * topmost can return into its frame. A context that reaches a deeper one is stuck until the loops above have ended.
 */
import { die, evalError } from "../control/errors.js";
import { launching } from "../control/program-state.js";
import { discard, free, hold, release } from "../values/lifetime.js";
import { Context } from "./context.js";
import { flight, resumed, SUSPENDED, SUSPENDED_IN_PLACE, takeRests, type Rest } from "./continuation.js";
import { handOverToEventLoop, hasEvents, isTimeForEventLoop } from "./events.js";
import { BURIED_DEADLOCK, fatalThread, whenIdle } from "./idle.js";
import { endIfCancelled, runThread } from "./lifecycle.js";
import { readiness, ready, takeReady } from "./ready-queue.js";
import { scheduler } from "./scheduler.js";
import { switchIn, switchOut } from "./switching.js";
import type { Thread } from "./thread.js";

/** A loop that runs on top of a buried context. */
interface Burial {
  readonly context: Context;
  readonly outer: Burial | undefined;
  /** Stands in the continuation for the frames on the JavaScript stack. */
  readonly marker: Rest;
  stuck: Stuck | undefined;
}

interface Stuck {
  readonly current: Thread;
  readonly active: Thread;
  readonly outcome: unknown;
  readonly hasFailed: boolean;
  /** Whether it was made ready meanwhile, which counts for when it next blocks. */
  wasReadied: boolean;
}

/** Thrown through the frames of a buried context that will never run again. */
const ABANDONED = { signal: "abandoned" };

/** A context that stays stuck for so many switches is taken to be waited for by those that keep it so. */
const MOST_SWITCHES_WHILE_STUCK = 5_000_000;
const SWITCHES_BETWEEN_POLLS = 1024;

const stack = { top: undefined as Burial | undefined, stuckCount: 0, switchesWhileStuck: 0, switches: 0 };

/**
 * Runs a whole program as the main thread, once the caller has returned to Node. It may end later, from the event loop.
 * Outside a microtask, V8 works out a message with its place for each `throw`, which makes `die` two or three times as slow.
 */
export function launch(program: () => void): void {
  launching.isProgram = true;
  queueMicrotask(() => {
    const result: unknown = Reflect.apply(program, true, []);
    if (result === SUSPENDED) runFromEventLoop();
  });
}

/** Runs threads until all wait for the event loop. */
export function runFromEventLoop(): void {
  readiness.isUnattended = false;
  attachRests();
  drive(undefined);
  handOverToEventLoop();
  resumed();
}

export function isBuried(): boolean {
  return stack.top !== undefined;
}

export function hasStuckThread(): boolean {
  return stack.stuckCount > 0;
}

export function abandonBuried(): void {
  for (let burial = stack.top; burial !== undefined; burial = burial.outer) burial.context.isOver = true;
}

function returnToFrames(): never {
  throw new Error("The frames of a buried coroutine were resumed as a continuation");
}

export function bury(): unknown {
  const { running: context } = scheduler;
  const marker: Rest = [context.rest, returnToFrames];
  const burial: Burial = { context, outer: stack.top, marker, stuck: undefined };
  const { isUnattended } = readiness;
  context.rest = marker;
  attachRests();
  stack.top = burial;
  context.burials++;
  readiness.isUnattended = false;
  try {
    drive(burial);
  } finally {
    stack.top = burial.outer;
    context.burials--;
    if (burial.stuck !== undefined) stack.stuckCount--;
    if (isUnattended) handOverToEventLoop();
  }
  return resumed();
}

function attachRests(): void {
  const { running } = scheduler;
  running.rest = takeRests(running.rest);
}

function putBack(rest: Rest): void {
  const { running } = scheduler;
  if (rest[0] !== running.rest) rest[0] = running.rest;
  running.rest = rest;
}

/** Starts with a switch. Returns when its own buried frames are due, or the event loop is. */
function drive(burial: Burial | undefined): void {
  do {
    if (burial !== undefined && burial.context.isOver && burial.context !== scheduler.mainContext) throw ABANDONED;
    if (burial?.stuck !== undefined && scheduler.target === undefined) unstick(burial, burial.stuck);
    else switchToNext();
  } while (!runRests(burial));
}

/** False if the running context has stopped for another. */
function runRests(burial: Burial | undefined): boolean {
  for (;;) {
    const context = scheduler.running;
    const { rest } = context;
    if (rest === undefined) return true;
    const resume = rest[1];
    if (resume === returnToFrames && rest !== burial?.marker) return getStuck(rest);
    context.rest = rest[0];
    if (resume === returnToFrames) return true;
    try {
      const result = resume.call(false, rest);
      if (typeof result === "symbol" && (result === SUSPENDED_IN_PLACE || result === SUSPENDED)) {
        if (result === SUSPENDED) attachRests();
        else putBack(rest);
        return false;
      }
      flight.outcome = result;
    } catch (thrown) {
      if (thrown === ABANDONED) return false;
      flight.outcome = thrown;
      flight.hasFailed = true;
    }
  }
}

function getStuck(marker: Rest): false {
  let burial = stack.top!;
  while (burial.marker !== marker) burial = burial.outer!;
  const { current, active } = scheduler;
  current.object.count++;
  burial.stuck = { current, active, outcome: flight.outcome, hasFailed: flight.hasFailed, wasReadied: false };
  if (stack.stuckCount++ === 0) stack.switchesWhileStuck = 0;
  scheduler.holder = active;
  return false;
}

function unstick(burial: Burial, { current, active, outcome, hasFailed, wasReadied }: Stuck): void {
  burial.stuck = undefined;
  stack.stuckCount--;
  stack.switchesWhileStuck = 0;
  if (wasReadied) ready(current);
  switchTo(active, current);
  flight.outcome = outcome;
  flight.hasFailed = hasFailed;
}

/** Notes that a thread was ready, if it is stuck. */
function defersTurn(thread: Thread): boolean {
  for (let burial = stack.top; burial !== undefined; burial = burial.outer)
    if (burial.stuck?.current === thread) return (burial.stuck.wasReadied = true);
  return false;
}

/** The ready thread whose turn it is, with a count on it. */
export function takeRunnable(): Thread | undefined {
  for (let thread = takeReady(); thread !== undefined; thread = takeReady()) {
    const isUnderWay = thread.context?.rest !== undefined && thread.isZombie === false;
    if (isUnderWay && thread.isSuspended === false && stack.stuckCount === 0) return thread;
    const isIdleHost = thread === scheduler.host && (thread.context ?? scheduler.running).rest === undefined;
    const isEmpty = thread.context === undefined && thread.body === undefined && thread !== scheduler.current;
    if (!(
      thread.isZombie ||
      thread.isSuspended ||
      isIdleHost ||
      isEmpty ||
      (stack.stuckCount > 0 && defersTurn(thread))
    ))
      return thread;
    discard(thread.object);
  }
  return undefined;
}

/** With a count on it. */
function chooseNext(): Thread {
  if (stack.stuckCount > 0 && ++stack.switchesWhileStuck === MOST_SWITCHES_WHILE_STUCK)
    return counted(fatalThread(BURIED_DEADLOCK));
  if (++stack.switches === SWITCHES_BETWEEN_POLLS) {
    stack.switches = 0;
    if (hasEvents() && isTimeForEventLoop()) return counted(scheduler.host);
  }
  for (;;) {
    const next = takeRunnable();
    if (next !== undefined) return next;
    const idle = whenIdle();
    if (idle !== undefined) return counted(idle);
  }
}

function counted(thread: Thread): Thread {
  thread.object.count++;
  return thread;
}

function start(): unknown {
  return Reflect.apply(runThread, true, []);
}

function end(): unknown {
  return Reflect.apply(endIfCancelled, true, []);
}

function throwException(): never {
  const thread = scheduler.active;
  const { exception, line } = thread;
  thread.exception = thread.line = undefined;
  line?.giveUp();
  release(hold(exception));
  evalError().set(exception);
  return die(exception);
}

function switchToNext(): void {
  const { target, targetBecomesCurrent } = scheduler;
  const next = target ?? chooseNext();
  if (target !== undefined || !switchPlainly(next)) {
    scheduler.target = undefined;
    switchTo(next, target === undefined || targetBecomesCurrent ? next : undefined);
  }
  flight.outcome = undefined;
  flight.hasFailed = false;
  if (next.mustEnd === true || next.exception !== undefined) {
    const { running } = scheduler;
    running.rest = [running.rest, next.mustEnd ? end : throwException];
  }
}

/** What `switchTo` comes to between two threads that are under way and have nothing special. False for any others. */
function switchPlainly(next: Thread): boolean {
  const own = scheduler;
  const { active, running: left } = own;
  const { context } = next;
  if (context === undefined || own.holder !== undefined || own.current !== active || active === next) return false;
  if (next.surroundings !== undefined || active.surroundings !== undefined) return false;
  if (own.measuresTimes === true || left.isOver === true) return false;
  active.context = left;
  active.isRunning = active.isNew = false;
  next.context = undefined;
  next.isRunning = true;
  next.uses++;
  own.current = own.active = next;
  own.running = context;
  left.handOverTo(context);
  if (--active.object.count === 0) free(active.object);
  return true;
}

/** Takes over a count on `current`, the thread that is to be `$Coro::current`. */
function switchTo(next: Thread, current: Thread | undefined): void {
  const { running: left, current: previous } = scheduler;
  const holder = scheduler.holder ?? previous;
  scheduler.holder = undefined;
  if (holder !== next || next.context !== undefined) {
    switchOut(holder);
    if (current !== undefined) scheduler.current = current;
    next.uses++;
    switchIn(next, next.context ?? firstContext(next));
    if (left.isOver) {
      if (holder.context === left) holder.context = undefined;
      if (left !== scheduler.mainContext) left.dispose();
    }
  }
  if (current !== undefined && --previous.object.count === 0) free(previous.object);
}

function firstContext(thread: Thread): Context {
  const context = new Context();
  context.rest = [undefined, start];
  thread.isNew = false;
  return context;
}
