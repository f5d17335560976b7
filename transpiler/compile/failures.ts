/**
 * The diagnostics behind Perl exceptions. An `eval` sees only perl's message; if nothing catches it, the place, the
 * source line and the remedy can be shown too.
 */
import { process } from "../../runtime/host/node.js";
import { toText, type CompileRequest, type PerlException } from "../../runtime/internal.js";
import { diagnose, type Diagnostic } from "../diagnostic.js";
import { Source } from "../source.js";
import { compileTimeFailure } from "./problems.js";

const MOST_REMEMBERED = 200;
const recent: Diagnostic[] = [];

export function noteDiagnostics(diagnostics: readonly Diagnostic[]): void {
  recent.push(...diagnostics);
  recent.splice(0, recent.length - MOST_REMEMBERED);
}

/** The innermost cause of an error with this message, if a translation knows it. */
export function diagnosticBehind(message: string): Diagnostic | undefined {
  return recent.findLast((diagnostic) => message.includes(diagnostic.perlMessage));
}

export function noteCompileTimeFailure(source: Source, offset: number, { value }: PerlException): void {
  const message = toText(value);
  if (diagnosticBehind(message) === undefined)
    noteDiagnostics([{ ...diagnose(source, offset, compileTimeFailure(message)), perlMessage: message }]);
}

/** For a JavaScript error in the translation of a file. */
export function diagnosticsFor({ file, text }: CompileRequest, error: unknown): Diagnostic[] {
  const source = new Source(file, text);
  if (error instanceof RangeError && error.message.includes("call stack")) {
    const remedy = "Split its longest expression into several statements.";
    return [diagnose(source, 0, { code: "too-complex", cause: "The code nests too deeply to be translated", remedy })];
  }
  const detail = error instanceof Error ? (process.env.PERL2TS_DEBUG ? error.stack : error.message) : String(error);
  const remedy = "This is a fault of perl2ts, not of your code: please report it, with this file.";
  return [
    diagnose(source, 0, { code: "internal-error", cause: `perl2ts failed to translate this file: ${detail}`, remedy }),
  ];
}
