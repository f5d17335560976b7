/** Counting semaphores, and the channels that are made of two. */
import type { Stash } from "../symbols/stash.js";
import { PerlArray } from "../values/array.js";
import type { Code } from "../values/code.js";
import type { Counted, Referent } from "../values/counted.js";
import { discard, retain } from "../values/lifetime.js";
import type { Value } from "../values/value.js";
import { newBearerArray, type Native } from "./bearers.js";
import { ready } from "./ready-queue.js";
import { schedule, scheduler } from "./scheduler.js";
import { callAside } from "./switching.js";
import { Thread } from "./thread.js";

/** Threads and callbacks in their order of arrival, with a count on each. */
export class Waiters {
  private readonly members: (Thread | Code)[] = [];
  private start = 0;

  get size(): number {
    return this.members.length - this.start;
  }

  add(waiter: Thread | Code): void {
    retain(waiter instanceof Thread ? waiter.object : waiter);
    this.members.push(waiter);
  }

  /** It lives until the end of the statement. */
  take(): Thread | Code | undefined {
    if (this.size === 0) return undefined;
    const waiter = this.members[this.start++];
    if (this.start >= 32 && this.start >= this.size) {
      this.members.splice(0, this.start);
      this.start = 0;
    }
    discard(waiter instanceof Thread ? waiter.object : waiter);
    return waiter;
  }

  /** As Perl values. */
  values(): Referent[] {
    return this.members.slice(this.start).map((waiter) => (waiter instanceof Thread ? waiter.object : waiter));
  }

  dispose(toLower: Counted[]): void {
    for (const waiter of this.values()) toLower.push(waiter);
  }
}

export class Counter implements Native {
  readonly waiters = new Waiters();
  /** The Perl object, unless it is part of a channel. */
  object: Referent | undefined = undefined;
  /** How many threads wait for it, those that have been woken and not yet run included. */
  sleepers = 0;

  constructor(public count: number) {}

  /** Wakes as many as the count allows. Each takes its unit only when it runs, and may then find it gone. */
  adjust(change: number): void {
    this.count += change;
    for (let available = this.count; available > 0 && this.waiters.size > 0;) {
      const waiter = this.waiters.take()!;
      if (!(waiter instanceof Thread)) {
        callAside(waiter, [this.object]);
        available = Math.min(available, this.count);
      } else if (waiter.line === this && waiter.isInLine) {
        waiter.isInLine = false;
        ready(waiter);
        available--;
      }
    }
  }

  giveUp(): void {
    this.sleepers--;
    this.adjust(0);
  }

  tryDown(): boolean {
    if (this.count <= 0) return false;
    this.count--;
    return true;
  }

  dispose(toLower: Counted[]): void {
    this.waiters.dispose(toLower);
  }
}

/** A temporary. */
export function newSemaphore(count: number, stash: Stash): PerlArray {
  const counter = new Counter(count);
  return (counter.object = newBearerArray(counter, stash));
}

/** Until the count is positive. */
export function waitFor(counter: Counter): void {
  const thread = scheduler.current;
  thread.line = counter;
  thread.isInLine = false;
  counter.sleepers++;
  while (counter.count <= 0) {
    if (!thread.isInLine) counter.waiters.add(thread);
    thread.isInLine = true;
    schedule();
  }
  counter.sleepers--;
  thread.line = undefined;
}

export function down(counter: Counter): void {
  if (counter.count <= 0) waitFor(counter);
  counter.count--;
}

const UNLIMITED = 2_000_000_000;

export class Mailbox implements Native {
  readonly items = new PerlArray([]);
  readonly filled = new Counter(0);
  /** A `put` adds its item first, so one that makes the channel full waits. */
  readonly room: Counter;

  constructor(size: number) {
    this.items.count = 1;
    this.room = new Counter((size || UNLIMITED) - 1);
  }

  /** From now on, nobody waits for an item. */
  shutDown(): void {
    this.filled.adjust(UNLIMITED / 2);
  }

  dispose(toLower: Counted[]): void {
    toLower.push(this.items);
    this.filled.dispose(toLower);
    this.room.dispose(toLower);
  }
}

export function put(mailbox: Mailbox, value: Value): void {
  mailbox.items.push(value);
  mailbox.filled.adjust(1);
  down(mailbox.room);
}

export function take(mailbox: Mailbox): Value {
  down(mailbox.filled);
  mailbox.room.adjust(1);
  return mailbox.items.shift();
}
