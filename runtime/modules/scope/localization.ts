/** Scope::Upper's `localize`, `localize_elem` and `localize_delete`. */
import { fail } from "../../control/errors.js";
import { deleteLocal, local, localElement, localGlob, localGlobAssign } from "../../control/local.js";
import { onLeave } from "../../control/scope.js";
import { currentSite } from "../../control/sites.js";
import { whenBackIn, type ScopeContext } from "../../reflection/context.js";
import { findGlob, glob, GlobValue, type Glob } from "../../symbols/glob.js";
import { qualify } from "../../symbols/names.js";
import { findStash } from "../../symbols/stash.js";
import { PerlArray } from "../../values/array.js";
import { Code } from "../../values/code.js";
import { toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { PerlHash } from "../../values/hash.js";
import { discard, release, retain } from "../../values/lifetime.js";
import { ScalarReference } from "../../values/scalar.js";
import type { Value } from "../../values/value.js";

interface Target {
  /** Empty for a name that has none. */
  readonly sigil: string;
  /** An unqualified name belongs to the package of the statement where the localization happens. */
  readonly find: () => Glob;
}

function namedTarget(written: string): Target {
  const text = written.trimStart();
  const sigil = text !== "" && "$@%&*".includes(text[0]) ? text[0] : "";
  let known: { readonly from: string; readonly glob: Glob } | undefined;
  const find = (): Glob => {
    const from = currentSite().package;
    // The same glob as last time, unless it has left its package.
    if (known?.from !== from || findStash(known.glob.packageName)?.findGlob(known.glob.shortName) !== known.glob)
      known = { from, glob: glob(qualify(text.slice(sigil.length), from)) };
    return known.glob;
  };
  return { sigil, find };
}

const MOST_REMEMBERED = 256;
const targets = new Map<string, Target>();

function targetOf(what: Value): Target {
  const remembered = typeof what === "string" ? targets.get(what) : undefined;
  if (remembered !== undefined) return remembered;
  if (what instanceof GlobValue) return { sigil: "*", find: () => findGlob(what.glob.name) ?? what.glob };
  if (what instanceof Referent) fail(`Invalid ${what.typeName} reference as the localization target`);
  const target = namedTarget(toText(what));
  if (typeof what === "string" && targets.size < MOST_REMEMBERED) targets.set(what, target);
  return target;
}

/** Keeps the operands alive until the change is made. */
function later(context: ScopeContext, first: Value, second: Value, change: () => void): void {
  retain(first);
  retain(second);
  whenBackIn(context, () => {
    change();
    discard(first);
    discard(second);
  });
}

function fitsSlot(value: Value): boolean {
  return value instanceof PerlArray || value instanceof PerlHash || value instanceof Code;
}

export function localizeVariable(context: ScopeContext, what: Value, value: Value): void {
  const { sigil, find } = targetOf(what);
  later(context, what, value, () => {
    if (sigil === "$") local(find(), value);
    else if (sigil !== "" || value instanceof GlobValue) localGlobAssign(find(), value);
    else if (value instanceof ScalarReference) local(find(), value.target.value);
    else if (fitsSlot(value) && value instanceof Referent && value.stash === undefined) localGlobAssign(find(), value);
    else local(find(), value);
  });
}

export function localizeElement(context: ScopeContext, what: Value, key: Value, value: Value): void {
  if (what instanceof GlobValue) fail("Can't infer the element localization type from a glob and the value");
  const { sigil, find } = targetOf(what);
  if (sigil !== "@" && sigil !== "%") fail("Can't localize an element of something that isn't an array or a hash");
  later(context, key, value, () => void localElement(sigil === "@" ? find().array : find().hash, key, value));
}

function hideCode(named: Glob): void {
  const { code } = named;
  retain(code);
  onLeave(() => {
    named.setCode(code);
    release(code);
  });
  named.setCode(undefined);
}

export function localizeDeletion(context: ScopeContext, what: Value, key: Value): void {
  const { sigil, find } = targetOf(what);
  later(context, what, key, () => {
    if (sigil === "@") deleteLocal(find().array, key);
    else if (sigil === "%") deleteLocal(find().hash, key);
    else if (sigil === "&") hideCode(find());
    else if (sigil === "*") localGlob(find());
    else local(find());
  });
}
