/**
 * Values that are thrown away, and lists that are taken for scalars. Perl says so when it gives an expression its
 * context: a statement gets its own at the end of its block, and the last of a block when that block gets one.
 */
import { isCompileTime, isListTarget } from "../children.js";
import { folded, FOLDED_FUNCTIONS, foldedTruth, showConstant, UNKNOWN } from "../constants.js";
import { withoutParentheses } from "../nodes.js";
import { describe } from "../operations.js";
import type { Parser, Spot } from "../parser.js";
import type { Block, Expression, If, Statement } from "../syntax.js";
import { resolveIndexes } from "./indexes.js";
import { warnScalarPairs } from "./slices.js";

const WITHOUT_EFFECT: ReadonlySet<string> = new Set(
  `__SUB__ caller defined eof eof() fileno getgrgid getgrnam gethostbyaddr gethostbyname gethostent getlogin
    getnetbyaddr getnetbyname getnetent getpeername getpgrp getppid getpriority getprotobyname getprotobynumber
    getprotoent getpwnam getpwuid getservbyname getservbyport getservent getsockname gmtime index localtime prototype
    readlink ref reverse rindex split substr tell telldir time times unpack vec wantarray`.split(/\s+/),
);

/** What the warning calls an expression whose only purpose is its value. */
function uselessPart(parser: Parser, node: Expression): string | undefined {
  const constant = folded(parser, node);
  if (constant !== undefined) {
    const isIdiom = constant === UNKNOWN || constant.value === 0 || constant.value === 1;
    return isIdiom ? undefined : `a constant (${showConstant(constant.value)})`;
  }
  switch (node.kind) {
    case "variable":
      return node.variable.kind === "lexical" ? describe(node) : "a variable";
    case "dereference":
    case "glob":
      return "a variable";
    case "binary":
      return node.operator === "isa" ? undefined : describe(node);
    case "unary":
      return node.operator === "!" && /^(?:match|substitution|transliteration)$/.test(node.operand.kind)
        ? "negative pattern binding (!~)"
        : describe(node);
    case "builtin":
      return (FOLDED_FUNCTIONS.has(node.name) || WITHOUT_EFFECT.has(node.name)) &&
        (node.name !== "substr" || node.arguments.length < 4)
        ? describe(node)
        : undefined;
    case "substitution":
      return node.pattern.flags.includes("r") ? "non-destructive substitution (s///r)" : undefined;
    case "transliteration":
      return node.flags.includes("r") ? "non-destructive transliteration (tr///r)" : undefined;
    case "interpolation":
    case "element":
    case "slice":
    case "listSlice":
    case "lastIndex":
    case "range":
    case "reference":
    case "anonymousArray":
    case "anonymousHash":
    case "anonymousSub":
    case "sort":
      return describe(node);
    default:
      return undefined;
  }
}

/** What runs if a test has this outcome. A constant test leaves one side, and a constant there is no mistake. */
function discardIf(parser: Parser, test: Expression, outcome: boolean, node: Expression, spot: Spot): void {
  const truth = foldedTruth(parser, test);
  if (truth === undefined || (truth === outcome && !folded(parser, node))) discard(parser, node, spot);
}

export function discard(parser: Parser, node: Expression | undefined, spot: Spot): void {
  if (node === undefined) return;
  switch (node.kind) {
    case "list":
      return node.items.forEach((item) => discard(parser, item, spot));
    case "logical":
      if (node.operator === "//" && folded(parser, node.left)) return;
      return discardIf(parser, node.left, node.operator === "&&", node.right, spot);
    case "conditional":
      discardIf(parser, node.condition, true, node.whenTrue, spot);
      return discardIf(parser, node.condition, false, node.whenFalse, spot);
    case "doBlock":
    case "evalBlock":
      return discardResult(parser, node.block);
  }
  const useless = uselessPart(parser, node);
  if (useless !== undefined) parser.warnAt(spot, "void", `Useless use of ${useless} in void context`);
}

function discardBranches(parser: Parser, { branches, negated, otherwise }: If): void {
  for (const [index, { condition, block }] of branches.entries()) {
    const truth = foldedTruth(parser, condition);
    if (truth === UNKNOWN) return;
    if (truth === undefined) discardResult(parser, block);
    else if (truth !== (negated && index === 0)) return discardResult(parser, block);
  }
  discardResult(parser, otherwise);
}

function discardStatement(parser: Parser, node: Statement): void {
  if (!parser.environment.warns("void", node.state) || parser.environment.errors.length > 0) return;
  switch (node.kind) {
    case "expression":
      return discard(parser, node.expression, node);
    case "modified":
      if (node.modifier !== "if" && node.modifier !== "unless") return;
      return discardIf(parser, node.operand, node.modifier === "if", node.expression, node);
    case "if":
      return discardBranches(parser, node);
    case "bareBlock":
    case "package":
      return discardResult(parser, node.body);
    case "try":
      return [node.body, node.handler?.block].forEach((block) => discardResult(parser, block));
  }
}

function lastOf(block: Block | undefined): Statement | undefined {
  return block?.statements.findLast((statement) => !isCompileTime(statement));
}

/** For a block whose value nobody wants. */
export function discardResult(parser: Parser, block: Block | undefined): void {
  const last = lastOf(block);
  if (last !== undefined) discardStatement(parser, last);
}

/** For any block, when it has been read. */
export function discardAllButResult(parser: Parser, block: Block): void {
  const last = lastOf(block);
  for (const statement of block.statements) {
    if (statement !== last) discardStatement(parser, statement);
    resolveIndexes(parser, statement);
  }
}

export function takeAsScalar(parser: Parser, node: Expression | undefined): void {
  switch (node?.kind) {
    case "list":
      for (const item of node.items.slice(0, -1)) discard(parser, item, parser.spot);
      return takeAsScalar(parser, node.items.at(-1));
    case "logical":
      return takeAsScalar(parser, node.right);
    case "conditional":
      takeAsScalar(parser, node.whenTrue);
      return takeAsScalar(parser, node.whenFalse);
    case "sort":
      return parser.warn("scalar", "Useless use of sort in scalar context");
    case "slice":
      return warnScalarPairs(parser, node);
  }
}

/** For a node that has just been read. */
export function takeOperandsAsScalars(parser: Parser, node: Expression): void {
  switch (node.kind) {
    case "assignment":
      if (node.operator !== undefined || !isListTarget(node.target)) takeAsScalar(parser, node.value);
      return;
    case "binary":
      if (node.operator !== "x") takeAsScalar(parser, node.left);
      return takeAsScalar(parser, node.right);
    case "builtin":
      if (node.name === "scalar") takeAsScalar(parser, node.arguments[0]);
  }
}

/** The program's last statement has no use for its value; that of a string `eval` has the context of the `eval`. */
export function checkResultOfUnit(parser: Parser, body: Block): void {
  const last = lastOf(body);
  const { environment } = parser;
  if (environment.isProgram) return discardResult(parser, body);
  const node = last?.kind === "expression" && parser.source.isEval ? withoutParentheses(last.expression) : undefined;
  const dependsOnContext = node?.kind === "sort" || (node?.kind === "slice" && node.pairs);
  if (dependsOnContext && environment.isEvaluatedAsScalar()) takeAsScalar(parser, node);
}
