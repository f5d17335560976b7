/** PadWalker. Its levels count subs, and pass over evals. */
import { fail } from "../../control/errors.js";
import { state } from "../../control/state.js";
import { expectKept, failUnreflective } from "../../control/contexts.js";
import { padOf, type NameList, type Pad } from "../../control/lexical-names.js";
import { glob } from "../../symbols/glob.js";
import { newArray, PerlArray } from "../../values/array.js";
import { Code, type Container } from "../../values/code.js";
import { toInteger } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { newHash, PerlHash } from "../../values/hash.js";
import { newScalar, Scalar, ScalarReference } from "../../values/scalar.js";
import { LIST, type Result, type Value, type Want } from "../../values/value.js";
import { fromText } from "../../values/wide-string.js";
import { expectArguments, type ModuleDefinition } from "../definition.js";

type Entry = [name: string, variable: Container | string];

/** What is in scope in the sub that is so many calls out. */
function namesAt(level: Value): NameList | undefined {
  let { names, site, frame } = state;
  for (let rest = toInteger(level); rest !== 0; frame = frame.parent) {
    if (frame === undefined) fail("Not nested deeply enough");
    if (frame.code === undefined) continue;
    names = (frame.context ?? failUnreflective(`&${frame.code.name}`)).outerNames;
    site = frame.site;
    rest--;
  }
  expectKept(site, "keepsNames");
  return names;
}

/** Latest first, with those that are masked. */
function entriesOf(first: NameList | undefined, end?: NameList): Entry[] {
  const entries: Entry[] = [];
  for (let names = first; names !== end && names !== undefined; names = names.outer)
    entries.push(...Object.entries(names.variables));
  return entries;
}

function referenceTo(variable: Container): Referent {
  return variable instanceof Scalar ? variable.reference() : variable;
}

function packageVariable(sigil: string, name: string): Container {
  return sigil === "$" ? glob(name).scalar : sigil === "@" ? glob(name).array : glob(name).hash;
}

function hashOfReferences(entries: readonly Entry[], declarator: "my" | "our"): PerlHash {
  const unmasked = [...new Map(entries.toReversed())];
  return newHash(
    unmasked
      .filter(([name, variable]) => name[0] !== "&" && (typeof variable === "string") === (declarator === "our"))
      .flatMap(([name, variable]) => [
        fromText(name),
        referenceTo(typeof variable === "string" ? packageVariable(name[0], variable) : variable),
      ]),
  );
}

/** A native sub, and one that is only declared, has none. */
function padIn(code: Code): Pad | undefined {
  return code.native || code.body === undefined ? undefined : (padOf(code.body) ?? failUnreflective(`&${code.name}`));
}

function codeIn(args: PerlArray, name: string, parameter: string): Code {
  const code = args.get(0);
  return code instanceof Code ? code : fail(`PadWalker::${name}: ${parameter} is not a CODE reference`);
}

/** What the innermost call of a sub has declared so far. */
function declaredIn(code: Code, pad: Pad): Entry[] {
  let { names } = state;
  for (let { frame } = state; frame !== undefined; frame = frame.parent) {
    if (frame.code === code) return entriesOf(names, pad);
    if (frame.context !== undefined) names = frame.context.outerNames;
  }
  return [];
}

function emptyVariable(name: string): Container {
  return name[0] === "@" ? newArray() : name[0] === "%" ? newHash([]) : newScalar(undefined);
}

function variablesOf(code: Code): Entry[] {
  const pad = padIn(code) ?? fail("PadWalker: cv has no padlist");
  const { declares = [], keeps = {} } = pad.description;
  const unset = declares.map((name): Entry => [name, emptyVariable(name)]);
  return [...declaredIn(code, pad), ...Object.entries(keeps), ...Object.entries(pad.variables), ...unset];
}

function peekSub(args: PerlArray): Result {
  expectArguments(args, "PadWalker::peek_sub(cv)", 1);
  return hashOfReferences(variablesOf(codeIn(args, "peek_sub", "cv")), "my");
}

/** In list context a second hash follows, which has the same references by a number that is unique in the sub. */
function closedOver(args: PerlArray, want: Want): Result {
  expectArguments(args, "PadWalker::closed_over(cv)", 1);
  const pad = padIn(codeIn(args, "closed_over", "cv"));
  const byName = hashOfReferences(Object.entries(pad?.variables ?? {}), "my");
  if (want !== LIST) return byName;
  return [byName, newHash(byName.keys().flatMap((name, index) => [index + 1, byName.get(name)]))];
}

function containerOf(reference: Value): Container | undefined {
  if (reference instanceof ScalarReference) return reference.target;
  return reference instanceof PerlArray || reference instanceof PerlHash ? reference : undefined;
}

function replacementFor(name: string, old: Container, reference: Value): Container {
  if (!(reference instanceof Referent)) fail(`The variable for ${name} is not a reference`);
  const replacement = containerOf(reference);
  if (replacement?.constructor === old.constructor) return replacement;
  return fail(
    `Incorrect reftype for variable ${name} (got ${reference.typeName} expected ${referenceTo(old).typeName})`,
  );
}

function setClosedOver(args: PerlArray): Result {
  expectArguments(args, "PadWalker::set_closed_over(sv, pad)", 2);
  const code = codeIn(args, "set_closed_over", "sv");
  const given = args.get(1);
  if (!(given instanceof PerlHash)) fail("PadWalker::set_closed_over: pad is not a HASH reference");
  const variables = padIn(code)?.variables ?? {};
  const changes = Object.entries(variables)
    .filter(([name]) => given.has(fromText(name)))
    .map(([name, old]) => [name, old, replacementFor(name, old, given.get(fromText(name)))] as const);
  for (const [name, old, replacement] of changes) {
    variables[name] = replacement;
    code.capture([...code.captures.filter((variable) => variable !== old), replacement]);
  }
  return [];
}

function variableName(args: PerlArray): Result {
  const [place, reference] = args.values();
  if (args.length !== 2 || !(reference instanceof Referent)) fail("Usage: PadWalker::var_name(sub, var_ref)");
  if (place instanceof Referent && !(place instanceof Code))
    fail("PadWalker::var_name: sub is neither a CODE reference nor a number");
  const entries = place instanceof Code ? variablesOf(place) : entriesOf(namesAt(place));
  const found = entries.find(([, variable]) => variable === containerOf(reference));
  return found && fromText(found[0]);
}

function peek(args: PerlArray, declarator: "my" | "our"): Result {
  expectArguments(args, `PadWalker::peek_${declarator}(uplevel)`, 1);
  return hashOfReferences(entriesOf(namesAt(args.get(0))), declarator);
}

export function padWalker(): ModuleDefinition {
  const subs = {
    peek_my: (args: PerlArray): Result => peek(args, "my"),
    peek_our: (args: PerlArray): Result => peek(args, "our"),
    closed_over: closedOver,
    peek_sub: peekSub,
    var_name: variableName,
    set_closed_over: setClosedOver,
  };
  return { version: "2.5", subs, optionalExports: Object.keys(subs), exportTags: { all: Object.keys(subs) } };
}
