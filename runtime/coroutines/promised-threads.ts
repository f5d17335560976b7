/** Threads that TypeScript starts, and whose ends are promises. */
import { PerlException } from "../control/errors.js";
import { evaluate } from "../control/eval.js";
import type { Stash } from "../symbols/stash.js";
import { nativeCode } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { release, retain } from "../values/lifetime.js";
import { LIST, type Result, type Value } from "../values/value.js";
import { newThread, watch } from "./lifecycle.js";
import { ready } from "./ready-queue.js";
import type { Thread } from "./thread.js";

/** TypeScript does not count its references, so what it gets lives for good. */
export function forGood<Kind extends Value>(value: Kind): Kind {
  retain(value);
  return value;
}

/** A `die` in the work rejects the promise, with an `Error` whose `cause` is the exception. */
export function inThread(stash: Stash, work: () => Result): { thread: Thread; result: Promise<Value[]> } {
  let thread: Thread | undefined;
  const result = new Promise<Value[]>((resolve, reject) => {
    thread = newThread(stash, true, () => {
      const outcome = evaluate({ kind: "internal", text: undefined }, LIST, work);
      if (!(outcome instanceof PerlException)) return outcome;
      retain(outcome.value);
      reject(new Error(toText(outcome.value), { cause: outcome }));
      return [];
    });
    whenOver(thread, resolve);
  });
  // A promise runs its executor at once.
  ready(thread!);
  return { thread: thread!, result };
}

export function whenOver(thread: Thread, resolve: (values: Value[]) => void): void {
  const report = (): undefined => void resolve((thread.status?.values() ?? []).map(forGood));
  if (thread.isZombie) report();
  else watch(thread, nativeCode(report));
}

/** Holds a count on the thread until it has ended. A failure is left to whoever awaits the result, whenever that is. */
export function keepUntil(thread: Thread, result: Promise<Value[]>): void {
  retain(thread.object);
  result.then(
    () => release(thread.object),
    () => undefined,
  );
}
