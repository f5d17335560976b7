/** `ref`, `bless`, and making and testing references. */
import { blessInto } from "../control/destructors.js";
import { fail } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { warnIf } from "../control/warnings.js";
import { findGlob, Glob, GlobValue } from "../symbols/glob.js";
import { invalidateMethods } from "../symbols/methods.js";
import { qualify } from "../symbols/names.js";
import { findStash, stashNamed } from "../symbols/stash.js";
import type { Code } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { codeOf, isArray, isHash } from "../values/dereference.js";
import { overloadsOf } from "../values/overload.js";
import { failReadOnly, newScalar, Scalar, ScalarReference } from "../values/scalar.js";
import { flatten, type Item, type ListOf, type PerlString, type Value } from "../values/value.js";

export function ref(value: Value): PerlString {
  if (typeof value !== "object") return "";
  if (value.stash !== undefined) return value.stash.perlName;
  return value instanceof Referent ? value.typeName : "";
}

export function bless(reference: Value, ...className: [] | [Value]): Value {
  const given = className.length === 0 ? currentClass() : className[0];
  if (typeof given === "string" && given !== "" && (isHash(reference) || isArray(reference)))
    return blessInto(reference, stashNamed(given));
  return blessInGeneral(reference, given);
}

function currentClass(): string {
  const name = currentSite().package;
  return findStash(name) === undefined ? fail("Attempt to bless into a freed package") : name;
}

function blessInGeneral(reference: Value, given: Value): Value {
  if (given instanceof Referent && overloadsOf(given) === undefined) fail("Attempt to bless into a reference");
  if (!(reference instanceof Referent)) fail("Can't bless non-reference value");
  if (reference instanceof ScalarReference && reference.target.traits?.readOnly) failReadOnly();
  const name = toText(given, "bless");
  if (name === "") warnIf("misc", "Explicit blessing to '' (assuming package main)");
  return blessInto(reference, stashNamed(name));
}

/** `\EXPR`. */
export function referenceTo(item: Item): Value {
  if (item instanceof GlobValue) return item.glob;
  return (item instanceof Scalar ? item : newScalar(item)).reference();
}

/** `\(LIST)`. */
export function referencesTo(...list: ListOf<Item>): Value[] {
  return flatten(list).map(referenceTo);
}

/** The sub that a reference or a name stands for, without declaring it. */
export function existingCode(value: Value): Code | undefined {
  if (value instanceof GlobValue) return value.glob.code;
  if (value instanceof Referent) return value instanceof Glob ? value.code : codeOf(value);
  return value === undefined ? undefined : findGlob(qualify(toText(value), currentSite().package))?.code;
}

/** `defined &name`. */
export function isSubDefined(value: Value): boolean {
  return existingCode(value)?.body !== undefined;
}

/** `exists &name`. */
export function isSubDeclared(value: Value): boolean {
  return existingCode(value) !== undefined;
}

/** `undef &name`. */
export function undefineSub(value: Value): void {
  const code = codeOf(value);
  if (code.depth > 0) fail("Can't undef active subroutine");
  if (code.constant !== undefined) warnIf("misc", `Constant subroutine ${code.glob.shortName} undefined`);
  code.undefine();
  invalidateMethods();
}

/** `defined *$name`, which makes no glob. */
export function isGlobDefined(value: Value): boolean {
  if (value instanceof Referent || value instanceof GlobValue) return true;
  return value !== undefined && findGlob(qualify(toText(value), currentSite().package)) !== undefined;
}
