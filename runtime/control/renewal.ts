/**
 * Keeps the stacks in V8's young generation. Storing a new object in an old one takes a write barrier, which costs as
 * much as the rest of a `my`; storing it in a young one does not. So now and then each stack gets new storage.
 */
import { state } from "./state.js";
import { upper } from "./upper-layers.js";

/** Far fewer steps than pass between two collections of the young generation. */
const STEPS = 4096;
/** A higher stack is not worth copying. */
const HIGHEST = 512;

const clock = { stepsLeft: STEPS };

/** For calls and passes of loops. */
export function countSteps(steps: number): void {
  if ((clock.stepsLeft -= steps) < 0) renewStacks();
}

function renewStacks(): void {
  clock.stepsLeft = STEPS;
  upper.noteAge();
  renew(state.saves);
  renew(state.temporaries);
  renew(state.toLower);
}

/** It stays the same array, which a function further out may be working through. */
function renew(stack: unknown[]): void {
  if (stack.length > HIGHEST) return;
  const entries = stack.slice();
  stack.length = 0;
  for (let index = 0; index < entries.length; index++) stack.push(entries[index]);
}
