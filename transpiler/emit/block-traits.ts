/** What decides whether a block needs a scope or a context for the sake of the subs that it calls. */
import { membersOf, operandsOf } from "../parse/children.js";
import type { Block, Expression, Statement } from "../parse/syntax.js";

type Node = Block | Statement | Expression;

/** It calls a sub, or runs code that could. */
export const CALLS = 1;
/** It calls a sub that is known to leave a cleanup in its caller's scope. */
export const GUARDS = 2;
/** Perl gives a scope to every block around it, even to one that could do without. */
export const FORCES_SCOPE = 4;

/** Guard's and Coro's. They need no reflective code, as long as they are called by name. */
export const GUARDING_SUB = /\b(scope_guard|on_enter|on_leave)\b/;

/** Without the bodies of subs. */
export function childrenOf(node: Node): readonly (Node | undefined)[] {
  switch (node.kind) {
    case "block":
      return node.statements;
    case "expression":
      return [node.expression];
    case "modified":
      return [node.expression, node.operand];
    case "if":
      return [...node.branches.flatMap(({ condition, block }) => [condition, block]), node.otherwise];
    case "while":
      return [node.condition, node.body, node.continueBlock];
    case "for":
      return [node.initializer, node.condition, node.step, node.body];
    case "foreach":
      return [node.list, node.body, node.continueBlock];
    case "bareBlock":
      return [node.body, node.continueBlock];
    case "package":
    case "defer":
      return [node.body];
    case "try":
      return [node.body, node.handler?.block, node.finallyBlock];
    case "given":
    case "when":
      return [node.topic, node.body];
    case "doBlock":
    case "evalBlock":
      return [node.block];
    case "map":
    case "grep":
      return [node.body, ...node.list];
    case "sort":
      return node.comparator?.kind === "block" ? [node.comparator, ...node.list] : operandsOf(node);
    case "use":
    case "phase":
    case "subDefinition":
    case "subDeclaration":
    case "format":
      return [];
    default:
      return operandsOf(node);
  }
}

/** A package scalar or `$$x`, where it could be assigned to. */
function exposesScalar(nodes: readonly Expression[]): boolean {
  return membersOf(nodes).some(
    (node) =>
      (node.kind === "dereference" && node.sigil === "$") ||
      (node.kind === "variable" && node.sigil === "$" && node.variable.kind === "global") ||
      (node.kind === "declaration" && node.declarator === "our"),
  );
}

const replacements = new WeakSet<Node>();

/** Whether it is the code of an `s///e`. The traits of its statement must have been asked for. */
export function isReplacement(node: Expression): boolean {
  return replacements.has(node);
}

function ownTraits(node: Node): number {
  switch (node.kind) {
    case "block":
      return node.statements.length > 1 || node.statements[0]?.labels.length > 0 ? FORCES_SCOPE : 0;
    case "call": {
      const guards = node.callee.kind === "subName" && GUARDING_SUB.test(node.callee.variable.name);
      return CALLS | (guards ? GUARDS : 0) | (exposesScalar(node.arguments ?? []) ? FORCES_SCOPE : 0);
    }
    case "methodCall":
      return CALLS | (exposesScalar([node.invocant, ...node.arguments]) ? FORCES_SCOPE : 0);
    case "assignment":
    case "increment":
      return exposesScalar([node.target]) ? FORCES_SCOPE : 0;
    case "reference":
      return exposesScalar([node.operand]) ? FORCES_SCOPE : 0;
    case "anonymousSub":
      return traitsOf(node.sub.body) & FORCES_SCOPE;
    case "builtin":
      return node.name === "require" || node.name === "do" ? CALLS : node.name === "split" ? FORCES_SCOPE : 0;
    case "evalString":
      return CALLS | FORCES_SCOPE;
    case "substitution":
      replacements.add(node.replacement);
      return FORCES_SCOPE;
    case "evalBlock":
    case "local":
    case "match":
    case "quotedPattern":
    case "transliteration":
    case "jump":
    case "use":
    case "defer":
      return FORCES_SCOPE;
    default:
      return 0;
  }
}

const known = new WeakMap<Node, number>();

export function traitsOf(node: Node): number {
  let traits = known.get(node);
  if (traits === undefined) {
    traits = ownTraits(node);
    for (const child of childrenOf(node)) if (child !== undefined) traits |= traitsOf(child);
    known.set(node, traits);
  }
  return traits;
}
