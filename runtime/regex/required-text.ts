/**
 * Text that every match must hold. Like perl, the backtracking matcher starts only where that is in reach, which saves
 * time and decides how often code blocks run.
 */
import { lengthRange } from "./analysis.js";
import { hasKind, type Node } from "./tree.js";

export interface RequiredText {
  readonly text: string;
  /** How many characters of a match come before it. */
  readonly nearest: number;
  readonly farthest: number;
}

/** The nodes that every match passes through, in order. */
function stepsOf(node: Node): Node[] {
  if (node.kind === "sequence") return node.items.flatMap(stepsOf);
  return node.kind === "group" || node.kind === "atomic" ? stepsOf(node.body) : [node];
}

/** The longest, which may be empty. */
export function requiredText(tree: Node): RequiredText {
  let best: RequiredText = { text: "", nearest: 0, farthest: Infinity };
  let current: RequiredText | undefined;
  let [nearest, farthest] = [0, 0];
  for (const step of stepsOf(tree)) {
    // `(*ACCEPT)` makes the rest optional.
    if (hasKind(step, "verb", "recursion")) break;
    if (step.kind === "character" && step.code < 0xd800) {
      current = { nearest, farthest, ...current, text: (current?.text ?? "") + String.fromCharCode(step.code) };
      if (current.text.length > best.text.length) best = current;
    } else if (step.kind !== "code" || step.postponed) {
      current = undefined;
    }
    const [shortest, longest] = lengthRange(step);
    nearest += shortest;
    farthest += longest;
  }
  return best;
}
