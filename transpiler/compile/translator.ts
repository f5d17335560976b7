/** The part of the transpiler that a run from the cache never loads. */
import {
  extendStack,
  fromText,
  PerlException,
  raise,
  type CompileRequest,
  type Linkage,
} from "../../runtime/internal.js";
import { TranslationError } from "../diagnostic.js";
import { javaScriptFor } from "../emit/module-text.js";
import type { CachedUnit } from "../cache/compiled-code.js";
import { listFacts } from "./facts.js";
import { diagnosticsFor, noteDiagnostics } from "./failures.js";
import { Filtered } from "./filtering.js";
import type { Progress } from "./live-environment.js";
import { translate, type Translation } from "./translate.js";

/** No text this short nests deeply enough to fill the stack that Node starts with. */
const LONGEST_SHALLOW_TEXT = 400;

/** Dies as perl would if the source is bad. */
export function orDie<Result>(request: CompileRequest, work: () => Result): Result {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof Error)) throw thrown;
    const diagnostics = thrown instanceof TranslationError ? thrown.diagnostics : diagnosticsFor(request, thrown);
    noteDiagnostics(diagnostics);
    const message = fromText(diagnostics.map(({ perlMessage }) => perlMessage).join(""));
    // Perl puts these into `$@` without a `die`, so `$SIG{__DIE__}` is not called.
    const [{ isQueued, code }] = diagnostics;
    if (request.kind === "eval" && (isQueued || code === "bareword-not-allowed")) throw new PerlException(message);
    return raise(message);
  }
}

function translateFiltered(request: CompileRequest, linkage: Linkage, progress?: Progress): Translation {
  try {
    return translate(request, linkage, progress);
  } catch (thrown) {
    if (!(thrown instanceof Filtered)) throw thrown;
    return translateFiltered({ ...request, text: thrown.text }, linkage, thrown.progress);
  }
}

export function translateOrDie(
  request: CompileRequest,
  linkage: Linkage,
  progress?: Progress,
): [Translation, CachedUnit] {
  if (request.text.length > LONGEST_SHALLOW_TEXT) extendStack();
  return orDie(request, () => {
    const translation = translateFiltered(request, linkage, progress);
    const { load, imports, table, refusals, statics, facts = [] } = translation;
    const code = javaScriptFor(load, imports);
    return [
      translation,
      { code, table, refusals, facts: listFacts(facts), statics: statics.map(({ start }) => start) },
    ];
  });
}
