/** What the program wants done with each signal, and how the process and its children are made to follow that. */
import { launching } from "../control/program-state.js";
import { signalWatch } from "../control/safe-points.js";
import { isCAvailable } from "../host/c-library.js";
import { HAS_SYSTEM, process } from "../host/node.js";
import type { Value } from "../values/value.js";
import { environment } from "./environment.js";
import { disarmDebugger, restoreDefault, treatSignal, wasResetByNode, type Treatment } from "./signal-catcher.js";
import {
  SIGALRM,
  SIGINT,
  SIGNAL_NAMES,
  signalNumber,
  SIGPIPE,
  SIGPROF,
  SIGQUIT,
  SIGVTALRM,
  SIGXFSZ,
} from "./signal-names.js";

/** The values of `%SIG`, by name. */
export const handlers = new Map<string, Value>();
/** The signals whose handlers are still in `%SIG`, but no longer in force. */
export const lapsed = new Set<number>();
/** The signal mask. It is the runtime's own: a signal in it is caught, and held back. */
export const blocked = new Set<number>();

/** The system keeps four of these to itself. The others report a fault of the engine, which no Perl code could mend. */
const UNCATCHABLE = /^(?:KILL|STOP|NUM3[23]|SEGV|BUS|FPE|ILL)$/;
/** Node ignores these for itself, so that a failed write is an error. */
const IGNORED_BY_NODE = [SIGPIPE, SIGXFSZ];
/** Those whose action nothing in Node touches after its start. */
const TRACEABLE = ["HUP", "QUIT", "USR2", "ALRM", "CONT", "TSTP", "TTIN", "TTOU"];
/** Tells a child that is perl2ts too which signals were ignored, since Node resets them before any of our code runs. */
const IGNORED_VARIABLE = "PERL2TS_IGNORED_SIGNALS";
/** By then, loading the C library is a small part of what the program has cost. */
const MILLISECONDS_TO_AGE = 250;

const treatments = new Map<number, Treatment>();
const own = { hasProcess: false, hasLookedBack: false, shields: 0 };

export function dispositionOf(signal: number): "default" | "ignore" | "handle" {
  const handler = handlers.get(SIGNAL_NAMES[signal]);
  if (handler === undefined || handler === "" || handler === "DEFAULT" || lapsed.has(signal)) return "default";
  return handler === "IGNORE" ? "ignore" : "handle";
}

export function treatmentOf(signal: number): Treatment {
  return treatments.get(signal) ?? "default";
}

/**
 * A TypeScript program that uses a module keeps its signals, but for those of the timers that the module sets. A script
 * in a worker thread asks for any but `PIPE`, and is refused. In a browser none ever comes.
 */
function isCaughtAsGuest(signal: number): boolean {
  return HAS_SYSTEM && (launching.isProgram ? signal !== SIGPIPE : [SIGALRM, SIGVTALRM, SIGPROF].includes(signal));
}

function wantedTreatment(signal: number): Treatment {
  const disposition = dispositionOf(signal);
  const isUntouched = disposition === "default" && !blocked.has(signal);
  if (!own.hasProcess) return !isUntouched && isCaughtAsGuest(signal) ? "catch" : "default";
  if (UNCATCHABLE.test(SIGNAL_NAMES[signal])) return "default";
  if (disposition === "ignore" || (own.shields > 0 && (signal === SIGINT || signal === SIGQUIT))) return "ignore";
  // A limit on the size of files must not end the program when the cache is written.
  return !isUntouched ? "catch" : signal === SIGXFSZ ? "ignore" : "default";
}

export function applyDisposition(signal: number, treatment: Treatment = wantedTreatment(signal)): void {
  const before = treatmentOf(signal);
  if (treatment === before) return;
  treatSignal(signal, treatment, before);
  treatments.set(signal, treatment);
  const isCatching = [...treatments.values()].includes("catch");
  if (signalWatch.isOn !== isCatching) signalWatch.isOn = isCatching;
}

function inheritIgnored(signal: number): void {
  handlers.set(SIGNAL_NAMES[signal], "IGNORE");
  applyDisposition(signal);
}

/** For a process that runs one Perl program. */
export function takeOverSignals(): void {
  own.hasProcess = true;
  disarmDebugger();
  restoreDefault("SIGPIPE");
  treatments.set(SIGXFSZ, "ignore");
  const names = process.env[IGNORED_VARIABLE]?.split(",") ?? [];
  if (names.length > 0) environment.delete(IGNORED_VARIABLE);
  for (const signal of names.map(signalNumber)) if (signal > 0) inheritIgnored(signal);
  // A shell leaves the path of the command that it started here.
  if (process.env._?.endsWith("/nohup")) recoverIgnoredSignals();
}

/**
 * Ignores again what was ignored when the process started. That needs the C library, which takes a tenth of the start of
 * a short program to load. So it waits until the program sleeps, has to do with signals or children, or has aged.
 */
export function recoverIgnoredSignals(): void {
  if (own.hasLookedBack || !own.hasProcess) return;
  own.hasLookedBack = true;
  if (process.platform !== "linux" || process.arch !== "x64" || !isCAvailable()) return;
  const reset = TRACEABLE.map(signalNumber).filter(wasResetByNode);
  // Nobody ignores this one, so then the mark says nothing.
  if (reset.includes(signalNumber("CONT"))) return;
  // Node overwrites the action of `INT`. A shell ignores it together with `QUIT`, for a job in the background.
  if (reset.includes(SIGQUIT)) reset.push(SIGINT);
  reset.forEach(inheritIgnored);
}

export function noteAge(): void {
  if (!own.hasLookedBack && performance.now() > MILLISECONDS_TO_AGE) recoverIgnoredSignals();
}

/** As `system` does, so that an interrupt from the terminal ends only the child. */
export function shieldedFromInterrupts<Outcome>(work: () => Outcome): Outcome {
  const shield = (change: number): void => {
    own.shields += change;
    for (const signal of [SIGINT, SIGQUIT]) applyDisposition(signal);
  };
  recoverIgnoredSignals();
  shield(1);
  try {
    return work();
  } finally {
    shield(-1);
  }
}

/** Those that the process ignores though the program has not said so. A child must not inherit that. */
export function signalsToRestore(): number[] {
  const ignored = [...treatments.keys()].filter((signal) => treatmentOf(signal) === "ignore");
  return [...ignored, ...(own.hasProcess ? [] : IGNORED_BY_NODE)].filter(
    (signal) => dispositionOf(signal) !== "ignore",
  );
}

/** What a child that is perl2ts gets in its environment. */
export function ignoredSignalEntries(): string[] {
  const names = SIGNAL_NAMES.filter((_, signal) => dispositionOf(signal) === "ignore");
  return names.length === 0 ? [] : [`${IGNORED_VARIABLE}=${names.join(",")}`];
}
