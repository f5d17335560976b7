/**
 * `%SIG`, `kill` and `alarm`. Node runs signal handlers only from its event loop, which a Perl program never returns
 * to. So a Perl handler runs only for the signals that the runtime itself knows of: those that the program sends to
 * itself, `PIPE`, `CHLD` when a child is waited for, and `ALRM` while the program waits.
 */
import { callCode } from "../control/call.js";
import { fail, handlerCode, hooks } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { GlobValue } from "../symbols/glob.js";
import { looksLikeNumber, toInteger, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import type { HashMagic } from "../values/hash.js";
import { discard, retain } from "../values/lifetime.js";
import { flatten, VOID, type ListOf, type Value } from "../values/value.js";
import { EINTR, EINVAL, errno, failure, setErrno, succeeds } from "./errno.js";
import { callC } from "./os.js";

/** By number. */
export const SIGNAL_NAMES: readonly string[] = (
  "ZERO HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP TSTP TTIN TTOU " +
  "URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS"
).split(" ");
const SYNONYMS: Readonly<Record<string, string | undefined>> = { IOT: "ABRT", CLD: "CHLD", POLL: "IO" };
const SIGKILL = 9;
export const SIGPIPE = 13;
const SIGALRM = 14;
export const SIGCHLD = 17;
const SIGSTOP = 19;
const SIGXFSZ = 25;
const SIG_DFL = 0;
const SIG_IGN = 1;

const handlers = new Map<string, Value>();

function signalNumber(name: string): number {
  return SIGNAL_NAMES.indexOf(SYNONYMS[name] ?? name);
}

function dispositionOf(signal: number): "default" | "ignore" | "handle" {
  const handler = handlers.get(SIGNAL_NAMES[signal]);
  if (handler === undefined || handler === "" || handler === "DEFAULT") return "default";
  return handler === "IGNORE" ? "ignore" : "handle";
}

/** Node ignores these for itself, and a program that it starts must not inherit that. */
export function signalsToRestore(): number[] {
  return [SIGPIPE, SIGXFSZ].filter((signal) => dispositionOf(signal) !== "ignore");
}

export function setIgnored(signal: number, ignored: boolean): void {
  callC("signal", signal, ignored ? SIG_IGN : SIG_DFL);
}

function isHook(name: string): name is keyof typeof hooks {
  return name === "__DIE__" || name === "__WARN__";
}

function handlerFor(name: string): Value {
  return isHook(name) ? hooks[name] : handlers.get(SYNONYMS[name] ?? name);
}

function qualified(handler: Value): Value {
  if (handler === undefined || handler instanceof Referent || handler instanceof GlobValue) return handler;
  const name = toText(handler);
  return /^(?:IGNORE|DEFAULT|)$|[:']/.test(name) ? name : `main::${name}`;
}

function setHandler(name: string, written: Value): void {
  const handler = qualified(written);
  const old = handlerFor(name);
  if (isHook(name)) {
    hooks[name] = handler;
  } else {
    const signal = signalNumber(name);
    if (name.startsWith("_") && handler !== undefined) fail(`No such hook: ${name}`);
    if (signal < 0 && handler !== undefined) warnIf("signal", `No such signal: SIG${name}`);
    handlers.set(SYNONYMS[name] ?? name, handler);
    const ignored = handler === "IGNORE";
    if (signal > 0 && signal !== SIGPIPE && ignored !== (old === "IGNORE")) setIgnored(signal, ignored);
    if (signal === SIGALRM) armSystemTimer();
  }
  retain(handler);
  discard(old);
}

function handlerNames(): string[] {
  const hookNames = ["__DIE__", "__WARN__"].filter((name) => handlerFor(name) !== undefined);
  return [...new Set([...SIGNAL_NAMES.slice(1), ...Object.keys(SYNONYMS), ...handlers.keys(), ...hookNames])];
}

export const signalHandlers: HashMagic = {
  get: (key) => handlerFor(toText(key)),
  set: (key, value) => setHandler(toText(key), value),
  has(key) {
    const name = toText(key);
    return isHook(name) ? hooks[name] !== undefined : signalNumber(name) > 0 || handlers.has(name);
  },
  keys: handlerNames,
  delete(key) {
    const name = toText(key);
    const old = handlerFor(name);
    setHandler(name, undefined);
    handlers.delete(name);
    return old;
  },
  clear() {
    for (const name of handlerNames()) this.delete(name);
  },
};

/** Runs the Perl handler of a signal, if it has one. */
export function runHandler(signal: number): void {
  if (dispositionOf(signal) !== "handle") return;
  if (blocked.has(signal)) return void pending.add(signal);
  const name = SIGNAL_NAMES[signal];
  const handler = handlers.get(name);
  const code = handlerCode(handler);
  const saved = errno.number;
  if (code !== undefined) callCode(code, [name], VOID);
  else warnIf("signal", `SIG${name} handler "${toText(handler).replace(/^.*::/, "")}" not defined.\n`);
  errno.number = saved;
}

const blocked = new Set<number>();
const pending = new Set<number>();

export function blockedSignals(): ReadonlySet<number> {
  return blocked;
}

export function pendingSignals(): ReadonlySet<number> {
  return pending;
}

/** Only the signals that the runtime itself delivers are held back. */
export function setBlockedSignals(signals: readonly number[]): void {
  blocked.clear();
  for (const signal of signals) if (signal !== SIGKILL && signal !== SIGSTOP) blocked.add(signal);
  for (const signal of pending) if (!blocked.has(signal) && pending.delete(signal)) deliverSignal(signal);
}

/** Does what the arrival of a signal does, which may be the end of the process. */
export function deliverSignal(signal: number): void {
  if (blocked.has(signal)) return void pending.add(signal);
  if (signal !== SIGKILL && signal !== SIGSTOP && dispositionOf(signal) !== "default") return runHandler(signal);
  setIgnored(signal, false);
  process.kill(process.pid, signal);
}

export function kill(...list: ListOf<Value>): number {
  const [which, ...targets] = flatten(list);
  const written = toText(which, "kill");
  const name = written.replace(/^-?(?:SIG)?/, "");
  const signal = looksLikeNumber(which) ? Math.abs(toInteger(which)) : signalNumber(name);
  if (signal < 0) fail(`Unrecognized signal name "${written}"`);
  let count = 0;
  for (const target of targets) {
    if (!looksLikeNumber(target)) fail("Can't kill a non-numeric process ID");
    const id = written.startsWith("-") ? -toInteger(target) : toInteger(target);
    if (send(signal, id)) count++;
  }
  return count;
}

function send(signal: number, id: number): boolean {
  if (id !== (id | 0)) return failure(EINVAL);
  if (id !== process.pid || signal === 0) return succeeds(() => process.kill(id, signal));
  deliverSignal(signal);
  return true;
}

/** On the clock of `performance.now`. */
let alarmTime = Infinity;
let alarmInterval = 0;
let systemTimerArmed = false;

/** An alarm without a handler ends the process whatever it is doing, so that one is left to the system. */
function armSystemTimer(): void {
  const wanted = alarmTime !== Infinity && dispositionOf(SIGALRM) === "default";
  if (!wanted && !systemTimerArmed) return;
  const microseconds = wanted ? BigInt(Math.max(1, Math.round((alarmTime - performance.now()) * 1000))) : 0n;
  callC("setitimer", 0, BigInt64Array.of(0n, 0n, microseconds / 1_000_000n, microseconds % 1_000_000n), null);
  systemTimerArmed = wanted;
}

/** Returns the seconds that the previous alarm had left. */
export function setAlarm(seconds: number, interval: number = 0): number {
  const now = performance.now();
  const left = alarmTime === Infinity ? 0 : Math.max(0, alarmTime - now) / 1000;
  alarmTime = seconds > 0 ? now + seconds * 1000 : Infinity;
  alarmInterval = interval;
  armSystemTimer();
  return left;
}

export function alarm(seconds: Value): Value {
  const wanted = toInteger(seconds, "alarm");
  if (wanted >= 0) {
    const left = setAlarm(wanted);
    return left === 0 ? 0 : Math.max(1, Math.round(left));
  }
  warnIf("misc", "alarm() with negative argument");
  return setErrno(EINVAL);
}

/** How long a wait may last before a handler of `ALRM` has to run. */
export function millisecondsToAlarm(): number {
  if (alarmTime === Infinity || dispositionOf(SIGALRM) !== "handle") return Infinity;
  return Math.max(0, alarmTime - performance.now());
}

/** Ends a wait that lasted until the alarm. */
export function ringAlarm(): void {
  setAlarm(alarmInterval, alarmInterval);
  setErrno(EINTR);
  runHandler(SIGALRM);
}

export function block(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Sleeps until the time is up or an alarm rings. Returns the seconds that passed. */
export function pause(seconds: number): number {
  const start = performance.now();
  const untilAlarm = millisecondsToAlarm();
  block(Math.min(seconds * 1000, untilAlarm));
  if (untilAlarm !== Infinity && untilAlarm <= seconds * 1000) ringAlarm();
  return (performance.now() - start) / 1000;
}
