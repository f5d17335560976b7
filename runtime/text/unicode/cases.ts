/** The cases of characters under Unicode's rules. */
import { readFoldCases, readLowerCases, readTitleCases, readUpperCases } from "./table-files.js";
import type { CaseTable } from "./table-format.js";

/** Outside Latin-1, its first extension, Greek, Cyrillic, punctuation and the main scripts of East Asia. */
const UNSETTLED = /[^\0-\u017f\u0384-\u052f\u2000-\u206f\u3000-\u9fff\uac00-\ud7a3]/;
const BEYOND_LATIN1 = /[^\0-\xff]/;

type Reader = () => CaseTable;

const tables = new Map<Reader, ReadonlyMap<string, string>>();

function decode({ shifts, several }: CaseTable): Map<string, string> {
  const table = new Map<string, string>();
  for (let index = 0, code = 0; index < shifts.length; index += 3) {
    for (let left = shifts[index + 2]; left > 0; left--) {
      code += shifts[index];
      table.set(String.fromCodePoint(code), String.fromCodePoint(code + shifts[index + 1]));
    }
  }
  for (const [character, ...changed] of several.split(" ")) table.set(character, changed.join(""));
  return table;
}

function tableFrom(read: Reader): ReadonlyMap<string, string> {
  let table = tables.get(read);
  if (table === undefined) tables.set(read, (table = decode(read())));
  return table;
}

function byTable(read: Reader, text: string): string {
  const table = tableFrom(read);
  let changed = "";
  for (const character of text) changed += table.get(character) ?? character;
  return changed;
}

// JavaScript's mappings are faster, but those of later versions of Unicode have more characters.

/** Perl does not give a final sigma its own form. */
export function lowerCase(text: string): string {
  return UNSETTLED.test(text) ? byTable(readLowerCases, text) : text.replaceAll("\u03a3", "\u03c3").toLowerCase();
}

export function upperCase(text: string): string {
  return UNSETTLED.test(text) ? byTable(readUpperCases, text) : text.toUpperCase();
}

/** Of one character. */
export function titleCase(character: string): string {
  return character === "\xdf" || BEYOND_LATIN1.test(character)
    ? byTable(readTitleCases, character)
    : character.toUpperCase();
}

/** The same for all texts that differ only in case. */
export function foldCase(text: string): string {
  if (BEYOND_LATIN1.test(text)) return byTable(readFoldCases, text);
  return text.toLowerCase().replaceAll("\xdf", "ss").replaceAll("\xb5", "\u03bc");
}

/** Every character that folds, or that another folds to. */
export function foldingCharacters(): Set<string> {
  return new Set([...tableFrom(readFoldCases)].flatMap(([character, folded]) => [character, ...folded]));
}
