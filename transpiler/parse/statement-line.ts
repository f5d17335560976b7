/**
 * The line that perl reports for a statement of several lines. It is that of the first operand or list operator, but
 * every brace of a block or a hash subscript starts the search anew, so the parser keeps in `lineFrom` where the last
 * one did.
 */
import { matchAt } from "./fragment.js";
import type { Parser } from "./parser.js";
import type { Statement } from "./syntax.js";

const OPERATOR = /[-+*/.,=<>!~?:&|^\\}[(]+/y;
const OPERATOR_WORD = new RegExp(
  "(?:and|or|xor|not|x|eq|ne|lt|gt|le|ge|cmp|isa|if|unless|while|until|return|my|our|state|local|" +
    "length|shift|undef|defined|delete|exists|keys|values|each|ref|scalar|sort|require|eval|do)\\b(?!\\s*=>)",
  "y",
);
const FIRST_TOKEN = /[$@%&]?[\w:]+/y;

/** The offset of the token that gives the statement its line. Called after its last token. */
export function reportedPlace(parser: Parser): number {
  const { text, trivia } = parser;
  const last = parser.position - 1;
  let index = trivia.skip(parser.lineFrom);
  while (index < last) {
    const passed = matchAt(OPERATOR, text, index) ?? matchAt(OPERATOR_WORD, text, index);
    if (passed === null) break;
    index = trivia.skip(index + passed[0].length);
  }
  // After a parenthesis, perl has looked for a block by the time that it notes the line.
  if (text[index] === ")") index = trivia.skip(index + 1);
  // A statement without a semicolon ends where perl sees the closing brace.
  const end = text[last] === ";" ? last : Math.max(last, Math.min(parser.next, text.length - 1));
  return parser.fragment.offsetOf(Math.min(index, end));
}

/** Whether perl reads one more token to see if an `else` or another clause follows. */
function mayGoOn(statement: Statement): boolean {
  if (statement.kind === "if") return statement.otherwise === undefined;
  if (statement.kind === "try") return statement.finallyBlock === undefined;
  return "continueBlock" in statement && statement.continueBlock === undefined;
}

/** Starts the search for the statement that comes next. A token that was read with the one before does not count. */
export function startLine(parser: Parser, previous: Statement | undefined): void {
  const index = parser.next;
  const early = previous !== undefined && mayGoOn(previous) ? matchAt(FIRST_TOKEN, parser.text, index) : null;
  parser.lineFrom = index + (early?.[0].length ?? 0);
}
