/** Deep recursion. */
import type { Code } from "../values/code.js";
import { warnIf } from "./warnings.js";

/** The depth of one sub's recursion at which perl warns. */
export const WATCHED_DEPTH = 100;

export function watchDepth(code: Code): void {
  if (code.depth !== WATCHED_DEPTH) return;
  const anonymous = code.glob.shortName === "__ANON__";
  warnIf(
    "recursion",
    anonymous ? "Deep recursion on anonymous subroutine" : `Deep recursion on subroutine "${code.name}"`,
  );
}
