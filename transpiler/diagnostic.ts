/** A problem in the Perl source, with its place, its cause and what to do about it. */
import { nearText } from "./near.js";
import type { Source } from "./source.js";

export interface Problem {
  /** A stable name in kebab case. */
  readonly code: string;
  /** In perl's words where perl reports the same problem, without a place. */
  readonly cause: string;
  readonly remedy: string;
  /** Whether perl quotes the source after the place: `, near "..."`. */
  readonly near?: boolean;
  /** What perl has after the place instead: `, within string`. */
  readonly where?: string;
}

export interface Diagnostic extends Problem {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly sourceLine: string;
  /** What `$@` holds when an `eval` or a `require` meets the problem. */
  readonly perlMessage: string;
  /** The other problems that the parser had noted in the file. */
  readonly others?: readonly Diagnostic[];
  /** Whether the parser gave up before the end of the file. */
  readonly leavesRest?: boolean;
  /** Whether perl reads on to the end and then fails, and does not `die` on the spot. */
  readonly isQueued?: boolean;
}

/** Stops the translation of one file. */
export class TranslationError extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join(""));
    this.name = "TranslationError";
  }
}

/** `reached` is the last token that perl has read when it notices the problem, which is the place of its own message. */
export function diagnose(source: Source, offset: number, problem: Problem, reached: number = offset): Diagnostic {
  const line = source.lineAt(offset);
  const column = source.columnAt(offset);
  const sourceLine = source.lineText(line);
  const { text } = source;
  const place = source.placeAt(Math.min(reached, Math.max(offset, text.length - 1)));
  const isAtEnd = problem.near && (reached >= text.trimEnd().length || (source.isEval && text[reached] === ";"));
  const ending = isAtEnd
    ? ", at EOF"
    : problem.near
      ? `, near "${nearText(text, reached, source.isEval)}"`
      : problem.where
        ? `, ${problem.where}`
        : ".";
  const perlMessage = `${problem.cause} at ${place.file} line ${place.line}${ending}\n`;
  return { ...problem, file: source.file, line, column, sourceLine, perlMessage };
}

export function refuse(source: Source, offset: number, problem: Problem, reached?: number): never {
  throw new TranslationError([diagnose(source, offset, problem, reached)]);
}

const EXCERPT_WIDTH = 160;

export function formatDiagnostic({ file, line, column, sourceLine, cause, remedy, code }: Diagnostic): string {
  const from = Math.max(0, column - EXCERPT_WIDTH);
  const excerpt = sourceLine.slice(from, column + EXCERPT_WIDTH);
  const indent = excerpt.slice(0, column - 1 - from).replace(/[^\t]/g, " ");
  return `${file}:${line}:${column}: error: ${cause} [${code}]\n  ${excerpt}\n  ${indent}^\n  ${remedy}\n`;
}
