/**
 * A brace too many or too few shows only far from its place, and an error between the two can hide it or feign it.
 * These notes of where braces and indentation disagree tell which it is.
 */
import { matchAt } from "../fragment.js";
import { beginsLine, indentation } from "./layout.js";

export interface OpenBlock {
  /** The index of its brace. The file has none. */
  readonly brace: number | undefined;
  /** The indentation of the line that its closing brace would line up with. */
  readonly outer: number;
  /** That of its statements, if they have lines of their own and are indented. */
  readonly inner: number | undefined;
}

const NEXT_CODE_LINE = /\n[ \t]*[^\s#]/g;

export class BraceNotes {
  /** The opening braces of blocks that were ended by a brace which lines up with one further out. */
  private readonly endedLate: number[] = [];
  /** A closing brace after which the lines go on as if its block did. */
  surplus: number | undefined;
  /** The opening braces of the blocks around a damaged statement whose own braces were not in pairs. */
  private readonly doubted = new Set<number | undefined>();
  /** The opening braces of the blocks that have a statement which lines up with those outside. */
  private readonly left = new Set<number | undefined>();
  private isLost = false;

  constructor(private readonly text: string) {}

  noteEnd({ brace, outer, inner }: OpenBlock, closer: number): void {
    const { text } = this;
    const depth = beginsLine(text, closer) ? indentation(text, closer) : Infinity;
    if (depth < outer) this.endedLate.push(brace!);
    if (inner === undefined || depth < inner) return;
    const following = matchAt(NEXT_CODE_LINE, text, closer);
    if (following && indentation(text, following.index + 1) >= inner) this.surplus ??= closer;
  }

  noteStatement({ brace, outer, inner }: OpenBlock, start: number): void {
    const { text } = this;
    if (brace === undefined && text[start - 1] === "\n") {
      // At the margin it shows that no block was meant to be open.
      this.doubted.delete(undefined);
      this.surplus = undefined;
    } else if (inner !== undefined && indentation(text, start) <= outer) this.left.add(brace);
  }

  doubt(blocks: readonly OpenBlock[]): void {
    for (const { brace } of blocks) if (!this.left.has(brace)) this.doubted.add(brace);
  }

  /** For when code was passed over unseen. */
  doubtAll(): void {
    this.isLost = true;
  }

  /** For a block that is open at the end: the brace that lacks its partner, unless an earlier error may be the cause. */
  takeUnclosed(brace: number): number | undefined {
    const inside = this.endedLate.findIndex((each) => each > brace);
    const [culprit] = inside < 0 ? [brace] : this.endedLate.splice(inside);
    return this.isLost || this.doubted.has(culprit) ? undefined : culprit;
  }

  /** Whether an earlier error may be why a closing brace finds no block. */
  get doubtsSurplus(): boolean {
    return this.isLost || this.doubted.has(undefined);
  }
}
