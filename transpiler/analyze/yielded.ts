/** Which expressions are variables: many operators give one of their operands itself, and no copy of it. */
import type { Lexical } from "../parse/environment.js";
import type { Block, Expression } from "../parse/syntax.js";
import { aggregateSigil, isListAssignment, membersOf, operandsOf, unwrapped } from "../parse/children.js";
import { effectsOf } from "./effects.js";
import { isSingle } from "./single.js";

/** Without parentheses, nor a `do` or a `scalar` that only hands a variable on. */
export function handedOn(written: Expression): Expression {
  const node = withoutScalar(written);
  if (node.kind !== "doBlock" || !handsOnVariables(node.block)) return node;
  const [only] = node.block.statements;
  const inner = only.kind === "expression" && effectsOf(only.expression) === 0 ? handedOn(only.expression) : node;
  return inner.kind === "variable" || inner.kind === "element" ? inner : node;
}

export function isScalarVariable(node: Expression): boolean {
  return node.kind === "element" || ((node.kind === "variable" || node.kind === "dereference") && node.sigil === "$");
}

/** Whether the block of a `do` is so simple that perl may give it no scope, at whose end the value would be copied. */
export function handsOnVariables({ statements }: Block): boolean {
  const [only] = statements;
  if (statements.length !== 1 || only.labels.length > 0) return false;
  if (only.kind !== "if") return only.kind === "expression" && !needsBlock(only.expression);
  return [...only.branches.map(({ block }) => block), only.otherwise].every(
    (block) => !block || handsOnVariables(block),
  );
}

/** Whether the end of a block around the expression would undo something. */
export function needsBlock(node: Expression): boolean {
  return ["declaration", "local", "match", "substitution"].includes(node.kind) || operandsOf(node).some(needsBlock);
}

/** The expressions whose value, or variable, can be that of this one. */
export function yieldedBy(written: Expression, found: Expression[] = []): Expression[] {
  const node = handedOn(written);
  if (node.kind === "conditional") return yieldedBy(node.whenFalse, yieldedBy(node.whenTrue, found));
  if (node.kind === "logical") return yieldedBy(node.right, yieldedBy(node.left, found));
  found.push(node);
  return found;
}

/** The target of `++$x` or of a scalar assignment, which is also what it gives. */
export function changedTarget(node: Expression): Expression | undefined {
  if (node.kind === "increment") return node.prefix ? unwrapped(node.target) : undefined;
  if (node.kind !== "assignment" || isListAssignment(node)) return undefined;
  const target = unwrapped(node.target);
  return target.kind === "declaration" ? target.variables[0] : (changedTarget(target) ?? target);
}

/** Whether it gives perl's own true, false or `undef`, which are read-only. */
export function givesImmortal(node: Expression): boolean {
  if (node.kind === "unary") return node.operator === "!";
  if (node.kind === "binary") return /^([=!<>]=|[<>]|eq|ne|[lg][te]|xor|isa)$/.test(node.operator);
  return node.kind === "comparisonChain" || (node.kind === "builtin" && /^(undef|defined|exists)$/.test(node.name));
}

/** Whether a list of targets has an `undef`, in whose place the assignment gives the variable that it skipped. */
export function skipsValues(target: Expression): boolean {
  return target.kind === "list" && membersOf([target]).some((node) => node.kind === "builtin" && node.name === "undef");
}

/** The lexicals that an expression gives, or gives a part of. */
export function lexicalsIn(list: readonly Expression[]): Lexical[] {
  return membersOf(list)
    .flatMap((member) => yieldedBy(member))
    .map((node) => (node.kind === "element" || node.kind === "slice" ? node.container : node))
    .flatMap((node) => (node.kind === "declaration" ? operandsOf(node) : node))
    .flatMap((node) => (node.kind === "variable" && node.variable.kind === "lexical" ? node.variable : []));
}

/** Without parentheses, nor a `scalar` around what is one value anyway. */
export function withoutScalar(written: Expression): Expression {
  const node = unwrapped(written);
  const isIdle =
    node.kind === "builtin" && node.name === "scalar" && node.arguments.length === 1 && isSingle(node.arguments[0]);
  return isIdle ? withoutScalar(node.arguments[0]) : node;
}

/** The `@$x` of `scalar @$x`, which a list that aliases makes, as it does a bare one. */
export function countedAggregate(node: Expression): Expression | undefined {
  const isScalar = node.kind === "builtin" && node.name === "scalar" && node.arguments.length === 1;
  const operand = isScalar ? unwrapped(node.arguments[0]) : undefined;
  return operand?.kind === "dereference" && aggregateSigil(operand) !== undefined ? operand : undefined;
}
