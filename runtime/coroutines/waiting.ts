/** Blocking one thread for a time, or until a promise settles. */
import { fail, PerlException, raise } from "../control/errors.js";
import { enter, leave, onLeave } from "../control/scope.js";
import { Counted, Referent } from "../values/counted.js";
import { discard, hold, temporary } from "../values/lifetime.js";
import type { Value } from "../values/value.js";
import { expect, startTimer, stopExpecting, stopTimer, type Expectation } from "./events.js";
import { ready } from "./ready-queue.js";
import { schedule, scheduler, startScheduler } from "./scheduler.js";
import type { Thread } from "./thread.js";
import type { Timer } from "./timer-heap.js";

/** Makes the current thread ready after a time, unless it is released before. */
export class Alarm extends Counted implements Timer {
  readonly thread: Thread = scheduler.current;
  readonly time: number;
  serial = 0;
  index = -1;
  hasRung = false;

  constructor(seconds: number) {
    super();
    this.count = 0;
    this.time = performance.now() + (seconds > 0 ? seconds * 1000 : 0);
    this.thread.object.count++;
    startTimer(this);
  }

  fire(): void {
    this.hasRung = true;
    ready(this.thread);
  }

  override dispose(toLower: Counted[]): void {
    stopTimer(this);
    toLower.push(this.thread.object);
  }
}

export function sleep(seconds: number): void {
  const alarm = temporary(new Alarm(seconds));
  while (!alarm.hasRung) schedule();
}

type Settlement = PromiseSettledResult<unknown> | { readonly status: "refused" };

function settlementOf(promise: PromiseLike<unknown>): Settlement {
  const thread = startScheduler().current;
  let settlement: Settlement | undefined;
  let isWaiting = true;
  const settle = (outcome: Settlement): void => {
    stopExpecting(expectation);
    settlement ??= outcome;
    if (isWaiting) ready(thread);
  };
  const expectation: Expectation = { refuse: () => settle({ status: "refused" }) };
  promise.then(
    (value) => settle({ status: "fulfilled", value }),
    (reason: unknown) => settle({ status: "rejected", reason }),
  );
  expect(expectation);
  thread.object.count++;
  enter();
  onLeave(() => {
    isWaiting = false;
    stopExpecting(expectation);
    discard(thread.object);
  });
  while (settlement === undefined) schedule();
  leave();
  return settlement;
}

/** A promise as a Perl value. */
export class PromiseValue extends Referent {
  constructor(readonly promise: PromiseLike<Value | void>) {
    super();
    this.count = 0;
    this.stash = undefined;
    this.details = undefined;
  }

  override get typeName(): string {
    return "PROMISE";
  }

  override dispose(): void {}
}

/** Makes a promise a Perl value, for `JS::await`. */
export function promised(promise: PromiseLike<Value | void>): Value {
  // Perl may wait for it only after it has been rejected.
  promise.then(undefined, () => undefined);
  return temporary(new PromiseValue(promise));
}

/** Blocks the current thread while the event loop runs. A rejection becomes a `die`. */
export function awaitValue({ promise }: PromiseValue): Value {
  const settlement = settlementOf(promise);
  if (settlement.status === "refused")
    fail("JS::await cannot run Node's event loop while a coroutine is blocked in code that is not resumable");
  // The type of the promise says so.
  if (settlement.status === "fulfilled") return hold(settlement.value as Value);
  const { reason } = settlement;
  const cause: unknown = reason instanceof Error && reason.cause instanceof PerlException ? reason.cause.value : reason;
  if (cause instanceof Referent) return raise(cause);
  return fail(cause instanceof Error ? cause.message : String(cause));
}
