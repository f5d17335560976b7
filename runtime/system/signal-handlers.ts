/** `%SIG`. */
import { fail, hooks } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { GlobValue } from "../symbols/glob.js";
import { toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { type HashMagic } from "../values/hash.js";
import { discard, retain } from "../values/lifetime.js";
import { type Value } from "../values/value.js";
import {
  applyDisposition,
  dispositionOf,
  handlers,
  lapsed,
  recoverIgnoredSignals,
  treatmentOf,
} from "./dispositions.js";
import { SIGNAL_NAMES, signalNumber, SYNONYMS } from "./signal-names.js";
import { heedSignals } from "./signals.js";

/** What `POSIX::sigaction` has set beside the handler. */
export interface SignalAction {
  readonly mask: readonly number[];
  readonly flags: number;
  readonly isSafe: boolean;
}

const PLAIN_ACTION: SignalAction = { mask: [], flags: 0, isSafe: true };
const actions = new Map<number, SignalAction>();

export function actionOf(signal: number): SignalAction {
  return actions.get(signal) ?? PLAIN_ACTION;
}

function isHook(name: string): name is keyof typeof hooks {
  return name === "__DIE__" || name === "__WARN__";
}

function handlerFor(name: string): Value {
  if (isHook(name)) return hooks[name];
  recoverIgnoredSignals();
  return handlers.get(SYNONYMS[name] ?? name);
}

function qualified(handler: Value): Value {
  if (handler === undefined || handler instanceof Referent || handler instanceof GlobValue) return handler;
  const name = toText(handler);
  return /^(?:IGNORE|DEFAULT|)$|[:']/.test(name) ? name : `main::${name}`;
}

export function setHandler(name: string, written: Value, action: SignalAction = PLAIN_ACTION): void {
  const handler = qualified(written);
  if (isHook(name)) {
    retain(handler);
    discard(hooks[name]);
    hooks[name] = handler;
    return;
  }
  const signal = signalNumber(name);
  if (name.startsWith("_") && handler !== undefined) fail(`No such hook: ${name}`);
  if (signal < 0 && handler !== undefined) warnIf("signal", `No such signal: SIG${name}`);
  try {
    // What has arrived is for the old handler.
    if (treatmentOf(signal) === "catch") heedSignals();
  } finally {
    retain(handler);
    discard(handlerFor(name));
    handlers.set(SYNONYMS[name] ?? name, handler);
    actions.set(signal, action);
    lapsed.delete(signal);
    if (signal > 0) applyDisposition(signal);
  }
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

/** Perl gives the signals that it catches their defaults back before the `END` blocks run. */
export function stopHandlingSignals(): void {
  for (const signal of [...handlers.keys()].map(signalNumber)) {
    if (dispositionOf(signal) !== "handle") continue;
    lapsed.add(signal);
    applyDisposition(signal);
  }
}
