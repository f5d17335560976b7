import { call, codeFor, type Callee } from "../control/call.js";
import type { Scalar } from "../values/scalar.js";
import type { Value } from "../values/value.js";

/** Calls a sub with an empty prototype in scalar context. Most are constants, which need no call. */
export function constant(callee: Callee): Value {
  const known = codeFor(callee).constant;
  return known === undefined ? call(callee) : known.value;
}

/** A constant as the subject of a `//g`: a variable that gets its value once, and so keeps its `pos`. */
export function constantSubject(subject: Scalar, value: Value): Scalar {
  return subject.value === undefined ? subject.set(value) : subject;
}
