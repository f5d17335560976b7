/**
 * Perl finds the line for `caller` from what runs after the call. So a call that ends a block without a scope shows at
 * the statement around that block.
 */
import { isConstant } from "../analyze/effects.js";
import { operandsOf, unwrapped } from "../parse/children.js";
import type { Expression } from "../parse/syntax-expressions.js";
import type { Statement } from "../parse/syntax-statements.js";
import { absenceHere } from "./contexts.js";
import { Emitter } from "./emitter.js";

function countCalls(node: Expression): number {
  const own = (node.kind === "call" && !isConstant(node)) || node.kind === "methodCall" ? 1 : 0;
  return operandsOf(node).reduce((count, operand) => count + countCalls(operand), own);
}

/** The calls after which nothing is left to do. */
function countLastCalls(written: Expression): number {
  const node = unwrapped(written);
  if (node.kind === "logical") return countLastCalls(node.right);
  if (node.kind === "conditional") return countLastCalls(node.whenTrue) + countLastCalls(node.whenFalse);
  return (node.kind === "call" && !isConstant(node)) || node.kind === "methodCall" ? 1 : 0;
}

/** The `tailCall` of the statement's record. */
export function tailCallOf(emitter: Emitter, node: Statement, place: number, isVoid: boolean): string | undefined {
  const resumesAt = absenceHere(emitter)?.resumesAt;
  if (resumesAt === undefined || (node.kind !== "expression" && node.kind !== "modified")) return undefined;
  if (node.kind === "modified" && node.modifier !== "if" && node.modifier !== "unless") return undefined;
  const linesUp = emitter.source.lineAt(place) - emitter.source.lineAt(resumesAt);
  const last = linesUp > 0 ? countLastCalls(node.expression) : 0;
  if (last === 0) return undefined;
  if (countCalls(node.expression) + (node.kind === "modified" ? countCalls(node.operand) : 0) === last)
    return `${linesUp}`;
  return isVoid ? `${linesUp}v` : undefined;
}
