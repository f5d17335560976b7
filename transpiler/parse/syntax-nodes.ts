/** Every node below one of the syntax tree, for those who search it. */
import type { Block, Expression, Statement, SubName } from "./syntax.js";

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

function reverseFrom(list: object[], first: number): void {
  for (let low = first, high = list.length - 1; low < high; low++, high--) {
    const member = list[low];
    list[low] = list[high];
    list[high] = member;
  }
}

/** The root first, and each node before those in it. */
export function nodesIn(root: SyntaxNode): Visit[] {
  const visits: Visit[] = [];
  // Two stacks in step, and no list of fields for each part: a large file has millions of parts.
  const pending: object[] = [root];
  const parents: (Visit | undefined)[] = [undefined];
  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    let parent = parents.pop();
    const first = pending.length;
    if (Array.isArray(part)) {
      for (const inner of part) if (typeof inner === "object" && inner !== null) pending.push(inner);
    } else {
      if (isNode(part)) visits.push((parent = { node: part, parent }));
      for (const field in part) {
        const inner: unknown = part[field as keyof typeof part];
        if (typeof inner === "object" && inner !== null && !OTHER_FIELDS.has(field)) pending.push(inner);
      }
    }
    for (let index = first; index < pending.length; index++) parents.push(parent);
    reverseFrom(pending, first);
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
