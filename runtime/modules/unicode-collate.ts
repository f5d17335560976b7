/**
 * The C half of Unicode::Collate: the default table, which lies beside the module as text, and the weights and sort keys
 * of Unicode's collation algorithm. A collation element is nine bytes: whether it is variable, and four weights.
 */
import { fail } from "../control/errors.js";
import { existsSync, readFileSync } from "../host/node.js";
import { glob } from "../symbols/glob.js";
import { valueAt } from "../text/unicode/tables.js";
import type { PerlArray } from "../values/array.js";
import type { Body } from "../values/code.js";
import { isTrue, toInteger, toText } from "../values/coerce.js";
import { arrayOf, hashOf } from "../values/dereference.js";
import type { PerlHash } from "../values/hash.js";
import { LIST, type Value } from "../values/value.js";
import { textArguments, type ModuleDefinition } from "./definition.js";

const TABLE_FILE = "Unicode/Collate/allkeys.txt";
const COMMON_SECONDARY = 0x20;

function packed(weights: readonly number[]): string {
  return weights.map((weight) => String.fromCharCode((weight >> 8) & 0xff, weight & 0xff)).join("");
}

function element(isVariable: boolean, weights: readonly number[]): string {
  return (isVariable ? "\x01" : "\0") + packed(weights);
}

function weightsIn(bytes: string, start: number, count: number): number[] {
  const at = (index: number): number => bytes.charCodeAt(start + index);
  return Array.from({ length: count }, (_, index) => at(2 * index) * 256 + at(2 * index + 1));
}

function numbersIn(text: string): number[] {
  return Array.from(text.match(/[\da-f]+/gi) ?? [], (digits) => parseInt(digits, 16));
}

interface Table {
  /** The elements of each single character, as they are written. */
  readonly simple: Map<number, string>;
  /** The settings and the contractions, which the Perl half reads. */
  readonly rest: string[];
}

let table: Table | undefined;

function loadTable(): Table {
  const path = textArguments(glob("main::INC").array)
    .map((directory) => `${directory}/${TABLE_FILE}`)
    .find((candidate) => existsSync(candidate));
  const text = readFileSync(path ?? fail(`Unicode::Collate: Can't locate ${TABLE_FILE} in @INC`), "latin1");
  const loaded: Table = { simple: new Map(), rest: [] };
  for (const [line, code, elements] of text.matchAll(/^(?:([\dA-F]+) *;([^#\n]*)|[@\dA-F][^#\n]*)/gm)) {
    if (code === undefined) loaded.rest.push(line);
    else loaded.simple.set(parseInt(code, 16), elements);
  }
  return loaded;
}

const elementsByCode = new Map<number, string[]>();

/** None for a character that is ignored. */
function simpleElements(code: number): string[] | undefined {
  const written = (table ??= loadTable()).simple.get(code);
  if (written === undefined || elementsByCode.has(code)) return elementsByCode.get(code);
  const parts = /[1-9A-F]/.test(written) ? (written.match(/\[.*?\]/g) ?? []) : [];
  elementsByCode.set(
    code,
    parts.map((part) => element(part.includes("*"), [...numbersIn(part), 0].slice(0, 4))),
  );
  return elementsByCode.get(code);
}

/** From each revision of the algorithm that knows more ideographs to its version of Unicode. */
const REVISIONS = { 9: 3.2, 14: 4.1, 18: 5.1, 20: 5.2, 22: 6, 24: 6.1, 32: 8, 34: 9, 36: 10, 38: 11, 40: 12, 43: 13 };

function existsIn(code: number, revision: number): boolean {
  const version =
    Object.entries(REVISIONS).findLast(([first]) => Number(first) <= revision)?.[1] ?? (revision < 8 ? 3 : 3.2);
  return Number(valueAt("age", code)) <= version;
}

function isIdeograph(code: number, revision: number): boolean {
  return valueAt("uideo", code) === "y" && existsIn(code, revision);
}

/** The scripts that are ordered by their codes: the first weight, and the code from which the second counts. */
const ORDERED_SCRIPTS: Readonly<Record<string, readonly [base: number, origin: number] | undefined>> = {
  tang: [0xfb00, 0x17000],
  nshu: [0xfb01, 0x1b170],
  kits: [0xfb02, 0x18b00],
};

/** For a character that is not in the table. */
function derivedElements(code: number, revision: number): string[] {
  const script = code >= 0x17000 && existsIn(code, revision) ? ORDERED_SCRIPTS[valueAt("sc", code)] : undefined;
  const base = !isIdeograph(code, revision) ? 0xfbc0 : code >= 0x4e00 && code <= 0xffff ? 0xfb40 : 0xfb80;
  const [high, low] = script === undefined ? [base + (code >> 15), code] : [script[0], code - script[1]];
  return [element(false, [high, COMMON_SECONDARY, 2, code]), element(false, [low | 0x8000, 0, 0, code])];
}

function derivedInEighthRevision(code: number): string[] {
  return [element(false, [0xff80 + (code >> 15), 2, 1, code]), element(false, [code | 0x8000, 0, 0, code])];
}

/** An element as the collator's settings make it. */
function weighted(collator: PerlHash, given: string): string {
  const isAccent = given.startsWith("\0\0", 1) && !given.startsWith("\0\0", 3);
  const bytes =
    isAccent && isTrue(collator.get("ignore_level2")) ? given[0] + packed([0, 0, 0]) + given.slice(7) : given;
  const setting = toText(collator.get("variable"));
  if (setting === "non-ignorable") return bytes;
  const [primary, secondary, tertiary, last] = weightsIn(bytes, 1, 4);
  if (bytes[0] !== "\0") return element(true, [0, 0, 0, setting === "blanked" ? last : primary]);
  if (setting === "blanked") return bytes;
  const isSecondHalf = secondary + tertiary === 0 && toInteger(collator.get("UCA_Version")) >= 36;
  const counts = setting === "shifted" && primary + secondary + tertiary > 0;
  return bytes.slice(0, 7) + packed([!counts ? 0 : primary === 1 ? 1 : isSecondHalf ? 0 : 0xffff]);
}

function withUpperFirst(weight: number, revision: number): number {
  if (weight >= 2 && weight <= 12 && weight !== 7) return weight < 7 ? weight + 6 : weight - 6;
  return revision >= 22 && (weight === 28 || weight === 29) ? 57 - weight : weight;
}

function withKatakanaFirst(weight: number): number {
  return weight < 13 || weight > 19 ? weight : weight < 15 ? weight + 5 : weight - 2;
}

function sortKey(collator: PerlHash, elements: PerlArray): string {
  const revision = toInteger(collator.get("UCA_Version"));
  const depth = toInteger(collator.get("level"));
  const dropsMarks = revision >= 9 && toText(collator.get("variable")) !== "non-ignorable";
  const levels: number[][] = [[], [], [], []];
  let followsVariable = false;
  for (const bytes of textArguments(elements)) {
    const weights = weightsIn(bytes, 1, 4);
    if (bytes[0] !== "\0" || weights[0] !== 0) followsVariable = bytes[0] !== "\0";
    else if (followsVariable && dropsMarks) continue;
    for (let level = 0; level < depth; level++) if (weights[level] !== 0) levels[level].push(weights[level]);
  }
  if (isTrue(collator.get("upper_before_lower")))
    levels[2] = levels[2].map((weight) => withUpperFirst(weight, revision));
  if (isTrue(collator.get("katakana_before_hiragana"))) levels[2] = levels[2].map(withKatakanaFirst);
  const backward = toInteger(collator.get("backwardsFlag"));
  return levels.map((weights, level) => packed(backward & (2 << level) ? weights.toReversed() : weights)).join("\0\0");
}

function visualize(collator: PerlHash, key: string): string {
  let bars = 0;
  const words = weightsIn(key, 0, key.length >> 1).map((weight) =>
    weight === 0 && bars++ < 4 ? "|" : weight.toString(16).toUpperCase().padStart(4, "0"),
  );
  const text = `[${words.join(" ")}]`;
  return toInteger(collator.get("UCA_Version")) >= 9 ? text : text.replaceAll(/ ?\| ?/g, "|");
}

function jamoOf(syllable: number): number[] {
  const index = syllable - 0xac00;
  const jamo = [0x1100 + Math.floor(index / 588), 0x1161 + Math.floor((index % 588) / 28)];
  return index % 28 === 0 ? jamo : [...jamo, 0x11a7 + (index % 28)];
}

function ofCode(body: (code: number, revision: number) => Value | Value[]): Body {
  return (args) => body(toInteger(args.get(0)), toInteger(args.get(1)));
}

export function unicodeCollate(): ModuleDefinition {
  const subs: Record<string, Body> = {
    _fetch_rest: () => [...(table ??= loadTable()).rest],
    _fetch_simple: (args, want) => {
      const elements = simpleElements(toInteger(args.get(0))) ?? [];
      return want === LIST ? [...elements] : elements.length;
    },
    _exists_simple: ofCode((code) => Boolean(simpleElements(code)?.length)),
    _ignorable_simple: ofCode((code) => simpleElements(code)?.length === 0),
    _getHexArray: (args) => numbersIn(toText(args.get(0))),
    _decompHangul: ofCode(jamoOf),
    _isIllegal: ofCode((code) => code > 0x10ffff || valueAt("gc", code) === "cs" || valueAt("nchar", code) === "y"),
    _isUIdeo: ofCode(isIdeograph),
    _derivCE_8: ofCode(derivedInEighthRevision),
    _uideoCE_8: ofCode((code) => element(false, [code, COMMON_SECONDARY, 2, code])),
    getHST: ofCode((code, revision) => {
      const type = revision > 0 && !existsIn(code, revision) ? "na" : valueAt("hst", code);
      return type === "na" ? "" : type.toUpperCase();
    }),
    varCE: (args) => weighted(hashOf(args.get(0)), toText(args.get(1))),
    mk_SortKey: (args) => sortKey(hashOf(args.get(0)), arrayOf(args.get(1))),
    visualizeSortKey: (args) => visualize(hashOf(args.get(0)), toText(args.get(1))),
  };
  for (const revision of Object.keys(REVISIONS)) {
    subs[`_derivCE_${revision}`] = ofCode((code) => derivedElements(code, Number(revision)));
  }
  return { subs };
}
