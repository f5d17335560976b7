/** What perl says before the syntax error of a term that follows another. */
import { diagnose } from "../../diagnostic.js";
import { matchAt } from "../fragment.js";
import { keywordOf } from "../keywords.js";
import type { Parser } from "../parser.js";
import * as problems from "../problems.js";

const TERMS: readonly (readonly [RegExp, string])[] = [
  [/\$\w+/y, "Scalar"],
  [/@\w+/y, "Array"],
  [/\d[\d_.]*/y, "Number"],
  [/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/y, "String"],
  [/[A-Za-z_][\w:]*/y, "Bareword"],
];

function hint(parser: Parser, term: string): string {
  const { text, position, next } = parser;
  if (!parser.source.isEval && text.slice(position, next).includes("\n")) return "Missing semicolon on previous line";
  const word = /(?<![\w$@%&>])[A-Za-z_][\w:]*$/.exec(text.slice(Math.max(0, position - 100), position))?.[0];
  if (word !== undefined && next > position) return `Do you need to predeclare ${word}`;
  return `Missing operator before ${term}`;
}

export function warnMissingOperator(parser: Parser): void {
  const { environment, nextOffset } = parser;
  for (const [pattern, kind] of TERMS) {
    const term = matchAt(pattern, parser.text, parser.next)?.[0];
    if (term === undefined || keywordOf(term, environment)) continue;
    const problem = { ...problems.syntaxError(), cause: `${kind} found where operator expected` };
    for (const message of [diagnose(parser.source, nextOffset, problem).perlMessage, `\t(${hint(parser, term)}?)\n`])
      environment.warn("syntax", message, nextOffset, { isSevere: true });
  }
}
