/** Runs JavaScript as it is and after the pass, on a runtime whose only function, `call`, logs and then suspends. */
import * as protocol from "../runtime/coroutines/continuation.js";
import { makeResumable } from "../transpiler/cps/unit.js";

const { flight, SUSPENDED } = protocol;

export const transformed = (source: string) =>
  makeResumable(`const { call, log } = runtime;\n${source}`, {
    file: "example.ts",
    form: "function",
    maySuspend: (name) => name === "call",
  });

/** Runs the captured rests to their end. A suspension under a foreign frame comes here too. */
function finish(pending: { answer: () => unknown }) {
  let rest: protocol.Rest | undefined;
  let step = (): unknown => SUSPENDED;
  for (;;) {
    try {
      const result = step();
      if (result === SUSPENDED) {
        rest = protocol.takeRests(rest);
        step = pending.answer;
        continue;
      }
      Object.assign(flight, { outcome: result, hasFailed: false });
    } catch (thrown) {
      Object.assign(flight, { outcome: thrown, hasFailed: true });
    }
    if (rest === undefined) return protocol.resumed();
    const next = rest;
    rest = next[0];
    step = () => {
      const result = next[1].call(false, next);
      if (result !== protocol.SUSPENDED_IN_PLACE) return result;
      rest = next;
      return SUSPENDED;
    };
  }
}

/** The source is the body of a function that returns the function to run. `call("throw")` throws. */
export function trace(source: string, mode: "direct" | "resumable") {
  const lines: string[] = [];
  const log = (value: unknown) => (lines.push(JSON.stringify(value) ?? "undefined"), value);
  const call = (value: unknown) => {
    if (log(value) === "throw") throw "thrown by call";
    return value;
  };
  const pending = { answer: (): unknown => undefined };
  const counts = { suspensions: 0, burials: 0 };
  const twin = (value: unknown) => {
    counts.suspensions++;
    pending.answer = () => call(value);
    return SUSPENDED;
  };
  flight.bury = () => (counts.burials++, finish(pending));
  const runtime = { call: Object.assign(call, { twin }), log, continuations: protocol };
  const code = mode === "direct" ? `"use strict"; const { call, log } = runtime;\n${source}` : transformed(source);
  const main = new Function("runtime", code)(runtime);
  try {
    const result = main.call(mode === "direct" ? undefined : true);
    log(["returned", result === SUSPENDED ? finish(pending) : result]);
  } catch (thrown) {
    log(["threw", thrown instanceof Error ? thrown.name : thrown]);
  }
  return { lines, ...counts };
}
