/** Sets of characters, which both engines can use: one asks for members, the other for the source of a native class. */
import { gapsIn, rangeHolding, tidied, type Range } from "../text/unicode/ranges.js";
import { refuseRounded } from "../values/code-points.js";

export const LAST_CODE = 0x10ffff;

const HEXADECIMAL = "0123456789abcdef";

/** For a native pattern; above 255 it needs the `u` flag. */
export function escapeCode(code: number): string {
  if (code > 255) return `\\u{${code.toString(16)}}`;
  const isLetter = (code | 32) >= 97 && (code | 32) <= 122;
  return isLetter ? String.fromCharCode(code) : `\\x${HEXADECIMAL[code >> 4]}${HEXADECIMAL[code & 15]}`;
}

function rangeSource([first, last]: Range): string {
  return first === last ? escapeCode(first) : `${escapeCode(first)}-${escapeCode(Math.min(last, LAST_CODE))}`;
}

export function tableOf(ranges: readonly Range[]): Uint8Array {
  const table = new Uint8Array(256);
  for (const range of ranges) table.fill(1, range[0], range[1] + 1);
  return table;
}

/** Four bytes at a time. */
function combineTables(sets: readonly CharacterSet[], flip: number): Uint8Array {
  const words = new Int32Array(64);
  for (const { table } of sets) {
    const other = new Int32Array(table.buffer);
    for (let index = 0; index < 64; index++) words[index] |= other[index] ^ flip;
  }
  return new Uint8Array(words.buffer);
}

/** Most subjects are bytes, so the members below 256 can be had without listing the rest. */
export class CharacterSet {
  private knownRanges: readonly Range[] | undefined = undefined;
  private knownTable: Uint8Array | undefined = undefined;
  private knownByteSource: string | undefined = undefined;
  private knownWideSource: string | undefined = undefined;
  private opposite: CharacterSet | undefined = undefined;

  constructor(
    private readonly list: () => readonly Range[],
    private readonly tabulate: () => Uint8Array,
  ) {}

  /** A tidy list. */
  get ranges(): readonly Range[] {
    return (this.knownRanges ??= this.list());
  }

  /** 1 for each member below 256. */
  get table(): Uint8Array {
    return (this.knownTable ??= this.tabulate());
  }

  has(code: number): boolean {
    if (code < 256) return this.table[code] === 1;
    const range = rangeHolding(this.ranges, code);
    if (code > LAST_CODE && range?.includes(code)) refuseRounded(code, "a pattern");
    return range !== undefined;
  }

  /** A native atom, for a subject of bytes. */
  get byteSource(): string {
    if (this.knownByteSource !== undefined) return this.knownByteSource;
    const table = this.table;
    let members = "";
    for (let first = table.indexOf(1); first >= 0;) {
      const after = table.indexOf(0, first);
      // No byte string has characters above 255, and a class that is open at the top takes fewer comparisons.
      members += after < 0 ? `${escapeCode(first)}-\\uffff` : rangeSource([first, after - 1]);
      first = after < 0 ? -1 : table.indexOf(1, after);
    }
    return (this.knownByteSource = `[${members}]`);
  }

  /** A native atom, under the `u` flag. */
  get wideSource(): string {
    return (this.knownWideSource ??= `[${this.ranges
      .filter(([first]) => first <= LAST_CODE)
      .map(rangeSource)
      .join("")}]`);
  }

  get complement(): CharacterSet {
    if (this.opposite === undefined) {
      this.opposite = new CharacterSet(
        () => gapsIn(this.ranges),
        () => combineTables([this], 0x01010101),
      );
      this.opposite.opposite = this;
    }
    return this.opposite;
  }
}

export function setOfRanges(ranges: readonly Range[]): CharacterSet {
  return new CharacterSet(
    () => tidied(ranges),
    () => tableOf(ranges),
  );
}

export function setOfCodes(codes: readonly number[]): CharacterSet {
  return setOfRanges(codes.map((code) => [code, code]));
}

export function union(sets: readonly CharacterSet[]): CharacterSet {
  if (sets.length === 1) return sets[0];
  return new CharacterSet(
    () => tidied(sets.flatMap((set) => set.ranges)),
    () => combineTables(sets, 0),
  );
}

export function intersection(left: CharacterSet, right: CharacterSet): CharacterSet {
  return union([left.complement, right.complement]).complement;
}

export const ANYTHING = setOfRanges([[0, Infinity]]);
export const NOTHING = setOfRanges([]);
export const NOT_NEWLINE = setOfCodes([10]).complement;
