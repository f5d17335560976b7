/** The timers and condition variables of AnyEvent, which `Coro::AnyEvent` puts on the scheduler. */
import { callCode } from "../../control/call.js";
import { blessInto } from "../../control/destructors.js";
import { fail, failUnsupported } from "../../control/errors.js";
import { newBearerHash, type Native } from "../../coroutines/bearers.js";
import { startTimer, stopTimer } from "../../coroutines/events.js";
import { helperThread } from "../../coroutines/idle.js";
import { callFirst } from "../../coroutines/lifecycle.js";
import { ready } from "../../coroutines/ready-queue.js";
import { Counter, waitFor } from "../../coroutines/semaphore.js";
import type { Timer } from "../../coroutines/timer-heap.js";
import { sleep } from "../../coroutines/waiting.js";
import { glob } from "../../symbols/glob.js";
import { stashNamed } from "../../symbols/stash.js";
import { newArray, type PerlArray } from "../../values/array.js";
import { nativeCode, type Body, type Code } from "../../values/code.js";
import { toFloat, toText } from "../../values/coerce.js";
import type { Counted } from "../../values/counted.js";
import { hashOf } from "../../values/dereference.js";
import { newHash, type PerlHash } from "../../values/hash.js";
import { retain } from "../../values/lifetime.js";
import { newScalar } from "../../values/scalar.js";
import { LIST, VOID, type Result, type Value, type Want } from "../../values/value.js";
import { defineSubs } from "../definition.js";
import { callbackOf } from "./arguments.js";

/** Each call of the callback is a coroutine of its own, so it may block. */
class Watcher implements Timer, Native {
  time: number;
  serial = 0;
  index = -1;

  constructor(
    after: number,
    private readonly interval: number,
    private readonly callback: Code,
  ) {
    this.time = performance.now() + (after > 0 ? after * 1000 : 0);
    retain(callback);
    startTimer(this);
  }

  fire(): void {
    ready(helperThread(callFirst, [this.callback]));
    if (!(this.interval > 0)) return;
    this.time = Math.max(this.time + this.interval * 1000, performance.now());
    startTimer(this);
  }

  dispose(toLower: Counted[]): void {
    stopTimer(this);
    toLower.push(this.callback);
  }
}

function newWatcher(after: Value, interval: Value, callback: Value): Value {
  const watcher = new Watcher(toFloat(after ?? 0), toFloat(interval ?? 0), callbackOf(callback));
  return newBearerHash(watcher, stashNamed("AnyEvent::Timer"));
}

const CONDITION = "AnyEvent::CondVar";

/** A condition variable is a hash with the keys that AnyEvent's has, since that may have made it before Coro took over. */
function newCondition(callback: Value): Value {
  return blessInto(callback === undefined ? newHash() : newHash("_ae_cb", callback), stashNamed(CONDITION));
}

/** What the receivers of each wait at. */
const gates = new WeakMap<PerlHash, Counter>();

function notify(condition: PerlHash): Result {
  const callback = condition.delete("_ae_cb");
  return callback === undefined ? [] : callCode(callbackOf(callback), [condition], VOID);
}

function send(condition: PerlHash, values: Value[]): Result {
  condition.set("_ae_sent", newArray(values));
  notify(condition);
  gates.get(condition)?.adjust(Infinity);
  return [];
}

function receive(args: PerlArray, want: Want): Result {
  const condition = conditionOf(args);
  if (!condition.has("_ae_sent")) {
    if (!gates.has(condition)) gates.set(condition, new Counter(0));
    waitFor(gates.get(condition)!);
  }
  if (condition.has("_ae_croak")) fail(toText(condition.get("_ae_croak")));
  const sent = condition.arrayAt("_ae_sent");
  return want === LIST ? sent.values() : sent.get(0);
}

function conditionOf(args: PerlArray): PerlHash {
  return hashOf(args.get(0));
}

/** Gives the number of `begin`s that have had no `end`. */
function countPending(condition: PerlHash, change: number): Value {
  return condition.set("_ae_counter", toFloat(condition.get("_ae_counter") ?? 0) + change);
}

function conditionSubs(): Record<string, Body> {
  return {
    send: (args) => send(conditionOf(args), args.values(1)),
    croak: (args) => {
      conditionOf(args).set("_ae_croak", args.get(1));
      return send(conditionOf(args), []);
    },
    recv: receive,
    ready: (args) => conditionOf(args).get("_ae_sent"),
    cb: (args) => {
      const condition = conditionOf(args);
      if (args.length > 1) condition.set("_ae_cb", args.get(1));
      if (args.length > 1 && condition.has("_ae_sent")) notify(condition);
      return condition.get("_ae_cb");
    },
    begin: (args) => {
      if (args.length > 1) conditionOf(args).set("_ae_end_cb", args.get(1));
      return countPending(conditionOf(args), 1);
    },
    end: (args) => {
      const condition = conditionOf(args);
      if (countPending(condition, -1) !== 0) return [];
      const callback = condition.get("_ae_end_cb");
      return callback === undefined ? send(condition, []) : callCode(callbackOf(callback), [condition], VOID);
    },
    // With the variable of this name, it is `fallback => 1`.
    "()": () => [],
    "(&{}": (args) => {
      const condition = conditionOf(args);
      const sender = nativeCode((given) => send(condition, given.values()));
      sender.capture([newScalar(condition)]);
      return sender;
    },
  };
}

/** An installed AnyEvent looks for a backend when it is first used, and removes its own subs when it has one. */
export function offerBackend(): void {
  glob("AnyEvent::REGISTRY").array.push(newArray("Coro", "Coro::AnyEvent"));
  glob("AnyEvent::post_detect").array.push(nativeCode(() => void defineAnyEvent()));
}

/** They take the place of an installed AnyEvent's, whose loop would keep every other coroutine waiting. */
export function defineAnyEvent(): void {
  const now = (): number => (performance.timeOrigin + performance.now()) / 1000;
  const clocks = { now, time: now, now_update: () => [] };
  const missing = Object.fromEntries(
    ["io", "signal", "child", "idle"].map((kind) => [
      kind,
      () => failUnsupported(`With Coro, AnyEvent's ${kind} watcher`),
    ]),
  );
  const timer: Body = (args) => {
    const options = newHash(args.values(1));
    return newWatcher(options.get("after"), options.get("interval"), options.get("cb"));
  };
  defineSubs("AnyEvent", {
    subs: { ...missing, ...clocks, timer, condvar: (args) => newCondition(newHash(args.values(1)).get("cb")) },
  });
  // For a `recv` of AnyEvent's own that is already under way.
  defineSubs("AnyEvent", { subs: { _poll: () => (sleep(0.001), []) } });
  defineSubs("AE", {
    subs: {
      ...missing,
      ...Object.fromEntries(Object.entries(clocks).map(([name, body]) => [name, ["", body] as const])),
      timer: ["$$$", (args) => newWatcher(args.get(0), args.get(1), args.get(2))],
      cv: [";&", (args) => newCondition(args.get(0))],
    },
  });
  defineSubs(CONDITION, { subs: conditionSubs() });
  glob(`${CONDITION}::()`).set(1);
  const loaded = glob("main::INC").hash;
  for (const path of ["AnyEvent.pm", "AE.pm"]) if (!loaded.has(path)) loaded.set(path, "perl2ts/Coro/AnyEvent.pm");
}
