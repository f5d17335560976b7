/**
 * The diagnostics behind Perl exceptions. An `eval` sees only perl's message; if nothing catches it, the place, the
 * source line and the remedy can be shown too.
 */
import { toText, type PerlException } from "../../runtime/internal.js";
import { diagnose, type Diagnostic } from "../diagnostic.js";
import type { Source } from "../source.js";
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
