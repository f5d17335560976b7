/** A translation, and V8's compiled form of it. */
import { Script } from "node:vm";
import { bundles } from "../../runtime/bundles.js";
import type { Load, SiteTable } from "../../runtime/internal.js";
import type { Diagnostic } from "../diagnostic.js";
import type { ListedFacts } from "./facts.js";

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

export function functionFor(unit: CachedUnit, filename: string): (runtime: object) => Load {
  if (!scripts.has(unit)) {
    const text = `(function (runtime) {${unit.code}\n})`;
    scripts.set(
      unit,
      underCacheFlags(() => new Script(text, { filename, cachedData: codeCaches.get(unit) })),
    );
  }
  return scripts.get(unit)!.runInThisContext();
}

/** The one that it came with, else one of the functions that have run so far. */
export function codeCacheOf(unit: CachedUnit): Buffer {
  return codeCaches.get(unit) ?? underCacheFlags(() => scripts.get(unit)?.createCachedData()) ?? Buffer.alloc(0);
}
