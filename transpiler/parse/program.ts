/** The parser's entry. */
import { TranslationError, type Diagnostic } from "../diagnostic.js";
import type { Source } from "../source.js";
import { checkResultOfUnit } from "./warnings/contexts.js";
import { parseStatements } from "./blocks.js";
import type { Environment } from "./environment.js";
import { lineEnd } from "./fragment.js";
import { Parser } from "./parser.js";
import * as problems from "./problems.js";
import type { Program } from "./syntax.js";

const BYTE_ORDER_MARK = /^(?:\xef\xbb\xbf|\ufeff)/;

/** Of the text before `__END__` or `__DATA__`. It bounds the memory that a translation takes. */
const MOST_MEGABYTES = 8;

/**
 * Throws a `TranslationError` with the first problem, whose message for Perl code has the later ones too. The
 * environment's scopes are left as they were then.
 */
export function parseProgram(source: Source, environment: Environment): Program {
  const { errors } = environment;
  let forgotten: Diagnostic[] = [];
  let [leavesRest, isQueued] = [false, true];
  try {
    const program = parseUnit(new Parser(source, environment, { text: source.text, offsetOf: (index) => index }));
    if (errors.length === 0) return program;
  } catch (error) {
    if (!(error instanceof TranslationError)) throw error;
    // Perl dies of most problems at once, and forgets those that it had noted.
    const [{ near, code }] = error.diagnostics;
    if (!near && code !== problems.unsafeAfterErrors().code) forgotten = errors.splice(0);
    errors.push(...error.diagnostics);
    leavesRest = true;
    isQueued = near === true;
  }
  const perlMessage = errors.map((error) => error.perlMessage).join("");
  const others = [...forgotten, ...errors.slice(1)];
  throw new TranslationError([{ ...errors[0], perlMessage, others, leavesRest, isQueued }]);
}

export function parseUnit(parser: Parser): Program {
  const { text, environment } = parser;
  parser.position = BYTE_ORDER_MARK.exec(text)?.[0].length ?? 0;
  const likelyEnd = text.search(/^__(?:END|DATA)__\b/m);
  const codeEnd = likelyEnd < 0 ? text.length : likelyEnd;
  if (codeEnd > MOST_MEGABYTES * 2 ** 20) parser.refuse(0, problems.fileTooLarge(MOST_MEGABYTES));
  const body = parseStatements(parser, 0);
  const last = parser.peek("term");
  if (last.text === "}") parser.unmatched("}");
  checkResultOfUnit(parser, body);
  for (const warn of parser.around.afterSub) warn();
  if (last.kind === "end") return { body, data: undefined };
  const start = Math.min(parser.trivia.afterLine(lineEnd(text, last.end)), text.length);
  return {
    body,
    data: { marker: last.text.endsWith("__END__") ? "__END__" : "__DATA__", start, state: environment.state },
  };
}
