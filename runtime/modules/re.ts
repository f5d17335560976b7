/** The `re` pragma, and the functions of its package that perl always has. */
import { fail, failUnsupported, warn } from "../control/errors.js";
import { compiling, HINT_LOCALIZE_HASH } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { state } from "../control/state.js";
import { CHARSETS, FLAG_BITS, HINT_RE_EVAL, HINT_RE_FLAGS, HINT_RE_TAINT } from "../regex/pragma.js";
import { regexpIn } from "../regex/qr.js";
import { captureNames, namedCapture } from "../regex/variables.js";
import { glob } from "../symbols/glob.js";
import type { PerlArray } from "../values/array.js";
import { isTrue, toInteger, toText } from "../values/coerce.js";
import { LIST, type Result, type Want } from "../values/value.js";
import type { ModuleDefinition } from "./definition.js";
import { hintHash } from "./hint-hash.js";

const HINTS: ReadonlyMap<string, number> = new Map([
  ["eval", HINT_RE_EVAL],
  ["taint", HINT_RE_TAINT],
]);

const FUNCTIONS: readonly string[] = ["is_regexp", "regexp_pattern", "regname", "regnames", "regnames_count"];

function switchHint(bit: number, on: boolean): void {
  compiling.hints = on ? compiling.hints | bit : compiling.hints & ~bit;
}

function setFlags(letters: string, on: boolean): void {
  const hints = hintHash();
  for (const flag of letters.match(/aa|xx|./gs) ?? []) {
    const charset = CHARSETS.findIndex((name) => name === flag);
    if (charset >= 0) {
      if (on) hints.set("reflags_charset", charset);
      else if (toText(hints.get("reflags_charset")) === String(charset)) hints.delete("reflags_charset");
    } else if (FLAG_BITS.includes(flag)) {
      const bits = (flag === "xx" || (flag === "x" && !on) ? 3 : 1) << FLAG_BITS.indexOf(flag);
      const old = toInteger(hints.get("reflags"));
      hints.set("reflags", on ? old | bits : old & ~bits);
    } else {
      warn(`Unknown regular expression flag "${flag}"`);
      break;
    }
  }
  switchHint(HINT_LOCALIZE_HASH, true);
  switchHint(HINT_RE_FLAGS, isTrue(hints.get("reflags")) || hints.has("reflags_charset"));
}

function apply(args: PerlArray, on: boolean): Result {
  for (const name of args.values(1).map((value) => toText(value))) {
    const hint = HINTS.get(name);
    if (hint !== undefined) switchHint(hint, on);
    else if (name.startsWith("/")) setFlags(name.slice(1), on);
    else if (FUNCTIONS.includes(name)) glob(`${currentSite().package}::${name}`).assign(glob(`re::${name}`).code);
    else if (/^(?:debug|debugcolor|regmust|optimization)$/i.test(name)) failUnsupported(`use re '${name}'`);
    // `strict` only refuses or warns of more patterns, and changes the meaning of none.
    else if (name !== "strict") warn(`Unknown "re" subpragma '${name}' (known ones are: 'eval', 'taint')`);
  }
  return [];
}

export const reModule: ModuleDefinition = {
  version: "0.43",
  subs: { import: (args) => apply(args, true), unimport: (args) => apply(args, false) },
};

function regexpPattern(args: PerlArray, want: Want): Result {
  if (args.length !== 1) fail("Usage: re::regexp_pattern(sv)");
  const compiled = regexpIn(args.get(0))?.pattern.compiled;
  if (want !== LIST) return compiled?.string ?? false;
  return compiled === undefined ? [] : [compiled.source, compiled.flags];
}

export const reCoreModule: ModuleDefinition = {
  subs: {
    is_regexp: ["$", (args) => regexpIn(args.get(0)) !== undefined],
    regexp_pattern: ["$", regexpPattern],
    regname: [";$$", (args) => namedCapture(toText(args.get(0)), isTrue(args.get(1)))],
    regnames: [";$", (args) => captureNames(isTrue(args.get(0)))],
    regnames_count: ["", () => state.match?.pattern.compiled.names.size || undefined],
  },
};
