/** `rouse_cb` and `rouse_wait`. */
import { fail } from "../../control/errors.js";
import { ready } from "../../coroutines/ready-queue.js";
import { schedule, scheduler } from "../../coroutines/scheduler.js";
import { newArray, PerlArray } from "../../values/array.js";
import { Code, nativeCode, type Body } from "../../values/code.js";
import { newScalar, type Scalar } from "../../values/scalar.js";
import type { Value } from "../../values/value.js";
import { threadOf } from "./arguments.js";

/** A callback's body has a variable that holds the thread that waits for it, and then the arguments that it got. */
type RouseBody = Body & { outcome?: Scalar };

export function rouseCallback(): Code {
  const outcome = newScalar(undefined);
  const body: RouseBody = (args) => {
    const waiter = outcome.value;
    if (waiter instanceof PerlArray) return [];
    if (waiter !== undefined) ready(threadOf(waiter));
    outcome.set(newArray(args.values()));
    return [];
  };
  body.outcome = outcome;
  const callback = nativeCode(body);
  callback.capture([outcome]);
  callback.count++;
  scheduler.current.keep(rouseCallback, callback);
  return callback;
}

export function rouseWait(args: PerlArray): Value[] {
  const callback = args.length > 0 ? args.get(0) : scheduler.current.belonging(rouseCallback);
  if (callback === undefined && args.length === 0)
    fail("Coro::rouse_wait called without rouse callback, and no default rouse callback found either,");
  const body: RouseBody | undefined = callback instanceof Code ? callback.body : undefined;
  const outcome = body?.outcome ?? fail("Coro::rouse_wait called with illegal callback argument,");
  for (;;) {
    const { value } = outcome;
    if (value instanceof PerlArray) return value.replace(0, value.length, []);
    outcome.set(scheduler.current.object);
    schedule();
  }
}
