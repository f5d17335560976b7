/** `charnames`. */
import { failUnsupported, warn } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { characterWithCode, lookUp, nameOfCharacter } from "../text/unicode/names.js";
import { toText } from "../values/coerce.js";
import { PerlHash } from "../values/hash.js";
import type { Value } from "../values/value.js";
import { fromText, wide } from "../values/wide-string.js";
import type { ModuleDefinition } from "./definition.js";
import { setHint } from "./hint-hash.js";

function namedAtRunTime(name: Value): string | undefined {
  const hints = currentSite().hintHash;
  return lookUp(toText(name), hints.get("charnames") ?? ":full", (key) => hints.get(key));
}

function nameOfCode(given: Value): Value {
  const text = toText(given);
  const hexadecimal = /^[1-9]\d*$/.test(text) ? Number(text).toString(16) : /^(?:U\+|0x)?([\da-f]+)$/i.exec(text)?.[1];
  if (hexadecimal === undefined) warn(fromText(`unexpected arg "${text}" to charnames::viacode()`));
  const character = hexadecimal === undefined ? undefined : characterWithCode(hexadecimal);
  return character && nameOfCharacter(character);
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
