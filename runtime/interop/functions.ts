/** Perl's subs and methods as JavaScript functions. */
import { callCode, codeFor } from "../control/call.js";
import { resolveMethod } from "../control/method-call.js";
import { onLeave } from "../control/scope.js";
import { inThread, keepUntil } from "../coroutines/promised-threads.js";
import { setImmediate } from "../host/node.js";
import { glob } from "../symbols/glob.js";
import { stashNamed } from "../symbols/stash.js";
import { requireModule } from "../units/require.js";
import type { Code } from "../values/code.js";
import { discard, hold, retainAll } from "../values/lifetime.js";
import { LIST, SCALAR, toList, toScalar, type Result, type Value, type Want } from "../values/value.js";
import { PerlError } from "./errors.js";
import { dispose, holderFor } from "./holders.js";
import { inPerl, loadFile } from "./host.js";
import type { PerlFunction } from "./types.js";
import { isPlainObject, toJavaScript, toPerl } from "./values.js";

/** `path` is that of the file to load first. */
export type Target = { readonly path?: string } & (
  | { readonly kind: "code"; readonly code: () => unknown }
  | { readonly kind: "sub"; readonly name: string }
  | { readonly kind: "method"; readonly invocant: unknown; readonly name: string }
);

/** By a sub's full name: the index in `@_` from which it takes a hash. */
export const hashParameters = new Map<string, number>();

const loadedPaths = new Set<string>();

export function ensureLoaded(path: string | undefined): void {
  if (path === undefined || loadedPaths.has(path)) return;
  loadFile(path);
  loadedPaths.add(path);
}

/** A plain object in the place of a sub's `%options` stands for its pairs. */
function withPairs(code: Code, args: readonly unknown[]): readonly unknown[] {
  const last = args.at(-1);
  if (!isPlainObject(last) || hashParameters.get(code.name) !== args.length - 1) return args;
  return [...args.slice(0, -1), ...Object.entries(last).flat()];
}

function codeOfTarget(target: Target): Code {
  ensureLoaded(target.path);
  if (target.kind === "sub") return codeFor(glob(target.name));
  if (target.kind === "code") return codeFor(toPerl([target.code()])[0]);
  return resolveMethod(toPerl([target.invocant])[0], target.name);
}

/** The sub and its `@_`, as temporaries. */
function prepare(target: Target, args: readonly unknown[]): [Code, Value[]] {
  const code = codeOfTarget(target);
  const items = toPerl(withPairs(code, target.kind === "method" ? [target.invocant, ...args] : args));
  for (const item of items) hold(item);
  return [code, items];
}

function callTarget(target: Target, args: readonly unknown[], want: Want): unknown[] {
  let results: unknown[] = [];
  inPerl(() => {
    const [code, items] = prepare(target, args);
    const result = callCode(code, items, want);
    results = toJavaScript(want === LIST ? toList(result) : [toScalar(result)]);
  });
  return results;
}

/** The body of a call's coroutine. It takes over the counts on the sub and its arguments. */
function runCall(
  code: Code,
  items: Value[],
  resolve: (value: unknown) => void,
  reject: (error: Error) => void,
): Result {
  let results: unknown[] = [];
  try {
    inPerl(() => {
      onLeave(() => [code, ...items].forEach(discard));
      results = toJavaScript([toScalar(callCode(code, [...items], SCALAR))]);
    });
    resolve(results[0]);
  } catch (thrown) {
    if (!(thrown instanceof Error)) throw thrown;
    reject(thrown);
  }
  return [];
}

/** In a bundle without Coro nothing can block, or tell one coroutine from another. So it needs no scheduler. */
let startCall: typeof startInCoroutine = (body) => void setImmediate(body);

function startInCoroutine(body: () => Result, reject: (error: Error) => void): void {
  requireModule("Coro");
  const { thread, result } = inThread(stashNamed("Coro"), body);
  keepUntil(thread, result);
  result.then(() => reject(new PerlError("The coroutine was ended before the sub returned")), reject);
}

export function giveCallsCoroutines(): void {
  startCall = startInCoroutine;
}

/** The arguments are taken now, and the sub starts when the event loop next turns. */
function callLater(target: Target, args: readonly unknown[]): Promise<unknown> {
  return new Promise((resolve, reject) => {
    inPerl(() => {
      const [code, items] = prepare(target, args);
      retainAll([code, ...items]);
      startCall(() => runCall(code, items, resolve, reject), reject);
    });
  });
}

export function functionCalling(target: Target): PerlFunction {
  const call = (...args: unknown[]): unknown => callTarget(target, args, SCALAR)[0];
  return Object.assign(call, {
    list: (...args: unknown[]): unknown[] => callTarget(target, args, LIST),
    async: (...args: unknown[]): Promise<unknown> => callLater(target, args),
  });
}

/** For a reference to a sub. */
export function functionFor(code: Code): object {
  return holderFor(code, () => {
    const holder: PerlFunction = functionCalling({ kind: "code", code: () => holder });
    return Object.assign(holder, { [Symbol.dispose]: () => dispose(holder) });
  });
}
