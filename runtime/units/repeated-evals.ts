/**
 * Strings that one statement evaluates again and again. If compiling one did nothing but make code, and what its
 * translation rests on has not changed since, its unit is loaded once more as it is.
 */
import type { Site } from "../control/sites.js";
import type { Visible } from "../control/upper-layers.js";
import { methodGeneration } from "../symbols/methods.js";
import type { PerlString } from "../values/value.js";
import type { Unit } from "./unit.js";

interface Evaluated {
  readonly unit: Unit;
  readonly names: readonly string[];
  /** While no sub changes, there is nothing to check. */
  generation: number;
}

const MOST_FOR_A_STATEMENT = 2000;
const byStatement = new WeakMap<Site, Map<string, Evaluated>>();

const rechecks = new WeakMap<Unit, () => boolean>();

/** The translator's way to tell whether a unit would still be translated as it was. */
export function setRecheck(unit: Unit, stillHolds: () => boolean): void {
  rechecks.set(unit, stillHolds);
}

/** Two statements of one line share their record, but may see different variables. */
function hasNames(visible: Visible, names: readonly string[]): boolean {
  let index = 0;
  for (const name in visible) if (name !== names[index++]) return false;
  return index === names.length;
}

export function findEvaluated(site: Site, source: PerlString, visible: Visible): Unit | undefined {
  const known = typeof source === "string" ? byStatement.get(site)?.get(source) : undefined;
  if (known === undefined || !hasNames(visible, known.names)) return undefined;
  if (known.generation !== methodGeneration()) {
    if (rechecks.get(known.unit)?.() !== true) return undefined;
    known.generation = methodGeneration();
    // A name may lead to another glob by now.
    known.unit.linkage.globs.clear();
  }
  return known.unit;
}

export function noteEvaluated(site: Site, source: PerlString, visible: Visible, unit: Unit): void {
  if (typeof source !== "string" || !unit.isRepeatable) return;
  const known = byStatement.get(site) ?? new Map<string, Evaluated>();
  if (known.size >= MOST_FOR_A_STATEMENT) known.clear();
  byStatement.set(site, known.set(source, { unit, names: Object.keys(visible), generation: methodGeneration() }));
}
