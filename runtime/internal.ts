/** What the translator and the command line use of the runtime. It is not part of the package's interface. */
import "./index.js";
import { everything } from "./modules.js";
import { provide } from "./units/parts.js";

provide([everything]);

export type { BuiltinDeclaration } from "./symbols/builtins.js";
export { allBuiltins, builtinDeclaration, parameterLetters } from "./catalog.js";
export { PerlException, raise } from "./control/errors.js";
export * from "./control/hints.js";
export { program } from "./control/program-state.js";
export { requireModule, modulePath, yieldsToCopy } from "./units/require.js";
export { NO_HINTS, type Site } from "./control/sites.js";
export { state } from "./control/state.js";
export { declareSubIn, defineSub } from "./control/subs.js";
export * from "./control/operand-names.js";
export { categoryOffsets, DEFAULT_CATEGORIES, describeBits, levelIn } from "./control/warning-bits.js";
export * from "./control/warnings.js";
export { characterNamed } from "./text/unicode/names.js";
export { OPERATION_NAMES, operationKey } from "./control/operation-names.js";
export type { BlockKind } from "./control/contexts.js";
export { checkPattern } from "./regex/check.js";
export { findGlob, glob } from "./symbols/glob.js";
export { canonicalPackage, isAlwaysInMain, qualify } from "./symbols/names.js";
export { findStash } from "./symbols/stash.js";
export { bindGlob, createPackage, installFormat, makeSlot, newStatic, schedule } from "./units/actions.js";
export { setCompiler, type CompileRequest } from "./units/compile-hook.js";
export { holdsReferences, useBody, type HintValues, type ImportList, type StepOutcome } from "./units/compile-step.js";
export { translationSite as siteFor } from "./units/eval-sites.js";
export { answer, describeHints, describeOutcome, describePragmas, OUTCOME, type Question } from "./units/facts.js";
export { assumptionsOf } from "./units/assumptions.js";
export { PERL_FILES, SOURCE_INDEX, type SourceEntry } from "./units/converted-sources.js";
export { fingerprint } from "./units/built-files.js";
export { namesItsPackage, sourceText, startingPackage } from "./units/source-files.js";
export { useVersionBody } from "./units/perl-version.js";
export {
  argumentBytes,
  environmentFolders,
  runProgram,
  setUpProgram,
  unwindEverything,
  type ProgramSettings,
} from "./units/program.js";
export type { SourceFilter } from "./units/source-filters.js";
export { setRecheck } from "./units/repeated-evals.js";
export {
  INITIAL_PRAGMAS,
  parseOperands,
  siteOffset,
  SiteReader,
  type PragmaChange,
  type SiteTable,
} from "./units/site-table.js";
export { Linkage, statementsFrom, Unit, type ActionRecord, type Load } from "./units/unit.js";
export type { Body, Code, Container } from "./values/code.js";
export { toText } from "./values/coerce.js";
export { fromText, textOf, withFlag } from "./values/wide-string.js";
export { attempt } from "./control/eval.js";
export { isBuiltinModule } from "./units/parts.js";
export { setErrno } from "./system/errno.js";
export { disarmDebugger } from "./system/signal-catcher.js";
export { extendStack } from "./host/stack.js";
export { findSource } from "./units/include-path.js";
export { encodeUtf8 } from "./values/utf8.js";
export type { PerlString } from "./values/value.js";
