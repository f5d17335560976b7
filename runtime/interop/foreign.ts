/** JavaScript's values inside Perl: a function is a sub, and the rest are references that Perl can only pass on. */
import { PromiseValue } from "../coroutines/waiting.js";
import { flushAllHandles } from "../io/lifecycle.js";
import { Code, type Body } from "../values/code.js";
import { Referent, RELEASED } from "../values/counted.js";
import { hold } from "../values/lifetime.js";
import { VOID, type PerlString, type Value } from "../values/value.js";
import { dieWith, exceptionFor } from "./errors.js";
import type { Callback } from "./types.js";
import { perlString, toJavaScript, toPerl } from "./values.js";

class ForeignValue extends Referent {
  constructor(private readonly value: unknown) {
    super();
    this.count = 0;
    this.stash = undefined;
    this.details = undefined;
  }

  override get typeName(): string {
    return "JS";
  }

  /** So that `"$@"` tells what a callback threw. */
  override ownString(): PerlString | undefined {
    return this.value instanceof Error ? perlString(this.value.message) : undefined;
  }

  override dispose(): void {}
}

const originals = new WeakMap<Referent, unknown>();
const standIns = new WeakMap<object, Referent>();

function isCallback(value: unknown): value is Callback {
  return typeof value === "function";
}

function bodyFor(callback: Callback): Body {
  return (args, want) => {
    const given = toJavaScript(args.values());
    // What Perl has printed comes before what the callback prints.
    flushAllHandles();
    let returned: unknown;
    try {
      returned = callback(...given);
    } catch (thrown) {
      return dieWith(thrown);
    }
    return want === VOID ? [] : hold(toPerl([returned])[0]);
  };
}

/** For `JS::await`. Nothing is converted unless Perl waits for it. */
function converting(promise: Promise<unknown>): PromiseLike<Value> {
  // Perl may wait for it only after it has been rejected.
  promise.catch(() => undefined);
  const fulfilled = (value: unknown): Value => toPerl([value])[0];
  const rejected = (reason: unknown): Promise<never> => Promise.reject(exceptionFor(reason));
  // oxlint-disable-next-line unicorn/no-thenable
  return { then: (onValue, onFailure) => promise.then(fulfilled, rejected).then(onValue, onFailure) };
}

function newStandIn(value: unknown): Referent {
  if (value instanceof Promise) return new PromiseValue(converting(value));
  if (!isCallback(value)) return new ForeignValue(value);
  const code = new Code(bodyFor(value));
  code.native = true;
  return code;
}

/** The same value gives the same reference while Perl holds that. */
export function foreignFor(value: unknown): Referent {
  const key = isCallback(value) || (typeof value === "object" && value !== null) ? value : undefined;
  const known = key && standIns.get(key);
  if (known !== undefined && known.count < RELEASED / 2) return known;
  const standIn = newStandIn(value);
  originals.set(standIn, value);
  if (key !== undefined) standIns.set(key, standIn);
  return standIn;
}

export function foreignBehind(referent: Referent): unknown {
  return originals.get(referent);
}
