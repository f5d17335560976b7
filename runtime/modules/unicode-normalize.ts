/** The C half of Unicode::Normalize. JavaScript has the four forms, and the rest is worked out from how they behave. */
import { category } from "../regex/named-sets.js";
import { characterOf } from "../text/characters.js";
import { valueAt } from "../text/unicode/tables.js";
import type { PerlArray } from "../values/array.js";
import type { Body } from "../values/code.js";
import { isTrue, toInteger, toText } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import { WideString } from "../values/wide-string.js";
import type { ModuleDefinition } from "./definition.js";

function combiningClass(character: string): number {
  return character < "\u0300" ? 0 : Number(valueAt("ccc", character.codePointAt(0)!));
}

let assignedRuns: RegExp | undefined;

/** A character's forms never change once it exists, but JavaScript knows characters that perl does not. */
function normalize(text: string, form: string): string {
  const normal = text.normalize(form);
  if (normal === text || !/[^\0-\u052f\u1e00-\u206f]/.test(text)) return normal;
  assignedRuns ??= new RegExp(`${category("cn").complement.wideSource}+`, "gu");
  return text.replace(assignedRuns, (run) => run.normalize(form));
}

function decompose(text: string, form: "NFD" | "NFKD"): string {
  return Array.from(text, (character) => normalize(character, form)).join("");
}

function reorder(text: string): string {
  const runs: string[][] = [[]];
  for (const character of text) {
    if (combiningClass(character) === 0) runs.push([character]);
    else runs.at(-1)!.push(character);
  }
  return runs
    .flatMap((run) => run.toSorted((first, second) => combiningClass(first) - combiningClass(second)))
    .join("");
}

function isSingle(text: string): boolean {
  return [...text].length === 1;
}

function compose(text: string, onlyContiguous: boolean): string {
  const output: string[] = [];
  let starter = -1;
  for (const character of text) {
    const rank = combiningClass(character);
    const isAdjacent = starter === output.length - 1;
    if (starter >= 0 && (isAdjacent || (!onlyContiguous && combiningClass(output.at(-1)!) < rank))) {
      const joined = normalize(output[starter] + character, "NFC");
      if (isSingle(joined)) {
        output[starter] = joined;
        continue;
      }
    }
    if (rank === 0) starter = output.length;
    output.push(character);
  }
  return output.join("");
}

function isSingleton(character: string): boolean {
  return normalize(character, "NFC") !== character && isSingle(normalize(character, "NFC"));
}

function hasNonStarterDecomposition(character: string): boolean {
  const parts = [...normalize(character, "NFD")];
  return parts.length > 1 && combiningClass(parts[0]) !== 0;
}

const LAST_DECOMPOSABLE = 0x2fa1d;
let composites: Map<string, number> | undefined;

function compositeTable(): Map<string, number> {
  if (composites !== undefined) return composites;
  composites = new Map();
  for (let code = 0xc0; code <= LAST_DECOMPOSABLE; code++) {
    const character = characterOf(code);
    const parts = normalize(character, "NFD");
    if (parts === character || isSingleton(character)) continue;
    composites.set(parts, code);
  }
  return composites;
}

function isSecond(character: string): boolean {
  return valueAt("nfcqc", character.codePointAt(0)!) === "m";
}

/** `undefined` is "maybe". */
function quickCheck(text: string, form: "NFC" | "NFKC"): Value {
  const characters = [...text];
  if (reorder(text) !== text || characters.some((character) => normalize(character, form) !== character)) return false;
  return characters.some(isSecond) ? undefined : true;
}

function isFastDecomposed(text: string): boolean {
  return decompose(text, "NFD") === normalize(text, "NFD");
}

function checkContiguous(text: string): Value {
  const characters = [...text];
  if (!isFastDecomposed(text) || characters.some((character) => normalize(character, "NFC") !== character))
    return false;
  return characters.some(isSecond) ? undefined : true;
}

function splitOnLastStarter(args: PerlArray): Value[] {
  const characters = [...toText(args.get(0))];
  const split = Math.max(
    0,
    characters.findLastIndex((character) => combiningClass(character) === 0),
  );
  return [new WideString(characters.slice(0, split).join("")), new WideString(characters.slice(split).join(""))];
}

function ofText(body: (text: string) => Value): readonly [string, Body] {
  return ["$", (args) => body(toText(args.get(0), "subroutine entry"))];
}

function characterAt(args: PerlArray, position: number): string {
  return characterOf(Math.abs(toInteger(args.get(position), "subroutine entry")));
}

function ofCodePoint(body: (character: string) => Value): readonly [string, Body] {
  return ["$", (args) => body(characterAt(args, 0))];
}

function decomposition(form: "NFD" | "NFKD"): readonly [string, Body] {
  return ofCodePoint((character) =>
    normalize(character, form) === character ? undefined : new WideString(normalize(character, form)),
  );
}

export function unicodeNormalize(): ModuleDefinition {
  const subs: Record<string, Body | readonly [string, Body]> = {
    FCC: ofText((text) => new WideString(compose(normalize(text, "NFD"), true))),
    decompose: ["$;$", (args) => new WideString(decompose(toText(args.get(0)), isTrue(args.get(1)) ? "NFKD" : "NFD"))],
    reorder: ofText((text) => new WideString(reorder(text))),
    compose: ofText((text) => new WideString(compose(text, false))),
    composeContiguous: ofText((text) => new WideString(compose(text, true))),
    checkNFD: ofText((text) => normalize(text, "NFD") === text),
    checkNFKD: ofText((text) => normalize(text, "NFKD") === text),
    checkNFC: ofText((text) => quickCheck(text, "NFC")),
    checkNFKC: ofText((text) => quickCheck(text, "NFKC")),
    checkFCD: ofText(isFastDecomposed),
    checkFCC: ofText(checkContiguous),
    splitOnLastStarter,
    getCanon: decomposition("NFD"),
    getCompat: decomposition("NFKD"),
    getCombinClass: ofCodePoint(combiningClass),
    getComposite: ["$$", (args) => compositeTable().get(decompose(characterAt(args, 0), "NFD") + characterAt(args, 1))],
    isSingleton: ofCodePoint(isSingleton),
    isNonStDecomp: ofCodePoint(hasNonStarterDecomposition),
    isExclusion: ofCodePoint(
      (character) => !isSingle(normalize(character, "NFC")) && !hasNonStarterDecomposition(character),
    ),
    isComp_Ex: ofCodePoint((character) => normalize(character, "NFC") !== character),
    isComp2nd: ofCodePoint(isSecond),
    isNFC_MAYBE: ofCodePoint(isSecond),
    isNFKC_MAYBE: ofCodePoint(isSecond),
  };
  for (const form of ["NFC", "NFD", "NFKC", "NFKD"]) {
    subs[form] = ofText((text) => new WideString(normalize(text, form)));
    subs[`is${form}_NO`] = ofCodePoint((character) => normalize(character, form) !== character);
  }
  return { subs };
}
