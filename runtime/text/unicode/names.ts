/** The names of characters, as `\N{...}` takes them. */
import type { Pragmas } from "../../control/hints.js";
import { currentSite } from "../../control/sites.js";
import { upper } from "../../control/upper-layers.js";
import { toText } from "../../values/coerce.js";
import type { Value } from "../../values/value.js";
import { rangeHolding } from "./ranges.js";
import { readNames } from "./table-files.js";
import type { NameTable } from "./table-format.js";

interface Names {
  readonly characters: Map<string, string>;
  readonly names: Map<string, string>;
}

let written: NameTable | undefined;
let table: Names | undefined;

function nameTable(): NameTable {
  return (written ??= readNames());
}

function loadTable(): Names {
  const loaded: Names = { characters: new Map(), names: new Map() };
  for (const [characters, name] of nameTable().names) {
    loaded.characters.set(name, characters);
    if (!loaded.names.has(characters)) loaded.names.set(characters, name);
  }
  return loaded;
}

function numberedName(character: string): string | undefined {
  const code = character.codePointAt(0) ?? 0;
  const prefix = rangeHolding(nameTable().numbered, code)?.[2];
  return prefix && prefix + code.toString(16).toUpperCase();
}

export function characterWithCode(hexadecimal: string): string | undefined {
  const code = Number.parseInt(hexadecimal, 16);
  return code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
}

function withExactName(name: string): string | undefined {
  const [, prefix, code] =
    /^(U\+|(?:CJK \w+|TANGUT) IDEOGRAPH-|(?:NUSHU|KHITAN SMALL SCRIPT) CHARACTER-)([\da-fA-F]+)$/.exec(name) ?? [];
  if (code === undefined) return (table ??= loadTable()).characters.get(name);
  const character = characterWithCode(code);
  return prefix === "U+" || numberedName(character ?? "") === name ? character : undefined;
}

function letterOfScript(script: string, letter: string): string | undefined {
  const size = /[A-Z]/.test(letter) ? "CAPITAL" : "SMALL";
  const [prefix, suffix] = [script.toUpperCase(), `LETTER ${letter.toUpperCase()}`];
  return withExactName(`${prefix} ${size} ${suffix}`) ?? withExactName(`${prefix} ${suffix}`);
}

export function withLooseName(name: string): string | undefined {
  const squeeze = (text: string): string => text.toUpperCase().replaceAll(/[ _]|(?<=\w)-(?=\w)/g, "");
  const wanted = squeeze(name);
  for (const [known, characters] of (table ??= loadTable()).characters)
    if (squeeze(known) === wanted) return characters;
  return undefined;
}

/** `options` are those of the `use charnames` in force, with a space between them. */
export function lookUp(
  name: string,
  options: string | undefined,
  aliasOf: (name: string) => Value,
): string | undefined {
  const alias = aliasOf(`charnames/${name}`);
  if (alias !== undefined) return withExactName(toText(alias));
  const words = (options ?? ":full :short").split(" ");
  const [, script, letter] = /^\s*(.+?)\s*:\s*(.+?)\s*$/.exec(name) ?? [];
  return (
    withExactName(name) ??
    (script === undefined ? undefined : letterOfScript(script, letter)) ??
    words.map((word) => (/^\w/.test(word) ? letterOfScript(word, name) : undefined)).find(Boolean) ??
    (words.includes(":loose") ? withLooseName(name) : undefined)
  );
}

/** Patterns come here, so a bundle has the table only if it calls `linkNames`. */
let linkedLookUp: typeof lookUp = () => upper.lackPart("the names of Unicode's characters", "unicodeNames");

export function linkNames(): void {
  linkedLookUp = lookUp;
}

/** What `\N{name}` stands for, under the `%^H` of the code that it is in. */
export function characterNamed(name: string, hints: Pragmas["hintHash"] = currentSite().hintHash): string | undefined {
  return linkedLookUp(name, hints.get("charnames"), (key) => hints.get(key));
}

export function nameOfCharacter(character: string): string | undefined {
  return numberedName(character) ?? (table ??= loadTable()).names.get(character);
}
