/** The cases of characters under Unicode's rules. */
import type { CaseForm } from "./table-format.js";
import { unicodeTable } from "./tables.js";

/** Outside Latin-1, its first extension, Greek, Cyrillic, punctuation and the main scripts of East Asia. */
const UNSETTLED = /[^\0-\u017f\u0384-\u052f\u2000-\u206f\u3000-\u9fff\uac00-\ud7a3]/;
const BEYOND_LATIN1 = /[^\0-\xff]/;

function byTable(form: CaseForm, text: string): string {
  const table = unicodeTable("cases")[form];
  let changed = "";
  for (const character of text) changed += table[character] ?? character;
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
  return new Set(Object.entries(unicodeTable("cases").fold).flatMap(([character, folded]) => [character, ...folded]));
}
