/** `Coro::Signal`, `Coro::RWLock` and `Coro::Specific`. */
import { newBearerArray, type Native } from "../../coroutines/bearers.js";
import { ready } from "../../coroutines/ready-queue.js";
import { schedule, scheduler, startScheduler } from "../../coroutines/scheduler.js";
import { Counter, Waiters } from "../../coroutines/semaphore.js";
import { callAside } from "../../coroutines/switching.js";
import { Thread } from "../../coroutines/thread.js";
import type { PerlArray } from "../../values/array.js";
import type { Counted } from "../../values/counted.js";
import { magicScalar, Scalar } from "../../values/scalar.js";
import type { Result, Value } from "../../values/value.js";
import type { ModuleDefinition } from "../definition.js";
import { callbackOf, classOf, selfOf, VERSION } from "./arguments.js";
import { companion } from "./semaphores.js";

/** The count of a signal says whether it was sent while nobody waited. */
function signalOf(args: PerlArray): Counter {
  return selfOf(args, Counter, "Coro::Signal");
}

/** False if there was no waiter. One that has died or been cancelled since does not count. */
function wakeOne(signal: Counter, limit: number = Infinity): boolean {
  for (let tried = 0; tried < limit && signal.waiters.size > 0; tried++) {
    const waiter = signal.waiters.take()!;
    if (waiter instanceof Thread && (waiter.line !== signal || !waiter.isInLine)) continue;
    if (waiter instanceof Thread) {
      waiter.isInLine = false;
      ready(waiter);
    } else {
      callAside(waiter, []);
    }
    return true;
  }
  return false;
}

function waitForSignal(args: PerlArray): Result {
  const signal = signalOf(args);
  const thread = scheduler.current;
  if (args.length > 1) {
    signal.waiters.add(callbackOf(args.get(1)));
    if (signal.tryDown()) wakeOne(signal);
  } else if (!signal.tryDown()) {
    signal.waiters.add(thread);
    thread.line = signal;
    thread.isInLine = true;
    while (thread.isInLine) schedule();
    thread.line = undefined;
  }
  return [];
}

export function signalModule(): ModuleDefinition {
  return companion({
    new: (args) => newBearerArray(new Counter(0), classOf(args)),
    wait: waitForSignal,
    send: (args) => {
      if (!wakeOne(signalOf(args))) signalOf(args).count = 1;
      return [];
    },
    broadcast: (args) => {
      const signal = signalOf(args);
      // A callback may wait again, for the next one.
      for (let left = signal.waiters.size; left > 0; left--) wakeOne(signal, 1);
      return [];
    },
    awaited: (args) => signalOf(args).waiters.size,
  });
}

class Lock implements Native {
  readers = 0;
  writers = 0;
  readonly waitingReaders = new Waiters();
  readonly waitingWriters = new Waiters();

  /** Each gives the number of holders, or 0 if it would have to wait. */
  tryRead(): number {
    return this.writers > 0 ? 0 : ++this.readers;
  }

  tryWrite(): number {
    return this.writers > 0 || this.readers > 0 ? 0 : ++this.writers;
  }

  /** One writer goes before all readers. */
  unlock(): void {
    if (this.readers > 0) this.readers--;
    else if (this.writers > 0) this.writers--;
    if (this.readers > 0) return;
    for (const waiters of [this.waitingWriters, this.waitingReaders]) {
      for (let waiter = waiters.take(); waiter instanceof Thread; waiter = waiters.take()) {
        if (waiter.isZombie) continue;
        ready(waiter);
        if (waiters === this.waitingWriters) return;
      }
    }
  }

  dispose(toLower: Counted[]): void {
    this.waitingReaders.dispose(toLower);
    this.waitingWriters.dispose(toLower);
  }
}

function lockOf(args: PerlArray): Lock {
  return selfOf(args, Lock, "Coro::RWLock");
}

function acquire(lock: Lock, toWrite: boolean): number {
  for (;;) {
    const holders = toWrite ? lock.tryWrite() : lock.tryRead();
    if (holders > 0) return holders;
    (toWrite ? lock.waitingWriters : lock.waitingReaders).add(scheduler.current);
    schedule();
  }
}

export function lockModule(): ModuleDefinition {
  return companion({
    new: (args) => newBearerArray(new Lock(), classOf(args)),
    rdlock: (args) => acquire(lockOf(args), false),
    wrlock: (args) => acquire(lockOf(args), true),
    tryrdlock: (args) => lockOf(args).tryRead() || [],
    trywrlock: (args) => lockOf(args).tryWrite() || [],
    unlock: (args) => (lockOf(args).unlock(), []),
  });
}

function ownCopyOf(variable: Scalar): Scalar {
  const { current } = scheduler;
  const known = current.belonging(variable);
  if (known instanceof Scalar) return known;
  const copy = new Scalar(undefined, 1);
  current.keep(variable, copy);
  return copy;
}

function newSpecific(): Value {
  startScheduler();
  return magicScalar({
    get: (variable) => ownCopyOf(variable).value,
    set: (variable, value) => void ownCopyOf(variable).set(value),
  }).reference();
}

export function specificModule(): ModuleDefinition {
  return { version: VERSION, subs: { new: newSpecific } };
}
