import { builtinDeclaration } from "../../runtime/internal.js";
import type { Expression } from "../parse/syntax.js";
import { aggregateSigil, isListAssignment, isListTarget } from "../parse/children.js";

const LIST_BUILTINS = new Set(["keys", "values", "each", "split", "do", "glob", "select", "<<>>"]);

/** Whether the expression gives one value, the same in every context. */
export function isSingle(node: Expression): boolean {
  switch (node.kind) {
    case "variable":
    case "dereference":
      return node.sigil === "$" || node.sigil === "*";
    case "declaration":
    case "local":
      return !isListTarget(node);
    case "assignment":
      return !isListAssignment(node);
    case "binary":
      return node.operator !== "x" || node.left.kind !== "list" || !node.left.parenthesized;
    case "logical":
      return isSingle(node.right);
    case "conditional":
      return isSingle(node.whenTrue) && isSingle(node.whenFalse);
    case "list":
      return node.items.length === 1 && isSingle(node.items[0]);
    case "reference":
      return isSingleReferent(node.operand);
    case "builtin":
      if (node.name === "delete") return node.arguments.every(isSingle);
      return !LIST_BUILTINS.has(node.name) && builtinDeclaration(node.name)?.list === undefined;
    case "slice":
    case "listSlice":
    case "range":
    case "call":
    case "methodCall":
    case "evalString":
    case "evalBlock":
    case "doBlock":
    case "map":
    case "grep":
    case "sort":
    case "match":
      return false;
    default:
      return true;
  }
}

function isSingleReferent(operand: Expression): boolean {
  if (operand.kind === "call") return operand.arguments === undefined;
  return aggregateSigil(operand) !== undefined || isSingle(operand);
}
