/** What converted code calls to load a file and to run a program. */
export {
  begin,
  body,
  dataSection,
  declarePackage,
  declareSub,
  endHints,
  keepHints,
  format,
  no,
  outerArray,
  outerHash,
  outerScalar,
  phase,
  staticArray,
  staticHash,
  staticScalar,
  sub,
  symbol,
  use,
  useVersion,
  useWithoutImport,
} from "./actions.js";
export { compileWarning, warnUsedOnce } from "./compile-warnings.js";
export { symbols } from "./symbols.js";
export { perlFile, type PerlFile } from "./converted-files.js";
export { evalString, evalStringIn } from "./eval-string.js";
export { dualVersion } from "./perl-version.js";
export { exit, type ProgramSettings } from "./program.js";
export type { SiteTable } from "./site-table.js";
export type { Load } from "./unit.js";
export { doFile, requireFile, requireModule } from "./require.js";
export type { Part } from "./parts.js";
