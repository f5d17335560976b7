/** Translations kept for reuse. */
import { compileFunction } from "node:vm";
import { program, type CompileRequest, type Load, type SiteTable } from "../../runtime/internal.js";
import type { Diagnostic } from "../diagnostic.js";
import type { Facts } from "./facts.js";

export interface CachedUnit {
  /** The body of a function of `runtime` that returns the unit's `Load`. */
  readonly code: string;
  readonly table: SiteTable;
  readonly facts: Facts;
  /** The offsets of the declarations of the variables that the unit asks its linkage for, in order. */
  readonly statics: readonly number[];
  readonly refusals: readonly Diagnostic[];
}

const inMemory = new Map<string, CachedUnit>();

/** All that a translation depends on, apart from its facts and the translator itself. */
function keyOf({ kind, file, text, wide, around, outer }: CompileRequest): string {
  const pragmas = around && [around.package, around.hints, around.warnings, [...around.hintHash.keys()]];
  const variables = [...(outer ?? [])].map(([name, variable]) =>
    typeof variable === "string" ? [name, variable] : name,
  );
  return `${JSON.stringify([kind, kind === "eval" ? "" : file, wide, pragmas, variables, program.warnings])}\n${text}`;
}

export function findCached(request: CompileRequest): CachedUnit | undefined {
  return inMemory.get(keyOf(request));
}

export function storeCached(request: CompileRequest, unit: CachedUnit): void {
  inMemory.set(keyOf(request), unit);
}

export function instantiate(unit: CachedUnit, file: string): (runtime: object) => Load {
  const compiled = compileFunction(unit.code, ["runtime"], { filename: file });
  return (runtime) => compiled(runtime);
}
