/** The C half of Unicode::Normalize. JavaScript has the four forms, and the rest is worked out from how they behave. */
import { characterOf } from "../text/characters.js";
import type { PerlArray } from "../values/array.js";
import type { Body } from "../values/code.js";
import { isTrue, toInteger, toText } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import { wide } from "../values/wide-string.js";
import type { ModuleDefinition } from "./definition.js";

/** One mark of each canonical combining class. */
// prettier-ignore
const MARK_OF_CLASS: Readonly<Record<number, number>> = {
  1: 0x334, 6: 0x16ff0, 7: 0x93c, 8: 0x3099, 9: 0x94d, 10: 0x5b0, 11: 0x5b1, 12: 0x5b2, 13: 0x5b3, 14: 0x5b4, 15:
  0x5b5, 16: 0x5b6, 17: 0x5b7, 18: 0x5b8, 19: 0x5b9, 20: 0x5bb, 21: 0x5bc, 22: 0x5bd, 23: 0x5bf, 24: 0x5c1, 25:
  0x5c2, 26: 0xfb1e, 27: 0x64b, 28: 0x64c, 29: 0x64d, 30: 0x618, 31: 0x619, 32: 0x61a, 33: 0x651, 34: 0x652, 35:
  0x670, 36: 0x711, 84: 0xc55, 91: 0xc56, 103: 0xe38, 107: 0xe48, 118: 0xeb8, 122: 0xec8, 129: 0xf71, 130: 0xf72,
  132: 0xf74, 202: 0x321, 214: 0x1dce, 216: 0x31b, 218: 0x1dfa, 220: 0x316, 222: 0x59a, 224: 0x302e, 226: 0x1d16d,
  228: 0x5ae, 230: 0x300, 232: 0x315, 233: 0x35c, 234: 0x35d, 240: 0x345,
};

function isReordered(first: string, second: string): boolean {
  return (first + second).normalize("NFD") !== first + second;
}

const classes = new Map<string, number>();

/** Marks of one class keep their order, whichever comes first. */
function combiningClass(character: string): number {
  if (character < "\u0300") return 0;
  if (!classes.has(character)) {
    const base = [...character.normalize("NFD")][0];
    const marks = Object.entries(MARK_OF_CLASS).map(([name, code]) => [Number(name), characterOf(code)] as const);
    const isMark = isReordered(base, marks[0][1]) || isReordered(marks.at(-1)![1], base);
    // These Tibetan vowel signs are starters, though they decompose into marks.
    const found =
      isMark && !"\u0f73\u0f75\u0f81".includes(character) && marks.find(([, mark]) => !isReordered(base, mark));
    classes.set(character, found ? found[0] : 0);
  }
  return classes.get(character)!;
}

function decompose(text: string, form: "NFD" | "NFKD"): string {
  return Array.from(text, (character) => character.normalize(form)).join("");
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
      const joined = (output[starter] + character).normalize("NFC");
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
  return character.normalize("NFC") !== character && isSingle(character.normalize("NFC"));
}

function hasNonStarterDecomposition(character: string): boolean {
  const parts = [...character.normalize("NFD")];
  return parts.length > 1 && combiningClass(parts[0]) !== 0;
}

const LAST_DECOMPOSABLE = 0x2fa1d;
let composites: { byParts: Map<string, number>; seconds: Set<string> } | undefined;

function compositeTable(): NonNullable<typeof composites> {
  if (composites !== undefined) return composites;
  composites = { byParts: new Map(), seconds: new Set() };
  for (let code = 0xc0; code <= LAST_DECOMPOSABLE; code++) {
    const character = characterOf(code);
    const parts = character.normalize("NFD");
    if (parts === character || isSingleton(character)) continue;
    composites.byParts.set(parts, code);
    if (character.normalize("NFC") === character) composites.seconds.add([...parts].at(-1)!);
  }
  return composites;
}

function isSecond(character: string): boolean {
  return compositeTable().seconds.has(character);
}

/** `undefined` is "maybe". */
function quickCheck(text: string, form: "NFC" | "NFKC"): Value {
  const characters = [...text];
  if (reorder(text) !== text || characters.some((character) => character.normalize(form) !== character)) return false;
  return characters.some(isSecond) ? undefined : true;
}

function isFastDecomposed(text: string): boolean {
  return decompose(text, "NFD") === text.normalize("NFD");
}

function checkContiguous(text: string): Value {
  const characters = [...text];
  if (!isFastDecomposed(text) || characters.some((character) => character.normalize("NFC") !== character)) return false;
  return characters.some(isSecond) ? undefined : true;
}

function splitOnLastStarter(args: PerlArray): Value[] {
  const characters = [...toText(args.get(0))];
  const split = Math.max(
    0,
    characters.findLastIndex((character) => combiningClass(character) === 0),
  );
  return [wide(characters.slice(0, split).join("")), wide(characters.slice(split).join(""))];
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
    character.normalize(form) === character ? undefined : wide(character.normalize(form)),
  );
}

export function unicodeNormalize(): ModuleDefinition {
  const subs: Record<string, Body | readonly [string, Body]> = {
    FCC: ofText((text) => wide(compose(text.normalize("NFD"), true))),
    decompose: ["$;$", (args) => wide(decompose(toText(args.get(0)), isTrue(args.get(1)) ? "NFKD" : "NFD"))],
    reorder: ofText((text) => wide(reorder(text))),
    compose: ofText((text) => wide(compose(text, false))),
    composeContiguous: ofText((text) => wide(compose(text, true))),
    checkNFD: ofText((text) => text.normalize("NFD") === text),
    checkNFKD: ofText((text) => text.normalize("NFKD") === text),
    checkNFC: ofText((text) => quickCheck(text, "NFC")),
    checkNFKC: ofText((text) => quickCheck(text, "NFKC")),
    checkFCD: ofText(isFastDecomposed),
    checkFCC: ofText(checkContiguous),
    splitOnLastStarter,
    getCanon: decomposition("NFD"),
    getCompat: decomposition("NFKD"),
    getCombinClass: ofCodePoint(combiningClass),
    getComposite: [
      "$$",
      (args) => compositeTable().byParts.get(decompose(characterAt(args, 0), "NFD") + characterAt(args, 1)),
    ],
    isSingleton: ofCodePoint(isSingleton),
    isNonStDecomp: ofCodePoint(hasNonStarterDecomposition),
    isExclusion: ofCodePoint(
      (character) => !isSingle(character.normalize("NFC")) && !hasNonStarterDecomposition(character),
    ),
    isComp_Ex: ofCodePoint((character) => character.normalize("NFC") !== character),
    isComp2nd: ofCodePoint(isSecond),
    isNFC_MAYBE: ofCodePoint(isSecond),
    isNFKC_MAYBE: ofCodePoint(isSecond),
  };
  for (const form of ["NFC", "NFD", "NFKC", "NFKD"]) {
    subs[form] = ofText((text) => wide(text.normalize(form)));
    subs[`is${form}_NO`] = ofCodePoint((character) => character.normalize(form) !== character);
  }
  return { subs };
}
