/** From the error at which the translation of a file stopped to all its syntax errors. No Perl code runs for that. */
import { readFileSync } from "node:fs";
import { sourceText } from "../../../runtime/internal.js";
import { TranslationError, type Diagnostic } from "../../diagnostic.js";
import { Source } from "../../source.js";
import { unsafeAfterErrors } from "../problems.js";
import { parseUnit } from "../program.js";
import { StaticEnvironment } from "../static-environment.js";
import type { StaticLibrary } from "../static-library.js";
import { loadGrammar, type Grammar } from "./grammar.js";
import { GivenUp, RecoveringParser } from "./recovering-parser.js";

/** These stop a translation at a `use` or a `BEGIN`. */
const OF_COMPILE_TIME = new Set(["missing-module", "xs-module", "compile-time-failure", "failed-dependency"]);

function byPlace(left: Diagnostic, right: Diagnostic): number {
  return left.line - right.line || left.column - right.column;
}

export interface Findings {
  /** In the order in which they were met. */
  readonly errors: readonly Diagnostic[];
  /** The first line that may have been misread. */
  readonly doubtfulFrom: number;
}

/** Finds none in a file with a source filter, whose text need not be Perl. */
export function syntaxErrors(source: Source, library: StaticLibrary, grammar: Grammar): Findings {
  const environment = new StaticEnvironment(library);
  const parser = new RecoveringParser(source, environment, grammar);
  try {
    parseUnit(parser);
  } catch (error) {
    // The translation has said what is wrong with a file that is too large or too deep.
    if (![GivenUp, TranslationError, RangeError].some((kind) => error instanceof kind)) throw error;
  }
  const errors = environment.isFiltered ? [] : [...parser.found.values()];
  return { errors, doubtfulFrom: source.lineAt(parser.soundUpTo) };
}

function sourceOf(file: string): Source {
  try {
    return new Source(file, sourceText(readFileSync(Buffer.from(file, "latin1"))));
  } catch {
    // It came from an `eval` or an `@INC` hook.
    return new Source(file, "");
  }
}

/** The translation knew what `use` and `BEGIN` had done, so its word counts as far as it came. */
function merged(known: readonly Diagnostic[], { errors, doubtfulFrom }: Findings): Diagnostic[] {
  // An error that the translation passed is none, and shows that the file cannot be read without running it.
  const isPassed = ({ line }: Diagnostic): boolean =>
    line < known.at(-1)!.line && known.every((error) => error.line !== line);
  if (errors.length === 0 || isPassed(errors[0])) return [...known];
  // From there on, a quote or a brace that is out of place makes variables seem undeclared.
  const isOwn = ({ line, code }: Diagnostic): boolean =>
    code === "undeclared-variable"
      ? line < doubtfulFrom
      : OF_COMPILE_TIME.has(code) || !errors.some((error) => error.line === line);
  return [...known.filter(isOwn), ...errors].toSorted(byPlace);
}

/** Perl adds a syntax error to that about a bracket, and an error about each `use` that it then may not run. */
function listed(first: Diagnostic): Diagnostic[] {
  const all = [first, ...(first.others ?? [])]
    .filter(({ code }) => code !== unsafeAfterErrors().code)
    .toSorted(byPlace);
  return all.filter((error, index) => index === 0 || byPlace(error, all[index - 1]) !== 0);
}

/** The same errors, but each that has cut the reading of its file short is joined by those in the rest of that file. */
export async function withLaterErrors(errors: readonly Diagnostic[], library: StaticLibrary): Promise<Diagnostic[]> {
  const all: Diagnostic[] = [];
  for (const first of errors) {
    const known = listed(first);
    if (!first.leavesRest && !OF_COMPILE_TIME.has(first.code)) {
      all.push(...known);
      continue;
    }
    const grammar = await loadGrammar();
    if (typeof grammar !== "string") all.push(...merged(known, syntaxErrors(sourceOf(first.file), library, grammar)));
    else
      all.push(
        ...known.map((error) => ({
          ...error,
          remedy: `${error.remedy} To see any later syntax errors too, ${grammar}.`,
        })),
      );
  }
  return all;
}
