/** Which statements have temporaries whose end a destructor could tell. */
import { ALLOCATES, effectsOf } from "../analyze/effects.js";
import { isInitializer, isListTarget, operandsOf, targetAccess, unwrapped } from "../parse/children.js";
import type { Expression, Statement } from "../parse/syntax.js";
import { isAbsent } from "./contexts.js";
import { Emitter } from "./emitter.js";
import { storageOf } from "./variables.js";

/** Whether the object that a variable held can wait for the end of the statement, after this has replaced it. */
function replacesLate(emitter: Emitter, node: Expression): boolean {
  if (node.kind === "substitution" || node.kind === "transliteration") return targetAccess(node) === "write";
  if (node.kind === "builtin")
    return /^(chop|chomp)$/.test(node.name) || (node.name === "substr" && node.arguments.length > 3);
  if (node.kind !== "assignment" && (node.kind !== "increment" || node.prefix)) return false;
  const target = unwrapped(node.target);
  return target.kind === "variable" ? storageOf(emitter, target.variable) === "cell" : target.kind !== "declaration";
}

/** For a condition, whose temporaries outlive the block that it leads to. */
export function leavesTemporaries(emitter: Emitter, node: Expression): boolean {
  const effects = effectsOf(node);
  if ((effects & ALLOCATES) !== 0) return true;
  return (
    effects !== 0 && (replacesLate(emitter, node) || operandsOf(node).some((each) => leavesTemporaries(emitter, each)))
  );
}

/** Whether a sub or an overloaded operator can get a temporary as its operand. */
function passesTemporaries(node: Expression): boolean {
  const handsOn = ["return", "list", "anonymousArray", "anonymousHash", "assignment"].includes(node.kind);
  return operandsOf(node).some(handsOn ? passesTemporaries : (operand) => (effectsOf(operand) & ALLOCATES) !== 0);
}

function hasReturn(node: Expression): boolean {
  return node.kind === "return" ? node.value !== undefined : operandsOf(node).some(hasReturn);
}

/**
 * Whether the statement ends a sub or an `eval` with a value, from inside a block to which perl gives a scope. What it
 * passes then goes with the sub, and not later. `isLast` if its value is that of the sub.
 */
export function isInnerResult(emitter: Emitter, node: Statement, isLast: boolean): boolean {
  if (node.kind !== "expression" && node.kind !== "modified") return false;
  const isLoop = node.kind === "modified" && node.modifier === "for";
  if (!isLoop && emitter.current.scopes.slice(1).every(isAbsent)) return false;
  const condition = node.kind === "modified" && (effectsOf(node.operand) & ALLOCATES) !== 0 && !isLoop;
  return ((isLast && !isLoop) || hasReturn(node.expression)) && (condition || passesTemporaries(node.expression));
}

/** Whether the one temporary of a condition is the value of a new variable that keeps it, as in `my $row = next_row()`. */
export function keepsItsTemporary({ usage }: Emitter, written: Expression): boolean {
  const test = unwrapped(written);
  const node = test.kind === "builtin" && test.name === "defined" ? unwrapped(test.arguments[0] ?? test) : test;
  if (!usage.initializers.has(node) || !isInitializer(node) || isListTarget(node.target)) return false;
  const variable = node.target.variables[0]?.variable;
  if (variable?.kind !== "lexical" || passesTemporaries(node.value)) return false;
  const { isAssigned, exposure } = usage.factsOf(variable);
  return !isAssigned && !usage.writers.assigns(exposure) && /^(call|methodCall|builtin)$/.test(node.value.kind);
}
