/** What can be told about a pattern from its tree. */
import type { CharacterSet } from "./character-set.js";
import { childrenOf, contains, hasKind, type Group, type Look, type Node, type Repeat } from "./tree.js";

export type LengthRange = readonly [min: number, max: number];

function hasAccept(node: Node): boolean {
  return contains(node, (inner) => inner.kind === "verb" && inner.verb === "ACCEPT");
}

/** How many characters a node matches. With `groups`, it follows recursion that does not come back to itself. */
export function lengthRange(node: Node, groups?: ReadonlyMap<number, Group>): LengthRange {
  const [min, max] = lengthWithoutAccept(node, groups);
  return [hasAccept(node) ? 0 : min, max];
}

function lengthWithoutAccept(node: Node, groups?: ReadonlyMap<number, Group>): LengthRange {
  const measure = (inner: Node): LengthRange => lengthWithoutAccept(inner, groups);
  const either = (choices: readonly Node[]): LengthRange =>
    choices.map(measure).reduce((left, right) => [Math.min(left[0], right[0]), Math.max(left[1], right[1])]);
  switch (node.kind) {
    case "character":
    case "set":
      return [1, 1];
    case "sequence":
      return node.items.map(measure).reduce((left, right) => [left[0] + right[0], left[1] + right[1]], [0, 0]);
    case "alternation":
      return either(node.items);
    case "conditional":
      return node.condition.kind === "captured" && node.condition.groups.length === 0
        ? [0, 0]
        : either([node.yes, node.no]);
    case "repeat": {
      const [min, max] = measure(node.body);
      return [min * node.min, max === 0 || node.max === 0 ? 0 : max * node.max];
    }
    case "group":
    case "atomic":
      return measure(node.body);
    case "recursion": {
      const others = new Map(groups);
      const group = others.get(node.groups[0]);
      others.delete(node.groups[0]);
      return group === undefined ? [0, Infinity] : lengthRange(group, others);
    }
    case "grapheme":
      return [1, Infinity];
    case "backreference":
      return [0, Infinity];
    case "code":
      return [0, node.postponed ? Infinity : 0];
    default:
      return [0, 0];
  }
}

/** The entry of a table of first characters that stands for all above 255. */
export const ABOVE_BYTES = 256;

/** Marks the characters that a node can start with. Tells whether it may match nothing, or that it cannot be known. */
function markFirst(node: Node, table: Uint8Array): "consumes" | "passes" | "unknown" {
  switch (node.kind) {
    case "character":
      table[Math.min(node.code, ABOVE_BYTES)] = 1;
      return "consumes";
    case "set":
      for (let code = 0, members = node.set.table; code < ABOVE_BYTES; code++) table[code] |= members[code];
      table[ABOVE_BYTES] = 1;
      return "consumes";
    case "sequence":
      for (const item of node.items) {
        const outcome = markFirst(item, table);
        if (outcome !== "passes") return outcome;
      }
      return "passes";
    case "alternation": {
      const outcomes = node.items.map((item) => markFirst(item, table));
      return outcomes.includes("unknown") ? "unknown" : outcomes.includes("passes") ? "passes" : "consumes";
    }
    case "repeat": {
      const outcome = markFirst(node.body, table);
      return outcome === "consumes" && node.min === 0 ? "passes" : outcome;
    }
    case "group":
    case "atomic":
      return markFirst(node.body, table);
    case "look":
      return contains(node, (inner) => inner.kind === "code" || inner.kind === "verb") ? "unknown" : "passes";
    case "anchor":
    case "boundary":
    case "break":
    case "keep":
      return "passes";
    default:
      return "unknown";
  }
}

/** 1 for each character that the node may start with, if it must start with one. */
export function firstCharacters(node: Node): Uint8Array | undefined {
  const table = new Uint8Array(ABOVE_BYTES + 1);
  return markFirst(node, table) === "consumes" ? table : undefined;
}

/** Whether every match of the node starts at this anchor. */
export function startsWith(node: Node, anchor: "start" | "position"): boolean {
  if (node.kind === "anchor") return node.anchor === anchor;
  if (node.kind === "sequence") return node.items.length > 0 && startsWith(node.items[0], anchor);
  if (node.kind === "alternation") return node.items.every((item) => startsWith(item, anchor));
  return (node.kind === "group" || node.kind === "atomic") && startsWith(node.body, anchor);
}

/** The set of an unbounded run that every match starts with. */
export function leadingRun(node: Node): CharacterSet | undefined {
  if (node.kind === "sequence") return node.items.length > 0 ? leadingRun(node.items[0]) : undefined;
  if (node.kind === "group") return leadingRun(node.body);
  return node.kind === "repeat" && node.max === Infinity && node.body.kind === "set" ? node.body.set : undefined;
}

/** The character that every match starts with, or nothing. */
export function leadingCharacter(node: Node): string {
  if (node.kind === "sequence") return node.items.length > 0 ? leadingCharacter(node.items[0]) : "";
  if (node.kind === "group" || (node.kind === "repeat" && node.min > 0)) return leadingCharacter(node.body);
  return node.kind === "character" && node.code < ABOVE_BYTES ? String.fromCharCode(node.code) : "";
}

export function usesPosition(node: Node): boolean {
  return contains(node, (inner) => inner.kind === "anchor" && inner.anchor === "position");
}

/** How far before `\G` a match can start. */
export function lengthBeforePosition(node: Node): number {
  if (node.kind !== "sequence")
    return childrenOf(node)
      .filter(usesPosition)
      .reduce((most, child) => Math.max(most, lengthBeforePosition(child)), 0);
  const index = node.items.findIndex(usesPosition);
  if (index < 0) return 0;
  const [min, max] = lengthRange({ kind: "sequence", items: node.items.slice(0, index) });
  return min === max ? min + lengthBeforePosition(node.items[index]) : Infinity;
}

/** The text, if the node matches nothing else. */
export function literalOf(node: Node): string | undefined {
  let text = "";
  for (const item of node.kind === "sequence" ? node.items : [node]) {
    if (item.kind !== "character" || item.code >= 0xd800) return undefined;
    text += String.fromCharCode(item.code);
  }
  return text;
}

/** The repeats that a node can end with, and that can give characters back. */
function trailingRepeats(node: Node): Repeat[] {
  if (node.kind === "repeat") return node.min < node.max ? [node] : trailingRepeats(node.body);
  if (node.kind === "group" || node.kind === "alternation") return childrenOf(node).flatMap(trailingRepeats);
  if (node.kind !== "sequence") return [];
  const last = node.items.findLastIndex((item) => lengthRange(item)[0] > 0);
  return node.items.slice(Math.max(0, last)).flatMap(trailingRepeats);
}

/**
 * `(?:[^"]|\\.)*` for `(?:[^"]+|\\.)*`. If no other alternative can start within the run and nothing captures, the two
 * try the same ends in the same order, and the first is not ambiguous.
 */
export function withoutInnerRun(loop: Repeat): Repeat {
  const { body } = loop;
  if (body.kind !== "alternation" || loop.lazy || loop.min > 1 || loop.max !== Infinity) return loop;
  const run = body.items.find((item) => item.kind === "repeat");
  if (run?.body.kind !== "set" || run.lazy || run.min !== 1 || run.max !== Infinity) return loop;
  const others = firstCharacters({ kind: "alternation", items: body.items.filter((item) => item !== run) });
  const overlaps = firstCharacters(run)!.some((member, code) => member === 1 && others?.[code] !== 0);
  if (overlaps || hasKind(body, "group")) return loop;
  return { ...loop, body: { kind: "alternation", items: body.items.map((item) => (item === run ? run.body : item)) } };
}

/** Whether a loop can divide one text among its rounds in many ways, as `(a+)+` can, and so take exponential time. */
export function isAmbiguous(loop: Repeat): boolean {
  if (loop.max !== Infinity) return false;
  return trailingRepeats(loop.body).some((inner) => {
    const [again, more] = [firstCharacters(loop.body), firstCharacters(inner.body)];
    return !again || !more || again.some((member, code) => code < ABOVE_BYTES && member === 1 && more[code] === 1);
  });
}

/** A search that fails can take the length of the subject to this power. */
export function countOpenRepeats(node: Node): number {
  if (node.kind === "alternation") return node.items.reduce((most, item) => Math.max(most, countOpenRepeats(item)), 0);
  const own = node.kind === "repeat" && node.max === Infinity ? 1 : 0;
  return childrenOf(node).reduce((count, child) => count + countOpenRepeats(child), own);
}

/** The groups that keep what they captured when a later part of a negative lookahead fails, as they do in perl. */
export function leakingGroups({ negated, behind, body }: Look): Group[] {
  const steps = negated && !behind && body.kind === "sequence" ? body.items.slice(0, -1) : [];
  return steps.filter((step): step is Group => step.kind === "group" && !hasKind(step, "alternation"));
}
