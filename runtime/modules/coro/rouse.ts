/** `rouse_cb` and `rouse_wait`. */
import { fail } from "../../control/errors.js";
import { ready } from "../../coroutines/ready-queue.js";
import { schedule, scheduler } from "../../coroutines/scheduler.js";
import { newArray, PerlArray } from "../../values/array.js";
import { Code, nativeCode } from "../../values/code.js";
import { newScalar, type Scalar } from "../../values/scalar.js";
import type { Value } from "../../values/value.js";
import { threadOf } from "./arguments.js";

/** For each callback, a variable that holds the thread that waits for it, and then the arguments that it got. */
const outcomes = new WeakMap<Code, Scalar>();

export function rouseCallback(): Code {
  const outcome = newScalar(undefined);
  const callback = nativeCode((args) => {
    const waiter = outcome.value;
    if (waiter instanceof PerlArray) return [];
    if (waiter !== undefined) ready(threadOf(waiter));
    outcome.set(newArray(args.values()));
    return [];
  });
  callback.capture([outcome]);
  outcomes.set(callback, outcome);
  callback.count++;
  scheduler.current.keep(outcomes, callback);
  return callback;
}

export function rouseWait(args: PerlArray): Value[] {
  const callback = args.length > 0 ? args.get(0) : scheduler.current.belonging(outcomes);
  if (callback === undefined && args.length === 0)
    fail("Coro::rouse_wait called without rouse callback, and no default rouse callback found either,");
  const outcome =
    (callback instanceof Code ? outcomes.get(callback) : undefined) ??
    fail("Coro::rouse_wait called with illegal callback argument,");
  for (;;) {
    const { value } = outcome;
    if (value instanceof PerlArray) return value.replace(0, value.length, []);
    outcome.set(scheduler.current.object);
    schedule();
  }
}
