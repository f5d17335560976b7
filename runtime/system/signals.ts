/**
 * Sending, blocking and delivering signals. `signal-handlers.ts` records what the program wants, `dispositions.ts` makes
 * the process follow that, and `signal-catcher.ts` notes what arrives. `safe-points.ts` and `waits.ts` then call here.
 */
import { callCode } from "../control/call.js";
import { evalError, fail, handlerCode } from "../control/errors.js";
import { lookAtNextStatement } from "../control/safe-points.js";
import { warnIf } from "../control/warnings.js";
import { errno } from "../host/c-library.js";
import { process } from "../host/node.js";
import { looksLikeNumber, toInteger, toText } from "../values/coerce.js";
import { newHash } from "../values/hash.js";
import { hold } from "../values/lifetime.js";
import { flatten, VOID, type ListOf, type Value } from "../values/value.js";
import {
  applyDisposition,
  blocked,
  dispositionOf,
  handlers,
  recoverIgnoredSignals,
  treatmentOf,
} from "./dispositions.js";
import { EINVAL, failure, succeeds } from "./errno.js";
import { arrivals, collectArrivals, SA_RESTART } from "./signal-catcher.js";
import { actionOf, setHandler } from "./signal-handlers.js";
import { SIGKILL, SIGNAL_NAMES, signalNumber, SIGSTOP } from "./signal-names.js";

export const SA_SIGINFO = 4;
export const SA_NODEFER = 0x40000000;
export const SA_RESETHAND = 0x80000000;

function isBlockable(signal: number): boolean {
  return signal > 0 && signal < SIGNAL_NAMES.length && signal !== SIGKILL && signal !== SIGSTOP;
}

/** Holds signals back during some work. Those that arrive meanwhile are dealt with at the next statement. */
export function holdingBack<Outcome>(signals: readonly number[], work: () => Outcome): Outcome {
  const added = signals.filter((signal) => isBlockable(signal) && !blocked.has(signal));
  for (const signal of added) blocked.add(signal);
  try {
    return work();
  } finally {
    for (const signal of added) blocked.delete(signal);
    for (const signal of added) applyDisposition(signal);
    lookAtNextStatement();
  }
}

function runHandler(signal: number): void {
  const name = SIGNAL_NAMES[signal];
  const handler = hold(handlers.get(name));
  const code = handlerCode(handler);
  if (code === undefined)
    return warnIf("signal", `SIG${name} handler "${toText(handler).replace(/^.*::/, "")}" not defined.\n`);
  const { mask, flags } = actionOf(signal);
  const [savedErrno, savedError] = [errno.number, hold(evalError().value)];
  const details = flags & SA_SIGINFO ? [newHash("signo", signal)] : [];
  if (flags & SA_RESETHAND) setHandler(name, "DEFAULT");
  holdingBack(flags & SA_NODEFER ? mask : [signal, ...mask], () => callCode(code, [name, ...details], VOID));
  evalError().set(savedError);
  errno.number = savedErrno;
}

function takeDefaultAction(signal: number): void {
  const treatment = treatmentOf(signal);
  applyDisposition(signal, "default");
  process.kill(process.pid, signal);
  applyDisposition(signal, treatment);
}

/** Whether one that is not blocked has been collected. */
export function isSignalDue(): boolean {
  return arrivals.size > 0 && [...arrivals].some((signal) => !blocked.has(signal));
}

interface Dispatch {
  /** Whether any handler ran, and whether one did that does not want system calls restarted. */
  ran: boolean;
  interrupts: boolean;
}

/** Deals with the signals that are known to have arrived. */
export function dispatchArrivals(): Dispatch {
  const outcome = { ran: false, interrupts: false };
  for (const signal of [...arrivals].toSorted((left, right) => left - right)) {
    if (blocked.has(signal) || !arrivals.delete(signal)) continue;
    const disposition = isBlockable(signal) ? dispositionOf(signal) : "default";
    if (disposition === "default") takeDefaultAction(signal);
    if (disposition !== "handle") continue;
    outcome.ran = true;
    outcome.interrupts ||= (actionOf(signal).flags & SA_RESTART) === 0;
    runHandler(signal);
  }
  return outcome;
}

export function heedSignals(): Dispatch {
  collectArrivals();
  return dispatchArrivals();
}

/** True if that let a handler run. */
export function setBlockedSignals(signals: readonly number[]): boolean {
  recoverIgnoredSignals();
  collectArrivals();
  const before = [...blocked];
  blocked.clear();
  for (const signal of signals) if (isBlockable(signal)) blocked.add(signal);
  for (const signal of [...before, ...blocked]) applyDisposition(signal);
  return dispatchArrivals().ran;
}

/** Does what the arrival of a signal does, which may be the end of the process. */
export function raiseSignal(signal: number): void {
  recoverIgnoredSignals();
  // If the system has sent it too, the two are one.
  collectArrivals();
  arrivals.add(signal);
  dispatchArrivals();
}

export function kill(...list: ListOf<Value>): number {
  const [which, ...targets] = flatten(list);
  const written = toText(which, "kill");
  const name = written.replace(/^-?(?:SIG)?/, "");
  const signal = looksLikeNumber(which) ? Math.abs(toInteger(which)) : signalNumber(name);
  if (signal < 0) fail(`Unrecognized signal name "${written}"`);
  recoverIgnoredSignals();
  let count = 0;
  for (const target of targets) {
    if (!looksLikeNumber(target)) fail("Can't kill a non-numeric process ID");
    const id = written.startsWith("-") ? -toInteger(target) : toInteger(target);
    if (send(signal, id)) count++;
  }
  heedSignals();
  return count;
}

function send(signal: number, id: number): boolean {
  if (id !== (id | 0) || SIGNAL_NAMES[signal] === undefined) return failure(EINVAL);
  if (id !== process.pid || signal === 0) return succeeds(() => process.kill(id, signal));
  raiseSignal(signal);
  return true;
}
