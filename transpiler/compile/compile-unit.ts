/** The runtime's compile hook: a cached translation if it still holds, else a new one. */
import { bundles } from "../../runtime/host/bundles.js";
import * as runtime from "../../runtime/index.js";
import {
  fromText,
  Linkage,
  program,
  raise,
  setRecheck,
  Unit,
  type CompileRequest,
  type Container,
  type Load,
} from "../../runtime/internal.js";
import { findCached, findModes, storeCached, storeModes } from "../cache/translations.js";
import { functionFor, type CachedUnit } from "../cache/compiled-code.js";
import { factsListed, stillHold } from "./facts.js";
import { diagnosticsFor, noteDiagnostics } from "./failures.js";
import type { Progress } from "./live-environment.js";
import { mainSource } from "./main-source.js";
import { foreseeModes, isOn, MODES, neededModes, noticeModes, turnOn, type Mode } from "./modes.js";
import { inCurrentMode } from "./resumable.js";
import { Switches } from "./switches.js";
import type { Translation } from "./translate.js";
import type * as Translator from "./translator.js";

export { saveCompiledCode } from "../cache/translations.js";

function instantiate(request: CompileRequest, cached: CachedUnit): Load {
  try {
    return functionFor(inCurrentMode(cached, request), request.file)(runtime);
  } catch (thrown) {
    if (!(thrown instanceof Error)) throw thrown;
    const diagnostics = diagnosticsFor(request, thrown);
    noteDiagnostics(diagnostics);
    return raise(fromText(diagnostics[0].perlMessage));
  }
}

/** Thrown through a replay whose translation rests on a fact or a mode that has changed. */
class Stale {}

function load(request: CompileRequest, cached: CachedUnit, linkage: Linkage): Unit {
  noteDiagnostics(cached.refusals);
  const unit = new Unit(request.file, { load: instantiate(request, cached), table: cached.table }, linkage);
  if (unit.isRepeatable && cached.facts.length > 0) {
    const { facts } = cached;
    const [off, { warnings }] = [MODES.filter((mode) => !isOn(mode)), program];
    setRecheck(unit, () => !off.some(isOn) && program.warnings === warnings && stillHold(facts[0], undefined));
  }
  return unit;
}

function variablesOf({ variables }: Linkage, statics: readonly number[]): Map<number, Container> {
  return new Map(variables.map((variable, index) => [statics[index], variable]));
}

/** The facts are checked as the actions go by. If one fails, a new translation goes on from there and repeats nothing. */
function replay(request: CompileRequest, cached: CachedUnit, linkage: Linkage): Unit | Progress {
  const stale = new Stale();
  const off = MODES.filter((mode) => !isOn(mode));
  const check = (): void => {
    const { actions } = linkage;
    if (off.some(isOn) || !stillHold(cached.facts[actions.length], actions.at(-1)?.outcome)) throw stale;
  };
  try {
    check();
    linkage.afterAction = check;
    return load(request, cached, linkage);
  } catch (thrown) {
    if (thrown !== stale) throw thrown;
    return { facts: factsListed(cached.facts), variables: variablesOf(linkage, cached.statics) };
  } finally {
    linkage.afterAction = undefined;
  }
}

/** Finishes the compile time of a unit that has just been translated. */
export function loadTranslation(
  request: CompileRequest,
  [{ facts, source }, unit]: [Translation, CachedUnit],
  linkage: Linkage,
): Unit {
  // The message of a refusal names its `eval` by number, which is no part of the key. Nor is what a filter made.
  const isRepeatable = source.text === request.text && (request.kind !== "eval" || unit.refusals.length === 0);
  if (facts !== undefined && request.begun === undefined && isRepeatable) storeCached(request, unit);
  return load(request, unit, linkage);
}

let main: { readonly request: CompileRequest; readonly modes: readonly Mode[] } | undefined;

/** At the end of a run, so that the next one starts in the modes that this one turned out to need. */
export function rememberModes(): void {
  const needed = neededModes();
  if (main !== undefined && needed.join() !== main.modes.join()) storeModes(main.request, needed);
}

function translateAndLoad(request: CompileRequest, linkage: Linkage, progress?: Progress): Unit {
  foreseeModes(request);
  const { translateOrDie } = bundles.load<typeof Translator>("translator");
  return loadTranslation(request, translateOrDie(request, linkage, progress), linkage);
}

export function compileUnit(request: CompileRequest): Unit {
  if (request.begun !== undefined) {
    const { linkage, facts, statics } = request.begun;
    const text = request.kind === "main" ? mainSource(request.text, new Switches()).text : request.text;
    return translateAndLoad({ ...request, text }, linkage, { facts, variables: variablesOf(linkage, statics) });
  }
  if (request.kind === "main") {
    const needed = findModes(request);
    (main = { request, modes: MODES.filter((mode) => needed.includes(mode)) }).modes.forEach(turnOn);
  }
  noticeModes(request);
  const linkage = new Linkage(request.outer, request.around);
  if (request.kind === "main") linkage.checks = program.blocks.UNITCHECK;
  const cached = findCached(request);
  const outcome = cached && replay(request, cached, linkage);
  if (outcome instanceof Unit) return outcome;
  return translateAndLoad(request, linkage, outcome);
}
