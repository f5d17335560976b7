/** `attributes`. */
import { callCode } from "../control/call.js";
import { fail } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { warnIf } from "../control/warnings.js";
import { glob, Glob } from "../symbols/glob.js";
import { findMethodGlob } from "../symbols/methods.js";
import { warnPrototypeMismatch } from "../symbols/redefinition.js";
import { findStash } from "../symbols/stash.js";
import type { PerlArray } from "../values/array.js";
import { Code, constantCode } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { temporary } from "../values/lifetime.js";
import { LIST, SCALAR, toList, toScalar, type Result, type Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { textArguments, type ModuleDefinition } from "./definition.js";
import { exportTo } from "./exporter.js";

/** The subs with the attribute `method`. */
export const markedMethods = new WeakSet<Code>();

function kindOf(referent: Referent): string {
  return referent.typeName === "REF" ? "SCALAR" : referent.typeName;
}

function handlerFor(packageName: string, action: "MODIFY" | "FETCH", referent: Referent): Code | undefined {
  return findMethodGlob(findStash(packageName), `${action}_${kindOf(referent)}_ATTRIBUTES`)?.code;
}

/** The subs that have been given the attribute `const` too late to matter. */
const markedConstants = new WeakSet<Code>();

function setMark(marked: WeakSet<Code>, code: Code, on: boolean): void {
  if (on) marked.add(code);
  else marked.delete(code);
}

/** An anonymous sub gets its attributes as it is made, which is when `const` runs it for good. */
function makeConstant(code: Code): void {
  const { body, constant, captures } = constantCode(toScalar(callCode(code, [], SCALAR)));
  Object.assign(code, { body, constant, native: true });
  code.capture(captures);
}

function applyPrototype(code: Code, attribute: string): void {
  if (!attribute.endsWith(")")) fail("Unterminated attribute parameter in attribute list");
  const prototype = attribute.slice("prototype(".length, -1);
  warnPrototypeMismatch(code.name, code, prototype);
  code.prototype = prototype;
}

/** False if the attribute is not one of perl's own. */
function applyOwnAttribute(referent: Referent, attribute: string): boolean {
  if (!(referent instanceof Code))
    return attribute === "-shared" ? fail("A variable may not be unshared") : attribute === "shared";
  const on = !attribute.startsWith("-");
  const name = on ? attribute : attribute.slice(1);
  if (attribute.startsWith("prototype(")) {
    applyPrototype(referent, attribute);
  } else if (name === "method") {
    setMark(markedMethods, referent, on);
  } else if (name === "const") {
    if (on && referent.glob.shortName === "__ANON__") makeConstant(referent);
    else if (on && !markedConstants.has(referent)) warnIf("misc", 'Useless use of attribute "const"');
    setMark(markedConstants, referent, on);
  } else if (name === "lvalue") {
    // A body was translated to return values or variables, and stays so.
    if (referent.body !== undefined && referent.lvalue !== on)
      warnIf("misc", `lvalue attribute ${on ? "applied to" : "removed from"} already-defined subroutine`);
    referent.lvalue = on;
  } else {
    return false;
  }
  return true;
}

/** Runs inside the frames that perl has here, outermost first: a handler asks `caller 2` for the declaration's place. */
function calledFrom([name, ...inner]: readonly Glob[], work: () => Result): Result {
  const code = temporary(new Code(inner.length === 0 ? work : () => calledFrom(inner, work)));
  code.namingGlob = name;
  return callCode(code, [], LIST);
}

function modify(packageName: string, referent: Referent, attributes: readonly string[]): void {
  const foreign = attributes.filter((attribute) => !applyOwnAttribute(referent, attribute));
  if (foreign.length === 0) return;
  const handler = handlerFor(packageName, "MODIFY", referent);
  const given = foreign.map(fromText);
  const callers = [...(referent instanceof Code ? [new Glob(packageName, "BEGIN")] : []), glob("attributes::import")];
  const refused =
    handler === undefined
      ? given
      : toList(calledFrom(callers, () => callCode(handler, [fromText(packageName), referent, ...given], LIST)));
  const describe = (what: string, count: number): string => `${kindOf(referent)} ${what}${count > 1 ? "s" : ""}`;
  if (refused.length > 0) {
    fail(`Invalid ${describe("attribute", refused.length)}: ${refused.map((name) => toText(name)).join(" : ")}`);
  }
  const reserved = foreign.map((attribute) => attribute.replace(/\(.*/s, "")).filter((name) => /^[a-z]+$/.test(name));
  if (reserved.length === 0) return;
  const subject = describe("package attribute", reserved.length);
  warnIf(
    "reserved",
    `${subject} may clash with future reserved word${reserved.length > 1 ? "s" : ""}: ${reserved.join(" : ")}`,
  );
}

function attributesOf(args: PerlArray): Value[] {
  const referent = args.get(0);
  if (args.length !== 1 || !(referent instanceof Referent)) fail("Usage: attributes::get $ref");
  const isCode = referent instanceof Code;
  const own = isCode
    ? [...(referent.lvalue ? ["lvalue"] : []), ...(markedMethods.has(referent) ? ["method"] : [])]
    : [];
  const packageName = referent.stash?.name ?? (isCode ? referent.glob.packageName : currentSite().package);
  const handler = handlerFor(packageName, "FETCH", referent);
  return handler === undefined ? own : [...own, ...toList(callCode(handler, [fromText(packageName), referent], LIST))];
}

export const attributesModule: ModuleDefinition = {
  version: "0.34",
  subs: {
    import: (args) => {
      const referent = args.get(2);
      if (!(referent instanceof Referent)) return exportTo("attributes", currentSite().package, textArguments(args, 1));
      modify(toText(args.get(1)), referent, textArguments(args, 3));
      return [];
    },
    get: ["$", attributesOf],
    reftype: [
      "$",
      (args) => {
        const value = args.get(0);
        return value instanceof Referent ? value.typeName : undefined;
      },
    ],
  },
  optionalExports: ["get", "reftype"],
  exportTags: { ALL: ["get", "reftype"] },
};
