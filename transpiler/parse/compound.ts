/** Statements that are made of blocks: conditions, loops, `try`, `defer` and `given`. */
import { discard, discardResult } from "./warnings/contexts.js";
import { checkUseOfArguments } from "./warnings/functions.js";
import { checkCondition, checkOneWayTest } from "./warnings/operators.js";
import { withAliases } from "./aliasing.js";
import { parseBlock } from "./blocks.js";
import { isDeclarator, parseDeclaration, parseDeclaredVariable, takeClass } from "./declarations.js";
import type { Lexical, Variable } from "./environment.js";
import { parseExpression, parseOptionalExpression } from "./expressions.js";
import { bareFrame, closeStatement, type Opening } from "./frame.js";
import { keywordOf } from "./keywords.js";
import { list } from "./nodes.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";
import { subName } from "./prototypes.js";
import type { Block, Branch, Expression, Statement, Try } from "./syntax.js";
import type { Token } from "./tokens.js";
import { aggregate, parseReferent } from "./variables.js";

type Reader = (parser: Parser, opening: Opening, keyword: string) => Statement;

const READERS: ReadonlyMap<string, Reader> = new Map([
  ["if", parseIf],
  ["unless", parseIf],
  ["while", parseWhile],
  ["until", parseWhile],
  ["for", parseFor],
  ["foreach", parseFor],
  ["try", parseTry],
  ["defer", parseDefer],
  ["given", parseGiven],
  ["when", parseGiven],
  ["default", parseGiven],
]);

/** Gives nothing if the keyword starts no compound statement. */
export function parseCompound(parser: Parser, opening: Opening, keyword: string, token: Token): Statement | undefined {
  const read = READERS.get(keyword);
  if (!read) return undefined;
  parser.take(token);
  parser.environment.enterScope();
  const statement = read(parser, opening, keyword);
  checkCompound(parser, statement);
  parser.environment.leaveScope();
  return statement;
}

function checkCompound(parser: Parser, node: Statement): void {
  if (node.kind === "if") {
    const [{ condition }, ...others] = node.branches;
    if (others.length === 0 && !node.otherwise) checkOneWayTest(parser, condition, node.start);
    else checkCondition(parser, condition, others.length === 0 ? node.start : undefined);
  } else if (node.kind === "while" || node.kind === "for" || node.kind === "foreach") {
    discardResult(parser, node.body);
    if (node.kind === "for") discard(parser, node.step, node);
    else discardResult(parser, node.continueBlock);
    if (node.kind !== "foreach") checkCondition(parser, node.condition, node.start);
  }
}

/** Takes a word that carries the statement on, unless it is the label of the next. */
function acceptClause(parser: Parser, keyword: string): boolean {
  const token = parser.peek("term");
  if (token.kind !== "word" || keywordOf(token.text, parser.environment) !== keyword) return false;
  if (parser.text[parser.trivia.skip(token.end)] !== (keyword === "elsif" || keyword === "catch" ? "(" : "{")) {
    if (keyword !== "else" && keyword !== "elsif") return false;
  }
  parser.take(token);
  return true;
}

function parseHeader(parser: Parser): Expression {
  parser.expect("(");
  const expression = parseExpression(parser);
  if (parser.around.hasSignature) checkUseOfArguments(parser, expression);
  parser.expect(")");
  parser.environment.introduce();
  return expression;
}

/** A part of a loop's header, which may be empty. */
function parseHeaderPart(parser: Parser, closer: string): Expression | undefined {
  const expression = parseOptionalExpression(parser);
  parser.expect(closer);
  parser.environment.introduce();
  return expression;
}

function parseContinue(parser: Parser): Block | undefined {
  return acceptClause(parser, "continue") ? parseBlock(parser) : undefined;
}

export function parseBareBlock(parser: Parser, opening: Opening): Statement {
  const body = parseBlock(parser);
  const continueBlock = parseContinue(parser);
  return { kind: "bareBlock", ...closeStatement(parser, opening), body, continueBlock };
}

function parseIf(parser: Parser, opening: Opening, keyword: string): Statement {
  const branches: Branch[] = [];
  do branches.push({ start: parser.nextOffset, condition: parseHeader(parser), block: parseBlock(parser) });
  while (acceptClause(parser, "elsif"));
  if (parser.peek("term").text === "elseif") parser.refuse(parser.nextOffset, problems.elseif());
  const otherwise = acceptClause(parser, "else") ? parseBlock(parser) : undefined;
  return { kind: "if", ...closeStatement(parser, opening), negated: keyword === "unless", branches, otherwise };
}

function parseWhile(parser: Parser, opening: Opening, keyword: string): Statement {
  const negated = keyword === "until";
  if (!negated) parser.expect("(");
  const condition = negated ? parseHeader(parser) : parseHeaderPart(parser, ")");
  const body = parseBlock(parser);
  const continueBlock = parseContinue(parser);
  return { kind: "while", ...closeStatement(parser, opening), negated, condition, body, continueBlock };
}

function parseLoopVariable(parser: Parser): Variable {
  const { environment } = parser;
  const start = parser.nextOffset;
  const referent = parseReferent(parser, parser.next + 1);
  if (referent.kind !== "name") return parser.refuse(start, problems.missingLoopSigil());
  const { name } = referent;
  const hides = environment.findLexical("$", name);
  if (hides === undefined) return environment.resolve("$", name, start);
  return Object.assign(environment.declare("my", "$", name, start), { hides });
}

/** Those between `for` and the list. */
function parseLoopVariables(parser: Parser): Variable[] {
  if (parser.sees("$")) return [parseLoopVariable(parser)];
  const token = parser.peek("term");
  const declarator = keywordOf(token.text, parser.environment);
  if (isDeclarator(declarator)) {
    parser.take(token);
    if (token.text === "my" || token.text === "our") takeClass(parser);
  }
  if (!isDeclarator(declarator)) return parser.refuse(token.start, problems.missingLoopSigil());
  const several = declarator === "my" && parser.accept("(");
  const variables: Variable[] = [];
  do {
    if (!parser.sees("$")) parser.refuse(parser.nextOffset, problems.missingLoopSigil());
    variables.push(parseDeclaredVariable(parser, declarator).variable);
    if (several && !parser.sees(")")) parser.expect(",");
    while (several && parser.accept(","));
  } while (several && !parser.accept(")"));
  if (several) parser.environment.warn("experimental::for_list", "for my (...) is experimental", token.start);
  return variables;
}

/** The `\my %row`, `my \%row` or `\%row` after `for`, if one stands there. */
function parseLoopReference(parser: Parser): Expression | undefined {
  const start = parser.nextOffset;
  const isReference = parser.accept("\\");
  const token = parser.peek("term");
  const declarator = keywordOf(token.text, parser.environment);
  let operand: Expression;
  if (isDeclarator(declarator)) {
    if (!isReference && parser.text[parser.trivia.skip(token.end)] !== "\\") return undefined;
    parser.take(token);
    operand = parseDeclaration(parser, declarator, token.start);
    if (!isReference) return operand;
  } else {
    if (!isReference) return undefined;
    const sigil = parser.text[parser.next];
    if (sigil !== "$" && sigil !== "@" && sigil !== "%" && sigil !== "&") return parser.unexpected();
    const referent = parseReferent(parser, parser.next + 1);
    const callee = sigil === "&" && referent.kind === "name" ? subName(parser, referent.name, start) : undefined;
    if (callee) operand = { kind: "call", start, callee, arguments: undefined, prototype: undefined };
    else operand = sigil === "&" ? parser.unexpected() : aggregate(parser, start, sigil, referent);
  }
  return { kind: "reference", start, operand };
}

/** `for \my %row (LIST) {...}` is `for my $reference (LIST) { \my %row = $reference; ... }`. */
function parseAliasingFor(parser: Parser, opening: Opening, written: Expression): Statement {
  const { environment } = parser;
  const { start } = written;
  const target = withAliases(parser, written);
  environment.enterScope();
  const variable = environment.declare("my", "$", "reference", parser.nextOffset);
  environment.leaveScope();
  const loop = parseForWith(parser, opening, [variable]);
  if (loop.kind !== "foreach") return loop;
  if (loop.continueBlock) parser.refuse(loop.continueBlock.start, problems.continueAfterAliasing());
  const value: Expression = { kind: "variable", start, sigil: "$", variable };
  const expression: Expression = { kind: "assignment", start, operator: undefined, target, value };
  const aliasing: Statement = { kind: "expression", ...bareFrame(start, opening.state), expression };
  return { ...loop, body: { ...loop.body, statements: [aliasing, ...loop.body.statements] } };
}

function parseFor(parser: Parser, opening: Opening): Statement {
  const reference = parseLoopReference(parser);
  if (reference) return parseAliasingFor(parser, opening, reference);
  return parseForWith(parser, opening, parser.sees("(") ? undefined : parseLoopVariables(parser));
}

function parseForWith(parser: Parser, opening: Opening, named: Variable[] | undefined): Statement {
  const start = parser.nextOffset;
  parser.expect("(");
  const first = parseOptionalExpression(parser);
  const isCounted = !named && parser.accept(";");
  if (!isCounted) parser.expect(")");
  parser.environment.introduce();
  if (isCounted) {
    const condition = parseHeaderPart(parser, ";");
    const step = parseHeaderPart(parser, ")");
    const body = parseBlock(parser);
    return { kind: "for", ...closeStatement(parser, opening), initializer: first, condition, step, body };
  }
  const variables = named ?? [parser.environment.resolve("$", "_", start)];
  const body = parseBlock(parser);
  const continueBlock = parseContinue(parser);
  return {
    kind: "foreach",
    ...closeStatement(parser, opening),
    variables,
    list: first ?? list(start, [], true),
    body,
    continueBlock,
  };
}

/** A scalar, array or hash that is declared without the word `my`. */
export function parseImplicitLexical(parser: Parser): Lexical {
  const { variable } = parseDeclaredVariable(parser, "my");
  if (variable.kind !== "lexical") throw new Error("The environment declared a `my` variable as a global.");
  return variable;
}

function parseTry(parser: Parser, opening: Opening): Statement {
  const { environment } = parser;
  environment.warn("experimental::try", "try/catch is experimental", opening.start);
  const body = parseBlock(parser);
  const catchStart = parser.nextOffset;
  if (!acceptClause(parser, "catch")) parser.unexpected();
  environment.warn("experimental::try", "try/catch is experimental", catchStart);
  environment.enterScope();
  parser.expect("(");
  const variable = parser.sees("$") ? parseImplicitLexical(parser) : parser.unexpected();
  parser.expect(")");
  environment.introduce();
  const handler: Try["handler"] = { variable, block: parseBlock(parser) };
  environment.leaveScope();
  const finallyStart = parser.nextOffset;
  const hasFinally = acceptClause(parser, "finally");
  if (hasFinally) environment.warn("experimental::try", "try/catch/finally is experimental", finallyStart);
  const finallyBlock = hasFinally ? parseBlock(parser) : undefined;
  return { kind: "try", ...closeStatement(parser, opening), body, handler, finallyBlock };
}

function parseDefer(parser: Parser, opening: Opening): Statement {
  parser.environment.warn("experimental::defer", "defer is experimental", opening.start);
  const body = parseBlock(parser);
  return { kind: "defer", ...closeStatement(parser, opening), body };
}

function parseGiven(parser: Parser, opening: Opening, keyword: string): Statement {
  if (keyword !== "default")
    parser.environment.warn("experimental::smartmatch", `${keyword} is experimental`, opening.start);
  const topic = keyword === "default" ? undefined : parseHeader(parser);
  const body = parseBlock(parser);
  return { kind: keyword === "given" ? "given" : "when", ...closeStatement(parser, opening), topic, body };
}
