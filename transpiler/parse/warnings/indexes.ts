/** Perl takes the constant index of a named array as a number while it compiles, unless the element may have to be made. */
import { isNoNumber, notNumericMessage } from "../../../runtime/internal.js";
import { operandsOf, unwrapped } from "../children.js";
import { folded, UNKNOWN } from "../constants.js";
import type { Parser } from "../parser.js";
import { expressionsOf } from "../statement-parts.js";
import type { Expression, Statement } from "../syntax.js";

const resolved = new WeakMap<Expression, boolean>();

/** Whether an index that is no number has given its warning by now. */
export function isResolvedIndex(key: Expression): boolean {
  return resolved.get(key) === true;
}

/** Whether an operand is left to run time. `isLate` says that of the node itself. */
function defers(node: Expression, operand: Expression, isLate: boolean): boolean {
  switch (node.kind) {
    case "call":
      return operand !== node.callee;
    case "methodCall":
    case "local":
    case "lastIndex":
    case "element":
    case "slice":
      return !("container" in node) || operand === node.container;
    case "list":
    case "dereference":
      return isLate;
    case "conditional":
      return isLate && operand !== node.condition;
    case "binary":
      return isLate && node.operator === "x" && operand === node.left;
    case "builtin": {
      const isFirst = operand === node.arguments[0];
      if (node.name === "substr") return isFirst && (isLate || node.arguments.length === 4);
      const takesContainer =
        isFirst && /^(exists|delete|push|unshift|pop|shift|splice|keys|values|each)$/.test(node.name);
      return takesContainer || node.name.endsWith("printf") || (isLate && node.name === "scalar");
    }
    case "assignment":
      return operand === node.target && unwrapped(operand).kind === "dereference";
    default:
      return false;
  }
}

export function resolveIndexes(parser: Parser, statement: Statement): void {
  const conditions = statement.kind === "if" ? statement.branches.slice(1).map(({ condition }) => condition) : [];
  const roots = [...expressionsOf(statement), ...conditions].filter((root) => root !== undefined);
  const pending = roots.map((root): [Expression, boolean] => [root, false]);
  for (const [node, isLate] of pending) {
    for (const operand of operandsOf(node)) pending.push([operand, defers(node, operand, isLate)]);
    if (node.kind !== "element" || node.container.kind !== "variable" || node.container.sigil !== "@") continue;
    const key = unwrapped(node.key);
    const constant = folded(parser, key);
    if (constant === undefined || constant === UNKNOWN || !isNoNumber(constant.value)) continue;
    // The braces of `@{...}` are read as a block, before it is known what is done with them.
    const message = notNumericMessage(String(constant.value), "array element");
    if (!resolved.has(key))
      parser.warnAfterSub("numeric", () => (isResolvedIndex(key) ? message : undefined), statement);
    resolved.set(key, !isLate);
  }
}
