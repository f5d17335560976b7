/** One statement: its labels, and which kind it is. */
import { discard } from "./warnings/contexts.js";
import { checkUseOfArguments } from "./warnings/functions.js";
import { checkCondition, checkOneWayTest } from "./warnings/operators.js";
import { opensHash } from "./blocks.js";
import { parseBareBlock, parseCompound } from "./compound.js";
import { checkSkippedDeclaration, isDeclarator } from "./declarations.js";
import { parseExpression, peekOperator } from "./expressions.js";
import { parseFormat, seesFormat } from "./formats.js";
import { bareFrame, closeStatement, expectTerminator, type Opening, openStatement, seesEnd } from "./frame.js";
import { keywordOf, QUOTE_OPERATORS } from "./keywords.js";
import { parsePackage, parseUse } from "./modules.js";
import { builtin, list, string } from "./nodes.js";
import type { Parser } from "./parser.js";
import { reportedPlace, startLine } from "./statement-line.js";
import { isSpecialSub, parseNamedSub } from "./subs.js";
import type { Block, Expression, ModifiedStatement, Statement } from "./syntax.js";
import { trimKeyword } from "./words.js";

const MODIFIERS: ReadonlyMap<string, ModifiedStatement["modifier"]> = new Map([
  ...(["if", "unless", "while", "until", "for"] as const).map((word) => [word, word] as const),
  ["foreach", "for"],
]);

/** Gives nothing at the end of a block or of the code. */
export function parseStatement(parser: Parser, previous: Statement | undefined): Statement | undefined {
  while (parser.accept(";"));
  if (seesEnd(parser)) return undefined;
  const opening = openStatement(parser);
  startLine(parser, previous);
  takeLabels(parser, opening.labels);
  if (opening.labels.length > 0 && (parser.accept(";") || seesEnd(parser)))
    return { kind: "expression", ...closeStatement(parser, opening), expression: list(opening.start, [], true) };
  const outer = parser.around.statement;
  parser.around.statement = opening;
  const statement = parseKeywordStatement(parser, opening) ?? parseSimpleStatement(parser, opening);
  parser.around.statement = outer;
  parser.environment.introduce();
  return statement;
}

function takeLabels(parser: Parser, labels: string[]): void {
  for (;;) {
    const token = parser.peek("term");
    if (token.kind !== "word" || QUOTE_OPERATORS.has(token.text) || /[:']/.test(token.text)) return;
    const colon = parser.trivia.skip(token.end);
    if (parser.text[colon] !== ":" || parser.text[colon + 1] === ":" || token.text === "sub") return;
    labels.push(parser.name(token.index, token.end));
    parser.position = colon + 1;
  }
}

function parseKeywordStatement(parser: Parser, opening: Opening): Statement | undefined {
  const token = trimKeyword(parser, parser.peek("term"));
  if (token.text === "{") return opensHash(parser) ? undefined : parseBareBlock(parser, opening);
  if (token.text === "]") parser.unmatched("]");
  if (token.kind !== "word" || QUOTE_OPERATORS.has(token.text) || parser.quotesWord(token.end)) return undefined;
  const keyword = keywordOf(token.text, parser.environment);
  if (keyword === undefined) {
    const isSub = isSpecialSub(token.text) && /[{(;]/.test(parser.text.charAt(parser.trivia.skip(token.end)));
    return isSub && !parser.seesScopedSub(token.text) ? parseNamedSub(parser, opening, undefined) : undefined;
  }
  if (keyword === token.text && parser.seesScopedSub(keyword)) return undefined;
  if (isDeclarator(keyword)) {
    const following = parser.tokenAfter(token.end, "term");
    if (following.text !== "sub") return undefined;
    parser.take(following);
    return parseNamedSub(parser, opening, keyword);
  }
  switch (keyword) {
    case "sub":
      if (parser.tokenAfter(token.end, "term").kind !== "word" && parser.text[parser.trivia.skip(token.end)] !== "'")
        return undefined;
      parser.take(token);
      return parseNamedSub(parser, opening, undefined);
    case "use":
    case "no":
      parser.take(token);
      return parseUse(parser, opening, keyword);
    case "package":
      parser.take(token);
      return parsePackage(parser, opening);
    case "format":
      return seesFormat(parser, token) ? parseFormat(parser, opening, token) : undefined;
    default:
      return parseCompound(parser, opening, keyword, token);
  }
}

/** Without a `modifier`, it is `when`. */
function checkModifier(
  parser: Parser,
  modifier: string | undefined,
  expression: Expression,
  operand: Expression,
): void {
  if (parser.around.hasSignature) checkUseOfArguments(parser, operand);
  if (modifier === undefined) return parser.warn("experimental::smartmatch", "when is experimental");
  if (modifier === "if" || modifier === "unless") {
    checkSkippedDeclaration(parser, operand, modifier === "if", expression);
    return checkOneWayTest(parser, operand, operand.start);
  }
  if (modifier !== "for") checkCondition(parser, operand, operand.start);
  discard(parser, expression, parser.spot);
}

function parseSimpleStatement(parser: Parser, opening: Opening): Statement {
  const start = parser.nextOffset;
  if (parser.accept("...")) {
    expectTerminator(parser);
    const expression = builtin(start, "die", [string(start, "Unimplemented")]);
    return { kind: "expression", ...closeStatement(parser, opening), expression };
  }
  const expression = parseExpression(parser);
  if (parser.around.hasSignature) checkUseOfArguments(parser, expression);
  const token = peekOperator(parser);
  const modifier = MODIFIERS.get(token.text);
  const isWhen = token.text === "when" && keywordOf(parser.peek("operator").text, parser.environment) !== undefined;
  if (!modifier && !isWhen) {
    expectTerminator(parser);
    return { kind: "expression", ...closeStatement(parser, opening), reportedAt: reportedPlace(parser), expression };
  }
  parser.take(token);
  const operand = parseExpression(parser);
  checkModifier(parser, modifier, expression, operand);
  expectTerminator(parser);
  const frame = closeStatement(parser, opening);
  const reportedAt = modifier === "for" ? token.start : reportedPlace(parser);
  if (modifier) return { kind: "modified", ...frame, reportedAt, expression, modifier, operand };
  const statements: Statement[] = [
    { kind: "expression", ...bareFrame(frame.start, frame.state, frame.end), expression },
  ];
  const body: Block = { kind: "block", start, statements, closingComments: [], end: frame.end };
  return { kind: "when", ...frame, topic: operand, body };
}
