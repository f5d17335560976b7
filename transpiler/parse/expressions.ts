/** Joins terms and operators by precedence. Operators that group to the left loop, so a long chain does not recurse. */
import { withAliases } from "./aliasing.js";
import { targetAccess } from "./children.js";
import { checkSkippedDeclaration } from "./declarations.js";
import { INFIX_WORDS, keywordOf } from "./keywords.js";
import { checkAssignment, checkModifiable } from "./modifiable.js";
import { itemsOf, list } from "./nodes.js";
import { describe } from "./operations.js";
import type { Parser } from "./parser.js";
import { patternOf } from "./patterns.js";
import type { Binary, BinaryOperator, ComparisonOperator, Expression, LogicalOperator } from "./syntax.js";
import { parseTerm } from "./terms.js";
import type { Token } from "./tokens.js";
import { checkOperator } from "./warnings/operators.js";
import { checkReversedOperator } from "./warnings/spelling.js";
import * as problems from "./problems.js";

export const Level = {
  or: 1,
  and: 2,
  comma: 3,
  assignment: 4,
  conditional: 5,
  range: 6,
  logicalOr: 7,
  logicalAnd: 8,
  bitOr: 9,
  bitAnd: 10,
  equality: 11,
  relation: 12,
  shift: 13,
  sum: 14,
  product: 15,
  binding: 16,
  power: 17,
} as const;

type Infix = { readonly level: number } & (
  | { readonly kind: "binary" | "unchained"; readonly operator: Binary["operator"] }
  | { readonly kind: "comparison"; readonly operator: ComparisonOperator }
  | { readonly kind: "logical"; readonly operator: LogicalOperator }
  | { readonly kind: "assignment"; readonly operator: BinaryOperator | LogicalOperator | undefined }
  | { readonly kind: "range"; readonly operator: ".." | "..." }
  | { readonly kind: "binding"; readonly negated: boolean }
  | { readonly kind: "comma" | "conditional" }
);

function infixTable(): ReadonlyMap<string, Infix> {
  const table = new Map<string, Infix>([
    ["or", { kind: "logical", level: Level.or, operator: "||" }],
    ["xor", { kind: "binary", level: Level.or, operator: "xor" }],
    ["and", { kind: "logical", level: Level.and, operator: "&&" }],
    [",", { kind: "comma", level: Level.comma }],
    ["=>", { kind: "comma", level: Level.comma }],
    ["=", { kind: "assignment", level: Level.assignment, operator: undefined }],
    ["?", { kind: "conditional", level: Level.conditional }],
    ["..", { kind: "range", level: Level.range, operator: ".." }],
    ["...", { kind: "range", level: Level.range, operator: "..." }],
    ["isa", { kind: "unchained", level: Level.relation, operator: "isa" }],
    ["=~", { kind: "binding", level: Level.binding, negated: false }],
    ["!~", { kind: "binding", level: Level.binding, negated: true }],
  ]);
  for (const operator of ["||", "//", "&&"] as const) {
    table.set(operator, { kind: "logical", level: operator === "&&" ? Level.logicalAnd : Level.logicalOr, operator });
    table.set(`${operator}=`, { kind: "assignment", level: Level.assignment, operator });
  }
  const binaries: readonly (readonly [number, readonly BinaryOperator[]])[] = [
    [Level.bitOr, ["|", "^", "|.", "^."]],
    [Level.bitAnd, ["&", "&."]],
    [Level.shift, ["<<", ">>"]],
    [Level.sum, ["+", "-", "."]],
    [Level.product, ["*", "/", "%", "x"]],
    [Level.power, ["**"]],
  ];
  for (const [level, operators] of binaries) {
    for (const operator of operators) {
      table.set(operator, { kind: "binary", level, operator });
      table.set(`${operator}=`, { kind: "assignment", level: Level.assignment, operator });
    }
  }
  for (const operator of ["==", "!=", "eq", "ne"] as const)
    table.set(operator, { kind: "comparison", level: Level.equality, operator });
  for (const operator of ["<", ">", "<=", ">=", "lt", "gt", "le", "ge"] as const)
    table.set(operator, { kind: "comparison", level: Level.relation, operator });
  for (const operator of ["<=>", "cmp", "~~"] as const)
    table.set(operator, { kind: "unchained", level: Level.equality, operator });
  return table;
}

const INFIX = infixTable();

/** The next token as an operator, with the spellings that are not one token by themselves: `x3`, `x=`, `|.`, `eq'a'`. */
export function peekOperator(parser: Parser): Token {
  const token = parser.peek("operator");
  const { text, end, index } = token;
  const spelled = (spelling: string): Token => ({ ...token, text: spelling, end: index + spelling.length });
  if (token.kind === "word") {
    if (text === "x" && /^=[^=~>]/.test(parser.text.slice(end, end + 2))) return spelled("x=");
    if (/^x\d/.test(text)) return spelled("x");
    if (text.startsWith("CORE::")) return { ...token, text: text.slice(6) };
    if (text.includes("'")) return spelled(text.slice(0, text.indexOf("'")));
    if (text === "isa" && !parser.environment.hasFeature("isa")) return { ...token, text: "" };
  } else if (parser.text[end] === "." && /^[&|^]$/.test(text) && parser.environment.hasFeature("bitwise")) {
    return spelled(parser.text[end + 1] === "=" ? `${text}.=` : `${text}.`);
  }
  return token;
}

const PREFIXES = new Set("$ @ % & * ** *= &= ( [ { \\ ! ~ ~~ - + ++ --".split(" "));

/** Whether a term follows, where one is optional. */
export function startsTerm(parser: Parser): boolean {
  const token = parser.peek("term");
  if (token.kind === "punctuation") return PREFIXES.has(token.text);
  if (token.kind !== "word") return token.kind !== "end";
  const keyword = keywordOf(token.text, parser.environment);
  if (keyword === undefined || parser.quotesWord(token.end)) return true;
  return !INFIX_WORDS.has(keyword) && keyword !== "__END__" && keyword !== "__DATA__";
}

/** An expression whose operators all bind at least as tightly as `least`. */
export function parseExpression(parser: Parser, least: number = Level.or): Expression {
  parser.descend("operand");
  let left = parseTerm(parser);
  let most: number = Level.power;
  for (;;) {
    const token = peekOperator(parser);
    const infix = INFIX.get(token.text);
    if (!infix || infix.level < least || infix.level > most) break;
    parser.take(token);
    // What follows a trailing comma applies to the call that the list ends: `substr $x, 0, 1, = "a"`.
    if (infix.kind === "comma") most = Level.comma;
    left = parseInfix(parser, left, infix);
    checkOperator(parser, left);
  }
  parser.ascend("operand");
  return left;
}

export function parseOptionalExpression(parser: Parser, least: number = Level.or): Expression | undefined {
  return startsTerm(parser) ? parseExpression(parser, least) : undefined;
}

/** The arguments of a list operator without parentheses. */
export function parseList(parser: Parser): readonly Expression[] {
  return startsTerm(parser) ? itemsOf(parseExpression(parser, Level.comma)) : [];
}

/** The items up to a closing bracket, and that bracket. */
export function parseItems(parser: Parser, closer: string): readonly Expression[] {
  const items = startsTerm(parser) ? itemsOf(parseExpression(parser)) : [];
  parser.expect(closer);
  return items;
}

function parseInfix(parser: Parser, left: Expression, infix: Infix): Expression {
  const { start } = left;
  switch (infix.kind) {
    case "comma":
      return parseCommaList(parser, left);
    case "binary": {
      const right = parseExpression(parser, infix.level === Level.power ? Level.power : infix.level + 1);
      return { kind: "binary", start, operator: infix.operator, left, right };
    }
    case "logical": {
      const right = parseExpression(parser, infix.level + 1);
      if (infix.operator !== "//") checkSkippedDeclaration(parser, left, infix.operator === "&&", right);
      return { kind: "logical", start, operator: infix.operator, left, right };
    }
    case "assignment": {
      if (infix.operator === undefined) checkReversedOperator(parser);
      const value = parseExpression(parser, infix.level);
      const target = infix.operator === undefined ? withAliases(parser, left) : left;
      const node: Expression = { kind: "assignment", start, operator: infix.operator, target, value };
      checkAssignment(parser, node);
      return node;
    }
    case "conditional": {
      const whenTrue = parseExpression(parser, Level.assignment);
      parser.expect(":");
      return { kind: "conditional", start, condition: left, whenTrue, whenFalse: parseExpression(parser, infix.level) };
    }
    case "range":
      return { kind: "range", start, operator: infix.operator, from: left, to: parseLastOperand(parser, infix.level) };
    case "unchained":
      return { kind: "binary", start, operator: infix.operator, left, right: parseLastOperand(parser, infix.level) };
    case "comparison":
      return parseComparisons(parser, left, infix.operator, infix.level);
    case "binding":
      return bind(parser, left, parseExpression(parser, infix.level + 1), infix.negated);
  }
}

function parseCommaList(parser: Parser, first: Expression): Expression {
  const items = [first];
  do {
    if (startsTerm(parser)) items.push(parseExpression(parser, Level.assignment));
  } while (parser.accept(",") || parser.accept("=>"));
  return list(first.start, items, false);
}

/** The right operand of an operator that no other of its level may follow. */
function parseLastOperand(parser: Parser, level: number): Expression {
  const operand = parseExpression(parser, level + 1);
  if (INFIX.get(peekOperator(parser).text)?.level === level) parser.unexpected();
  return operand;
}

function parseComparisons(parser: Parser, left: Expression, operator: ComparisonOperator, level: number): Expression {
  const operators = [operator];
  const operands = [left, parseExpression(parser, level + 1)];
  for (;;) {
    const token = peekOperator(parser);
    const infix = INFIX.get(token.text);
    if (infix?.level !== level) break;
    if (infix.kind !== "comparison") return parser.unexpected();
    parser.take(token);
    operators.push(infix.operator);
    operands.push(parseExpression(parser, level + 1));
  }
  if (operators.length > 1) return { kind: "comparisonChain", start: left.start, operators, operands };
  return { kind: "binary", start: left.start, operator, left, right: operands[1] };
}

function bind(parser: Parser, target: Expression, right: Expression, negated: boolean): Expression {
  const { start } = target;
  let bound: Expression;
  if ((right.kind === "match" || right.kind === "substitution" || right.kind === "transliteration") && !right.target) {
    const flags = right.kind === "transliteration" ? right.flags : right.pattern.flags;
    if (negated && flags.includes("r"))
      parser.refuse(right.start, problems.negatedCopy(right.kind === "substitution" ? "s" : "tr"));
    bound = { ...right, start, target };
    if (targetAccess(right) === "write") checkModifiable(parser, target, describe(right));
  } else {
    bound = { kind: "match", start, target, pattern: patternOf(parser, [right], ""), once: false };
  }
  return negated ? { kind: "unary", start, operator: "!", operand: bound } : bound;
}
