/** `sigaction`, `sigprocmask`, `POSIX::SigSet` and `POSIX::SigAction`, on top of `%SIG`. */
import { blessInto } from "../../control/destructors.js";
import { fail } from "../../control/errors.js";
import { ZERO_BUT_TRUE } from "../../io/positioning.js";
import { stashNamed } from "../../symbols/stash.js";
import { blocked, dispositionOf } from "../../system/dispositions.js";
import { EINTR, EINVAL, setErrno } from "../../system/errno.js";
import { arrivals, collectArrivals } from "../../system/signal-catcher.js";
import { actionOf, setHandler, signalHandlers } from "../../system/signal-handlers.js";
import { SIGNAL_NAMES, SIGRTMIN } from "../../system/signal-names.js";
import { setBlockedSignals } from "../../system/signals.js";
import { pause } from "../../system/waits.js";
import type { PerlArray } from "../../values/array.js";
import type { Body } from "../../values/code.js";
import { isTrue, toInteger, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { hashOf } from "../../values/dereference.js";
import { newHash, PerlHash, type HashMagic } from "../../values/hash.js";
import { newScalar } from "../../values/scalar.js";
import type { Value } from "../../values/value.js";

export const MASK_CHANGES = { SIG_BLOCK: 0, SIG_UNBLOCK: 1, SIG_SETMASK: 2 } as const;

const sets = new WeakMap<Referent, Set<number>>();

function newSet(className: string, signals: readonly number[]): Value {
  const object = blessInto(newScalar(0).reference(), stashNamed(className));
  sets.set(object, new Set(signals));
  return object;
}

function setIn(value: Value): Set<number> {
  return (value instanceof Referent ? sets.get(value) : undefined) ?? fail("sigset is not of type POSIX::SigSet");
}

function refill(object: Value, signals: Iterable<number>): Value {
  const set = setIn(object);
  set.clear();
  for (const signal of signals) set.add(signal);
  return ZERO_BUT_TRUE;
}

function sigaction(args: PerlArray): Value {
  const [signal, action, old] = [toInteger(args.get(0)), args.get(1), args.get(2)];
  if (signal < 0) fail("Negative signals are not allowed");
  const name = SIGNAL_NAMES.at(signal);
  if (name === undefined || (action !== undefined && ["ZERO", "KILL", "STOP"].includes(name))) return setErrno(EINVAL);
  if (old instanceof PerlHash) {
    const { mask, flags, isSafe } = actionOf(signal);
    const safe = Number(isSafe && dispositionOf(signal) === "handle");
    const handler = signalHandlers.get(name) ?? "DEFAULT";
    old.fill(["HANDLER", handler, "MASK", newSet("POSIX::SigSet", mask), "FLAGS", flags, "SAFE", safe]);
  }
  if (action instanceof PerlHash)
    setHandler(name, action.get("HANDLER") ?? fail("Can't supply an action without a HANDLER"), {
      mask: action.get("MASK") instanceof Referent ? [...setIn(action.get("MASK"))] : [],
      flags: toInteger(action.get("FLAGS")),
      isSafe: isTrue(action.get("SAFE")),
    });
  else if (action instanceof Referent) fail("action is not of type POSIX::SigAction");
  return ZERO_BUT_TRUE;
}

function sigprocmask(args: PerlArray): Value {
  const change = toInteger(args.get(0));
  const before = [...blocked];
  const given = args.get(1) === undefined ? undefined : [...setIn(args.get(1))];
  if (args.get(2) !== undefined) refill(args.get(2), before);
  if (given === undefined) return ZERO_BUT_TRUE;
  if (change === MASK_CHANGES.SIG_BLOCK) setBlockedSignals([...before, ...given]);
  else if (change === MASK_CHANGES.SIG_UNBLOCK) setBlockedSignals(before.filter((signal) => !given.includes(signal)));
  else if (change === MASK_CHANGES.SIG_SETMASK) setBlockedSignals(given);
  else return setErrno(EINVAL);
  return ZERO_BUT_TRUE;
}

function sigpending(args: PerlArray): Value {
  collectArrivals();
  return refill(args.get(0), arrivals);
}

function sigsuspend(args: PerlArray): Value {
  const before = [...blocked];
  try {
    if (!setBlockedSignals([...setIn(args.get(0))])) pause(Infinity);
  } finally {
    setBlockedSignals(before);
  }
  return setErrno(EINTR);
}

export function signalFunctions(): Record<string, Body> {
  return { sigaction, sigprocmask, sigpending, sigsuspend };
}

const REAL_TIME_NAMES = SIGNAL_NAMES.slice(SIGRTMIN);

/** Takes a number, or a key such as `SIGRTMIN+1`. */
function realTimeName(key: Value): string {
  const found = /^(?:SIGRTMIN(?:\+(\d+))?|(\d+))$/.exec(toText(key));
  const index = found?.[2] === undefined ? Number(found?.[1] ?? 0) : Number(found[2]) - SIGRTMIN;
  return (found && REAL_TIME_NAMES[index]) ?? fail("POSIX::SigRt: Illegal signal");
}

/** `%POSIX::SIGRT`. */
export const realTimeHandlers: HashMagic = {
  get: (key) => signalHandlers.get(realTimeName(key)),
  set: (key, handler) => setHandler(realTimeName(key), handler),
  has: (key) => realTimeName(key) !== "",
  keys: () => REAL_TIME_NAMES.map((_, index) => `${SIGRTMIN + index}`),
  delete: (key) => signalHandlers.delete(realTimeName(key)),
  clear: () => REAL_TIME_NAMES.forEach((name) => signalHandlers.delete(name)),
};

function accessor(field: string): Body {
  return (args) => (args.length > 1 ? hashOf(args.get(0)).set(field, args.get(1)) : hashOf(args.get(0)).get(field));
}

export function signalClasses(): Record<string, Body> {
  const members = (args: PerlArray): number[] => [...setIn(args.get(0))];
  return {
    "POSIX::SigSet::new": (args) =>
      newSet(
        toText(args.get(0)),
        args.values(1).map((value) => toInteger(value)),
      ),
    "POSIX::SigSet::addset": (args) => refill(args.get(0), [...members(args), toInteger(args.get(1))]),
    "POSIX::SigSet::delset": (args) =>
      refill(
        args.get(0),
        members(args).filter((signal) => signal !== toInteger(args.get(1))),
      ),
    "POSIX::SigSet::emptyset": (args) => refill(args.get(0), []),
    "POSIX::SigSet::fillset": (args) => refill(args.get(0), [...SIGNAL_NAMES.keys()].slice(1)),
    "POSIX::SigSet::ismember": (args) => Number(setIn(args.get(0)).has(toInteger(args.get(1)))),
    "POSIX::SigAction::new": (args) => {
      const action = newHash("HANDLER", args.get(1), "MASK", args.get(2), "FLAGS", args.get(3) ?? 0, "SAFE", 0);
      return blessInto(action, stashNamed(toText(args.get(0))));
    },
    "POSIX::SigAction::handler": accessor("HANDLER"),
    "POSIX::SigAction::mask": accessor("MASK"),
    "POSIX::SigAction::flags": accessor("FLAGS"),
    "POSIX::SigAction::safe": accessor("SAFE"),
  };
}
