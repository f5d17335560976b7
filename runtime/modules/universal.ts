/** `UNIVERSAL`. */
import { fail } from "../control/errors.js";
import { method } from "../control/method-call.js";
import { currentSite } from "../control/sites.js";
import { findGlob, Glob, GlobValue } from "../symbols/glob.js";
import { findMethod, findMethodGlob, findSuperMethod, inheritsFrom } from "../symbols/methods.js";
import { qualify, splitName } from "../symbols/names.js";
import { findStash, stashNamed, type Stash } from "../symbols/stash.js";
import { versionOf } from "../text/versions.js";
import type { PerlArray } from "../values/array.js";
import type { Code } from "../values/code.js";
import { isTrue, toFloat, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { Dual, type Result, type Value } from "../values/value.js";
import { expectArguments, type ModuleDefinition } from "./definition.js";
import { compareVersions, normalForm, writtenForm } from "./version.js";

function isa(args: PerlArray): Value {
  expectArguments(args, "UNIVERSAL::isa(reference, kind)", 2);
  const subject = args.get(0);
  if (subject === undefined || subject === "") return undefined;
  const kind = toText(args.get(1), "subroutine entry");
  if (!(subject instanceof Referent)) return inheritsFrom(findStash(toText(subject)) ?? stashNamed("UNIVERSAL"), kind);
  return subject.typeName === kind || (subject.stash !== undefined && inheritsFrom(subject.stash, kind));
}

/** The class in which an invocant's methods are looked for. A handle has that of its IO object. */
function searchedClass(subject: Value): Stash | undefined {
  if (subject instanceof Referent && subject.stash !== undefined) return subject.stash;
  const holder = subject instanceof GlobValue ? subject.glob : subject;
  if (holder instanceof Referent) return holder instanceof Glob ? holder.io && classOfHandle(holder) : undefined;
  const name = toText(subject);
  const stash = findStash(name);
  const named = stash === undefined ? findGlob(qualify(name, currentSite().package)) : undefined;
  return stash ?? (named?.io === undefined ? stashNamed("UNIVERSAL") : classOfHandle(named));
}

function classOfHandle(holder: Glob): Stash {
  return holder.io?.stash ?? stashNamed("IO::File");
}

function findQualified(written: string): Code | undefined {
  const [prefix, name] = splitName(qualify(written, "main"));
  if (prefix === "SUPER") return findSuperMethod(stashNamed(currentSite().package), `SUPER::${name}`);
  if (prefix.endsWith("::SUPER"))
    return findSuperMethod(stashNamed(prefix.slice(0, -"::SUPER".length)), `SUPER::${name}`);
  return findMethodGlob(findStash(prefix), name)?.code;
}

function can(args: PerlArray): Result {
  expectArguments(args, "UNIVERSAL::can(object-ref, method)", 2);
  const subject = args.get(0);
  const stash = subject === undefined || subject === "" ? undefined : searchedClass(subject);
  if (stash === undefined) return undefined;
  const name = toText(args.get(1), "subroutine entry");
  return name.includes("::") || name.includes("'") ? findQualified(name) : findMethod(stash, name);
}

function className(subject: Value): string {
  return (subject instanceof Referent ? subject.stash?.name : undefined) ?? toText(subject);
}

function does(args: PerlArray): Value {
  expectArguments(args, "invocant->DOES(kind)", 2);
  const subject = args.get(0);
  if (subject === undefined || subject === "") return undefined;
  if (subject instanceof Referent && subject.stash === undefined)
    fail(`Can't call method "DOES" on unblessed reference`);
  return className(subject) === toText(args.get(1)) || isTrue(method(subject, "isa", args.get(1)));
}

function checkVersion(args: PerlArray): Value {
  expectArguments(args, "UNIVERSAL::VERSION(sv, ...)", 1, Infinity);
  const subject = args.get(0);
  if (subject instanceof Referent && subject.stash === undefined) fail("Cannot find version of an unblessed reference");
  const name = className(subject);
  const stash = findStash(name);
  const actual = stash?.findGlob("VERSION")?.value;
  if (args.length > 1) {
    if (stash === undefined) fail(`${name} defines neither package nor VERSION--version check failed`);
    if (actual === undefined) fail(`${stash.name} does not define $${stash.name}::VERSION--version check failed`);
    // The version after `use Module` is both, and counts as the number.
    const given = args.get(1) instanceof Dual ? toFloat(args.get(1)) : args.get(1);
    if (compareVersions(actual, given) < 0) {
      const wanted = versionOf(given);
      const show = wanted.isDotted ? normalForm : writtenForm;
      fail(`${stash.name} version ${show(wanted)} required--this is only version ${show(versionOf(actual))}`);
    }
  }
  return actual === undefined ? undefined : writtenForm(versionOf(actual));
}

export const universalCoreModule: ModuleDefinition = {
  subs: { isa, can, DOES: does, VERSION: checkVersion },
  setUp: () => void stashNamed("Regexp"),
};

export const universalModule: ModuleDefinition = {
  version: "1.14",
  subs: {
    import: (args) =>
      args.length > 1 && args.get(0) === "UNIVERSAL" ? fail("UNIVERSAL does not export anything") : [],
  },
};
