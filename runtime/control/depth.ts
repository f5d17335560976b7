/** Deep recursion. */
import { extendStack } from "../host/stack.js";
import type { Code } from "../values/code.js";
import { fail } from "./errors.js";
import { state } from "./state.js";
import { warnIf } from "./warnings.js";

/** The depth of one sub's recursion at which perl warns. */
export const WATCHED_DEPTH = 100;

/** The stack that Node starts with holds this many frames, even if each goes through `sort` or an overloaded operator. */
const SHALLOW_DEPTH = 250;
/** Perl has no limit. Every garbage collection scans the whole stack, so the time to get here grows with its square. */
const DEPTH_LIMIT = 400_000;

/** `depth` counts the frames of all subs. */
export function watchDepth(code: Code, depth: number): void {
  if (depth >= SHALLOW_DEPTH) extendStack();
  if (depth > DEPTH_LIMIT)
    fail(`Deep recursion limit exceeded: subroutine "${code.name}" is over ${DEPTH_LIMIT} calls deep`);
  if (code.depth !== WATCHED_DEPTH) return;
  // `code.depth` counts the calls in all coroutines.
  let own = 0;
  for (let frame = state.frame; frame !== undefined; frame = frame.parent) if (frame.code === code) own++;
  if (own < WATCHED_DEPTH) return;
  const anonymous = code.glob.shortName === "__ANON__";
  warnIf(
    "recursion",
    anonymous ? "Deep recursion on anonymous subroutine" : `Deep recursion on subroutine "${code.name}"`,
  );
}
