/** From Perl source to an emitted unit, running its compile time on the way. */
import { HINT_BLOCK_SCOPE, NO_HINTS, type CompileRequest, type Linkage } from "../../runtime/internal.js";
import { INHERITED_HINTS } from "../emit/sites.js";
import { emitUnit, type EmittedUnit } from "../emit/unit.js";
import type { LexicalState } from "../parse/environment.js";
import { parseProgram } from "../parse/program.js";
import type { Program } from "../parse/syntax.js";
import { Source } from "../source.js";
import type { Facts } from "./facts.js";
import { LiveEnvironment, type Progress } from "./live-environment.js";

export interface Translation extends EmittedUnit {
  readonly source: Source;
  readonly program: Program;
  /** Absent if a replay could not do all that the translation did. */
  readonly facts: Facts | undefined;
}

function initialStateOf({ around, package: loader = "main" }: CompileRequest): LexicalState {
  if (around === undefined)
    return {
      package: loader,
      hints: HINT_BLOCK_SCOPE,
      warnings: undefined,
      hintHash: NO_HINTS,
      hintHashOrigin: undefined,
    };
  const { package: packageName, hints, warnings, hintHash } = around;
  return { package: packageName, hints, warnings, hintHash, hintHashOrigin: INHERITED_HINTS };
}

/** Leaves in the linkage what the unit needs to take over from its translation. Throws `TranslationError` for bad source. */
export function translate(request: CompileRequest, linkage: Linkage, progress?: Progress): Translation {
  const source = new Source(request.file, request.text, request.wide);
  const initialState = initialStateOf(request);
  const environment = new LiveEnvironment(source, linkage, initialState, request.kind === "main", progress);
  const program = parseProgram(source, environment);
  environment.warnAboutLoneNames();
  const { names, mentions } = environment;
  const actions = environment.actionsWithWarnings();
  // Whether the output is reflective.
  environment.ask("R");
  const unit = emitUnit({ kind: request.kind, source, program, names, actions, mentions, initialState });
  for (const name of unit.askedJumps) environment.ask(`J${name}`);
  linkage.variables = unit.statics.map((variable) => environment.cellOf(variable));
  return { ...unit, source, program, facts: environment.dependsOnContext ? undefined : environment.facts };
}
