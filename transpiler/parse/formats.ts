/** `format NAME =`, its picture lines and their arguments, up to the line with only a dot. */
import { parseStatements } from "./blocks.js";
import { lineEnd } from "./fragment.js";
import { closeStatement, type Opening } from "./frame.js";
import { literal } from "./interpolation.js";
import { takeName } from "./modules.js";
import { list } from "./nodes.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";
import type { Expression, Format } from "./syntax.js";
import type { Token } from "./tokens.js";
import { parseBlockValue } from "./variables.js";

export function seesFormat(parser: Parser, keyword: Token): boolean {
  const afterName = parser.nameEnd(parser.trivia.skip(keyword.end));
  return parser.text[parser.trivia.skip(afterName)] === "=";
}

/** A line holds statements, of which the last gives the list. */
function parseLine(parser: Parser, start: number): Expression | undefined {
  const block = parseStatements(parser, start);
  const [first, ...rest] = block.statements;
  if (first === undefined) return undefined;
  return first.kind === "expression" && rest.length === 0 ? first.expression : { kind: "doBlock", start, block };
}

/** Reads the line at the parser's place, or several in braces, and stops at the line feed after them. */
function parseArguments(parser: Parser): Expression {
  const { trivia, position } = parser;
  const start = parser.fragment.offsetOf(position);
  const outerArguments = trivia.formatArguments;
  trivia.formatArguments = position;
  const values = parser.sees("{") ? parseBlockValue(parser) : parseLine(parser, start);
  parser.accept(";");
  if (!parser.sees("\n") && parser.peek("operator").kind !== "end") parser.unexpected();
  parser.position = parser.next;
  trivia.formatArguments = outerArguments;
  parser.environment.introduce();
  return values ?? list(start, [], true);
}

export function parseFormat(parser: Parser, opening: Opening, keyword: Token): Format {
  const { text, environment } = parser;
  parser.take(keyword);
  const name = parser.sees("=") ? "STDOUT" : takeName(parser);
  parser.expect("=");
  if (!/^\s*(?:#.*)?$/s.test(text.slice(parser.position, lineEnd(text, parser.position)))) parser.unexpected();
  parser.position = lineEnd(text, parser.position);
  const lines: Format["lines"][number][] = [];
  environment.enterSub("format");
  for (;;) {
    const from = parser.trivia.afterLine(parser.position);
    if (from >= text.length) parser.refuse(opening.start, problems.unterminated("Format"));
    parser.position = lineEnd(text, from);
    const line = text.slice(from, parser.position).replace(/\r$/, "");
    if (/^\.[ \t]*$/.test(line)) break;
    if (line.startsWith("#")) continue;
    const picture = literal(parser, parser.fragment.offsetOf(from), `${line}\n`);
    const hasFields = /[@^]/.test(line);
    if (hasFields) parser.position = parser.trivia.afterLine(parser.position);
    lines.push({ picture, arguments: hasFields ? parseArguments(parser) : undefined });
  }
  environment.leaveSub(undefined);
  const statement: Format = { kind: "format", ...closeStatement(parser, opening), name, lines };
  environment.perform(statement);
  return statement;
}
