/** Strings with perl's utf8 flag. */
import { admitText } from "./code-points.js";
import { RELEASED, Uncounted } from "./counted.js";
import type { PerlString } from "./value.js";

const SURROGATE_PAIR = /[\ud800-\udbff][\udc00-\udfff]/g;
const ABOVE_LATIN1 = /[\u0100-\uffff]/;

export class WideString extends Uncounted {
  /** The UTF-16 offset of each surrogate pair, found on first need. */
  private pairOffsets: number[] | undefined = undefined;

  constructor(readonly text: string) {
    super();
    this.count = RELEASED;
  }

  private get pairs(): number[] {
    return (this.pairOffsets ??= Array.from(this.text.matchAll(SURROGATE_PAIR), (pair) => pair.index));
  }

  /** In code points. */
  get length(): number {
    return this.text.length - this.pairs.length;
  }

  /** The offset in `text` of the code point with this index. */
  offsetOf(index: number): number {
    return index + this.countPairs(index, 1);
  }

  /** The index of the code point at this offset in `text`. */
  indexAt(offset: number): number {
    return offset - this.countPairs(offset, 0);
  }

  /** How many pairs start before a position that counts each pair as `2 - saving` units. */
  private countPairs(position: number, saving: number): number {
    const pairs = this.pairs;
    let low = 0;
    let high = pairs.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (pairs[middle] - middle * saving < position) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** A string with the utf8 flag, from a literal or other text that was no Perl string before. */
export function wide(text: string): WideString {
  return new WideString(admitText(text));
}

export function withFlag(text: string, flagged: boolean): PerlString {
  return flagged ? new WideString(text) : text;
}

export function textOf(string: PerlString): string {
  return typeof string === "string" ? string : string.text;
}

export function hasWideCharacter(text: string): boolean {
  return ABOVE_LATIN1.test(text);
}

/** Any JavaScript string as a Perl one, flagged only if it must be. */
export function fromText(text: string): PerlString {
  return withFlag(text, hasWideCharacter(text));
}

export function joinStrings(left: PerlString, right: PerlString): PerlString {
  if (typeof left === "string" && typeof right === "string") return left + right;
  return new WideString(textOf(left) + textOf(right));
}
