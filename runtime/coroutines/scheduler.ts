/** Which thread runs, and the ways in which it can stop. */
import { fail } from "../control/errors.js";
import { launching, resumableMode } from "../control/program-state.js";
import { stashNamed } from "../symbols/stash.js";
import { Context } from "./context.js";
import { flight, SUSPENDED } from "./continuation.js";
import { bury, hasStuckThread } from "./driver.js";
import { hasEvents } from "./events.js";
import { readiness, ready } from "./ready-queue.js";
import { Thread } from "./thread.js";

export class Scheduler {
  readonly main: Thread = new Thread(stashNamed("Coro"), true);
  /** It has the rest of the program at the end of its continuation. */
  readonly mainContext: Context = new Context();
  /** Whom TypeScript runs as while the event loop has control. */
  readonly host: Thread;
  /** `$Coro::current`, with a count on it. */
  current: Thread = this.main;
  /** The thread that `running` came from. It differs from `current` after a `transfer`. */
  active: Thread = this.main;
  running: Context = this.mainContext;
  /** For the switch that is under way: where to put the context if not in `current`, and whose turn it is if not the next in line's. */
  holder: Thread | undefined = undefined;
  target: Thread | undefined = undefined;
  /** Makes `target` the current thread, and takes over a count on it. */
  targetBecomesCurrent = false;
  /** How many pieces of code are under way that must not switch. */
  visits = 0;
  measuresTimes = false;

  constructor() {
    const { main } = this;
    main.object.count += 2;
    main.object.set("desc", "[main::]");
    main.isNew = false;
    main.isRunning = true;
    this.host = launching.isProgram ? Scheduler.newHost() : main;
    readiness.isUnattended = !launching.isProgram;
    flight.bury = bury;
    resumableMode.isOn = resumableMode.hasScheduler = true;
  }

  private static newHost(): Thread {
    const host = new Thread(stashNamed("Coro"), true);
    host.object.count++;
    host.object.set("desc", "[event loop]");
    host.isNew = false;
    host.context = new Context();
    return host;
  }
}

/** Absent until something needs it. */
export let scheduler: Scheduler;

export function startScheduler(): Scheduler {
  return (scheduler ??= new Scheduler());
}

/** The one place where a suspension starts. Like a resumable function, it learns from `this` who calls it. */
export function stop(this: boolean | void): undefined {
  // Resumable code takes the sentinel out, and a thread is always resumed with nothing.
  return (this === true ? SUSPENDED : bury()) as undefined;
}

function checkMaySwitch(holder: Thread): void {
  if (scheduler.visits > 0 || holder.context !== undefined) refuseSwitch();
}

function refuseSwitch(): never {
  return fail(
    scheduler.visits > 0
      ? "A coroutine cannot be switched during a cancel, a call, an eval, an on_enter or an on_leave, caught"
      : "Coro::State::transfer called with a blocked prev Coro::State, but can only transfer from running or new states,",
  );
}

function checkMayRun({ isRunning, isZombie, isSuspended, context, body }: Thread): void {
  if (isRunning || isZombie || isSuspended || (context === undefined && body === undefined))
    fail(
      "Coro::State::transfer called with running, destroyed or suspended next Coro::State, but can only transfer to inactive states,",
    );
}

/** Lets others run until something makes this thread ready. */
export function schedule(): undefined {
  checkMaySwitch(scheduler.current);
  return stop();
}

export function cede(): undefined {
  const { current } = scheduler;
  if (readiness.count === 0 && current.exception === undefined && !hasEvents() && !hasStuckThread()) return undefined;
  checkMaySwitch(current);
  ready(current);
  return stop();
}

/** With `staysReady`, the current thread gets another turn. */
export function scheduleTo(next: Thread, staysReady: boolean): undefined {
  if (next === scheduler.current) return undefined;
  checkMaySwitch(scheduler.current);
  checkMayRun(next);
  if (staysReady) ready(scheduler.current);
  next.object.count++;
  scheduler.target = next;
  scheduler.targetBecomesCurrent = true;
  return stop();
}

/** Puts the running context into one thread and takes that of another, past the scheduler. */
export function transfer(previous: Thread, next: Thread): undefined {
  if (previous === next) return undefined;
  checkMaySwitch(previous);
  checkMayRun(next);
  scheduler.holder = previous;
  scheduler.target = next;
  scheduler.targetBecomesCurrent = false;
  return stop();
}
