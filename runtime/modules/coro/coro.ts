/** `Coro`. */
import { callCode } from "../../control/call.js";
import { fail } from "../../control/errors.js";
import { program } from "../../control/program-state.js";
import { requireModule } from "../../units/require.js";
import { onLeave } from "../../control/scope.js";
import { takeRunnable } from "../../coroutines/driver.js";
import { DEADLOCK, dyingWith, idling } from "../../coroutines/idle.js";
import { callFirst, cancel, cancelSafely, join, newThread, terminate, watch } from "../../coroutines/lifecycle.js";
import { readiness, ready } from "../../coroutines/ready-queue.js";
import { cede, schedule, scheduler, scheduleTo } from "../../coroutines/scheduler.js";
import { callAside } from "../../coroutines/switching.js";
import { HIGHEST_PRIORITY, LOWEST_PRIORITY, Surroundings, threads } from "../../coroutines/thread.js";
import { glob } from "../../symbols/glob.js";
import { findStash, stashNamed } from "../../symbols/stash.js";
import type { PerlArray } from "../../values/array.js";
import { nativeCode } from "../../values/code.js";
import { toInteger, toText } from "../../values/coerce.js";
import { PerlHash } from "../../values/hash.js";
import { discard, release, retain } from "../../values/lifetime.js";
import { failReadOnly, magicScalar } from "../../values/scalar.js";
import { LIST, SCALAR, type Result, type Value } from "../../values/value.js";
import type { ModuleDefinition } from "../definition.js";
import { offerBackend } from "./any-event.js";
import { callbackOf, threadOf, VERSION } from "./arguments.js";
import { runInPool, unblockSub } from "./pool.js";
import { rouseCallback, rouseWait } from "./rouse.js";
import { asking, construct } from "./state.js";

const PRIORITIES = { PRIO_MAX: 3, PRIO_HIGH: 1, PRIO_NORMAL: 0, PRIO_LOW: -1, PRIO_IDLE: -3, PRIO_MIN: -4 };

/** These need no `use` of their own. */
const COMPANIONS = ["Channel", "RWLock", "Semaphore", "SemaphoreSet", "Signal", "Specific"];

function jobOf(args: PerlArray): Value[] {
  return [callbackOf(args.get(0)), ...args.values(1)];
}

function startThread(job: Value[]): Value {
  const thread = newThread(stashNamed("Coro"), true, callFirst, job);
  ready(thread);
  return thread.object;
}

function cedeToOther(): Result {
  const next = takeRunnable();
  if (next === undefined) return [];
  discard(next.object);
  scheduleTo(next, true);
  return [];
}

function killOthers(): Result {
  for (const thread of [...threads].toReversed()) {
    const isInternal = thread === idling.standard || (thread === scheduler.host && thread !== scheduler.main);
    if (thread.isScheduled && thread !== scheduler.current && !thread.isZombie && !isInternal) cancel(thread, []);
  }
  return [];
}

/** Gives the priority as it was. */
function changePriority(args: PerlArray, wanted: (old: number, given: number) => number): number {
  const thread = threadOf(args.get(0));
  const old = thread.priority;
  if (args.length > 1)
    thread.priority = Math.max(LOWEST_PRIORITY, Math.min(HIGHEST_PRIORITY, wanted(old, toInteger(args.get(1)))));
  return old;
}

function describe(args: PerlArray): Value {
  const { object } = threadOf(args.get(0));
  const old = object.get("desc");
  if (args.length > 1) object.set("desc", args.get(1));
  return old;
}

/** A native sub has no scope of its own, so the winder lasts as long as its caller's. */
function addWinder(side: "enter" | "leave", args: PerlArray): Result {
  const winder = { side, code: callbackOf(args.get(0)) };
  const { winders } = (scheduler.active.surroundings ??= new Surroundings());
  if (side === "enter") callAside(winder.code, []);
  retain(winder.code);
  winders.push(winder);
  onLeave(() => {
    if (!winders.includes(winder)) return;
    winders.splice(winders.indexOf(winder), 1);
    if (side === "leave") callAside(winder.code, []);
    release(winder.code);
  });
  return [];
}

function guard(args: PerlArray): Result {
  requireModule("Guard");
  return callCode(glob("Guard::guard").ensureCode(), args.values(), SCALAR);
}

/** `sub NAME : Coro` starts as a thread when the program does. Other attributes go to the handlers that this one hides. */
function takeAttribute(args: PerlArray): Result {
  const [packageName, code, ...attributes] = args.values();
  const others = attributes.filter((attribute) => toText(attribute) !== "Coro");
  if (others.length < attributes.length && program.phase === "START") {
    const starter = nativeCode(() => startThread([code]));
    [starter, code].forEach(retain);
    program.blocks.INIT.push(starter);
  } else if (others.length < attributes.length) {
    startThread([code]);
  }
  const bases = glob("UNIVERSAL::ISA")
    .array.values()
    .map((name) => toText(name));
  const later = bases.slice(bases.indexOf("Coro::Attribute") + 1).flatMap((name) => findStash(name) ?? []);
  const hidden = later.map((stash) => stash.findGlob("MODIFY_CODE_ATTRIBUTES")?.code).find(Boolean);
  return hidden === undefined || others.length === 0 ? others : callCode(hidden, [packageName, code, ...others], LIST);
}

function setUp(): void {
  requireModule("Coro::State");
  for (const name of COMPANIONS) requireModule(`Coro::${name}`);
  glob("Coro::ISA").array.unshift("Coro::State");
  glob("UNIVERSAL::ISA").array.push("Coro::Attribute");
  offerBackend();
  const { main } = scheduler;
  // What was stored in `%$Coro::current` so far belongs to the main thread.
  const early = glob("Coro::current").scalar.value;
  if (early instanceof PerlHash) main.object.assign(main.object.pairs(), early.pairs());
  glob("Coro::current").setScalar(magicScalar({ get: () => scheduler.current.object, set: failReadOnly }));
  glob("Coro::main").set(main.object);
  idling.standard = newThread(stashNamed("Coro"), true, dyingWith(DEADLOCK));
  const initial = { idle: idling.standard.object, POOL_SIZE: 8, POOL_RSS: 32768 };
  for (const [name, value] of Object.entries(initial))
    if (glob(`Coro::${name}`).scalar.value === undefined) glob(`Coro::${name}`).set(value);
}

export function coroModule(): ModuleDefinition {
  return {
    version: VERSION,
    constants: PRIORITIES,
    exports: [
      "async",
      "async_pool",
      "cede",
      "schedule",
      "terminate",
      "current",
      "unblock_sub",
      "rouse_cb",
      "rouse_wait",
    ],
    optionalExports: [...Object.keys(PRIORITIES), "nready"],
    exportTags: { prio: Object.keys(PRIORITIES) },
    subs: {
      async: ["&@", (args) => startThread(jobOf(args))],
      async_pool: ["&@", (args) => runInPool(jobOf(args))],
      // In void context, the usual one, nothing is left to do afterwards, and so nothing to capture.
      cede: (_, want) => (want === LIST ? (cede(), []) : cede()),
      cede_notself: cedeToOther,
      schedule: () => (schedule(), []),
      terminate: (args) => void terminate(args.values()),
      current: ["", () => scheduler.current.object],
      killall: killOthers,
      nready: ["", () => readiness.count],
      unblock_sub: ["&", (args) => unblockSub(callbackOf(args.get(0)))],
      rouse_cb: ["", rouseCallback],
      rouse_wait: [";$", rouseWait],
      on_enter: ["&", (args) => addWinder("enter", args)],
      on_leave: ["&", (args) => addWinder("leave", args)],
      guard: ["&", guard],
      new: (args) => construct(args, true).object,
      transfer: () =>
        fail(
          "You must not call ->transfer on Coro objects. Use Coro::State objects or the ->schedule_to method. Caught",
        ),
      ready: asking(ready),
      suspend: asking((thread) => ((thread.isSuspended = true), [])),
      resume: asking((thread) => ((thread.isSuspended = false), [])),
      cancel: (args) => (cancel(threadOf(args.get(0)), args.values(1)), []),
      safe_cancel: (args) => (cancelSafely(threadOf(args.get(0)), args.values(1)), 1),
      join: (args) => join(threadOf(args.get(0))),
      on_destroy: (args) => (watch(threadOf(args.get(0)), callbackOf(args.get(1))), []),
      prio: ["$;$", (args) => changePriority(args, (_, given) => given)],
      nice: ["$;$", (args) => changePriority(args, (old, given) => old - given)],
      desc: describe,
      schedule_to: (args) => (scheduleTo(threadOf(args.get(0)), false), []),
      cede_to: (args) => (scheduleTo(threadOf(args.get(0)), true), []),
      "Coro::Attribute::MODIFY_CODE_ATTRIBUTES": takeAttribute,
    },
    setUp,
  };
}
