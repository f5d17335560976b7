/** Matching without regard to case, turned into sets and alternatives. */
import { foldCase, foldingCharacters } from "../text/unicode/cases.js";
import { CharacterSet, LAST_CODE, setOfCodes, union } from "./character-set.js";
import { alternation, sequence, type Folding, type Node } from "./tree.js";

/** The characters above 255 that fold together with one below, and what they fold to. */
const KIN_OF_LATIN1: ReadonlyMap<number, string> = new Map([
  [0x178, "\xff"],
  [0x17f, "s"],
  [0x39c, "\u03bc"],
  [0x3bc, "\u03bc"],
  [0x1e9e, "ss"],
  [0x212a, "k"],
  [0x212b, "\xe5"],
]);

export function foldCode(code: number, folding: Folding): string {
  if (code < 128) return String.fromCharCode(code >= 65 && code <= 90 ? code + 32 : code);
  if (folding === "ascii" || (folding === "locale" && code < 256)) return String.fromCodePoint(code);
  const folded = KIN_OF_LATIN1.get(code) ?? foldCase(String.fromCodePoint(code));
  if (folding === "locale") return /[\0-\xff]/.test(folded) ? String.fromCodePoint(code) : folded;
  if (folding === "unicode" || !/[a-z]/.test(folded)) return folded;
  if (folded === "ss") return "\u017f\u017f";
  return folded === "st" ? "\ufb06" : String.fromCodePoint(code);
}

const tables = new Map<string, Map<string, number[]>>();

/** The characters that have each fold. For a subject of bytes, only folds that a byte can have. */
function foldTable(folding: Folding, wide: boolean): Map<string, number[]> {
  const key = `${folding} ${wide}`;
  let table = tables.get(key);
  if (table === undefined) {
    tables.set(key, (table = new Map()));
    const codes =
      wide && folding !== "ascii"
        ? Array.from(foldingCharacters(), (character) => character.codePointAt(0)!)
        : [...Array(256).keys(), ...KIN_OF_LATIN1.keys()];
    for (const code of codes) {
      const folded = foldCode(code, folding);
      table.set(folded, [...(table.get(folded) ?? []), code]);
    }
  }
  return table;
}

/** The set, and every character that folds as one of its members does. */
export function caseClosure(set: CharacterSet, folding: Folding, wide: boolean): CharacterSet {
  const added: number[] = [];
  if (folding === "ascii") {
    const { table } = set;
    for (let code = 65; code <= 90; code++) if (table[code] !== table[code + 32]) added.push(code, code + 32);
  } else {
    for (const codes of foldTable(folding, wide).values()) {
      if (codes.length > 1 && codes.some((code) => set.has(code))) added.push(...codes);
    }
  }
  return added.length === 0 ? set : union([set, setOfCodes(added)]);
}

export function foldsToSeveral(code: number, folding: Folding): boolean {
  return code > 127 && code <= LAST_CODE && Array.from(foldCode(code, folding)).length > 1;
}

/** By the code of the small letter. */
const eitherCase: (Node | undefined)[] = [];

function foldedAscii(code: number): Node {
  const small = code | 32;
  if (code > 127 || small < 97 || small > 122) return { kind: "character", code };
  return (eitherCase[small] ??= { kind: "set", set: setOfCodes([small - 32, small]) });
}

/** Overlapping folds, as in `sss`, multiply the alternatives: a longer stretch of them is cut into pieces. */
const LONGEST_OVERLAP = 10;

/** Matches a run of literal characters, where one character may stand for several, as `ß` does for `ss`. */
export function foldedRun(codes: readonly number[], folding: Folding, wide: boolean): Node {
  if (folding === "ascii") return sequence(codes.map(foldedAscii));
  const table = foldTable(folding, wide);
  const folded = codes.flatMap((code) => Array.from(foldCode(code, folding)));
  const ownersOf = (from: number, length: number): number[] | undefined =>
    from + length > folded.length ? undefined : table.get(folded.slice(from, from + length).join(""));
  const stretch = (from: number, to: number): Node => {
    const choices: Node[] = [];
    for (let length = 1; length <= 3 && from + length <= to; length++) {
      const owners = ownersOf(from, length) ?? (length === 1 ? [folded[from].codePointAt(0)!] : []);
      if (owners.length === 0) continue;
      const first: Node =
        owners.length === 1 ? { kind: "character", code: owners[0] } : { kind: "set", set: setOfCodes(owners) };
      choices.push(from + length === to ? first : sequence([first, stretch(from + length, to)]));
    }
    return alternation(choices);
  };
  const items: Node[] = [];
  for (let from = 0, to = 1; from < folded.length; from = to++) {
    for (let at = from; at < to && to - from < LONGEST_OVERLAP; at++) {
      for (const length of [2, 3]) if (ownersOf(at, length) !== undefined) to = Math.max(to, at + length);
    }
    items.push(stretch(from, to));
  }
  return sequence(items);
}
