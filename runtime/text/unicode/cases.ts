/** The cases of characters under Unicode's rules. */
import { readCases } from "./table-files.js";
import type { CaseForm } from "./table-format.js";

/** Outside Latin-1, its first extension, Greek, Cyrillic, punctuation and the main scripts of East Asia. */
const UNSETTLED = /[^\0-\u017f\u0384-\u052f\u2000-\u206f\u3000-\u9fff\uac00-\ud7a3]/;
const BEYOND_LATIN1 = /[^\0-\xff]/;

const tables: Partial<Record<CaseForm, ReadonlyMap<string, string>>> = {};

function decode(form: CaseForm): Map<string, string> {
  const { shifts, several } = readCases()[form];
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

function tableFor(form: CaseForm): ReadonlyMap<string, string> {
  return (tables[form] ??= decode(form));
}

function byTable(form: CaseForm, text: string): string {
  const table = tableFor(form);
  let changed = "";
  for (const character of text) changed += table.get(character) ?? character;
  return changed;
}

// JavaScript's mappings are faster, but those of later versions of Unicode have more characters.

/** Perl does not give a final sigma its own form. */
export function lowerCase(text: string): string {
  return UNSETTLED.test(text) ? byTable("lower", text) : text.replaceAll("\u03a3", "\u03c3").toLowerCase();
}

export function upperCase(text: string): string {
  return UNSETTLED.test(text) ? byTable("upper", text) : text.toUpperCase();
}

/** Of one character. */
export function titleCase(character: string): string {
  return character === "\xdf" || BEYOND_LATIN1.test(character) ? byTable("title", character) : character.toUpperCase();
}

/** The same for all texts that differ only in case. */
export function foldCase(text: string): string {
  if (BEYOND_LATIN1.test(text)) return byTable("fold", text);
  return text.toLowerCase().replaceAll("\xdf", "ss").replaceAll("\xb5", "\u03bc");
}

/** Every character that folds, or that another folds to. */
export function foldingCharacters(): Set<string> {
  return new Set([...tableFor("fold")].flatMap(([character, folded]) => [character, ...folded]));
}
