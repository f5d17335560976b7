/** The runtime's compile hook: a cached translation if it still holds, else a new one. */
import * as runtime from "../../runtime/index.js";
import { fromText, Linkage, raise, Unit, type CompileRequest, type Container } from "../../runtime/internal.js";
import { TranslationError } from "../diagnostic.js";
import { javaScriptFor } from "../emit/module-text.js";
import { findCached, instantiate, storeCached, type CachedUnit } from "./cache.js";
import { answer, describeOutcome, OUTCOME } from "./facts.js";
import { noteDiagnostics } from "./failures.js";
import type { Progress } from "./live-environment.js";
import { translate, type Translation } from "./translate.js";

/** Thrown through a replay whose translation rests on a fact that has changed. */
class Stale {}

function load(request: CompileRequest, cached: CachedUnit, linkage: Linkage): Unit {
  noteDiagnostics(cached.refusals);
  return new Unit(request.file, { load: instantiate(cached, request.file)(runtime), table: cached.table }, linkage);
}

/** The facts are checked as the actions go by. If one fails, a new translation goes on from there and repeats nothing. */
function replay(request: CompileRequest, cached: CachedUnit, linkage: Linkage): Unit | Progress {
  const stale = new Stale();
  const check = (): void => {
    const outcome = linkage.actions.at(-1)?.outcome;
    for (const [question, expected] of Object.entries(cached.facts[linkage.actions.length])) {
      if ((question === OUTCOME && outcome !== undefined ? describeOutcome(outcome) : answer(question)) !== expected)
        throw stale;
    }
  };
  try {
    check();
    linkage.afterAction = check;
    return load(request, cached, linkage);
  } catch (thrown) {
    if (thrown !== stale) throw thrown;
    const variables = new Map<number, Container>(
      linkage.variables.map((variable, index) => [cached.statics[index], variable]),
    );
    return { facts: cached.facts, variables };
  } finally {
    linkage.afterAction = undefined;
  }
}

/** Dies as perl would if the source is bad. */
export function translateOrDie(request: CompileRequest, linkage: Linkage, progress?: Progress): Translation {
  try {
    return translate(request, linkage, progress);
  } catch (thrown) {
    if (!(thrown instanceof TranslationError)) throw thrown;
    noteDiagnostics(thrown.diagnostics);
    return raise(fromText(thrown.diagnostics.map(({ perlMessage }) => perlMessage).join("")));
  }
}

function toCached(translation: Translation): CachedUnit {
  const { table, refusals, statics, facts = [] } = translation;
  return {
    code: javaScriptFor(translation.load, translation.imports),
    table,
    refusals,
    facts,
    statics: statics.map(({ start }) => start),
  };
}

/** Finishes the compile time of a unit that has just been translated. */
export function loadTranslation(request: CompileRequest, translation: Translation, linkage: Linkage): Unit {
  return load(request, toCached(translation), linkage);
}

export function compileUnit(request: CompileRequest): Unit {
  const linkage = new Linkage(request.outer, request.around);
  const cached = findCached(request);
  const outcome = cached && replay(request, cached, linkage);
  if (outcome instanceof Unit) return outcome;
  const translation = translateOrDie(request, linkage, outcome);
  const fresh = toCached(translation);
  if (translation.facts !== undefined) storeCached(request, fresh);
  return load(request, fresh, linkage);
}
