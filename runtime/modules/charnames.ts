/** `charnames`, and the names in `\N{...}`. */
import { failUnsupported, warn } from "../control/errors.js";
import type { Pragmas } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { rangeHolding } from "../text/unicode/ranges.js";
import { unicodeTable } from "../text/unicode/tables.js";
import { toText } from "../values/coerce.js";
import { PerlHash } from "../values/hash.js";
import type { Value } from "../values/value.js";
import { fromText, wide } from "../values/wide-string.js";
import { type ModuleDefinition } from "./definition.js";
import { setHint } from "./hint-hash.js";

interface Names {
  readonly characters: Map<string, string>;
  readonly names: Map<string, string>;
}

let table: Names | undefined;

function loadTable(): Names {
  const loaded: Names = { characters: new Map(), names: new Map() };
  for (const [characters, name] of unicodeTable("names").names) {
    loaded.characters.set(name, characters);
    if (!loaded.names.has(characters)) loaded.names.set(characters, name);
  }
  return loaded;
}

function numberedName(character: string): string | undefined {
  const code = character.codePointAt(0) ?? 0;
  const prefix = rangeHolding(unicodeTable("names").numbered, code)?.[2];
  return prefix && prefix + code.toString(16).toUpperCase();
}

function characterWithCode(hexadecimal: string): string | undefined {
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
function lookUp(name: string, options: string | undefined, aliasOf: (name: string) => Value): string | undefined {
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

/** What `\N{name}` stands for, under the `%^H` of the code that it is in. */
export function characterNamed(name: string, hints: Pragmas["hintHash"] = currentSite().hintHash): string | undefined {
  return lookUp(name, hints.get("charnames"), (key) => hints.get(key));
}

function namedAtRunTime(name: Value): string | undefined {
  const hints = currentSite().hintHash;
  return lookUp(toText(name), hints.get("charnames") ?? ":full", (key) => hints.get(key));
}

function nameOfCode(given: Value): Value {
  const text = toText(given);
  const hexadecimal = /^[1-9]\d*$/.test(text) ? Number(text).toString(16) : /^(?:U\+|0x)?([\da-f]+)$/i.exec(text)?.[1];
  if (hexadecimal === undefined) warn(fromText(`unexpected arg "${text}" to charnames::viacode()`));
  const character = hexadecimal === undefined ? undefined : characterWithCode(hexadecimal);
  return character && (numberedName(character) ?? (table ??= loadTable()).names.get(character));
}

function importNames(options: Value[]): Value[] {
  const words: string[] = [];
  for (let index = 0; index < options.length; index++) {
    const word = toText(options[index]);
    if (word !== ":alias") {
      if (/^:(?!full$|short$|loose$)/.test(word)) warn(fromText(`unsupported special '${word}' in charnames`));
      words.push(word);
      continue;
    }
    const aliases = options[++index];
    if (!(aliases instanceof PerlHash)) failUnsupported("charnames' :alias with anything but a hash");
    for (const alias of aliases.keys()) {
      const meaning = toText(aliases.get(alias));
      setHint(`charnames/${toText(alias)}`, /^\d+$/.test(meaning) ? `U+${Number(meaning).toString(16)}` : meaning);
    }
  }
  setHint("charnames", words.join(" "));
  return [];
}

export const charnamesModule: ModuleDefinition = {
  version: "1.50",
  subs: {
    import: (args) => importNames(args.values(1)),
    viacode: (args) => nameOfCode(args.get(0)),
    vianame: (args) => {
      const found = namedAtRunTime(args.get(0));
      if (found === undefined || Array.from(found).length > 1) return undefined;
      return toText(args.get(0)).startsWith("U+") ? wide(found) : found.codePointAt(0);
    },
    string_vianame: (args) => {
      const found = namedAtRunTime(args.get(0));
      return found && wide(found);
    },
  },
};
