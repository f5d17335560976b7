/**
 * The usual search: a subject of bytes, and a native expression that numbers its groups as perl does. Each call of the
 * native engine has a price, and twice that if it must report more than the end, so this avoids both where it can.
 */
import { firstCharacters, leadingCharacter, lengthRange, startsWith } from "./analysis.js";
import { Match, NO_GROUPS } from "./match.js";
import type { NativeEngine } from "./native.js";
import type { Pattern } from "./pattern.js";
import type { Node } from "./tree.js";

/** Looking for one of these before the native engine does would skip too little text. */
const COMMON_CHARACTER = /[a-z ]/;

export class ByteSearch {
  readonly shortest: number;
  /** That of every match, or -1. */
  private readonly length: number;
  /** Whether a match can start only where the search does. */
  private readonly isAnchored: boolean;
  /** If it is anchored: 1 for each byte that a match may start with. */
  private readonly firstBytes: Uint8Array | undefined;
  /** If it is not: the character that every match starts with, or nothing. */
  private readonly lead: string;
  /** Whether the native engine must report more than where a match ends. */
  private needsDetails: boolean;

  constructor(
    private readonly native: NativeEngine,
    tree: Node,
    readonly quickLength: number,
  ) {
    const [shortest, longest] = lengthRange(tree);
    const lead = leadingCharacter(tree);
    this.shortest = shortest;
    this.length = shortest === longest ? shortest : -1;
    this.isAnchored = startsWith(tree, "start") || startsWith(tree, "position");
    this.firstBytes = this.isAnchored ? firstCharacters(tree) : undefined;
    this.lead = COMMON_CHARACTER.test(lead) ? "" : lead;
    this.needsDetails = native.slots.length > 1 || (shortest === 0 && !this.isAnchored);
  }

  /** Throws what the native engine throws. */
  find(pattern: Pattern, subject: string, from: number): Match | undefined {
    const { firstBytes, lead } = this;
    if (subject.length - from < this.shortest) return undefined;
    if (firstBytes !== undefined && firstBytes[subject.charCodeAt(from)] === 0) return undefined;
    const first = lead === "" ? from : subject.indexOf(lead, from);
    if (first < 0) return undefined;
    const expression = this.native.expressionFor(subject, first);
    expression.lastIndex = first;
    if (this.needsDetails) {
      const found = expression.exec(subject);
      return found === null
        ? undefined
        : new Match(pattern, subject, found.index, expression.lastIndex, found, undefined);
    }
    if (!expression.test(subject)) return undefined;
    const end = expression.lastIndex;
    const start = this.isAnchored ? first : this.length < 0 ? ~first : end - this.length;
    return new Match(pattern, subject, start, end, undefined, NO_GROUPS);
  }

  /** Where the match starts that `find` made from an offset. What is asked once will be asked again. */
  startOfMatch(subject: string, from: number): number {
    const expression = this.native.expressionFor(subject, from);
    this.needsDetails = true;
    expression.lastIndex = from;
    return expression.exec(subject)!.index;
  }
}
