/** The resumable pass for the code that `run` compiles, with its cache. */
import { resumableMode } from "../../runtime/control/program-state.js";
import { bundles } from "../../runtime/host/bundles.js";
import type { CompileRequest } from "../../runtime/internal.js";
import type { CachedUnit } from "../cache/compiled-code.js";
import { findCached, storeCached } from "../cache/translations.js";
import * as runtime from "../../runtime/index.js";
import type * as Pass from "../cps/unit.js";

/** Whether the build has given this export of the runtime a resumable twin. */
export function maySuspend(name: string): boolean {
  const exported: unknown = Reflect.get(runtime, name);
  return typeof exported === "function" && "twin" in exported;
}

/** The unit to run in the mode that is on. */
export function inCurrentMode(unit: CachedUnit, { kind, file }: Pick<CompileRequest, "kind" | "file">): CachedUnit {
  const { code } = unit;
  if (!resumableMode.isOn || !code.slice(0, code.indexOf("\n")).split(/\W+/).some(maySuspend)) return unit;
  // The result depends on the code alone. No Perl text starts with a NUL.
  const request = { kind, file: "", text: `\0${code}` };
  const known = findCached(request);
  if (known !== undefined) return known;
  const { makeResumable } = bundles.load<typeof Pass>("cps");
  const resumable = unitOf(makeResumable(code, { file, form: "function", maySuspend }));
  storeCached(request, resumable);
  return resumable;
}

/** For code that is cached without its translation. */
export function unitOf(code: string): CachedUnit {
  return { code, table: { lines: 0 }, facts: [], statics: [], refusals: [] };
}
