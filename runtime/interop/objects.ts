/** Perl's objects and classes in JavaScript. Their properties are their methods, looked up as Perl would. */
import { Handle } from "../io/handle.js";
import { Glob, GlobValue } from "../symbols/glob.js";
import { findMethod } from "../symbols/methods.js";
import { findStash, type Stash } from "../symbols/stash.js";
import { describeReference, toNumber, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { functionCalling } from "./functions.js";
import { dispose, heldBy, holderFor, isDisposed, type Held } from "./holders.js";
import { inPerl } from "./host.js";
import type { PerlFunction, PerlObject } from "./types.js";
import { toJavaScript } from "./values.js";

/** JavaScript and its libraries look for these on any object, so `AUTOLOAD` is not asked for them. */
const PROBED = new Set(["then", "toJSON", "toString", "valueOf", "constructor", "asymmetricMatch", "nodeType"]);
const INSPECT = Symbol.for("nodejs.util.inspect.custom");

export function hasMethod(stash: Stash | undefined, name: string): boolean {
  if (stash === undefined) return false;
  return findMethod(stash, name) !== undefined || (!PROBED.has(name) && findMethod(stash, "AUTOLOAD") !== undefined);
}

function answers(held: Held, name: string): boolean {
  if (held instanceof Referent && held.stash !== undefined) return hasMethod(held.stash, name);
  // A handle gets its methods only when one is called.
  return (held instanceof Glob || held instanceof GlobValue || held instanceof Handle) && !PROBED.has(name);
}

function computed(work: () => unknown): unknown {
  let result: unknown;
  inPerl(() => void (result = work()));
  return result;
}

function newObject(held: Held): object {
  const methods = new Map<string, PerlFunction>();
  // Node shows a proxy's target, and asks that how.
  const basics = {
    [Symbol.dispose]: () => dispose(object),
    [Symbol.toPrimitive]: (hint: string) => computed(() => (hint === "number" ? Number(toNumber(held)) : toText(held))),
    [INSPECT]: () => `[Perl ${toText(held instanceof Referent ? describeReference(held) : held)}]`,
    toString: () => computed(() => toText(held)),
  };
  const object: object = new Proxy(Object.create(basics), {
    get(target, name) {
      if (typeof name === "symbol" || !answers(held, name) || (isDisposed(object) && PROBED.has(name)))
        return Reflect.get(target, name);
      if (!methods.has(name)) methods.set(name, functionCalling({ kind: "method", invocant: object, name }));
      return methods.get(name);
    },
    has: (target, name) => (typeof name === "string" && answers(held, name)) || Reflect.has(target, name),
    set: () => false,
  });
  return object;
}

export function objectFor(held: Held): object {
  return holderFor(held, () => newObject(held));
}

/** The class that each package object stands for, and the file that has it. */
export const classes = new WeakMap<object, { readonly name: string; readonly path: string }>();

export function classHasMethod(className: string, name: string): boolean {
  return hasMethod(findStash(className), name);
}

/** A method that the types do not show, of an object or of a module's default export. */
export function perlMethod(invocant: unknown, name: string): PerlFunction {
  const known = typeof invocant === "object" && invocant !== null ? classes.get(invocant) : undefined;
  return functionCalling({ kind: "method", invocant: known?.name ?? invocant, name, path: known?.path });
}

/** A copy of the hash or array that an object is made of. */
export function perlFields(object: PerlObject): unknown {
  const held = heldBy(object);
  if (!(held instanceof Referent)) throw new TypeError("This is no Perl object");
  return computed(() => toJavaScript([held], held)[0]);
}
