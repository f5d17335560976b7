/** The way through the rest of a statement that has an error: to the statements inside it, and to its end. */
import { matchAt } from "../fragment.js";
import { seesEnd } from "../frame.js";
import type { Parser } from "../parser.js";
import type { OpenBlock } from "./brace-notes.js";
import { beginsLine, indentation, lineStart } from "./layout.js";
import type { Damage, Mark, Outline } from "./outline.js";

export type Inner = "statement" | "clause" | "items";

const CLAUSE_OR_CLOSER = /(?:else|elsif|elseif|continue|catch|finally|or|and)\b(?!\s*=>)|[)\]},]/y;
const ELSE = /els(?:e|if)\b(?!\s*=>)/y;
const OPERATOR = /(?:x|eq|ne)\b|[^\w$@%&*({]|&&/y;
const STATEMENT_KEYWORD = /(?:my|our|local|return|sub +\w+|use|package)\b(?!\s*=>)/y;
const IN_LOOP_HEADER = /\bfor(?:each)?\b[^{]*$/;

/** Whether the token at the index rather carries a statement on than starts one. */
export function continuesStatement(text: string, index: number): boolean {
  return (matchAt(CLAUSE_OR_CLOSER, text, index) ?? matchAt(OPERATOR, text, index)) !== null;
}

export class DamagedStatement {
  private readonly text: string;
  /** The indentation from which a line belongs to the block around, if the lines show that. */
  private level: number | undefined;
  private braces = 0;
  /** Round and square ones. */
  private brackets = 0;
  /** Up to here runs a block that the grammar and the indentation agree on. */
  private blockEnd = -1;
  hasStrayBrace = false;
  private previous: Mark | undefined;

  constructor(
    private readonly parser: Parser,
    private readonly block: OpenBlock,
    private readonly damage: Damage,
  ) {
    const text = (this.text = parser.text);
    const own = beginsLine(text, damage.start) ? indentation(text, damage.start) : Infinity;
    this.level = block.inner === undefined ? undefined : Math.min(block.inner, own);
  }

  /**
   * Leaves the parser at what follows the statement in its block, and gives whether there is such a place.
   * `readInner` reads a part of it, and may give a better outline for what follows that.
   */
  pass(first: Outline, readInner: (kind: Inner) => Outline | undefined): boolean {
    const { parser, damage } = this;
    const from = Math.max(damage.start + 1, first.runaway ?? damage.fault);
    let outline = first;
    for (let mark = outline.markFrom(damage.start); mark;) {
      const { index } = mark;
      const depth = this.depthOf(mark);
      parser.position = index;
      const isInBlock = index <= this.blockEnd;
      // A subscript that lacks its brace takes that of the block, so the parser may have come too far.
      const isOpen = index >= from || (depth !== undefined && depth <= this.block.outer);
      if (mark.type === "}" && isOpen && !isInBlock && this.endsBlock(index, depth)) return true;
      const inner = index < from ? undefined : this.innerAt(mark, depth);
      if (inner) {
        if (inner === "statement" && (seesEnd(parser) || (!isInBlock && this.follows(depth)))) return true;
        const better = readInner(inner);
        outline = better ?? outline;
        this.previous = { index, type: inner === "items" && !better ? "item" : ";", starts: undefined };
        mark = outline.markFrom(parser.position);
      } else {
        this.count(mark);
        mark = outline.markFrom(index + 1);
      }
    }
    parser.position = this.text.length;
    return false;
  }

  /** Whether its braces were in pairs. */
  get isBalanced(): boolean {
    return this.braces === 0 && !this.hasStrayBrace;
  }

  /** The indentation of a mark, if that says anything. It does not where a block's lines are not indented. */
  private depthOf({ index, type }: Mark): number | undefined {
    const { text, previous } = this;
    if (this.level === undefined || !beginsLine(text, index)) return undefined;
    const depth = indentation(text, index);
    if (previous?.type !== "{" || type === "}" || depth > this.level) return depth;
    return (this.level = undefined);
  }

  private count(mark: Mark): void {
    const { index, type, closer } = mark;
    if (closer !== undefined && indentation(this.text, closer) === indentation(this.text, index))
      this.blockEnd = Math.max(this.blockEnd, closer);
    if (type === "{") this.braces++;
    else if (type === "}" && this.braces === 0) this.hasStrayBrace = true;
    else if (type === "}") this.braces--;
    else if (type === "(" || type === "[") this.brackets++;
    else if (type === ")" || type === "]") this.brackets = Math.max(0, this.brackets - 1);
    this.previous = mark;
  }

  /** Whether a closing brace is that of the block around. */
  private endsBlock(index: number, depth: number | undefined): boolean {
    const { block, braces, level } = this;
    const isOver = this.previous?.type === ";" && indentation(this.text, this.previous.index) <= (level ?? -1);
    if (block.brace === undefined) return isOver && braces === 0 && depth !== undefined;
    if (level === undefined) return braces === 0;
    if (depth === undefined) return braces === 0 && indentation(this.text, index) < level;
    return depth < level || (braces === 0 && (depth <= block.outer || isOver));
  }

  /** Whether a statement comes after the damaged one, and not inside it. */
  private follows(depth: number | undefined): boolean {
    const { level, text, parser } = this;
    if (depth !== undefined && level !== undefined) return depth <= level;
    return this.braces === 0 && indentation(text, parser.position) <= (level ?? Infinity);
  }

  private innerAt(mark: Mark, depth: number | undefined): Inner | undefined {
    if (this.startsStatement(mark)) return "statement";
    if (this.previous?.type === "}" && mark.index > this.damage.fault && matchAt(ELSE, this.text, mark.index))
      return "clause";
    const isItem = this.previous?.type === "," && depth !== undefined;
    return isItem && !matchAt(CLAUSE_OR_CLOSER, this.text, mark.index) ? "items" : undefined;
  }

  /** Near an error the grammar finds too few statements, and some that are none. */
  private startsStatement({ index, type, starts }: Mark): boolean {
    const { text, previous, damage, braces, brackets } = this;
    if (previous === undefined || matchAt(CLAUSE_OR_CLOSER, text, index)) return false;
    if (previous.type === ";") return !IN_LOOP_HEADER.test(text.slice(lineStart(text, previous.index), previous.index));
    if (continuesStatement(text, index)) return false;
    const isLineHead = beginsLine(text, index);
    const isAligned = isLineHead && indentation(text, index) <= indentation(text, damage.start);
    if (previous.type === "{") return isLineHead || (starts === "statement" && previous.starts !== undefined);
    const isFound = starts === "statement" && (isLineHead || /[a-z]/.test(text[index]));
    if (previous.type === "}" && index !== damage.fault && (isFound || (isAligned && braces === 0))) return true;
    if (!isAligned || type === "{") return false;
    return matchAt(STATEMENT_KEYWORD, text, index) !== null || (index === damage.fault && brackets === 0);
  }
}
