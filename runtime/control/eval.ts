/** Catching: `eval {...}`, and the frames that string `eval`, `require` and destructors run in. */
import { openFrameContext } from "./contexts.js";
import { discard, hold, sweep } from "../values/lifetime.js";
import { newScalar } from "../values/scalar.js";
import { LIST, SCALAR, toList, toScalar, VOID, type Result, type Value, type Want } from "../values/value.js";
import { closeFrame, closeFramesAbove, closeFrameWith, openFrame } from "./call.js";
import { evalError, PerlException } from "./errors.js";
import { asPerlException } from "./foreign-errors.js";
import { program } from "./program-state.js";
import { leaveBlocksAbove } from "./scope.js";
import { state, type Evaluation, type Frame } from "./state.js";

const BLOCK: Evaluation = { kind: "block", text: undefined };
export const INTERNAL: Evaluation = { kind: "internal", text: undefined };

/** `$@ = ""`, which it mostly is already. */
export function clearError(): void {
  const error = evalError().scalar;
  if (error.stored !== "" || error.traits !== undefined) setError("");
}

/** A `$@` that is read-only gives way to a new variable. */
function setError(value: Value): void {
  if (evalError().scalar.traits?.readOnly) evalError().setScalar(newScalar(value));
  else evalError().set(value);
}

/** Runs code in an `eval` frame. An exception comes back as the outcome, and its value is a temporary. */
export function evaluate(evaluation: Evaluation, want: Want, body: (want: Want) => Result): Result | PerlException {
  const frame = openFrame(undefined, want);
  const { parent } = frame;
  frame.evaluation = evaluation;
  const isFile = evaluation.kind === "require" || evaluation.kind === "do";
  const isContext = evaluation !== INTERNAL && (state.context !== undefined || program.reflective !== false);
  try {
    // Inside the frame, so that an object that was in `$@` goes at the first statement.
    if (evaluation !== INTERNAL) clearError();
    const outcome = isContext ? runInContext(frame, isFile, body) : body(want);
    if (want === VOID) sweep();
    return closeFrameWith(frame, outcome);
  } catch (thrown) {
    return recover(parent, thrown, evaluation !== INTERNAL);
  }
}

function runInContext(frame: Frame, isFile: boolean, body: (want: Want) => Result): Result {
  const context = openFrameContext(frame, "eval");
  if (isFile) state.names = undefined;
  try {
    return body(frame.want);
  } catch (thrown) {
    return context.catch(thrown);
  }
}

/** The temporaries go after all else that an exception leaves, but before the variables of the `eval` that catches it. */
function unwindInside(parent: Frame | undefined): void {
  while (state.frame !== parent && state.frame !== undefined) {
    if (state.frame.parent !== parent) {
      closeFrame(state.frame);
    } else {
      leaveBlocksAbove(state.frame.height);
      return sweep();
    }
  }
}

/** A cleanup that dies while the stacks are unwound replaces the exception. Cleanups see it in `$@`. */
export function recover(parent: Frame | undefined, thrown: unknown, setsError: boolean): PerlException {
  for (let exception = asPerlException(thrown); ;) {
    try {
      if (setsError) setError(exception.value);
      unwindInside(parent);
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
  const outcome = evaluate(evaluation, want, body);
  if (outcome instanceof PerlException) {
    setError(outcome.value);
    return [];
  }
  clearError();
  return outcome;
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
  // A function that returns nothing gives `undefined`.
  evaluateSettingError(BLOCK, VOID, body as (want: Want) => Result);
}

export function evalBlockIn(want: Want, body: (want: Want) => Result): Result {
  return evaluateSettingError(BLOCK, want, body);
}
