/** `Encode::Alias`: the names that a program gives to encodings, and the encodings that are written in Perl. */
import { call } from "../../control/call.js";
import { requireModule } from "../../units/require.js";
import { matches } from "../../regex/operators.js";
import { Regexp } from "../../regex/qr.js";
import { glob } from "../../symbols/glob.js";
import { evalString } from "../../units/eval-string.js";
import type { PerlArray } from "../../values/array.js";
import { Code } from "../../values/code.js";
import { toText } from "../../values/coerce.js";
import type { Value } from "../../values/value.js";
import { fromText } from "../../values/wide-string.js";

/** Patterns, subs or names, each followed by what it stands for. The latest comes first. */
function rules(): PerlArray {
  return glob("Encode::Alias::Alias").array;
}

export function defineAlias(args: PerlArray): Value[] {
  const values = args.values();
  for (let index = 0; index < values.length; index += 2) rules().unshift(values[index], values[index + 1]);
  return [];
}

/** What each rule that applies makes of a name: another name, or an encoding. */
export function findByAlias(name: string, find: (meant: Value) => Value): Value {
  const all = rules().values();
  for (let index = 0; index < all.length; index += 2) {
    const meant = applyRule(all[index], all[index + 1], name);
    const found = meant === undefined || toText(meant) === name ? undefined : find(meant);
    if (found !== undefined) return found;
  }
  return undefined;
}

function applyRule(rule: Value, meaning: Value, name: string): Value {
  if (rule instanceof Code) return call(rule, name);
  if (!(rule instanceof Regexp)) return toText(rule).toLowerCase() === name.toLowerCase() ? meaning : undefined;
  // The meaning is Perl source, which may use the captures.
  return matches(fromText(name), rule.pattern) ? evalString(meaning, {}) : undefined;
}

const WRITTEN_IN_PERL: readonly (readonly [names: RegExp, module: string])[] = [
  [/^mime-(?:header|b|q)$/i, "Encode::MIME::Header"],
  [/^utf-7$/i, "Encode::Unicode::UTF7"],
  [/^gsm0338$/i, "Encode::GSM0338"],
  [/^(?:iso-2022-jp(?:-1)?|7bit-jis)$/i, "Encode::JP::JIS7"],
];

/** Loads the installed module that defines this encoding. False if none does. */
export function loadEncodingModule(name: string): boolean {
  const found = WRITTEN_IN_PERL.find(([names]) => names.test(name));
  if (found !== undefined) requireModule(found[1]);
  return found !== undefined;
}
