/** Sets of characters, which both engines can use: one asks for members, the other for the source of a native class. */
import { refuseRounded } from "../values/code-points.js";

export const LAST_CODE = 0x10ffff;
/** A code point beyond Unicode has the properties of one such as this. */
const UNASSIGNED = 0x50000;

export type Range = readonly [first: number, last: number];

const HEXADECIMAL = "0123456789abcdef";

/** For a native pattern; above 255 it needs the `u` flag. */
export function escapeCode(code: number): string {
  if (code > 255) return `\\u{${code.toString(16)}}`;
  const isLetter = (code | 32) >= 97 && (code | 32) <= 122;
  return isLetter ? String.fromCharCode(code) : `\\x${HEXADECIMAL[code >> 4]}${HEXADECIMAL[code & 15]}`;
}

function rangeSource([first, last]: Range): string {
  return first === last ? escapeCode(first) : `${escapeCode(first)}-${escapeCode(last)}`;
}

/** What stands between the brackets of a native class, or a whole atom where no one class will do. */
type NativeForm = { readonly members: string } | { readonly atom: string };

function tableOf(has: (code: number) => boolean): Uint8Array {
  const table = new Uint8Array(256);
  for (let code = 0; code < 256; code++) if (has(code)) table[code] = 1;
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

export class CharacterSet {
  private knownTable: Uint8Array | undefined = undefined;
  private knownByteSource: string | undefined = undefined;
  private opposite: CharacterSet | undefined = undefined;

  constructor(
    readonly has: (code: number) => boolean,
    readonly form: () => NativeForm,
    private readonly tabulate: () => Uint8Array = () => tableOf(has),
  ) {}

  /** 1 for each member below 256. */
  get table(): Uint8Array {
    return (this.knownTable ??= this.tabulate());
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
    const form = this.form();
    return "members" in form ? `[${form.members}]` : form.atom;
  }

  get complement(): CharacterSet {
    if (this.opposite === undefined) {
      this.opposite = new CharacterSet(
        (code) => !this.has(code),
        () => {
          const form = this.form();
          return { atom: "members" in form ? `[^${form.members}]` : `(?:(?!${form.atom})[^])` };
        },
        () => combineTables([this], 0x01010101),
      );
      this.opposite.opposite = this;
    }
    return this.opposite;
  }
}

export function setOfRanges(ranges: readonly Range[]): CharacterSet {
  const inUnicode = ranges.filter(([first]) => first <= LAST_CODE);
  return new CharacterSet(
    (code) => {
      for (const range of ranges) {
        if (code === range[0] || code === range[1]) refuseRounded(code, "a pattern");
        if (code >= range[0] && code <= range[1]) return true;
      }
      return false;
    },
    () => ({ members: inUnicode.map(([first, last]) => rangeSource([first, Math.min(last, LAST_CODE)])).join("") }),
    () => {
      const table = new Uint8Array(256);
      for (const range of inUnicode) table.fill(1, range[0], range[1] + 1);
      return table;
    },
  );
}

export function setOfCodes(codes: readonly number[]): CharacterSet {
  return setOfRanges(codes.map((code) => [code, code]));
}

/** From the members of a native class under the `u` flag. */
export function nativeSet(members: string): CharacterSet {
  let test: RegExp | undefined;
  return new CharacterSet(
    (code) =>
      (test ??= new RegExp(`[${members}]`, "u")).test(String.fromCodePoint(code > LAST_CODE ? UNASSIGNED : code)),
    () => ({ members }),
  );
}

export function union(sets: readonly CharacterSet[]): CharacterSet {
  if (sets.length === 1) return sets[0];
  return new CharacterSet(
    (code) => sets.some((set) => (code < 256 ? set.table[code] === 1 : set.has(code))),
    () => {
      const forms = sets.map((set) => set.form());
      const members = forms.map((form) => ("members" in form ? form.members : "")).join("");
      const atoms = forms.flatMap((form) => ("atom" in form ? [form.atom] : []));
      // The lookahead keeps a character that is in two of the sets from being tried twice.
      return atoms.length === 0 ? { members } : { atom: `(?:(?=[${members}]|${atoms.join("|")})[^])` };
    },
    () => combineTables(sets, 0),
  );
}

export function intersection(left: CharacterSet, right: CharacterSet): CharacterSet {
  return new CharacterSet(
    (code) => left.has(code) && right.has(code),
    () => ({ atom: `(?:(?=${left.wideSource})${right.wideSource})` }),
  );
}

export const ANYTHING = setOfRanges([[0, Infinity]]);
export const NOTHING = setOfRanges([]);
export const NOT_NEWLINE = setOfCodes([10]).complement;
