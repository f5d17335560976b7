/** Taking the running context out and putting another in. */
import { callCode } from "../control/call.js";
import { warn } from "../control/errors.js";
import { attempt } from "../control/eval.js";
import { process } from "../host/node.js";
import type { Code } from "../values/code.js";
import type { Referent } from "../values/counted.js";
import { ScalarReference } from "../values/scalar.js";
import { VOID, type Item } from "../values/value.js";
import type { Context } from "./context.js";
import { scheduler } from "./scheduler.js";
import { Surroundings, type Thread } from "./thread.js";

/** What says who holds a variable, and so stays with it. */
const IDENTITY = new Set(["count", "stash", "details"]);

export function exchangeContents(first: Referent, second: Referent): void {
  if (first instanceof ScalarReference && second instanceof ScalarReference) {
    [first.target.stored, second.target.stored] = [second.target.stored, first.target.stored];
    return;
  }
  for (const [field, value] of Object.entries(first)) {
    if (IDENTITY.has(field)) continue;
    Reflect.set(first, field, Reflect.get(second, field));
    Reflect.set(second, field, value);
  }
}

/** For a callback that has no caller to die to, and that must not switch. */
export function callAside(code: Code, items: Item[]): void {
  scheduler.visits++;
  try {
    const failure = attempt(() => callCode(code, items, VOID));
    if (failure !== undefined) warn(failure.value);
  } finally {
    scheduler.visits--;
  }
}

/** A thread's times have the clocks subtracted while it runs. */
export function addClocks(thread: Thread, sign: 1 | -1): void {
  const surroundings = (thread.surroundings ??= new Surroundings());
  const { user, system } = process.cpuUsage();
  surroundings.realSeconds += (sign * performance.now()) / 1e3;
  surroundings.processorSeconds += (sign * (user + system)) / 1e6;
}

function unwindSurroundings({ winders, swaps }: Surroundings): void {
  for (const { side, code } of winders.toReversed()) if (side === "leave") callAside(code, []);
  for (const [first, second] of swaps.toReversed()) exchangeContents(first, second);
}

function windSurroundings({ winders, swaps }: Surroundings): void {
  for (const [first, second] of swaps) exchangeContents(first, second);
  for (const { side, code } of winders) if (side === "enter") callAside(code, []);
}

/** Puts the running context into a thread. `switchIn` must follow at once. */
export function switchOut(holder: Thread): void {
  const { running, active } = scheduler;
  if (active.surroundings !== undefined) unwindSurroundings(active.surroundings);
  if (scheduler.measuresTimes) addClocks(active, 1);
  holder.context = running;
  holder.isRunning = holder.isNew = false;
}

export function switchIn(thread: Thread, context: Context): void {
  thread.context = undefined;
  thread.isRunning = true;
  scheduler.active = thread;
  if (scheduler.running !== context) scheduler.running.handOverTo(context);
  scheduler.running = context;
  if (scheduler.measuresTimes) addClocks(thread, -1);
  if (thread.surroundings !== undefined) windSurroundings(thread.surroundings);
}

/** Runs something on the stacks of a thread that waits, and comes back. */
export function visit(thread: Thread, context: Context, work: () => void): void {
  const { active, running } = scheduler;
  const { context: own, isRunning } = active;
  switchOut(active);
  switchIn(thread, context);
  scheduler.visits++;
  try {
    work();
  } finally {
    scheduler.visits--;
    switchOut(thread);
    switchIn(active, running);
    active.context = own;
    active.isRunning = isRunning;
  }
}
