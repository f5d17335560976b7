/**
 * `onLeave` for hot paths, without a closure. The operands go on the save stack, below a function that takes them off
 * again. A clone of the stack has a count on each operand that has one.
 */
import { state } from "./state.js";

/** No number, which on the save stack is the start of a block. */
type Saved = object | string | bigint | boolean | undefined;

/** Runs a function when the innermost block ends. It must start by calling `takeOperand`. */
export function onLeaveWith(operand: Saved, undo: () => void): void {
  saveOperand(operand);
  state.saves.push(undo);
}

/** One more operand for the `onLeaveWith` that follows. They come off in the opposite order. */
export function saveOperand(operand: Saved): void {
  const saves: unknown[] = state.saves;
  saves.push(operand);
}

export function takeOperand<Operand extends Saved>(): Operand {
  // The function that asks was saved together with it.
  return state.saves.pop() as Operand;
}
