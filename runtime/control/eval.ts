/** Catching: `eval {...}`, and the frames that string `eval`, `require` and destructors run in. */
import { discard, hold } from "../values/lifetime.js";
import { LIST, SCALAR, toList, toScalar, VOID, type Result, type Value, type Want } from "../values/value.js";
import { closeFrame, closeFramesAbove, keepResult, openFrame } from "./call.js";
import { evalError, PerlException } from "./errors.js";
import { asPerlException } from "./foreign-errors.js";
import { type Evaluation, type Frame } from "./state.js";

const BLOCK: Evaluation = { kind: "block", text: undefined };
const INTERNAL: Evaluation = { kind: "internal", text: undefined };

/** Runs code in an `eval` frame. An exception comes back as the outcome, and its value is a temporary. */
export function evaluate(evaluation: Evaluation, want: Want, body: (want: Want) => Result): Result | PerlException {
  const frame = openFrame(undefined, want);
  const { parent } = frame;
  frame.evaluation = evaluation;
  try {
    const result = want === LIST ? body(want) : toScalar(body(want));
    keepResult(result);
    closeFrame(frame);
    return result;
  } catch (thrown) {
    return recover(parent, thrown);
  }
}

/** A cleanup that dies while the stacks are unwound replaces the exception. */
function recover(parent: Frame | undefined, thrown: unknown): PerlException {
  for (let exception = asPerlException(thrown); ;) {
    try {
      closeFramesAbove(parent);
      hold(exception.value);
      discard(exception.value);
      return exception;
    } catch (another) {
      discard(exception.value);
      exception = asPerlException(another);
    }
  }
}

/** `evaluate`, with the outcome in `$@`. */
export function evaluateSettingError(evaluation: Evaluation, want: Want, body: (want: Want) => Result): Result {
  evalError().set("");
  const outcome = evaluate(evaluation, want, body);
  const failed = outcome instanceof PerlException;
  evalError().set(failed ? outcome.value : "");
  return failed ? [] : outcome;
}

/** Runs code for the runtime itself, and leaves `$@` alone. Returns what it died with, if it did. */
export function attempt(body: () => Result): PerlException | undefined {
  const outcome = evaluate(INTERNAL, VOID, body);
  return outcome instanceof PerlException ? outcome : undefined;
}

/** `eval {...}` in scalar context. */
export function evalBlock(body: (want: Want) => Result): Value {
  return toScalar(evaluateSettingError(BLOCK, SCALAR, body));
}

export function evalBlockList(body: (want: Want) => Result): Value[] {
  return toList(evaluateSettingError(BLOCK, LIST, body));
}

export function evalBlockVoid(body: (want: Want) => Result | void): void {
  evaluateSettingError(BLOCK, VOID, (want) => body(want) ?? undefined);
}

export function evalBlockIn(want: Want, body: (want: Want) => Result): Result {
  return evaluateSettingError(BLOCK, want, body);
}
