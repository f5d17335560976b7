/** `mro`, and the methods of `next` and `maybe::next`. */
import { callCode } from "../control/call.js";
import { fail } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { state } from "../control/state.js";
import { warnIf } from "../control/warnings.js";
import type { Glob } from "../symbols/glob.js";
import { invalidateMethods, lineageOf, linearize, methodGeneration, parentsOf } from "../symbols/methods.js";
import { allStashes, findStash, stashNamed, type Stash } from "../symbols/stash.js";
import { newArray, type PerlArray } from "../values/array.js";
import type { Body, Code } from "../values/code.js";
import { toText } from "../values/coerce.js";
import type { Result, Value, Want } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { classOf, expectArguments, type ModuleDefinition } from "./definition.js";

function orderNamed(name: Value): Stash["order"] {
  const text = toText(name);
  return text === "dfs" || text === "c3" ? text : fail(`Invalid mro name: '${text}'`);
}

function setOrder(className: string, order: Value): Value[] {
  stashNamed(className).order = orderNamed(order);
  invalidateMethods();
  return [];
}

const c3Lineages = new WeakMap<Stash, { generation: number; lineage: readonly string[] }>();

/** The methods of `next` follow C3, whatever order the class has. */
function c3LineageOf(stash: Stash): readonly string[] {
  if (stash.order === "c3") return lineageOf(stash);
  let cached = c3Lineages.get(stash);
  if (cached?.generation !== methodGeneration()) {
    cached = { generation: methodGeneration(), lineage: linearize(stash, "c3") };
    c3Lineages.set(stash, cached);
  }
  return cached.lineage;
}

function enclosingMethod(): Glob {
  for (let frame = state.frame; frame !== undefined; frame = frame.parent) {
    const named = frame.code?.glob;
    if (named !== undefined && named.shortName !== "__ANON__") return named;
  }
  return fail("next::method/next::can/maybe::next::method must be used in method context");
}

function nextMethod(args: PerlArray): Code | undefined {
  const { packageName, shortName } = enclosingMethod();
  const stash = classOf(args.get(0));
  const lineage = c3LineageOf(stash);
  const position = lineage.indexOf(packageName);
  for (let index = position + 1; position >= 0 && index < lineage.length; index++) {
    const ancestor = findStash(lineage[index]);
    if (ancestor === undefined) warnIf("syntax", `Can't locate package ${lineage[index]} for @${stash.name}::ISA`);
    const found = ancestor?.findGlob(shortName)?.code;
    if (found !== undefined) return found;
  }
  return undefined;
}

export const mroCoreModule: ModuleDefinition = {
  subs: {
    method_changed_in: [
      "$",
      (args) => {
        expectArguments(args, "mro::method_changed_in(classname)", 1);
        if (findStash(toText(args.get(0))) === undefined) fail(`No such class: '${toText(args.get(0))}'!`);
        invalidateMethods();
        return [];
      },
    ],
    get_linear_isa: ["$;$", linearIsa],
    set_mro: [
      "$$",
      (args) => {
        expectArguments(args, "mro::set_mro(classname, type)", 2);
        return setOrder(toText(args.get(0)), args.get(1));
      },
    ],
    get_mro: ofClass("get_mro", (name) => findStash(name)?.order ?? "dfs"),
    get_isarev: ofClass("get_isarev", (name) => newArray(heirsOf(name).map(fromText))),
    is_universal: ofClass("is_universal", (name) => lineageOf(stashNamed("UNIVERSAL")).includes(name)),
    get_pkg_gen: ofClass("get_pkg_gen", (name) => {
      const stash = findStash(name);
      return stash === undefined ? 0 : stash.isNameless ? 1 : packageGeneration(stash);
    }),
    invalidate_all_method_caches: ["", () => void invalidateMethods()],
    "next::can": nextMethod,
    "next::method": (args, want) => {
      const method =
        nextMethod(args) ??
        fail(`No next::method '${enclosingMethod().shortName}' found for ${classOf(args.get(0)).name}`);
      return callMethod(method, args, want);
    },
    "maybe::next::method": (args, want) => {
      const method = nextMethod(args);
      return method === undefined ? [] : callMethod(method, args, want);
    },
  },
};

function callMethod(method: Code, args: PerlArray, want: Want): Result {
  return callCode(method, args.items.slice(args.start), want);
}

function linearIsa(args: PerlArray): Value {
  expectArguments(args, "mro::get_linear_isa(classname [, type ])", 1, 2);
  const stash = findStash(toText(args.get(0)));
  if (stash === undefined) return newArray(args.get(0));
  const names = newArray(
    (args.length > 1 ? linearize(stash, orderNamed(args.get(1))) : lineageOf(stash)).map(fromText),
  );
  names.ensureTraits().readOnly = true;
  return names;
}

/** Without linearizing, so that an inconsistent hierarchy elsewhere does not matter. */
function heirsOf(className: string): string[] {
  const stashes = allStashes();
  const family = new Set([className]);
  for (const ancestor of family) {
    for (const stash of stashes) if (parentsOf(stash).includes(ancestor)) family.add(stash.name);
  }
  return [...family].slice(1);
}

const snapshots = new WeakMap<Stash, { generation: number; members: readonly unknown[] }>();

/** Rises when the subs or the parents of the package differ from what the last call found. */
function packageGeneration(stash: Stash): number {
  const members = [
    ...parentsOf(stash),
    ...[...stash.globs.values()].flatMap(({ code }) => (code ? [code, code.body] : [])),
  ];
  const last = snapshots.get(stash);
  const isSame = last?.members.length === members.length && members.every((member, at) => member === last.members[at]);
  const generation = isSame ? last.generation : (last?.generation ?? 0) + 1;
  snapshots.set(stash, { generation, members });
  return generation;
}

function ofClass(name: string, answer: (className: string) => Value): readonly [string, Body] {
  return [
    "$",
    (args) => {
      expectArguments(args, `mro::${name}(classname)`, 1);
      return answer(toText(args.get(0)));
    },
  ];
}

export const mroModule: ModuleDefinition = {
  version: "1.26",
  subs: {
    import: (args) => setOrder(currentSite().package, args.get(1) ?? "dfs"),
  },
};
