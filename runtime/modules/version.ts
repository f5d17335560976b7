/** `version`, and the methods that its objects have without it. */
import { fail } from "../control/errors.js";
import { method } from "../control/method-call.js";
import { currentSite } from "../control/sites.js";
import { warnIf } from "../control/warnings.js";
import { glob } from "../symbols/glob.js";
import { stashNamed } from "../symbols/stash.js";
import { VERSION_PATTERNS, type Version } from "../text/version-syntax.js";
import { isVersionObject, pack, unpack, versionOf } from "../text/versions.js";
import { PerlArray } from "../values/array.js";
import { nativeCode, type Body } from "../values/code.js";
import { isTrue, toText } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import { classOf, expectArguments, textArguments, type ModuleDefinition } from "./definition.js";
import { importInto } from "./exporter.js";
import { newPattern } from "./patterns.js";

/** -1, 0 or 1. Either side may be a version object, or anything that one can be made from. */
export function compareVersions(a: Value, b: Value): number {
  const [left, right] = [versionOf(a).parts, versionOf(b).parts];
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const difference = (left[index] ?? 0) - (right[index] ?? 0);
    if (difference !== 0) return Math.sign(difference);
  }
  return 0;
}

export function normalForm({ parts }: Version): string {
  return `v${[...parts, 0, 0].slice(0, Math.max(3, parts.length)).join(".")}`;
}

function decimalForm({ parts: [whole, ...fraction] }: Version): string {
  return `${whole}.${fraction.map((part) => `${part}`.padStart(3, "0")).join("") || "000"}`;
}

export function writtenForm(version: Version): string {
  return version.original ?? (version.isDotted ? normalForm(version) : decimalForm(version));
}

function construct(args: PerlArray): Value {
  expectArguments(args, "version::new(class, version)", 1, 3);
  const given = args.length === 3 ? `v${toText(args.get(2))}` : args.get(1);
  return pack(versionOf(given), classOf(args.get(0)));
}

function declare(args: PerlArray): Value {
  expectArguments(args, "version::qv(ver)", 1, 2);
  const isMethod = args.length === 2 && args.get(1) !== undefined;
  return pack(versionOf(args.get(isMethod ? 1 : 0), true), isMethod ? classOf(args.get(0)) : stashNamed("version"));
}

function versionMethod(body: (version: Version, args: PerlArray) => Value): Body {
  return (args) => {
    const object = args.get(0);
    return isVersionObject(object) ? body(unpack(object), args) : fail("lobj is not of type version");
  };
}

export function versionCoreModule(): ModuleDefinition {
  const stringify = versionMethod(writtenForm);
  const numify = versionMethod((version) => {
    if (version.isAlpha) warnIf("numeric", "alpha->numify() is lossy");
    return decimalForm(version);
  });
  const vcmp = versionMethod(
    (_, args) => (isTrue(args.get(2)) ? -1 : 1) * compareVersions(args.get(0), args.get(1) ?? 0) || 0,
  );
  const boolean = versionMethod(({ parts }) => (parts.some((part) => part !== 0) ? 1 : 0));
  const noop = versionMethod(() => fail("operation not supported with version object"));
  const overloads = { '""': stringify, "0+": numify, cmp: vcmp, "<=>": vcmp, bool: boolean };
  const refused = ["+", "-", "*", "/", "+=", "-=", "*=", "/=", "abs", "nomethod", ")"];
  return {
    subs: {
      new: construct,
      parse: construct,
      declare,
      qv: declare,
      stringify,
      numify,
      vcmp,
      boolean,
      noop,
      normal: versionMethod(normalForm),
      is_alpha: versionMethod(({ isAlpha }) => isAlpha),
      is_qv: versionMethod(({ isDotted }) => isDotted),
      ...Object.fromEntries(Object.entries(overloads).map(([operator, body]) => [`(${operator}`, body])),
      ...Object.fromEntries(refused.map((operator) => [`(${operator}`, noop])),
    },
    setUp: () => void glob("version::()").set(true),
  };
}

function importFunctions(args: PerlArray): Value[] {
  const className = args.get(0);
  for (const name of args.length > 1 ? textArguments(args, 1) : ["qv"]) {
    const target = glob(`${currentSite().package}::${name}`);
    if (target.code?.body !== undefined) continue;
    if (name === "qv" || name === "declare")
      importInto(
        target,
        nativeCode((given) => method(className, name, given.get(0))),
      );
    else if (name === "is_lax" || name === "is_strict") importInto(target, glob(`version::${name}`).ensureCode());
  }
  return [];
}

function conformsTo(source: string): Body {
  return (args) => args.get(0) !== undefined && new RegExp(`^(?:${source})$`).test(toText(args.get(0)));
}

export const versionModule: ModuleDefinition = {
  version: "0.9929",
  subs: {
    import: importFunctions,
    is_lax: (args, want) => conformsTo(VERSION_PATTERNS.LAX)(args, want),
    is_strict: (args, want) => conformsTo(VERSION_PATTERNS.STRICT)(args, want),
  },
  setUp: () => {
    glob("version::CLASS").set("version");
    for (const [name, source] of Object.entries(VERSION_PATTERNS)) glob(`version::${name}`).set(newPattern(source, ""));
  },
};
