import type { Expression, Statement } from "./syntax.js";

/** The expressions that run under a statement's own record. */
export function expressionsOf(node: Statement): (Expression | undefined)[] {
  switch (node.kind) {
    case "expression":
      return [node.expression];
    case "modified":
      return [node.operand, node.expression];
    case "if":
      return [node.branches[0].condition];
    case "while":
      return [node.condition];
    case "for":
      return [node.initializer, node.condition, node.step];
    case "foreach":
      return [node.list];
    case "given":
    case "when":
      return [node.topic];
    default:
      return [];
  }
}
