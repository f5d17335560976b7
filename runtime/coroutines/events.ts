/** Timers and promises that threads wait for, and the way back from Node's event loop to the scheduler. */
import { launching } from "../control/program-state.js";
import { lifeOfProcess } from "../host/c-library.js";
import { clearImmediate, process, setImmediate } from "../host/node.js";
import { flushAllHandles } from "../io/lifecycle.js";
import { collectArrivals, relayArrivals } from "../system/signal-catcher.js";
import { heedSignals, isSignalDue } from "../system/signals.js";
import { pause } from "../system/waits.js";
import { isBuried, runFromEventLoop } from "./driver.js";
import { DEADLOCK, fatalThread, helperThread } from "./idle.js";
import { readiness, ready } from "./ready-queue.js";
import { TimerHeap, type Timer } from "./timer-heap.js";

/** Something that only the event loop can bring about. */
export interface Expectation {
  /** The event loop cannot run, and nothing else can either. */
  refuse(): void;
}

/** What `setTimeout` takes at most. */
const LONGEST_DELAY = 2 ** 31 - 1;

let timers: TimerHeap | undefined;
const expectations = new Set<Expectation>();
let alarm: NodeJS.Timeout | undefined;
let wakeUp: NodeJS.Immediate | undefined;

export function hasEvents(): boolean {
  return expectations.size > 0 || (timers !== undefined && timers.size > 0);
}

export function startTimer(timer: Timer): void {
  (timers ??= new TimerHeap()).add(timer);
  if (readiness.isUnattended) wakeEventLoop();
}

export function stopTimer(timer: Timer): void {
  timers?.remove(timer);
}

export function expect(expectation: Expectation): void {
  expectations.add(expectation);
}

export function stopExpecting(expectation: Expectation): void {
  expectations.delete(expectation);
}

/** False if none was due. */
export function fireDueTimers(): boolean {
  const due = timers?.takeDue(performance.now()) ?? [];
  for (const timer of due) timer.fire();
  return due.length > 0;
}

/** Asked now and then while threads are busy, so that they starve neither timers nor promises. */
export function isTimeForEventLoop(): boolean {
  fireDueTimers();
  return expectations.size > 0 && !isBuried();
}

/** The event loop cannot run on top of a buried thread, but time passes without it. */
export function waitWithoutEventLoop(): void {
  const next = timers?.earliest;
  if (next !== undefined) pause(Math.max(0, next.time - performance.now()) / 1000);
  else for (const expectation of expectations) expectation.refuse();
}

function resume(): void {
  if (lifeOfProcess.isOver) return;
  clearTimeout(alarm);
  clearImmediate(wakeUp);
  alarm = wakeUp = undefined;
  process.off("beforeExit", reportDeadlock);
  fireDueTimers();
  try {
    runFromEventLoop();
  } catch (thrown) {
    // Only a program can end. Where TypeScript is in charge, that is for it to decide.
    flushAllHandles();
    throw thrown instanceof Error ? thrown : new Error("A coroutine called exit, or died and nothing caught it");
  }
}

/** Node has nothing left that could settle the promises. */
function reportDeadlock(): void {
  ready(fatalThread(DEADLOCK));
}

export function wakeEventLoop(): void {
  wakeUp ??= setImmediate(resume);
}

/** The handlers run in a thread of their own, since all others are waiting. */
function wakeForSignals(): void {
  collectArrivals();
  if (isSignalDue()) ready(helperThread(() => void heedSignals()));
}

export function handOverToEventLoop(): void {
  readiness.isUnattended = true;
  if (launching.isProgram) {
    relayArrivals(wakeForSignals);
    wakeForSignals();
  }
  const next = timers?.earliest;
  clearTimeout(alarm);
  if (readiness.count > 0) wakeEventLoop();
  else if (next !== undefined)
    alarm = setTimeout(resume, Math.min(LONGEST_DELAY, Math.ceil(next.time - performance.now())));
  if (launching.isProgram) process.off("beforeExit", reportDeadlock).once("beforeExit", reportDeadlock);
  else flushAllHandles();
}
