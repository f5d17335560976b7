/** A parsed pattern. Modifiers are resolved: case folding and the rules for `\w` are in its character sets. */
import type { CharacterSet } from "./character-set.js";

export type Anchor = "start" | "end" | "finalEnd" | "lineStart" | "lineEnd" | "position";
export type Verb = "ACCEPT" | "COMMIT" | "MARK" | "PRUNE" | "SKIP" | "THEN";
export type Granularity = "grapheme" | "word" | "sentence" | "line";

/** Which characters have case: ASCII alone, all, all but never across the edge of ASCII, or all but 128 to 255. */
export type Folding = "ascii" | "unicode" | "separate" | "locale";

export interface Look {
  readonly kind: "look";
  readonly behind: boolean;
  readonly negated: boolean;
  readonly body: Node;
}

export interface Repeat {
  readonly kind: "repeat";
  readonly min: number;
  readonly max: number;
  readonly lazy: boolean;
  readonly body: Node;
}

export interface Group {
  readonly kind: "group";
  readonly index: number;
  readonly body: Node;
}

/** A `postponed` block gives a pattern to match. */
export interface CodeBlock {
  readonly kind: "code";
  readonly index: number;
  readonly postponed: boolean;
  /** The modifiers in force, for the pattern that it gives. */
  readonly flags: string;
}

/** `groups` is filled once the whole pattern is read, since a name may come later. */
export type Condition =
  | Look
  | CodeBlock
  | { readonly kind: "captured"; readonly groups: readonly number[] }
  /** Without groups, any recursion. */
  | { readonly kind: "recursing"; readonly groups: readonly number[] };

export type Node =
  | { readonly kind: "character"; readonly code: number }
  | { readonly kind: "set"; readonly set: CharacterSet }
  | { readonly kind: "sequence"; readonly items: readonly Node[] }
  | { readonly kind: "alternation"; readonly items: readonly Node[] }
  | Repeat
  | Group
  | Look
  | CodeBlock
  | { readonly kind: "atomic"; readonly body: Node }
  | { readonly kind: "anchor"; readonly anchor: Anchor }
  | { readonly kind: "boundary"; readonly word: CharacterSet; readonly negated: boolean }
  | { readonly kind: "break"; readonly granularity: Granularity; readonly negated: boolean }
  | { readonly kind: "grapheme" }
  | { readonly kind: "keep" }
  | { readonly kind: "backreference"; readonly groups: readonly number[]; readonly folding: Folding | undefined }
  | { readonly kind: "recursion"; readonly groups: readonly number[] }
  | { readonly kind: "conditional"; readonly condition: Condition; readonly yes: Node; readonly no: Node }
  | { readonly kind: "verb"; readonly verb: Verb | "FAIL"; readonly name: string | undefined };

const NO_NODES: readonly Node[] = [];

export const EMPTY: Node = { kind: "sequence", items: NO_NODES };

export function sequence(items: readonly Node[]): Node {
  const flat: Node[] = [];
  for (const item of items) {
    if (item.kind !== "sequence") flat.push(item);
    else for (const inner of item.items) flat.push(inner);
  }
  return flat.length === 1 ? flat[0] : { kind: "sequence", items: flat };
}

export function alternation(items: readonly Node[]): Node {
  return items.length === 1 ? items[0] : { kind: "alternation", items };
}

export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "sequence":
    case "alternation":
      return node.items;
    case "repeat":
    case "group":
    case "look":
    case "atomic":
      return [node.body];
    case "conditional": {
      const { condition, yes, no } = node;
      return condition.kind === "look" || condition.kind === "code" ? [condition, yes, no] : [yes, no];
    }
    default:
      return NO_NODES;
  }
}

export function contains(node: Node, test: (node: Node) => boolean): boolean {
  if (test(node)) return true;
  const children = childrenOf(node);
  for (let index = 0; index < children.length; index++) if (contains(children[index], test)) return true;
  return false;
}

export function hasKind(node: Node, ...kinds: Node["kind"][]): boolean {
  return contains(node, (inner) => kinds.includes(inner.kind));
}

/** The first group with each number. */
export function groupsIn(node: Node, found: Map<number, Group> = new Map()): Map<number, Group> {
  if (node.kind === "group" && !found.has(node.index)) found.set(node.index, node);
  for (const child of childrenOf(node)) groupsIn(child, found);
  return found;
}
