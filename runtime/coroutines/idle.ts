/** What happens when no thread is ready: `$Coro::idle`, a wait for events, or a report of the deadlock. */
import { raise } from "../control/errors.js";
import { launching } from "../control/program-state.js";
import { siteRecord } from "../control/sites.js";
import { state } from "../control/state.js";
import { findGlob } from "../symbols/glob.js";
import { stashNamed } from "../symbols/stash.js";
import type { Body } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { addressOf } from "../values/counted.js";
import type { Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { nativeOf } from "./bearers.js";
import { hasStuckThread, isBuried } from "./driver.js";
import { fireDueTimers, hasEvents, waitWithoutEventLoop } from "./events.js";
import { callFirst, newThread } from "./lifecycle.js";
import { scheduler } from "./scheduler.js";
import { Thread, threads } from "./thread.js";

export const DEADLOCK = "FATAL: deadlock detected.\n";
export const BURIED_DEADLOCK =
  `${DEADLOCK}A coroutine has to return from a tied method, an overloaded operator, a hook, a destructor or code that ` +
  "is not resumable, but cannot before another, which blocked in such code later, has returned from it.\n" +
  "If Coro was loaded by a computed name, --resumable may help.\n";

export const idling = {
  /** The first value of `$Coro::idle`. */
  standard: undefined as Thread | undefined,
  /** The program's own idle handler and the wait for events take turns. */
  hasJustRun: false,
};

function stateLetters({ isRunning, isReady, isNew, isZombie, context }: Thread): string {
  const letter = isZombie ? "Z" : isRunning ? "U" : isReady ? "R" : isNew ? "N" : "-";
  return letter + (context !== undefined && context.burials > 0 ? "C" : "-");
}

function listing(): string {
  const rows = [...threads]
    .filter((thread) => thread !== scheduler.current && (thread !== scheduler.host || thread === scheduler.main))
    .filter((thread) => thread !== idling.standard)
    .map((thread) => {
      const site = thread.context && siteRecord(thread.context.stacks.site);
      const description = toText(thread.object.get("desc"));
      return [
        addressOf(thread.object),
        stateLetters(thread),
        thread.uses,
        description,
        site ? `[${site.file}:${site.line}]` : "-",
      ];
    });
  return [["PID", "SC", "USES", "Description", "Where"], ...rows]
    .map((row) => row.map(String))
    .map(
      ([id, letters, uses, name, place]) =>
        `${id.padStart(20)} ${letters} ${uses.padStart(4)} ${name.padEnd(24)} ${place}\n`,
    )
    .join("");
}

export function dyingWith(message: string): Body {
  return () => raise(fromText(message + listing()));
}

/** It is no temporary, since the context that happens to be running has nothing to do with it. */
export function helperThread(body: Body, values?: Value[]): Thread {
  const height = state.temporaries.length;
  const thread = newThread(stashNamed("Coro"), true, body, values);
  for (const made of state.temporaries.splice(height)) made.count--;
  return thread;
}

/** A thread that ends the program, with a list of all threads after the message. */
export function fatalThread(message: string): Thread {
  return helperThread(dyingWith(message));
}

function ownHandler(): Thread | undefined {
  const handler = findGlob("Coro::idle")?.scalar.value;
  const thread = nativeOf(handler, Thread);
  if (thread === undefined) return handler === undefined ? undefined : helperThread(callFirst, [handler]);
  if (thread === idling.standard || thread.isZombie || thread.isSuspended) return undefined;
  if (thread !== scheduler.current) return thread;
  return hasEvents()
    ? undefined
    : fatalThread("FATAL: $Coro::idle blocked itself - did you try to block inside an event loop callback?\n");
}

/** The thread to run, or nothing if one may have become ready. */
export function whenIdle(): Thread | undefined {
  if (fireDueTimers()) return undefined;
  const handler = idling.hasJustRun && hasEvents() ? undefined : ownHandler();
  idling.hasJustRun = handler !== undefined;
  if (handler !== undefined) return handler;
  if (!isBuried() && (hasEvents() || !launching.isProgram)) return scheduler.host;
  if (!hasEvents()) return fatalThread(hasStuckThread() ? BURIED_DEADLOCK : DEADLOCK);
  waitWithoutEventLoop();
  return undefined;
}
