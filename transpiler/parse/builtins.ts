/** Terms that start with a keyword. */
import type { Problem } from "../diagnostic.js";
import { checkFunction } from "./warnings/functions.js";
import { checkListWithoutParentheses, checkOpenPrecedence, checkSignAfterOperator } from "./warnings/spelling.js";
import { localized } from "./aliasing.js";
import { parseBlock } from "./blocks.js";
import { isDeclarator, parseDeclaration } from "./declarations.js";
import { Level, parseExpression, parseItems, parseList, parseOptionalExpression, startsTerm } from "./expressions.js";
import { matchAt } from "./fragment.js";
import { BEFORE_DEFINED_OR, FUNCTIONS, type FunctionShape, keywordOf } from "./keywords.js";
import { parseMapOrGrep, parseSort, parseWithIndirect } from "./list-operators.js";
import { checkModifiable } from "./modifiable.js";
import { builtin, list, quotedName, sigilOf, string, variable, withoutParentheses } from "./nodes.js";
import { describe } from "./operations.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";
import { callOverride } from "./prototypes.js";
import { parseAnonymousSub } from "./subs.js";
import type { Expression, Jump } from "./syntax.js";
import type { Token } from "./tokens.js";
import { trimKeyword } from "./words.js";

/** It is a handle even where there is a sub of that name. */
const LAST_FILE = /_(?![\w:'(])|\(\s*_\s*\)/y;
const WITH_INDIRECT = new Set(["print", "printf", "say", "exec", "system"]);

export function parseKeyword(parser: Parser, keyword: string, token: Token): Expression {
  const { start } = token;
  const before = parser.position;
  parser.take(token);
  if (WITH_INDIRECT.has(keyword)) return parseWithIndirect(parser, keyword, start);
  const shape = FUNCTIONS.get(keyword);
  if (shape) return parseFunction(parser, keyword, shape, start);
  if (isDeclarator(keyword)) return parseDeclaration(parser, keyword, start);
  switch (keyword) {
    case "sub":
      return parseAnonymousSub(parser, start);
    case "local":
      return parseLocal(parser, start);
    case "return":
      return { kind: "return", start, value: parseOptionalExpression(parser, Level.comma) };
    case "not": {
      const operand = parser.accept("(")
        ? list(start, parseItems(parser, ")"), true)
        : parseExpression(parser, Level.comma);
      return { kind: "unary", start, operator: "!", operand };
    }
    case "map":
    case "grep":
      return parseMapOrGrep(parser, keyword, start);
    case "sort":
      return parseSort(parser, start);
    case "next":
    case "last":
    case "redo":
    case "goto":
      return parseJump(parser, keyword, start);
    case "do":
      if (parser.sees("{")) return { kind: "doBlock", start, block: parseBlock(parser) };
      if (seesCallAfterDo(parser)) parser.unexpected();
      return loadFile(parser, token, "do", parseExpression(parser, Level.shift));
    case "require":
      return loadFile(parser, token, "require", parseRequired(parser));
    case "eval":
    case "evalbytes":
      return parseEval(parser, keyword, start);
    case "use":
    case "no":
      return parser.refuse(start, problems.useInExpression(keyword));
    default:
      parser.position = before;
      return parser.unexpected();
  }
}

/** `do name(...)` was once a call. */
function seesCallAfterDo(parser: Parser): boolean {
  const { kind, text, end } = parser.peek("term");
  return (
    kind === "word" &&
    text !== "CORE" &&
    !keywordOf(text, parser.environment) &&
    parser.text[parser.trivia.skip(end)] === "("
  );
}

function parseLocal(parser: Parser, start: number): Expression {
  const target = parseExpression(parser, Level.shift);
  if (target.kind !== "list") checkListWithoutParentheses(parser, "local");
  return localized(parser, target, start);
}

/** The operand of a named unary operator, or all that its parentheses hold. */
function parseOperands(parser: Parser, name: string): readonly Expression[] {
  const start = parser.nextOffset;
  const lastFile = name.endsWith("stat") ? matchAt(LAST_FILE, parser.text, parser.next)?.[0] : undefined;
  if (lastFile !== undefined && parser.accept(lastFile)) return [{ kind: "bareword", start, name: "_" }];
  if (parser.accept("(")) return parseItems(parser, ")");
  if (BEFORE_DEFINED_OR.has(name) && (parser.sees("//") || parser.sees("~~"))) return [];
  return startsTerm(parser) ? [parseExpression(parser, Level.shift)] : [];
}

function checkCount(
  parser: Parser,
  name: string,
  values: readonly Expression[],
  least: number,
  most: number,
  start: number,
): void {
  if (values.length < least) parser.refuse(start, problems.notEnoughArguments(name), parser.endOfCall);
  if (values.length > most) parser.report(values[most].start, problems.tooManyArguments(name), parser.endOfCall);
}

/** Perl's own functions take a list that is their only argument item by item, as in `pipe my ($in, $out)`. */
function spreadLoneList(values: readonly Expression[]): readonly Expression[] {
  const only = values.length === 1 ? values[0] : undefined;
  if (only?.kind === "list" && only.items.length > 1) return only.items;
  if (only?.kind !== "declaration" || only.variables.length < 2) return values;
  return only.variables.map((each) => ({ ...only, variables: [each], parenthesized: false }));
}

const OF_AGGREGATES = new Set(["keys", "values", "each"]);
const OF_ARRAYS = new Set(["push", "pop", "shift", "unshift", "splice"]);

function checkAggregate(parser: Parser, name: string, operand: Expression): void {
  const sigil = sigilOf(operand);
  const takesHash = OF_AGGREGATES.has(name);
  if (sigil === "@" || (sigil === "%" && takesHash)) return;
  const report = (problem: Problem): void => parser.report(operand.start, problem, parser.endOfCall);
  const isOtherKind = sigil === "%" || sigil === "*" || describe(operand) === "constant item";
  if (!isOtherKind) report({ ...problems.scalarForAggregate(name), near: !takesHash });
  if (isOtherKind || takesHash)
    report(problems.argumentType(1, name, takesHash ? "hash or array" : "array", describe(operand)));
}

function parseFunction(parser: Parser, name: string, shape: FunctionShape, start: number): Expression {
  const parenthesized = parser.sees("(");
  if (shape.form === "unary" && shape.least === 0) checkSignAfterOperator(parser, name, start);
  if (name === "open") checkOpenPrecedence(parser, start);
  let values: readonly Expression[] = [];
  if (shape.form === "unary" || parenthesized) values = parseOperands(parser, name);
  else if (shape.form === "list") values = parseList(parser);
  if (shape.form === "list" && (shape.least > 0 || shape.most < Infinity)) values = spreadLoneList(values);
  if (name === "scalar" && values.length > 1) values = [list(start, values, true)];
  if (name === "eof" && parenthesized && values.length === 0) return builtin(start, "eof()", []);
  if (name === "select" && values.length > 1) checkCount(parser, "select system call", values, 4, 4, start);
  checkCount(parser, describe(builtin(start, name, [])), values, shape.least, shape.most, start);
  if (name === "pos" && values.length > 0) checkModifiable(parser, values[0], "match position");
  if (name === "chop" || name === "chomp") for (const value of values) checkModifiable(parser, value, name);
  if (values.length > 0 && (OF_AGGREGATES.has(name) || OF_ARRAYS.has(name)))
    checkAggregate(parser, name, withoutParentheses(values[0]));
  return checkFunction(parser, builtin(start, name, values));
}

/** Reads the operand of `-e` and its like. */
export function parseFileTest(parser: Parser, name: string, start: number): Expression {
  if (parser.acceptWord("_")) return builtin(start, name, [{ kind: "bareword", start, name: "_" }]);
  // Parentheses do not end the operand, as they do for a function: `-s ($file) . ".gz"` tests the longer name.
  const operand = parser.sees("//") ? undefined : parseOptionalExpression(parser, Level.shift);
  const values = operand ? [withoutParentheses(operand)] : [];
  const isEmpty = operand?.kind === "list" && operand.items.length === 0;
  return checkFunction(parser, builtin(start, name, isEmpty ? [] : values));
}

function parseJump(parser: Parser, keyword: Jump["keyword"], start: number): Jump {
  const token = parser.peek("term");
  if (!startsTerm(parser) && token.text !== "x") return { kind: "jump", start, keyword, target: undefined };
  const isLabel =
    token.kind === "word" &&
    (token.text === "x" || !keywordOf(trimKeyword(parser, token).text, parser.environment)) &&
    !/^(?:\(|->)/.test(parser.tokenAfter(token.end, "operator").text);
  if (!isLabel) return { kind: "jump", start, keyword, target: parseExpression(parser, Level.assignment) };
  parser.take(token);
  return { kind: "jump", start, keyword, target: parser.name(token.index, token.end) };
}

function parseEval(parser: Parser, keyword: string, start: number): Expression {
  if (keyword === "eval" && parser.sees("{")) return { kind: "evalBlock", start, block: parseBlock(parser) };
  const values = parseOperands(parser, keyword);
  const source = values.length > 1 ? list(start, values, true) : (values.at(0) ?? variable(parser, start, "$", "_"));
  parser.environment.keepHints?.();
  return {
    kind: "evalString",
    start,
    source,
    bytes: keyword !== "eval",
    visible: parser.environment.visibleVariables(),
  };
}

function parseRequired(parser: Parser): Expression | undefined {
  const token = parser.peek("term");
  const isModule =
    token.kind === "word" &&
    !/^v\d+$/.test(token.text) &&
    !/^(?:q[qx]?|__PACKAGE__|__FILE__)$/.test(trimKeyword(parser, token).text) &&
    !/^(?:\(|->|=>)/.test(parser.tokenAfter(token.end, "operator").text) &&
    (!keywordOf(token.text, parser.environment) || parser.text[parser.trivia.skip(token.end)] === ";") &&
    !/^(?:shift|pop)$/.test(token.text);
  if (isModule) {
    parser.take(token);
    const name = parser.name(token.index, token.end).replace(/::$/, "");
    if (token.text.startsWith("::")) parser.refuse(token.start, problems.requiredWithColons(token.text));
    parser.required.add(name);
    return { kind: "bareword", start: token.start, name };
  }
  if (/^v\d+$/.test(token.text) && parser.text[token.end] !== ".") {
    parser.take(token);
    return { kind: "version", start: token.start, text: token.text };
  }
  if (token.text === "<" && !parser.sees("<<")) parser.refuse(token.start, problems.requiredInAngles());
  const values = parseOperands(parser, "require");
  checkCount(parser, "require", values, 0, 1, token.start);
  return values.at(0);
}

function loadFile(parser: Parser, token: Token, name: "do" | "require", operand: Expression | undefined): Expression {
  const { start } = token;
  const override = token.text === name ? parser.environment.findOverride(name) : undefined;
  if (override === undefined) return builtin(start, name, operand ? [operand] : []);
  const isModule = name === "require" && operand?.kind === "bareword";
  let file = isModule ? quotedName(start, `${operand.name.replaceAll("::", "/")}.pm`) : operand;
  if (name === "require" && operand?.kind === "version")
    file = builtin(start, "dual version", [string(start, operand.text)]);
  return callOverride(parser, override, [file ?? variable(parser, start, "$", "_")], start);
}
