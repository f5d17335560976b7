/** Between two statements a signal's handler can run. Only a program that catches a signal pays for looking. */
import { upper } from "./upper-layers.js";

/** While this has never changed, V8 takes it for a constant and leaves the test out of optimized code. */
export const signalWatch = { isOn: false };

/** Reading the clock costs as much as ten statements, and asking for signals as much as five hundred. */
const STATEMENTS_BETWEEN_GLANCES = 64;
const MILLISECONDS_BETWEEN_LOOKS = 0.25;

const countdown = { statements: 0, lastLook: -Infinity };

/** For the start of a statement, while `signalWatch.isOn`. */
export function passSafePoint(): void {
  if (--countdown.statements < 0) glance();
}

function glance(): void {
  countdown.statements = STATEMENTS_BETWEEN_GLANCES;
  const now = performance.now();
  if (now - countdown.lastLook < MILLISECONDS_BETWEEN_LOOKS) return;
  countdown.lastLook = now;
  upper.heedSignals();
}

/** The operation under way may have taken long, or has seen a signal arrive. */
export function lookAtNextStatement(): void {
  countdown.statements = 0;
  countdown.lastLook = -Infinity;
}
