/** Blocks, and perl's way to tell one from an anonymous hash. */
import { discardAllButResult } from "./warnings/contexts.js";
import { checkAfterExec } from "./warnings/functions.js";
import { matchAt } from "./fragment.js";
import type { Parser } from "./parser.js";
import { parseStatement } from "./statements.js";
import type { Block, Statement } from "./syntax.js";

const WORD = /[\w\x80-\uffff]+/y;
const QUOTED = /'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|`(?:[^`\\]|\\[^])*`/y;
const QUOTE_OPERATOR =
  /q[qx]?\s*(?:\((?:[^()]|\([^()]*\))*\)|\{(?:[^{}]|\{[^{}]*\})*\}|\[(?:[^[\]]|\[[^[\]]*\])*\]|<[^>]*>|(?!=>)([^\w\s])[^]*?\1)/y;
const SEPARATOR = /\s*(,|=>)/y;

/**
 * Where both may stand, the brace that comes next opens a hash if it is empty, or if it starts with a word or a
 * string before a comma or `=>`. A lowercase word before a comma is taken for a call.
 */
export function opensHash(parser: Parser): boolean {
  if (parser.next === parser.hashBrace) return true;
  const { text } = parser;
  const index = parser.trivia.skip(parser.next + 1);
  if (text[index] === "}") return true;
  const first = (matchAt(QUOTE_OPERATOR, text, index) ??
    matchAt(WORD, text, index) ??
    matchAt(QUOTED, text, index))?.[0];
  const separator = first && matchAt(SEPARATOR, text, index + first.length)?.[1];
  return separator === "=>" || (separator === "," && !/[a-pr-z]/.test(text[index]));
}

function readStatements(parser: Parser): Statement[] {
  const statements: Statement[] = [];
  for (let statement; (statement = parseStatement(parser, statements.at(-1)));) statements.push(statement);
  return statements;
}

/** Statements up to a closing brace or the end of the code, which is left for the caller. */
export function parseStatements(parser: Parser, start: number): Block {
  parser.descend();
  const recovered = parser.trivia.formatArguments === undefined ? parser.readStatements?.() : undefined;
  const statements = recovered ?? readStatements(parser);
  parser.ascend();
  const { next } = parser;
  const closingComments = parser.trivia.takeBefore(next).map((comment) => comment.text);
  const end = parser.fragment.offsetOf(parser.text[next] === "}" ? next + 1 : next);
  const block: Block = { kind: "block", start, statements, closingComments, end };
  discardAllButResult(parser, block);
  checkAfterExec(parser, block);
  return block;
}

/** The block of `map`, `grep` or `sort`, where a brace that comes first always opens a hash. */
export function parseOperatorBlock(parser: Parser): Block {
  const first = (parser.hashBrace = parser.trivia.skip(parser.next + 1));
  const block = parseBlock(parser);
  parser.lineFrom = first;
  return block;
}

export function parseBlock(parser: Parser): Block {
  const [brace, start] = [parser.next, parser.nextOffset];
  parser.expect("{");
  const ofOuterStatement = parser.trivia.takeBefore(parser.position);
  parser.environment.enterScope();
  const block = parseStatements(parser, start);
  parser.expect("}");
  parser.environment.leaveScope();
  parser.lineFrom = brace;
  if (ofOuterStatement.length > 0) parser.trivia.comments = ofOuterStatement.concat(parser.trivia.comments);
  return block;
}
