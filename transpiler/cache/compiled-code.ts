/** A translation, and V8's compiled form of it. */
import { bundles } from "../../runtime/host/bundles.js";
import { Buffer, Script } from "../../runtime/host/node.js";
import type { Load, SiteTable } from "../../runtime/internal.js";
import type { Diagnostic } from "../diagnostic.js";

/** A translation's facts, in arrays, which are quick to read: each question is followed by its answer. */
export type ListedFacts = readonly (readonly string[])[];

export interface CachedUnit {
  /** The body of a function of `runtime` that returns the unit's `Load`. */
  readonly code: string;
  readonly table: SiteTable;
  readonly facts: ListedFacts;
  /** The offsets of the declarations of the variables that the unit asks its linkage for, in order. */
  readonly statics: readonly number[];
  readonly refusals: readonly Diagnostic[];
}

/** What goes into an entry's JSON. */
export type UnitData = Omit<CachedUnit, "code">;

export function dataOf({ table, facts, statics, refusals }: CachedUnit): UnitData {
  return { table, facts, statics, refusals };
}

const scripts = new WeakMap<CachedUnit, Script>();
const codeCaches = new WeakMap<CachedUnit, Buffer>();

/** The code cache may be empty. */
export function restoreUnit(data: UnitData, code: string, codeCache: Buffer): CachedUnit {
  const unit = { code, ...data };
  if (codeCache.length > 0) codeCaches.set(unit, codeCache);
  return unit;
}

/** Programs of every size share the caches. Those that load the most of them need no change of flags. */
function underCacheFlags<Outcome>(work: () => Outcome): Outcome {
  return bundles.engine.under("large", work);
}

type Compiled = (runtime: object) => Load;

/** Only a `Script` gives a code cache, but V8 keeps each for a long time. No run stores the code of more than this. */
const MOST_SCRIPTS = 4000;
let scriptCount = 0;
const functions = new WeakMap<CachedUnit, Compiled>();

function compile(unit: CachedUnit, filename: string): Compiled {
  const cachedData = codeCaches.get(unit);
  // The text is the body of a `Compiled`.
  if (cachedData === undefined && ++scriptCount > MOST_SCRIPTS) return new Function("runtime", unit.code) as Compiled;
  const script = underCacheFlags(() => new Script(`(function (runtime) {${unit.code}\n})`, { filename, cachedData }));
  scripts.set(unit, script);
  return script.runInThisContext();
}

export function functionFor(unit: CachedUnit, filename: string): Compiled {
  if (!functions.has(unit)) functions.set(unit, compile(unit, filename));
  return functions.get(unit)!;
}

/** The one that it came with, else one of the functions that have run so far. */
export function codeCacheOf(unit: CachedUnit): Buffer {
  return codeCaches.get(unit) ?? underCacheFlags(() => scripts.get(unit)?.createCachedData()) ?? Buffer.alloc(0);
}
