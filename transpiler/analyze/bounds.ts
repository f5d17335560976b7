/**
 * Which expressions are surely small integers. JavaScript's own `+`, `-` and `++` then do what perl's do, as there can
 * be no string, no overloading, and no result that needs a `bigint`.
 */
import { EXACT_FROM } from "../../runtime/values/numbers.js";
import type { Lexical } from "../parse/environment.js";
import type { Expression } from "../parse/syntax.js";

/** What lengths and offsets stay below. */
const LONGEST = 2 ** 32;
const LARGEST_STEP = 16;
/** How far a variable is taken to get by such steps. It would take over 4e12 of them. */
export const DRIFT = 2 ** 46;

/** A bound that is of use, or else `Infinity`. */
export function exactOrUnbounded(bound: number): number {
  return bound < EXACT_FROM ? bound : Infinity;
}

/** Whether adding or subtracting this again and again stays within `DRIFT`. */
export function isStep(node: Expression): boolean {
  return node.kind === "number" && boundOf(node, () => Infinity) <= LARGEST_STEP;
}

/** The largest magnitude of the value in scalar context, or `Infinity` unless it is surely an integer below 1e15. */
export function boundOf(node: Expression, ofVariable: (variable: Lexical) => number): number {
  switch (node.kind) {
    case "number":
      return typeof node.value === "number" && /^\d[\d_]*$|^0x/i.test(node.text)
        ? exactOrUnbounded(node.value)
        : Infinity;
    case "unary":
      return node.operator === "-" && node.operand.kind === "number" ? boundOf(node.operand, ofVariable) : Infinity;
    case "lastIndex":
      return LONGEST;
    case "dereference":
    case "variable":
      if (node.sigil === "@") return LONGEST;
      return node.kind === "variable" && node.sigil === "$" && node.variable.kind === "lexical"
        ? ofVariable(node.variable)
        : Infinity;
    case "list":
      return node.items.length === 1 ? boundOf(node.items[0], ofVariable) : Infinity;
    case "conditional":
      return Math.max(boundOf(node.whenTrue, ofVariable), boundOf(node.whenFalse, ofVariable));
    case "binary": {
      // A chain grows to the left, so the right side ends most searches.
      const right = node.operator === "+" || node.operator === "-" ? boundOf(node.right, ofVariable) : Infinity;
      return right === Infinity ? right : exactOrUnbounded(boundOf(node.left, ofVariable) + right);
    }
    case "builtin":
      if (node.name === "scalar" && node.arguments.length === 1) return boundOf(node.arguments[0], ofVariable);
      return node.name === "index" || node.name === "rindex" ? LONGEST : Infinity;
    default:
      return Infinity;
  }
}
