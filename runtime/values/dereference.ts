/** From a value to the variable, glob or sub that it refers to: by reference, by overloading, or by name. */
import { fail } from "../control/errors.js";
import { HINT_STRICT_REFS } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { isHandle } from "../control/upper-layers.js";
import { warnUninitialized } from "../control/warnings.js";
import { Glob, globNamed, GlobValue } from "../symbols/glob.js";
import { PerlArray } from "./array.js";
import { Code } from "./code.js";
import { toText } from "./coerce.js";
import { Referent } from "./counted.js";
import { PerlHash } from "./hash.js";
import { temporary } from "./lifetime.js";
import { callOverloaded, NOT_OVERLOADED } from "./overload.js";
import { ScalarReference, type Scalar } from "./scalar.js";
import { toScalar, type Item, type Value } from "./value.js";

/**
 * Where the answer is nearly always yes, V8 gives it from one look at the object's shape. `instanceof` would walk the
 * chain of prototypes.
 */
export function isArray(item: Item): item is PerlArray {
  return item?.constructor === PerlArray;
}

export function isHash(item: Item): item is PerlHash {
  return item?.constructor === PerlHash;
}

/** `@$value`. */
export function arrayOf(value: Value): PerlArray {
  return isArray(value) && (value.stash === undefined || value.stash.dereferencesPlainly === true)
    ? value
    : arrayInGeneral(value);
}

function arrayInGeneral(value: Value): PerlArray {
  const target = follow(value, "@{}");
  return target instanceof PerlArray ? target : symbolic(target, "an ARRAY", "array").array;
}

/** `%$value`. */
export function hashOf(value: Value): PerlHash {
  return isHash(value) && (value.stash === undefined || value.stash.dereferencesPlainly === true)
    ? value
    : hashInGeneral(value);
}

function hashInGeneral(value: Value): PerlHash {
  const target = follow(value, "%{}");
  return target instanceof PerlHash ? target : symbolic(target, "a HASH", "hash").hash;
}

/** `$$value`. */
export function scalarOf(value: Value): Scalar {
  return value instanceof ScalarReference && value.stash === undefined ? value.target : scalarInGeneral(value);
}

function scalarInGeneral(value: Value): Scalar {
  const target = follow(value, "${}");
  if (target instanceof ScalarReference) return target.target;
  return (target instanceof Referent ? target.asScalar() : undefined) ?? symbolic(target, "a SCALAR", "scalar").scalar;
}

/** `*$value`. */
export function globOf(value: Value): Glob {
  const target = follow(value, "*{}");
  if (target instanceof Glob) return target;
  const held = target instanceof ScalarReference ? target.target.value : undefined;
  if (held instanceof GlobValue) return held.glob;
  if (!isHandle(target)) return symbolic(target, "a symbol", "ref-to-glob");
  const holder = temporary(Glob.anonymous("$__ANONIO__"));
  holder.assign(target);
  return holder;
}

/** The sub that `&$value` calls. `\&$name`, `defined &$name` and `goto &$name` allow a name under `strict refs`. */
export function codeOf(value: Value, allowName: boolean = false): Code {
  const target = follow(value, "&{}");
  if (target instanceof Code) return target;
  if (target instanceof Glob) return target.ensureCode();
  if (allowName && target !== undefined && !(target instanceof Referent)) return namedBy(target).ensureCode();
  if (target === undefined) fail("Can't use an undefined value as a subroutine reference");
  return symbolic(target, "a subroutine", "subroutine").ensureCode();
}

function follow(value: Value, operator: string): Value {
  for (let current = value; ;) {
    const outcome = callOverloaded(current, operator);
    if (outcome === NOT_OVERLOADED || toScalar(outcome) === current) return current;
    current = toScalar(outcome);
    if (!(current instanceof Referent || current instanceof GlobValue))
      fail("Overloaded dereference did not return a reference");
  }
}

function namedBy(value: Value): Glob {
  return value instanceof GlobValue ? value.glob : globNamed(toText(value));
}

const REFERENCE_KINDS: Record<string, string | undefined> = { "a symbol": "a GLOB", "a subroutine": "a CODE" };

function symbolic(value: Value, kind: string, operation: string): Glob {
  if (value instanceof GlobValue) return value.glob;
  if (value instanceof Referent) fail(`Not ${REFERENCE_KINDS[kind] ?? kind} reference`);
  const strict = (currentSite().hints & HINT_STRICT_REFS) !== 0;
  if (value === undefined) {
    if (strict || kind === "a symbol") fail(`Can't use an undefined value as ${kind} reference`);
    warnUninitialized(`${operation} dereference`);
    return temporary(Glob.anonymous(""));
  }
  if (!strict) return namedBy(value);
  const text = toText(value);
  return fail(
    `Can't use string ("${text.slice(0, 32)}"${text.length > 32 ? "..." : ""}) as ${kind} ref while "strict refs" in use`,
  );
}
