/** The block of `sort`, or of a function such as `first`, has no `@_` of its own. */
import { state } from "../control/state.js";
import { globNamed } from "../symbols/glob.js";
import type { PerlArray } from "../values/array.js";

/** The `@_` of the running sub, which it shares. */
export function runningArguments(): PerlArray {
  let frame = state.frame;
  while (frame !== undefined && frame.args === undefined) frame = frame.parent;
  return frame?.args ?? globNamed("main::_").array;
}
