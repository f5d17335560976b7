/** Exceptions, as they cross the border. */
import { raise } from "../control/errors.js";
import type { Site } from "../control/sites.js";
import { toText } from "../values/coerce.js";
import { hold } from "../values/lifetime.js";
import { decodeUtf8 } from "../values/utf8.js";
import type { Value } from "../values/value.js";
import { toJavaScript, toPerl } from "./values.js";

/** A `die` that no Perl code caught, or an `exit`. */
export class PerlError extends Error {
  /** What was thrown: a message as perl words it, data, or an object. */
  readonly value: unknown;
  /** The Perl statement that threw it. Absent if no Perl code ran, as when there is no such method. */
  readonly file: string | undefined;
  readonly line: number | undefined;
  /** Present if the Perl code called `exit`. */
  readonly exitStatus: number | undefined;

  constructor(message: string, details: Partial<Pick<PerlError, "value" | "file" | "line" | "exitStatus">> = {}) {
    super(message, details.value instanceof Error ? { cause: details.value } : undefined);
    this.name = "PerlError";
    this.value = "value" in details ? details.value : message;
    this.file = details.file;
    this.line = details.line;
    this.exitStatus = details.exitStatus;
  }
}

/** The signal behind each `exit`, which goes on if its error leaves a callback. */
const exitSignals = new WeakMap<PerlError, unknown>();

function placeOf({ file, line }: Site): Partial<Pick<PerlError, "file" | "line">> {
  return line === 0 ? {} : { file: decodeUtf8(file) ?? file, line };
}

export function errorForDie(value: Value, site: Site): PerlError {
  return new PerlError(toText(value).replace(/\n$/, ""), { value: toJavaScript([value])[0], ...placeOf(site) });
}

/** What is thrown through Perl and is no exception is an `exit`, or a signal of the scheduler, which comes back as it is. */
export function errorForSignal(signal: unknown, site: Site): unknown {
  const exitStatus = typeof signal === "object" && signal !== null && "status" in signal ? signal.status : undefined;
  if (typeof exitStatus !== "number") return signal;
  const error = new PerlError(`The Perl code called exit(${exitStatus})`, { exitStatus, ...placeOf(site) });
  exitSignals.set(error, signal);
  return error;
}

export function exceptionFor(thrown: unknown): Value {
  return toPerl([thrown instanceof PerlError ? thrown.value : thrown])[0];
}

/** Dies with what a callback threw. */
export function dieWith(thrown: unknown): never {
  if (thrown instanceof PerlError && exitSignals.has(thrown)) throw exitSignals.get(thrown);
  return raise(hold(exceptionFor(thrown)));
}
