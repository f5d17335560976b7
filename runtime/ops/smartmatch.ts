/** `~~`, whose right operand mostly decides what is compared, and the topic of `given`. */
import { callCode } from "../control/call.js";
import { fail } from "../control/errors.js";
import { HINT_INTEGER } from "../control/hints.js";
import { aliasScalar } from "../control/local.js";
import { currentSite } from "../control/sites.js";
import { patternFromValue } from "../regex/interpolate.js";
import { matches } from "../regex/operators.js";
import { regexpIn } from "../regex/qr.js";
import type { Glob } from "../symbols/glob.js";
import { PerlArray } from "../values/array.js";
import { Code } from "../values/code.js";
import { isNumber, isTrue, looksLikeNumber } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { PerlHash } from "../values/hash.js";
import { overloadMethod, overloadsOf } from "../values/overload.js";
import { scalarFor } from "../values/scalar.js";
import { SCALAR, toScalar, type Item, type Value } from "../values/value.js";
import { eq, isEqual } from "./comparison.js";
import { asWhole } from "./modification.js";

/** Makes `$_` the item until the innermost block ends. */
export function given(topic: Glob, item: Item): void {
  aliasScalar(topic, scalarFor(item));
}

function isObject(value: Value): boolean {
  return value instanceof Referent && value.stash !== undefined && regexpIn(value) === undefined;
}

function passes(code: Code, ...items: Value[]): boolean {
  return isTrue(toScalar(callCode(code, items, SCALAR)));
}

function anyMatches(values: readonly Value[], pattern: Value): boolean {
  return values.some((value) => matches(value, patternFromValue(pattern, "")));
}

/** `seen` holds the arrays that are being compared further out, so that a cycle ends. */
export function smartmatch(left: Value, right: Value, seen: readonly Value[] = []): boolean {
  const ofRight = overloadMethod(overloadsOf(right), "~~");
  if (ofRight !== undefined) return passes(ofRight, right, left, true);
  if (right === undefined) return left === undefined;
  if (isObject(right)) fail("Smart matching a non-overloaded object breaks encapsulation");
  // An object on the left is never looked into.
  const hash = left instanceof PerlHash && !isObject(left) ? left : undefined;
  const array = left instanceof PerlArray && !isObject(left) ? left : undefined;
  if (right instanceof Code) return (hash?.keys() ?? array?.values() ?? [left]).every((value) => passes(right, value));
  if (right instanceof PerlHash) {
    if (hash !== undefined) return hash.size === right.size && hash.keys().every((key) => right.has(key));
    if (regexpIn(left) !== undefined) return anyMatches(right.keys(), left);
    return array === undefined ? left !== undefined && right.has(left) : array.values().some((key) => right.has(key));
  }
  if (right instanceof PerlArray) {
    const members = right.values();
    if (hash !== undefined) return members.some((key) => hash.has(key));
    if (regexpIn(left) !== undefined) return anyMatches(members, left);
    if (left === undefined) return members.includes(undefined);
    const deeper = (own: Value, member: Value): boolean =>
      seen.includes(member) ? own === member : smartmatch(own, member, [...seen, right]);
    if (array === undefined) return members.some((member) => deeper(left, member));
    return array.length === members.length && members.every((member, index) => deeper(array.get(index), member));
  }
  if (regexpIn(right) !== undefined) return anyMatches(hash?.keys() ?? array?.values() ?? [left], right);
  const ofLeft = overloadMethod(overloadsOf(left), "~~");
  if (ofLeft !== undefined) return passes(ofLeft, left, right, false);
  if (left === undefined) return false;
  if (!isNumber(right) && !(isNumber(left) && looksLikeNumber(right))) return eq(left, right);
  return (currentSite().hints & HINT_INTEGER) === 0 ? isEqual(left, right) : isEqual(asWhole(left), asWhole(right));
}
