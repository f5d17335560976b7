/** Every node below one of the syntax tree, for those who search it. */
import type { Block, Expression, Statement, SubName } from "../parse/syntax.js";

export type SyntaxNode = Block | Statement | Expression | SubName;

export interface Visit {
  readonly node: SyntaxNode;
  readonly parent: Visit | undefined;
}

/** These lead out of the tree. */
const OTHER_FIELDS = new Set(["state", "variable", "visible", "comments", "closingComments"]);

function isNode(part: object): part is SyntaxNode {
  return "kind" in part && "start" in part && part.kind !== "lexical" && part.kind !== "patternCode";
}

/** The root first, and each node before those in it. */
export function nodesIn(root: SyntaxNode): Visit[] {
  const visits: Visit[] = [];
  const pending: [object, Visit | undefined][] = [[root, undefined]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [part, outer] = next;
    const parent = isNode(part) ? { node: part, parent: outer } : outer;
    if (parent !== outer) visits.push(parent!);
    for (const [field, inner] of Object.entries(part).reverse())
      if (typeof inner === "object" && inner !== null && !OTHER_FIELDS.has(field)) pending.push([inner, parent]);
  }
  return visits;
}

export function isInside({ parent }: Visit, matches: (node: SyntaxNode) => boolean): boolean {
  for (let outer = parent; outer !== undefined; outer = outer.parent) if (matches(outer.node)) return true;
  return false;
}

export function isSub(node: SyntaxNode): boolean {
  return node.kind === "anonymousSub" || node.kind === "subDefinition";
}
