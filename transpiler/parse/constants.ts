/** Which expressions perl turns into constants as it compiles them. */
import { quotedKey, toText } from "../../runtime/internal.js";
import { Dual } from "../../runtime/values/value.js";
import { operandsOf } from "./children.js";
import { constantOf } from "./folding.js";
import { withoutParentheses } from "./nodes.js";
import { isWholeFloat } from "./numbers.js";
import type { Parser } from "./parser.js";
import type { Block, Expression, Sub } from "./syntax.js";

export type Constant = string | number | bigint | undefined;

/** A constant whose value is not worked out here, or a sub that may be one. */
export const UNKNOWN = "unknown";

export type Folded = { readonly value: Constant } | typeof UNKNOWN;

export const FOLDED_FUNCTIONS: ReadonlySet<string> = new Set(
  "abs atan2 chr cos crypt exp fc hex int lc lcfirst length log oct ord pack quotemeta sin sprintf sqrt uc ucfirst join".split(
    " ",
  ),
);

const ARITHMETIC: Readonly<Record<string, ((left: number, right: number) => number) | undefined>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "<<": (left, right) =>
    left >= 0 && right >= 0 && Number.isInteger(left) && Number.isInteger(right) ? left * 2 ** right : NaN,
};

/** Keeps the cost linear for a long chain of operators. */
const DEEPEST = 50;

function combine(operator: string, left: Folded, right: Folded): Folded {
  if (left === UNKNOWN || right === UNKNOWN) return UNKNOWN;
  const [first, second] = [left.value, right.value];
  if (operator === "." && typeof first === "string" && typeof second === "string") return { value: first + second };
  const value = typeof first === "number" && typeof second === "number" && ARITHMETIC[operator]?.(first, second);
  return Number.isSafeInteger(value) ? { value: Number(value) } : UNKNOWN;
}

function isLiteralOnly(node: Expression): boolean {
  const isOperator = node.kind === "builtin" ? FOLDED_FUNCTIONS.has(node.name) : node.kind !== "call";
  return isOperator && operandsOf(node).every(isLiteralOnly);
}

/** Gives nothing for an expression that is surely evaluated at run time. Only messages may depend on it. */
export function folded(parser: Parser, node: Expression): Folded | undefined {
  const found = foldedInPart(parser, node, 0);
  const value =
    found === UNKNOWN && isLiteralOnly(node) ? constantOf(node, parser.environment.state.hints)?.value : undefined;
  if (value === undefined) return found;
  if (typeof value === "boolean") return { value: Number(value) };
  return { value: typeof value !== "object" ? value : value instanceof Dual ? value.number : toText(value) };
}

function foldedInPart(parser: Parser, written: Expression, depth: number): Folded | undefined {
  const node = withoutParentheses(written);
  const inner = (operand: Expression): Folded | undefined => foldedInPart(parser, operand, depth + 1);
  if (depth > DEEPEST) return UNKNOWN;
  switch (node.kind) {
    case "number":
    case "string":
      return node;
    case "bareword":
      return { value: node.name };
    case "version":
      return UNKNOWN;
    case "interpolation":
      return node.parts.every(inner) ? UNKNOWN : undefined;
    case "unary": {
      const operand = inner(node.operand);
      return operand && (node.operator === "-" ? combine("-", { value: 0 }, operand) : UNKNOWN);
    }
    case "binary": {
      const right = node.operator === "x" && node.left.kind === "list" ? undefined : inner(node.right);
      const left = right && inner(node.left);
      return left && combine(node.operator, left, right);
    }
    case "logical":
      return inner(node.left) && UNKNOWN;
    case "conditional":
      return inner(node.condition) && UNKNOWN;
    case "builtin":
      if (node.name === "__PACKAGE__") return { value: parser.environment.state.package };
      if (node.name === "__FILE__" || node.name === "__LINE__") return UNKNOWN;
      return FOLDED_FUNCTIONS.has(node.name) && node.arguments.length > 0 && node.arguments.every(inner)
        ? UNKNOWN
        : undefined;
    case "call":
      if (node.prototype !== "" || node.callee.kind !== "subName") return undefined;
      return parser.environment.inspectSub(node.callee.variable)?.constant ?? UNKNOWN;
    default:
      return undefined;
  }
}

/** The value of literals and of arithmetic on small integers, where no pragma can change it. */
function exactValue(written: Expression): string | number | undefined {
  const node = withoutParentheses(written);
  if (node.kind === "string") return node.wide ? undefined : node.value;
  if (node.kind === "number") {
    return typeof node.value === "number" && node.value < 1e15 && !isWholeFloat(node) ? node.value : undefined;
  }
  const [operator, left, right] =
    node.kind === "binary"
      ? [node.operator, exactValue(node.left), exactValue(node.right)]
      : node.kind === "unary"
        ? [node.operator, 0, exactValue(node.operand)]
        : [""];
  const value =
    Number.isInteger(left) && Number.isInteger(right) && ARITHMETIC[operator]?.(Number(left), Number(right));
  return typeof value === "number" && Math.abs(value) < 1e15 ? value + 0 : undefined;
}

/** What the body of `sub () { 42 }` gives. */
export function constantResult({ statements }: Block): Sub["constant"] {
  const values = statements.map((node) => (node.kind === "expression" ? exactValue(node.expression) : undefined));
  const value = values.at(-1);
  return value === undefined || values.includes(undefined) ? undefined : { value };
}

/** The truth of a condition, if perl knows it at compile time. */
export function foldedTruth(parser: Parser, node: Expression): boolean | typeof UNKNOWN | undefined {
  const constant = folded(parser, node);
  return typeof constant === "object" ? Boolean(constant.value) && constant.value !== "0" : constant;
}

/** As messages quote it. */
export function showConstant(value: Constant): string {
  return typeof value === "string" ? quotedKey(value) : toText(value ?? "undef");
}
