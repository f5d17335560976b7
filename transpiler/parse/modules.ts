/** `use`, `no` and `package`. */
import { parseBlock } from "./blocks.js";
import { Level, parseExpression, startsTerm } from "./expressions.js";
import { matchAt } from "./fragment.js";
import { closeStatement, expectTerminator, type Opening } from "./frame.js";
import type { Parser } from "./parser.js";
import type { Expression, Package, Use } from "./syntax.js";

const VERSION = /v?\d[\d_.]*(?=[\s;{}#]|$)/y;

function takeVersion(parser: Parser): string | undefined {
  const index = parser.next;
  const version = matchAt(VERSION, parser.text, index)?.[0];
  if (version === undefined) return undefined;
  // In `use Module 1 => 2`, the number is the first argument.
  if (/^(?:,|=>)/.test(parser.tokenAfter(index + version.length, "operator").text)) return undefined;
  parser.position = index + version.length;
  return version;
}

export function takeName(parser: Parser): string {
  const index = parser.next;
  const end = parser.nameEnd(index);
  if (end === index) parser.unexpected();
  parser.position = end;
  return parser.name(index, end);
}

export function parseUse(parser: Parser, opening: Opening, keyword: Use["keyword"]): Use {
  const { environment } = parser;
  const perlVersion = takeVersion(parser);
  const module = perlVersion === undefined ? takeName(parser) : undefined;
  const version = perlVersion ?? takeVersion(parser);
  let values: Expression | undefined;
  if (module !== undefined && startsTerm(parser)) {
    environment.enterSub("static");
    values = parseExpression(parser, Level.or);
    environment.leaveSub(undefined);
  }
  expectTerminator(parser);
  const statement: Use = {
    kind: "use",
    ...closeStatement(parser, opening),
    keyword,
    module,
    version,
    arguments: values,
  };
  environment.perform(statement);
  return statement;
}

export function parsePackage(parser: Parser, opening: Opening): Package {
  const { environment } = parser;
  const name = takeName(parser);
  const version = takeVersion(parser);
  if (!parser.sees("{")) {
    expectTerminator(parser);
    environment.setPackage(name, version, opening.start);
    return { kind: "package", ...closeStatement(parser, opening), name, version, body: undefined };
  }
  environment.enterScope();
  environment.setPackage(name, version, opening.start);
  const body = parseBlock(parser);
  environment.leaveScope();
  return { kind: "package", ...closeStatement(parser, opening), name, version, body };
}
