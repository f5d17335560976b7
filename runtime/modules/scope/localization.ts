/** Scope::Upper's `localize`, `localize_elem` and `localize_delete`. */
import { fail } from "../../control/errors.js";
import { deleteLocal, local, localElement, localGlob, localGlobAssign } from "../../control/local.js";
import { onLeave } from "../../control/scope.js";
import { currentSite } from "../../control/sites.js";
import { whenBackIn, type ScopeContext } from "../../control/contexts.js";
import { findGlob, glob, GlobValue, type Glob } from "../../symbols/glob.js";
import { methodGeneration } from "../../symbols/methods.js";
import { qualify } from "../../symbols/names.js";
import { findStash, type Stash } from "../../symbols/stash.js";
import { PerlArray } from "../../values/array.js";
import { Code } from "../../values/code.js";
import { toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { PerlHash } from "../../values/hash.js";
import { discard, release, retain } from "../../values/lifetime.js";
import { ScalarReference } from "../../values/scalar.js";
import type { Value } from "../../values/value.js";

/** What a change is made to. */
class Target {
  /** The latest answer of `find`, and the package from which it was asked. */
  private known: Glob | undefined = undefined;
  private from = "";
  private home: Stash | undefined = undefined;
  private generation = -1;

  constructor(
    /** Empty for a name that has none. */
    readonly sigil: string,
    private readonly name: string | Glob,
  ) {}

  /** An unqualified name belongs to the package of the statement where the localization happens. */
  find(): Glob {
    const { name, known } = this;
    if (typeof name !== "string") return findGlob(name.name) ?? name;
    const from = currentSite().package;
    // The same glob as last time, unless it has left its package, or that has left its place.
    const isKnown = known !== undefined && from === this.from && this.generation === methodGeneration();
    return isKnown && this.home?.findGlob(known.shortName) === known ? known : this.lookUp(name, from);
  }

  private lookUp(name: string, from: string): Glob {
    const found = glob(qualify(name, from));
    this.from = from;
    this.home = findStash(found.packageName);
    this.generation = methodGeneration();
    return (this.known = found);
  }
}

function namedTarget(written: string): Target {
  const text = written.trimStart();
  const sigil = text !== "" && "$@%&*".includes(text[0]) ? text[0] : "";
  return new Target(sigil, text.slice(sigil.length));
}

const MOST_REMEMBERED = 256;
const targets = new Map<string, Target>();

function targetOf(what: Value): Target {
  return (typeof what === "string" ? targets.get(what) : undefined) ?? newTarget(what);
}

function newTarget(what: Value): Target {
  if (what instanceof GlobValue) return new Target("*", what.glob);
  if (what instanceof Referent) fail(`Invalid ${what.typeName} reference as the localization target`);
  const target = namedTarget(toText(what));
  if (typeof what === "string" && targets.size < MOST_REMEMBERED) targets.set(what, target);
  return target;
}

/** It has a count on its operands until it is made. */
interface Change {
  readonly make: (change: Change) => void;
  readonly target: Target;
  readonly what: Value;
  readonly key: Value;
  readonly value: Value;
}

function later(context: ScopeContext, change: Change): void {
  retain(change.what);
  retain(change.key);
  retain(change.value);
  whenBackIn(context, makeNow, change);
}

function makeNow(change: Change): void {
  change.make(change);
  discard(change.what);
  discard(change.key);
  discard(change.value);
}

function fitsSlot(value: Value): boolean {
  return value instanceof PerlArray || value instanceof PerlHash || value instanceof Code;
}

function changeVariable({ target, value }: Change): void {
  const named = target.find();
  if (target.sigil === "$") local(named, value);
  else if (target.sigil !== "" || value instanceof GlobValue) localGlobAssign(named, value);
  else if (value instanceof ScalarReference) local(named, value.target.value);
  else if (fitsSlot(value) && value instanceof Referent && value.stash === undefined) localGlobAssign(named, value);
  else local(named, value);
}

export function localizeVariable(context: ScopeContext, what: Value, value: Value): void {
  later(context, { make: changeVariable, target: targetOf(what), what, key: undefined, value });
}

function changeElement({ target, key, value }: Change): void {
  localElement(target.sigil === "@" ? target.find().array : target.find().hash, key, value);
}

export function localizeElement(context: ScopeContext, what: Value, key: Value, value: Value): void {
  if (what instanceof GlobValue) fail("Can't infer the element localization type from a glob and the value");
  const target = targetOf(what);
  if (target.sigil !== "@" && target.sigil !== "%")
    fail("Can't localize an element of something that isn't an array or a hash");
  later(context, { make: changeElement, target, what, key, value });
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

function makeDeletion({ target, key }: Change): void {
  const named = target.find();
  if (target.sigil === "@") deleteLocal(named.array, key);
  else if (target.sigil === "%") deleteLocal(named.hash, key);
  else if (target.sigil === "&") hideCode(named);
  else if (target.sigil === "*") localGlob(named);
  else local(named);
}

export function localizeDeletion(context: ScopeContext, what: Value, key: Value): void {
  later(context, { make: makeDeletion, target: targetOf(what), what, key, value: undefined });
}
