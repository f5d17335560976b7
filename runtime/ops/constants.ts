import { call, codeFor, type Callee } from "../control/call.js";
import type { Value } from "../values/value.js";

/** Calls a sub with an empty prototype in scalar context. Most are constants, which need no call. */
export function constant(callee: Callee): Value {
  const known = codeFor(callee).constant;
  return known === undefined ? call(callee) : known.value;
}
