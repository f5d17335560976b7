/** `parent` and `base`. */
import { fail, hooks, placeSuffix, raise, warn } from "../control/errors.js";
import { attempt } from "../control/eval.js";
import { modulePath, requireFile } from "../units/require.js";
import { currentSite } from "../control/sites.js";
import { findGlob, glob } from "../symbols/glob.js";
import { inheritsFrom } from "../symbols/methods.js";
import { findStash, stashNamed } from "../symbols/stash.js";
import { PerlArray } from "../values/array.js";
import { toInteger, toText } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { textArguments, type ModuleDefinition } from "./definition.js";

export const parentModule: ModuleDefinition = {
  version: "0.238",
  subs: {
    import: (args) => {
      const heir = currentSite().package;
      const loading = args.length < 2 || toText(args.get(1)) !== "-norequire";
      const parents = args.values(loading ? 1 : 2);
      if (loading) for (const parent of parents) requireFile(modulePath(toText(parent)));
      return glob(`${heir}::ISA`).array.push(parents);
    },
  },
};

/** The program's `__DIE__` hook hears of no failure here. */
function loadBase(className: string): void {
  const path = modulePath(className);
  const hook = hooks.__DIE__;
  hooks.__DIE__ = undefined;
  try {
    requireBase(className, path);
  } finally {
    hooks.__DIE__ ??= hook;
  }
}

/** A class without a file is fine, if something else has defined it. */
function requireBase(className: string, path: string): void {
  const failure = attempt(() => requireFile(path));
  if (failure !== undefined && !toText(failure.value).startsWith(`Can't locate ${path} in @INC`)) raise(failure.value);
  if ([...(findStash(className)?.globs.keys() ?? [])].some((name) => !name.endsWith("::"))) return;
  const searched = textArguments(glob("main::INC").array).join(" ");
  fail(
    `Base class package "${className}" is empty.\n` +
      "    (Perhaps you need to 'use' the module which defines that package first,\n" +
      `    or make that module available in @INC (@INC contains: ${searched}).\n${placeSuffix()}`,
  );
}

/** The bits of `%fields::attr`, which holds for each class an array with the standing of each field. */
const PRIVATE_FIELD = 2;
const INHERITED_FIELD = 4;

function fieldStandings(className: string): PerlArray | undefined {
  const standings = findGlob("fields::attr")?.slots.hash?.get(fromText(className));
  return standings instanceof PerlArray ? standings : undefined;
}

function inheritFields(heir: string, base: string, standings: PerlArray): void {
  const fields = glob(`${base}::FIELDS`).hash;
  const inherited = glob(`${heir}::FIELDS`).hash;
  const ownStandings = glob("fields::attr").hash.arrayAt(fromText(heir));
  // The first element is where the class's own fields start.
  ownStandings.set(0, standings.length);
  for (let index = 1; index < standings.length; index++) {
    const standing = toInteger(standings.get(index));
    ownStandings.set(index, (standing & PRIVATE_FIELD || standing) | INHERITED_FIELD);
  }
  for (const name of fields.keys()) {
    const index: Value = fields.get(name);
    if ((toInteger(standings.get(index)) & PRIVATE_FIELD) === 0) inherited.set(name, index);
  }
}

export const baseModule: ModuleDefinition = {
  version: "2.27",
  subs: {
    import: (args) => {
      const heir = currentSite().package;
      const bases: string[] = [];
      for (const base of textArguments(args, 1)) {
        if (base === heir) warn(fromText(`Class '${heir}' tried to inherit from itself\n`));
        if ([heir, ...bases].some((known) => inheritsFrom(stashNamed(known), base))) continue;
        loadBase(base);
        bases.push(base);
      }
      const withFields = bases.filter((base) => (fieldStandings(base)?.length ?? 0) > 1);
      if (withFields.length > 1) fail("Can't multiply inherit fields");
      glob(`${heir}::ISA`).array.push(bases.map(fromText));
      for (const base of withFields) inheritFields(heir, base, fieldStandings(base)!);
      return [];
    },
  },
};
