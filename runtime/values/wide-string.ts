/** Strings with perl's utf8 flag. */
import { admitText } from "./code-points.js";
import { RELEASED, Uncounted } from "./counted.js";
import type { PerlString } from "./value.js";

const SURROGATE_PAIR = /[\ud800-\udbff][\udc00-\udfff]/g;
const SURROGATE = /[\ud800-\udfff]/;
const NO_PAIRS: readonly number[] = [];
const ABOVE_LATIN1 = /[\u0100-\uffff]/;

function findPairs(text: string): readonly number[] {
  // Calling the native engine costs more than looking at a few characters.
  let isPlain = text.length <= 8;
  for (let at = 0; isPlain && at < text.length; at++) isPlain = text.charCodeAt(at) < 0xd800;
  if (isPlain || !SURROGATE.test(text)) return NO_PAIRS;
  return Array.from(text.matchAll(SURROGATE_PAIR), (pair) => pair.index);
}

export class WideString extends Uncounted {
  declare readonly text: string;
  /** The UTF-16 offset of each surrogate pair, found on first need. */
  declare private pairOffsets: readonly number[] | undefined;

  constructor(text: string, pairOffsets?: readonly number[]) {
    super();
    this.count = RELEASED;
    this.text = text;
    this.pairOffsets = pairOffsets;
  }

  private get pairs(): readonly number[] {
    return (this.pairOffsets ??= findPairs(this.text));
  }

  /** For a part of `text`, which has no pairs if the whole has none. */
  withPart(part: string): WideString {
    return new WideString(part, this.pairOffsets === NO_PAIRS ? NO_PAIRS : undefined);
  }

  /** In its text, where every stand-in has one. */
  get hasSurrogates(): boolean {
    return this.pairs !== NO_PAIRS;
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

/** Between two offsets in its text. The flag stays. */
export function partOf(string: PerlString, start: number, end: number): PerlString {
  return typeof string === "string" ? string.slice(start, end) : string.withPart(string.text.slice(start, end));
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
