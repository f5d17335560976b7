/** The parts of a pattern that match in one way or not at all, for the backtracking matcher. */
import { roundedCodePointOf } from "../values/code-points.js";
import type { CharacterSet } from "./character-set.js";
import { foldCode } from "./folding.js";
import type { Anchor, Condition, Folding, Granularity, Node } from "./tree.js";
import { unicodePart } from "./unicode-part.js";

/** The offset of the next character. */
export function after(text: string, at: number): number {
  return at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1);
}

/** The offset of the previous character. */
export function before(text: string, at: number): number {
  return at - (at > 1 && text.codePointAt(at - 2)! > 0xffff ? 2 : 1);
}

function holdsAt(set: CharacterSet, text: string, at: number): boolean {
  if (at < 0 || at >= text.length) return false;
  return set.has(roundedCodePointOf(text, at));
}

function isAt(anchor: Anchor, text: string, at: number, position: number): boolean {
  switch (anchor) {
    case "start":
      return at === 0;
    case "end":
      return at === text.length;
    case "finalEnd":
      return at === text.length || (at === text.length - 1 && text[at] === "\n");
    case "lineStart":
      return at === 0 || (at < text.length && text[at - 1] === "\n");
    case "lineEnd":
      return at === text.length || text[at] === "\n";
    case "position":
      return at === position;
  }
}

function isBreak(granularity: Granularity, text: string, at: number): boolean {
  if (at === 0) return text !== "" && granularity !== "line";
  return at >= text.length || unicodePart.isBreak(granularity, text, at);
}

function afterFolded(wanted: string, folding: Folding, text: string, from: number): number {
  const folded = Array.from(wanted, (character) => foldCode(character.codePointAt(0)!, folding)).join("");
  let at = from;
  for (let done = 0; done < folded.length; at = after(text, at)) {
    if (at >= text.length) return -1;
    const piece = foldCode(text.codePointAt(at)!, folding);
    if (!folded.startsWith(piece, done)) return -1;
    done += piece.length;
  }
  return at;
}

/** Where the node ends, or -1 if it does not match. `position` is that of `\G`. */
export function matchPrimitive(
  node: Node | Condition,
  text: string,
  at: number,
  position: number,
  offsets: Int32Array,
): number {
  switch (node.kind) {
    case "anchor":
      return isAt(node.anchor, text, at, position) ? at : -1;
    case "boundary":
      return (holdsAt(node.word, text, before(text, at)) !== holdsAt(node.word, text, at)) !== node.negated ? at : -1;
    case "break":
      return isBreak(node.granularity, text, at) !== node.negated ? at : -1;
    case "grapheme": {
      if (at >= text.length) return -1;
      let end = after(text, at);
      while (!isBreak("grapheme", text, end)) end = after(text, end);
      return end;
    }
    case "backreference": {
      const group = node.groups.find((index) => offsets[2 * index + 1] >= 0);
      if (group === undefined) return -1;
      const wanted = text.slice(offsets[2 * group], offsets[2 * group + 1]);
      if (node.folding !== undefined) return afterFolded(wanted, node.folding, text, at);
      return text.startsWith(wanted, at) ? at + wanted.length : -1;
    }
    default:
      throw new Error(`A ${node.kind} is no primitive`);
  }
}
