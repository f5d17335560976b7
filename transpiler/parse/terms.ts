/** One term, with the operators that stand before it and the subscripts and increments that follow it. */
import { parseFileTest } from "./builtins.js";
import { Level, parseExpression, parseItems } from "./expressions.js";
import { matchAt } from "./fragment.js";
import { checkedIncrement } from "./modifiable.js";
import { list, quotedName } from "./nodes.js";
import { parseNumber, withConstantOverloading } from "./numbers.js";
import type { Parser } from "./parser.js";
import { parseQuote } from "./quotes.js";
import { parseListSlice, parsePostfixes } from "./subscripts.js";
import type { Expression, Unary } from "./syntax.js";
import type { Token } from "./tokens.js";
import { parseVariable } from "./variables.js";
import { parseWord } from "./words.js";

const FILE_TEST = /-[rwxoRWXOezsfdlpSbctugkTBAMC](?![\w\x80-\uffff])/y;

export function parseTerm(parser: Parser): Expression {
  return parsePostfixes(parser, parsePrimary(parser, parser.peek("term")));
}

function parsePrimary(parser: Parser, token: Token): Expression {
  switch (token.kind) {
    case "variable":
      return parseVariable(parser, token.index);
    case "word":
      return parseWord(parser, token);
    case "number":
      return withConstantOverloading(parser, parseNumber(parser, token));
    case "quote":
      return parseQuote(parser, token);
    case "end":
      return parser.unexpected();
    case "punctuation":
      break;
  }
  const { start, text } = token;
  if ("$@%&*".includes(text[0]) && !text.startsWith("&&")) return parseVariable(parser, token.index);
  switch (text) {
    case "(":
      parser.take(token);
      return parseListSlice(parser, list(start, parseItems(parser, ")"), true));
    case "[":
      parser.take(token);
      return { kind: "anonymousArray", start, items: parseItems(parser, "]") };
    case "{":
      parser.take(token);
      return { kind: "anonymousHash", start, items: parseItems(parser, "}") };
    default:
      return parsePrefixed(parser, token);
  }
}

function parsePrefixed(parser: Parser, token: Token): Expression {
  const { start, text, index } = token;
  const operand = (length: number, level: number = Level.power): Expression => {
    parser.position = index + length;
    return parseExpression(parser, level);
  };
  switch (text) {
    case "\\":
      return { kind: "reference", start, operand: operand(1) };
    case "+":
      return operand(1);
    case "-":
      return parseNegation(parser, token);
    case "!":
      return { kind: "unary", start, operator: "!", operand: operand(1) };
    case "~":
    case "~~": {
      const onStrings = parser.text[index + 1] === "." && parser.environment.hasFeature("bitwise");
      const operator: Unary["operator"] = onStrings ? "~." : "~";
      return { kind: "unary", start, operator, operand: operand(operator.length) };
    }
    case "++":
    case "--":
      return checkedIncrement(parser, start, text, true, operand(2, Level.power + 1));
    default:
      return parser.unexpected();
  }
}

function parseNegation(parser: Parser, token: Token): Expression {
  const { start, index } = token;
  const test = matchAt(FILE_TEST, parser.text, index);
  if (test && !parser.quotesWord(index + 2)) {
    parser.position = index + 2;
    return parseFileTest(parser, test[0], start);
  }
  parser.take(token);
  const word = parser.peek("term");
  const operand = parseExpression(parser, Level.power);
  if (operand.kind === "bareword") return quotedName(start, `-${operand.name}`);
  if (operand.kind === "string" && word.kind === "word" && parser.position === word.end)
    return quotedName(start, `-${operand.value}`);
  return { kind: "unary", start, operator: "-", operand };
}
