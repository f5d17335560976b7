/** Repeats of a single character, for the backtracking matcher. However long a run is, it takes one entry of the stack. */
import { roundedCodePointOf } from "../values/code-points.js";
import { ABOVE_BYTES } from "./analysis.js";
import { Operation, type Instruction } from "./instructions.js";
import { after, before } from "./primitives.js";
import type { Trail } from "./trail.js";

/** Whether a table of first characters has the one at an offset. */
export function allows(guard: Uint8Array | undefined, text: string, at: number): boolean {
  return guard === undefined || (at < text.length && guard[Math.min(text.charCodeAt(at), ABOVE_BYTES)] === 1);
}

/** The offset after a member of the instruction's set, or -1. */
export function afterMember(instruction: Instruction, text: string, at: number): number {
  if (at >= text.length) return -1;
  const unit = text.charCodeAt(at);
  if (unit < 256) return instruction.table[unit] === 1 ? at + 1 : -1;
  return instruction.set.has(roundedCodePointOf(text, at)) ? after(text, at) : -1;
}

/** This and the next two return where the run ends, or -1. */
export function startRun(trail: Trail, run: Instruction, text: string, from: number): number {
  let at = from;
  for (let count = 0; count < run.min && at >= 0; count++) at = afterMember(run, text, at);
  if (at < 0) return -1;
  if (run.operation === Operation.LazyRun) return lengthenRun(trail, run, text, at, run.max - run.min);
  const shortest = at;
  for (let spare = run.max - run.min; spare > 0; spare--) {
    const next = afterMember(run, text, at);
    if (next < 0) break;
    at = next;
  }
  return run.operation === Operation.PossessiveRun ? at : shortenRun(trail, run, text, at, shortest);
}

export function shortenRun(trail: Trail, run: Instruction, text: string, longest: number, shortest: number): number {
  let at = longest;
  while (at >= shortest && !allows(run.guard, text, at)) at = before(text, at);
  if (at > shortest) trail.push(run.id, at, shortest);
  return at < shortest ? -1 : at;
}

export function lengthenRun(trail: Trail, run: Instruction, text: string, shortest: number, most: number): number {
  let at = shortest;
  let spare = most;
  while (at >= 0 && !allows(run.guard, text, at)) at = spare-- > 0 ? afterMember(run, text, at) : -1;
  if (at >= 0 && spare > 0) trail.push(run.id, at, spare);
  return at;
}
