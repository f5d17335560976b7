/** Operators and conditions that are unlikely to do what their author meant. */
import { isGlobal, isListTarget } from "../children.js";
import { folded } from "../constants.js";
import { withoutParentheses, writtenName } from "../nodes.js";
import { describe } from "../operations.js";
import type { Parser } from "../parser.js";
import type { Assignment, Binary, Expression, Transliteration } from "../syntax.js";
import { takeAsScalar, takeOperandsAsScalars } from "./contexts.js";

const MAY_BE_ZERO: ReadonlyMap<string, string> = new Map([
  ["readline", "<HANDLE> construct"],
  ["glob", "glob construct"],
  ["readdir", "readdir() operator"],
  ["each", "each() operator"],
]);

function assignedScalar(written: Expression): Expression | undefined {
  const node = withoutParentheses(written);
  const isPlain = node.kind === "assignment" && node.operator === undefined && !isListTarget(node.target);
  return isPlain ? withoutParentheses(node.value) : undefined;
}

/** For anything whose truth is tested. */
export function checkCondition(
  parser: Parser,
  written: Expression | undefined,
  offset: number = parser.nextOffset,
): void {
  if (written === undefined) return;
  const node = withoutParentheses(written);
  const value = assignedScalar(node.kind === "unary" && node.operator === "!" ? node.operand : node);
  if (value !== undefined && value.kind !== "call" && typeof folded(parser, value) === "object")
    parser.warn("syntax", "Found = in conditional, should be ==", offset);
  if (node.kind === "bareword") parser.warn("bareword", "Bareword found in conditional", offset);
  takeAsScalar(parser, node);
}

/** For the test of `&&`, `||` and an `if` without other branches. */
export function checkOneWayTest(parser: Parser, test: Expression, offset: number = parser.nextOffset): void {
  checkCondition(parser, test, offset);
  const value = assignedScalar(test);
  const source = value?.kind === "builtin" ? MAY_BE_ZERO.get(value.name) : undefined;
  if (source !== undefined) parser.warn("misc", `Value of ${source} can be "0"; test with defined()`, offset);
}

function checkControlFlow(parser: Parser, left: Expression): void {
  const leaves = left.kind === "builtin" && (left.name === "die" || left.name === "exit");
  if (leaves || left.kind === "return" || left.kind === "jump")
    parser.warn("syntax", "Possible precedence issue with control flow operator");
}

function checkBinary(parser: Parser, { operator, left, right, start }: Binary): void {
  const compares = (node: Expression): boolean =>
    node.kind === "binary" && /^(?:[=!]=|[<>]=?|<=>)$/.test(node.operator) && !folded(parser, node);
  if (operator === "xor") checkControlFlow(parser, left);
  else if (operator === "~~") parser.warn("experimental::smartmatch", "Smartmatch is experimental", start);
  else if (operator === "!=" && right.kind === "unary" && right.operator === "~" && right.operand.kind === "match")
    parser.warn("syntax", "!=~ should be !~");
  else if (/^[&|^]\.?$/.test(operator) && (compares(left) || compares(right)))
    parser.warn("precedence", `Possible precedence problem on bitwise ${operator} operator`);
}

function checkBinding(parser: Parser, node: Expression, target: Expression | undefined): void {
  if ((target?.kind !== "variable" && target?.kind !== "dereference") || !/[@%]/.test(target.sigil)) return;
  const name =
    target.sigil + (target.kind === "variable" ? writtenName(target) : target.sigil === "@" ? "array" : "hash");
  parser.warn("misc", `Applying ${describe(node)} to ${name} will act on scalar(${name})`);
}

/** `$SIG{INT} = name` calls the sub. */
function checkHandler(parser: Parser, { operator, target: written, value }: Assignment): void {
  const target = written.kind === "local" ? written.target : written;
  if (operator !== undefined || value.kind !== "call" || target.kind !== "element") return;
  if (target.container.kind !== "variable" || !isGlobal(target.container.variable, "main::SIG")) return;
  const name = /^[\w:]+(?=\s*(?:[;}]|$))/.exec(parser.source.text.slice(value.start, value.start + 200))?.[0];
  if (name !== undefined) parser.warn("syntax", `You need to quote "${name}"`, value.start);
}

/** For an infix operator that has just been read. */
export function checkOperator(parser: Parser, node: Expression): void {
  takeOperandsAsScalars(parser, node);
  switch (node.kind) {
    case "binary":
      return checkBinary(parser, node);
    case "logical":
      checkControlFlow(parser, node.left);
      return (node.operator === "//" ? checkCondition : checkOneWayTest)(parser, node.left);
    case "assignment":
      return checkHandler(parser, node);
    case "conditional":
      return checkCondition(parser, node.condition);
    case "match":
    case "substitution":
    case "transliteration":
      return checkBinding(parser, node, node.target);
  }
}

function characterCount(list: string): number {
  let count = 0;
  for (const [, first, last = first] of list.matchAll(/\\?(.)(?:-\\?(.))?/gsu))
    count += last.codePointAt(0)! - first.codePointAt(0)! + 1;
  return count;
}

export function checkTransliteration(parser: Parser, { search, replacement, flags }: Transliteration): void {
  if (flags.includes("c") || replacement.value === "") return;
  const surplus = characterCount(replacement.value) - characterCount(search.value);
  if (surplus > 0) parser.warn("misc", "Replacement list is longer than search list");
  else if (surplus === 0 && flags.includes("d"))
    parser.warn("misc", "Useless use of /d modifier in transliteration operator");
}
