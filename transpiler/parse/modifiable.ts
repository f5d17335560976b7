/** Refuses to change what cannot be changed, in the words that perl has for it. */
import { isListTarget } from "./children.js";
import { sigilOf, withoutParentheses } from "./nodes.js";
import { describe } from "./operations.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";
import type { Assignment, Call, Expression, Increment } from "./syntax.js";

const LVALUE_FUNCTIONS = new Set(["substr", "vec", "pos", "keys"]);
const TAKE_LISTS = new Set(["list assignment", "local", "repeat (x)", "chop", "chomp"]);

/** A sub that is not defined yet may still turn out to return variables. */
function obstacleInCall(parser: Parser, { callee, prototype }: Call): string | undefined {
  const sub = callee.kind === "subName" ? parser.environment.inspectSub(callee.variable) : undefined;
  if (sub?.constant !== undefined && prototype === "") return "constant item";
  const result = sub && parser.lvalueSubs.get(sub.name);
  if (result?.kind === "slice" && result.pairs) return describe(result);
  return sub?.isDefined && !sub.isLvalue ? `non-lvalue subroutine call of &${sub.name}` : undefined;
}

/** What perl calls the node, if that is what stands in the way. */
function obstacle(parser: Parser, node: Expression, operation: string): string | undefined {
  const inner = (operand: Expression): undefined => void checkModifiable(parser, operand, operation);
  const takesList = TAKE_LISTS.has(operation);
  switch (node.kind) {
    case "variable":
    case "dereference":
    case "declaration":
    case "local":
      return takesList || !/[@%]/.test(sigilOf(node) ?? "") ? undefined : describe(node);
    case "element":
    case "lastIndex":
    case "glob":
    case "assignment":
    case "methodCall":
      return undefined;
    case "slice":
      return node.pairs ? describe(node) : undefined;
    case "increment":
      return node.prefix ? undefined : describe(node);
    case "call":
      return obstacleInCall(parser, node);
    case "reference":
      return node.isAlias ? undefined : describe(node);
    case "list":
      return void (takesList ? node.items : node.items.slice(-1)).forEach(inner);
    case "conditional":
      return inner(node.whenTrue) ?? inner(node.whenFalse);
    case "binary":
      return takesList && node.operator === "x" && node.left.kind === "list" ? inner(node.left) : describe(node);
    case "builtin":
      return LVALUE_FUNCTIONS.has(node.name) || (node.name === "undef" && operation !== "scalar assignment")
        ? undefined
        : describe(node);
    default:
      return describe(node);
  }
}

/** Perl makes no such check once it has found an error. */
export function checkModifiable(parser: Parser, node: Expression, operation: string, reached?: number): void {
  const found = parser.environment.errors.length > 0 ? undefined : obstacle(parser, node, operation);
  if (found === undefined) return;
  const named = found.startsWith("index/value") ? operation.replace("scalar", "list") : operation;
  parser.report(node.start, problems.notModifiable(`${found} in ${named}`), reached);
}

export function checkAssignment(parser: Parser, node: Assignment): void {
  const { operator, target } = node;
  const inner = withoutParentheses(target);
  if (operator === undefined && inner.kind === "conditional") {
    if (isListTarget(inner.whenTrue) !== isListTarget(inner.whenFalse))
      return parser.report(target.start, problems.listAndScalarAssigned());
  }
  const plain = `${isListTarget(target) ? "list" : "scalar"} assignment`;
  checkModifiable(parser, target, operator === undefined ? plain : describe(node));
}

export function checkedIncrement(
  parser: Parser,
  start: number,
  operator: Increment["operator"],
  prefix: boolean,
  target: Expression,
): Increment {
  const node: Increment = { kind: "increment", start, operator, prefix, target };
  checkModifiable(parser, target, describe(node), prefix ? undefined : parser.fragment.offsetOf(parser.position - 2));
  return node;
}
