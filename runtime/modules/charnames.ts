/** `charnames`. Most names come from perl's `unicore/Name.pl`, where `@INC` has it; a few need no table. */
import { existsSync, readFileSync } from "node:fs";
import { failUnsupported, warn } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { glob } from "../symbols/glob.js";
import { toText } from "../values/coerce.js";
import { PerlHash } from "../values/hash.js";
import type { Value } from "../values/value.js";
import { fromText, wide } from "../values/wide-string.js";
import { textArguments, type ModuleDefinition } from "./definition.js";
import { hintHash, setHint } from "./hint-hash.js";

const COMMON_NAMES = `0 NULL,0 NUL,7 ALERT,7 BEL,8 BACKSPACE,9 CHARACTER TABULATION,9 TAB,A LINE FEED,A LF,C FORM FEED,C FF,
D CARRIAGE RETURN,D CR,1B ESCAPE,1B ESC,20 SPACE,7F DELETE,7F DEL,85 NEXT LINE,85 NEL,A0 NO-BREAK SPACE,A0 NBSP,
200B ZERO WIDTH SPACE,200C ZERO WIDTH NON-JOINER,200C ZWNJ,200D ZERO WIDTH JOINER,200D ZWJ,
FEFF ZERO WIDTH NO-BREAK SPACE,FEFF BYTE ORDER MARK,FEFF BOM,FFFD REPLACEMENT CHARACTER`;

const HANGUL_FIRST = 0xac00;
const HANGUL_LEADS = "G GG N D DD R M B BB S SS  J JJ C K T P H".split(" ");
const HANGUL_VOWELS = "A AE YA YAE EO E YEO YE O WA WAE OE YO U WEO WE WI YU EU YI I".split(" ");
const HANGUL_TAILS = " G GG GS N NJ NH D L LG LM LB LS LT LP LH M B BS S SS NG J C K T P H".split(" ");

interface NameTable {
  readonly characters: Map<string, string>;
  readonly names: Map<string, string>;
  readonly isComplete: boolean;
}

let table: NameTable | undefined;

function loadTable(): NameTable {
  const path = textArguments(glob("main::INC").array)
    .map((directory) => `${directory}/unicore/Name.pl`)
    .find((candidate) => existsSync(candidate));
  const loaded: NameTable = { characters: new Map(), names: new Map(), isComplete: path !== undefined };
  const add = (characters: string, name: string): void => {
    loaded.characters.set(name, characters);
    // The best name of a character comes first.
    if (!loaded.names.has(characters)) loaded.names.set(characters, name);
  };
  const entries =
    path === undefined
      ? COMMON_NAMES.matchAll(/(\w+) ([^,]+)/g)
      : readFileSync(path, "latin1").matchAll(/^([\dA-F]{5}(?: [\dA-F]{5})*)\n(.+)$/gm);
  for (const [, codes, name] of entries) {
    add(String.fromCodePoint(...codes.split(" ").map((code) => Number.parseInt(code, 16))), name);
  }
  let code = HANGUL_FIRST;
  for (const lead of HANGUL_LEADS) {
    for (const vowel of HANGUL_VOWELS) {
      for (const tail of HANGUL_TAILS) add(String.fromCharCode(code++), `HANGUL SYLLABLE ${lead}${vowel}${tail}`);
    }
  }
  return loaded;
}

function ideographName(character: string): string | undefined {
  const code = character.codePointAt(0) ?? 0;
  if (!/\p{Unified_Ideograph}/u.test(character) || (code >= 0xf900 && code <= 0xfaff)) return undefined;
  return `CJK UNIFIED IDEOGRAPH-${code.toString(16).toUpperCase()}`;
}

function characterWithCode(hexadecimal: string): string | undefined {
  const code = Number.parseInt(hexadecimal, 16);
  return code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
}

function withExactName(name: string): string | undefined {
  const [, prefix, code] = /^(U\+|CJK UNIFIED IDEOGRAPH-)([\da-fA-F]+)$/.exec(name) ?? [];
  if (code === undefined) return (table ??= loadTable()).characters.get(name);
  const character = characterWithCode(code);
  return prefix === "U+" || ideographName(character ?? "") === name ? character : undefined;
}

function letterOfScript(script: string, letter: string): string | undefined {
  const size = /[A-Z]/.test(letter) ? "CAPITAL" : "SMALL";
  const [prefix, suffix] = [script.toUpperCase(), `LETTER ${letter.toUpperCase()}`];
  return withExactName(`${prefix} ${size} ${suffix}`) ?? withExactName(`${prefix} ${suffix}`);
}

function withLooseName(name: string): string | undefined {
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

/** What `\N{name}` stands for in the code being compiled. */
export function characterNamed(name: string): string | undefined {
  const options = hintHash().get("charnames");
  return lookUp(name, options === undefined ? undefined : toText(options), (key) => hintHash().get(key));
}

/** Without perl's table, "no such name" would be a guess. */
function orUnknown<Found>(found: Found | undefined): Found | undefined {
  if (found !== undefined || table?.isComplete !== false) return found;
  return failUnsupported("Looking up this character name without perl's unicore/Name.pl in @INC");
}

function namedAtRunTime(name: Value): string | undefined {
  const hints = currentSite().hintHash;
  return orUnknown(lookUp(toText(name), hints.get("charnames") ?? ":full", (key) => hints.get(key)));
}

function nameOfCode(given: Value): Value {
  const text = toText(given);
  const hexadecimal = /^[1-9]\d*$/.test(text) ? Number(text).toString(16) : /^(?:U\+|0x)?([\da-f]+)$/i.exec(text)?.[1];
  if (hexadecimal === undefined) warn(fromText(`unexpected arg "${text}" to charnames::viacode()`));
  const character = hexadecimal === undefined ? undefined : characterWithCode(hexadecimal);
  return character && orUnknown(ideographName(character) ?? (table ??= loadTable()).names.get(character));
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
