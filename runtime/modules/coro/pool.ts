/** `async_pool` and `unblock_sub`. */
import { PerlException, warn } from "../../control/errors.js";
import { evaluate } from "../../control/eval.js";
import { callFirst, forgetSwaps, keptList, newThread } from "../../coroutines/lifecycle.js";
import { ready } from "../../coroutines/ready-queue.js";
import { cede, schedule, scheduler } from "../../coroutines/scheduler.js";
import type { Thread } from "../../coroutines/thread.js";
import { current as handles } from "../../io/selection.js";
import { glob } from "../../symbols/glob.js";
import { stashNamed } from "../../symbols/stash.js";
import type { PerlArray } from "../../values/array.js";
import { nativeCode, type Code } from "../../values/code.js";
import { toInteger } from "../../values/coerce.js";
import { discard, release, sweep } from "../../values/lifetime.js";
import { newScalar } from "../../values/scalar.js";
import { VOID, type Result, type Value } from "../../values/value.js";

/** The sub and the arguments that each worker is to run next. */
const jobs = new WeakMap<Thread, PerlArray>();
/** It has a count on each. */
const idleWorkers: Thread[] = [];

function tidyUp(worker: Thread): void {
  worker.priority = 0;
  forgetSwaps(worker);
  discard(handles.selected);
  handles.selected = undefined;
  sweep();
}

function work(): Result {
  const worker = scheduler.current;
  const poolSize = glob("Coro::POOL_SIZE");
  for (;;) {
    while (!jobs.has(worker)) schedule();
    const job = jobs.get(worker)!;
    jobs.delete(worker);
    worker.object.set("desc", "[async_pool]");
    // As a temporary, it is released even if the worker is cancelled.
    discard(job);
    const outcome = evaluate({ kind: "block", text: undefined }, VOID, () => callFirst(job));
    if (outcome instanceof PerlException) warn(outcome.value);
    tidyUp(worker);
    if (idleWorkers.length >= toInteger(poolSize.value)) return [];
    worker.object.set("desc", "[async_pool idle]");
    worker.object.count++;
    idleWorkers.push(worker);
  }
}

/** The job is a sub and its arguments. */
export function runInPool(job: Value[]): Value {
  let worker: Thread | undefined;
  do {
    worker = idleWorkers.pop();
    discard(worker?.object);
  } while (worker?.isZombie);
  worker ??= newThread(stashNamed("Coro"), true, work);
  jobs.set(worker, keptList(job));
  ready(worker);
  return worker.object;
}

const unblocked: PerlArray[] = [];
let dispatcher: Thread | undefined;

/** Lets each job start before it hands out the next, so that jobs that do not block share a worker. */
function dispatch(): Result {
  for (;;) {
    const job = unblocked.shift();
    if (job === undefined) {
      schedule();
    } else {
      runInPool(job.values());
      release(job);
      sweep();
      cede();
    }
  }
}

export function unblockSub(code: Code): Code {
  const wrapper = nativeCode((args) => {
    unblocked.push(keptList([code, ...args.values()]));
    if (dispatcher === undefined || dispatcher.isZombie) {
      dispatcher = newThread(stashNamed("Coro"), true, dispatch);
      dispatcher.object.set("desc", "[unblock_sub scheduler]");
      dispatcher.object.count++;
    }
    ready(dispatcher);
    return [];
  });
  wrapper.capture([newScalar(code)]);
  return wrapper;
}
