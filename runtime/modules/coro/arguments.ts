/** The arguments that Coro's subs have in common. */
import { fail } from "../../control/errors.js";
import { nativeOf } from "../../coroutines/bearers.js";
import { Thread } from "../../coroutines/thread.js";
import type { Stash } from "../../symbols/stash.js";
import type { PerlArray } from "../../values/array.js";
import { Code } from "../../values/code.js";
import { toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { codeOf } from "../../values/dereference.js";
import type { Value } from "../../values/value.js";
import { classOf as classOfInvocant } from "../definition.js";

export const VERSION = "6.57";

export function threadOf(value: Value): Thread {
  return nativeOf(value, Thread) ?? fail("Coro::State object required");
}

/** What the invocant stands for. */
export function selfOf<Kind>(args: PerlArray, kind: abstract new (...args: never[]) => Kind, className: string): Kind {
  return nativeOf(args.get(0), kind) ?? fail(`${className} object required`);
}

/** For a constructor. */
export function classOf(args: PerlArray): Stash {
  return classOfInvocant(args.get(0));
}

export function callbackOf(value: Value): Code {
  if (value instanceof Code) return value;
  const code = value instanceof Referent && value.stash === undefined ? undefined : codeOf(value ?? "", true);
  return code?.body !== undefined
    ? code
    : fail(`${toText(value)}: callback must be a CODE reference or another callable object`);
}
