/** `Coro::Semaphore`, `Coro::SemaphoreSet` and `Coro::Channel`. */
import { requireModule } from "../../units/require.js";
import { nativeOf, newBearerArray, type Native } from "../../coroutines/bearers.js";
import { Counter, down, Mailbox, newSemaphore, put, take, waitFor } from "../../coroutines/semaphore.js";
import { stashNamed } from "../../symbols/stash.js";
import type { PerlArray } from "../../values/array.js";
import { toInteger, toText } from "../../values/coerce.js";
import type { Counted, Referent } from "../../values/counted.js";
import { discard, retain } from "../../values/lifetime.js";
import { LIST, type Result, type Value, type Want } from "../../values/value.js";
import type { ModuleDefinition } from "../definition.js";
import { callbackOf, classOf, selfOf, VERSION } from "./arguments.js";

export function companion(subs: ModuleDefinition["subs"]): ModuleDefinition {
  return { version: VERSION, subs, setUp: () => void requireModule("Coro") };
}

/** An object that keeps another alive, and does something when it goes. */
function newGuard(className: string, owner: Referent, onRelease: () => void): Value {
  owner.count++;
  const native: Native = {
    dispose(toLower) {
      onRelease();
      toLower.push(owner);
    },
  };
  return newBearerArray(native, stashNamed(className));
}

function waitWithoutTaking(counter: Counter, callback: Value): Result {
  if (callback === undefined) waitFor(counter);
  else counter.waiters.add(callbackOf(callback));
  // The unit is still there for the next in line.
  counter.adjust(0);
  return [];
}

function waitersOf(counter: Counter | undefined, want: Want): Result {
  return want === LIST ? (counter?.waiters.values() ?? []) : counter?.waiters.size;
}

function initialCount(args: PerlArray): number {
  return args.get(1) === undefined ? 1 : toInteger(args.get(1));
}

function counterOf(args: PerlArray): Counter {
  return selfOf(args, Counter, "Coro::Semaphore");
}

export function semaphoreModule(): ModuleDefinition {
  return companion({
    new: (args) => newSemaphore(initialCount(args), classOf(args)),
    count: (args) => counterOf(args).count,
    adjust: (args) => (counterOf(args).adjust(toInteger(args.get(1))), []),
    up: (args) => (counterOf(args).adjust(1), []),
    down: (args) => (down(counterOf(args)), []),
    try: (args) => counterOf(args).tryDown(),
    wait: (args) => waitWithoutTaking(counterOf(args), args.get(1)),
    waiters: (args, want) => waitersOf(counterOf(args), want),
    guard: (args) => {
      const counter = counterOf(args);
      down(counter);
      return newGuard("Coro::Semaphore::guard", counter.object!, () => counter.adjust(1));
    },
  });
}

/** A semaphore exists only while it is in use. */
class CounterSet implements Native {
  private readonly members = new Map<string, Counter>();
  object: Referent | undefined = undefined;

  constructor(readonly initial: number) {}

  find(id: Value): Counter | undefined {
    return this.members.get(toText(id));
  }

  member(id: Value): Counter {
    const known = this.find(id);
    if (known !== undefined) return known;
    const object = newSemaphore(this.initial, stashNamed("Coro::Semaphore"));
    const counter = nativeOf(object, Counter)!;
    retain(object);
    this.members.set(toText(id), counter);
    return counter;
  }

  up(id: Value): void {
    const counter = this.member(id);
    counter.adjust(1);
    if (counter.sleepers > 0 || counter.waiters.size > 0 || counter.count !== this.initial) return;
    this.members.delete(toText(id));
    discard(counter.object);
  }

  dispose(toLower: Counted[]): void {
    for (const { object } of this.members.values()) toLower.push(object!);
  }
}

function setOf(args: PerlArray): CounterSet {
  return selfOf(args, CounterSet, "Coro::SemaphoreSet");
}

export function semaphoreSetModule(): ModuleDefinition {
  return companion({
    new: (args) => {
      const set = new CounterSet(initialCount(args));
      return (set.object = newBearerArray(set, classOf(args)));
    },
    down: (args) => (down(setOf(args).member(args.get(1))), []),
    up: (args) => (setOf(args).up(args.get(1)), []),
    try: (args) => setOf(args).member(args.get(1)).tryDown(),
    count: (args) => setOf(args).find(args.get(1))?.count ?? setOf(args).initial,
    waiters: (args, want) => waitersOf(setOf(args).find(args.get(1)), want),
    wait: (args) => waitWithoutTaking(setOf(args).member(args.get(1)), args.get(2)),
    sem: (args) => setOf(args).member(args.get(1)).object,
    guard: (args) => {
      const [set, id] = [setOf(args), toText(args.get(1))];
      down(set.member(id));
      return newGuard("Coro::SemaphoreSet::guard", set.object!, () => set.up(id));
    },
  });
}

function mailboxOf(args: PerlArray): Mailbox {
  return selfOf(args, Mailbox, "Coro::Channel");
}

export function channelModule(): ModuleDefinition {
  return companion({
    new: (args) => newBearerArray(new Mailbox(toInteger(args.get(1))), classOf(args)),
    put: (args) => (put(mailboxOf(args), args.get(1)), []),
    get: (args) => take(mailboxOf(args)),
    shutdown: (args) => (mailboxOf(args).shutDown(), []),
    size: (args) => mailboxOf(args).items.length,
    adjust: (args) => (mailboxOf(args).room.adjust(toInteger(args.get(1))), []),
  });
}
