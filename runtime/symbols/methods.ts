/** Method resolution, and the caches that any change to a sub or an `@ISA` invalidates. */
import { fail } from "../control/errors.js";
import { siteRecord } from "../control/sites.js";
import type { Code } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { fromText } from "../values/wide-string.js";
import type { Glob } from "./glob.js";
import { findStash, type Stash } from "./stash.js";

/** `false` where there is no such method. V8 searches an object by the identity of a name, and a `Map` by its text. */
export type MethodCache = Record<string, Code | false | undefined>;

/** Nothing is ever stored in it. */
export const NO_METHODS: MethodCache = Object.create(null);

const caches: { generation: number; readonly stashes: Stash[] } = { generation: 0, stashes: [] };

export function invalidateMethods(): void {
  caches.generation++;
  while (caches.stashes.length > 0) clearCaches(caches.stashes.pop()!);
}

export function methodGeneration(): number {
  return caches.generation;
}

/** Precedes any filling of a class's caches. */
export function refreshCaches(stash: Stash): void {
  if (stash.isCaching === true) return;
  clearCaches(stash);
  stash.isCaching = true;
  caches.stashes.push(stash);
}

function clearCaches(stash: Stash): void {
  stash.isCaching = stash.dereferencesPlainly = false;
  stash.methods = stash.superMethods = NO_METHODS;
  stash.lineage = stash.overloads = stash.destructor = undefined;
}

export function parentsOf(stash: Stash): string[] {
  const names = stash.findGlob("ISA")?.slots.array?.values() ?? [];
  return names.map((parent) => findStash(toText(parent))?.name ?? toText(parent));
}

/** The class and its ancestors in the order of search, without `UNIVERSAL`. */
export function lineageOf(stash: Stash): readonly string[] {
  refreshCaches(stash);
  return (stash.lineage ??= linearize(stash, stash.order));
}

/** After a change to a class's parents: dies if they give no order of search. */
export function checkInheritance(className: string): void {
  const stash = findStash(className);
  if (stash !== undefined) linearize(stash, stash.order);
}

export function linearize(stash: Stash, order: Stash["order"], depth: number = 0): string[] {
  if (depth > 100) fail(`Recursive inheritance detected in package '${stash.name}'`);
  const parents = parentsOf(stash);
  const lineages = parents.map((name) => {
    const parent = findStash(name);
    return parent === undefined ? [name] : linearize(parent, order, depth + 1);
  });
  return order === "dfs" ? [...new Set([stash.name, ...lineages.flat()])] : mergeC3(stash.name, [...lineages, parents]);
}

function mergeC3(name: string, lineages: string[][]): string[] {
  const merged = [name];
  for (let rest = lineages; (rest = rest.filter((lineage) => lineage.length > 0)).length > 0;) {
    const heads = rest.map((lineage) => lineage[0]);
    const next = heads.find((head) => rest.every((lineage) => lineage.indexOf(head) <= 0));
    if (next === undefined) {
      const results = merged.map((done) => `\t\t${done},\n`).join("");
      fail(
        `Inconsistent hierarchy during C3 merge of class '${name}':\n\tcurrent merge results [\n${results}\t]\n\tmerging failed on '${heads.at(-1)}'`,
      );
    }
    merged.push(next);
    rest = rest.map((lineage) => (lineage[0] === next ? lineage.slice(1) : lineage));
  }
  return merged;
}

/** The subs of `CORE` are made when they are first named. */
function methodGlobIn(stash: Stash | undefined, name: string): Glob | undefined {
  return stash?.name === "CORE" ? stash.glob(name) : stash?.findGlob(name);
}

/** The first glob of this name with a sub, in the class's ancestors from `skip` on and then in `UNIVERSAL`'s. */
export function findMethodGlob(stash: Stash | undefined, name: string, skip: number = 0): Glob | undefined {
  const own = skip === 0 ? methodGlobIn(stash, name) : undefined;
  if (own?.code !== undefined) return own;
  const universal = findStash("UNIVERSAL");
  const classes = [...(stash ? lineageOf(stash).slice(1) : []), ...(universal ? lineageOf(universal) : [])];
  for (const className of classes) {
    const found = methodGlobIn(findStash(className), name);
    if (found?.code !== undefined) return found;
  }
  return undefined;
}

/** Without `AUTOLOAD`. */
export function findMethod(stash: Stash, name: string): Code | undefined {
  const known = stash.methods[name] ?? remember(stash, "methods", name, findMethodGlob(stash, name));
  return known === false ? undefined : known;
}

/** A name that starts with `SUPER::`, as called from the package. */
export function findSuperMethod(stash: Stash, written: string): Code | undefined {
  const known =
    stash.superMethods[written] ??
    remember(stash, "superMethods", written, findMethodGlob(stash, written.slice("SUPER::".length), 1));
  return known === false ? undefined : known;
}

function remember(stash: Stash, cache: "methods" | "superMethods", name: string, found?: Glob): Code | false {
  refreshCaches(stash);
  if (stash[cache] === NO_METHODS) stash[cache] = Object.create(null);
  return (stash[cache][name] = found?.code ?? false);
}

/** Tells an `AUTOLOAD` sub what it stands in for. `undefined` if it is only declared. */
export function prepareAutoload(autoload: Code | undefined, qualifiedName: string): Code | undefined {
  if (autoload?.body === undefined) return undefined;
  findStash(autoload.glob.packageName || siteRecord(autoload.site).package)
    ?.glob("AUTOLOAD")
    .set(fromText(qualifiedName));
  return autoload;
}

export function inheritsFrom(stash: Stash, ancestor: string): boolean {
  const lineage = lineageOf(stash);
  if (lineage.includes(ancestor)) return true;
  const name = findStash(ancestor)?.name ?? ancestor;
  const universal = findStash("UNIVERSAL");
  return lineage.includes(name) || (universal !== undefined && lineageOf(universal).includes(name));
}
