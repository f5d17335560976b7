/** From the text of a pattern to its tree: alternatives, sequences, quantifiers and single atoms. */
import { roundedCodePointOf } from "../values/code-points.js";
import { lengthRange } from "./analysis.js";
import { ANYTHING, NOT_NEWLINE, NOTHING } from "./character-set.js";
import { verticalSpace } from "./named-sets.js";
import { literalRun, parseClass } from "./parse-classes.js";
import { parseCharacterEscape, parseSetEscape } from "./parse-escapes.js";
import { parseGroup } from "./parse-groups.js";
import { Reader, type ParseOptions } from "./reader.js";
import { alternation, childrenOf, groupsIn, hasKind, sequence } from "./tree.js";
import type { Anchor, Granularity, Node } from "./tree.js";

const BRACED_COUNT = /\{[ \t]*(?=,?[ \t]*\d)(\d*)[ \t]*(?:(,)[ \t]*(\d*)[ \t]*)?\}/y;
const LARGEST_COUNT = 65534;
const LONGEST_LOOKBEHIND = 255;

const ANCHORS: Readonly<Record<string, Anchor>> = { A: "start", z: "end", Z: "finalEnd", G: "position" };
const BREAKS: ReadonlyMap<string, Granularity> = new Map([
  ["g", "grapheme"],
  ["gcb", "grapheme"],
  ["wb", "word"],
  ["sb", "sentence"],
  ["lb", "line"],
]);

export interface Parsed {
  readonly tree: Node;
  /** As it was at the end of the pattern. */
  readonly reader: Reader;
}

/** Throws a `PatternError`. */
export function parsePattern(text: string, options: ParseOptions): Parsed {
  let parsed = parseOnce(new Reader(text, options, 0));
  const { wantsUnicode, groupCount } = parsed.reader;
  // What comes late in a pattern can change the meaning of what came before.
  if ((wantsUnicode && !options.unicode) || groupCount > 9) {
    parsed = parseOnce(new Reader(text, { ...options, unicode: options.unicode || wantsUnicode }, groupCount));
  }
  for (const check of parsed.reader.finalChecks) check();
  checkLookarounds(parsed.tree, parsed);
  return parsed;
}

function parseOnce(reader: Reader): Parsed {
  const tree = alternation(parseAlternatives(reader, false));
  if (!reader.done) reader.fail("Unmatched )", reader.at + 1);
  return { tree, reader };
}

function checkLookarounds(node: Node, parsed: Parsed): void {
  if (node.kind === "look") {
    if (hasKind(node, "keep")) parsed.reader.failWithoutPlace("\\K not permitted in lookahead/lookbehind");
    if (node.behind && lengthRange(node.body, groupsIn(parsed.tree))[1] > LONGEST_LOOKBEHIND) {
      parsed.reader.failWithoutPlace(`Lookbehind longer than ${LONGEST_LOOKBEHIND} not implemented`);
    }
  }
  for (const child of childrenOf(node)) checkLookarounds(child, parsed);
}

/** With `resetsGroups`, each alternative numbers its groups from the same start. */
export function parseAlternatives(reader: Reader, resetsGroups: boolean): Node[] {
  const before = reader.groupCount;
  let highest = before;
  const branches: Node[] = [];
  do {
    if (resetsGroups) reader.groupCount = before;
    branches.push(parseSequence(reader));
    highest = Math.max(highest, reader.groupCount);
  } while (reader.accept("|"));
  reader.groupCount = highest;
  return branches;
}

function seesQuantifier(reader: Reader): boolean {
  const next = reader.peek();
  return next === "*" || next === "+" || next === "?" || (next === "{" && reader.sees(BRACED_COUNT) !== undefined);
}

/** Whether a brace after it looks like a quantifier that went wrong. */
function isQuantifiable(node: Node | undefined): boolean {
  return node !== undefined && node.kind !== "repeat" && !(node.kind === "anchor" && /start/i.test(node.anchor));
}

function parseSequence(reader: Reader): Node {
  const items: Node[] = [];
  // Literal characters are gathered, because case folding can join them.
  let run: number[] = [];
  const endRun = (): void => {
    if (run.length > 0) items.push(literalRun(reader, run));
    run = [];
  };
  for (reader.skipIgnored(); !reader.done && reader.peek() !== "|" && reader.peek() !== ")";) {
    if (reader.peek() === "(") endRun();
    const start = reader.at;
    const atom = parseAtom(reader, run.length > 0 || isQuantifiable(items.at(-1)));
    reader.skipIgnored();
    if (atom === undefined) continue;
    if (Array.isArray(atom) && !seesQuantifier(reader)) {
      run.push(...atom);
    } else {
      endRun();
      items.push(parseQuantifier(reader, Array.isArray(atom) ? literalRun(reader, atom) : atom, start));
    }
  }
  endRun();
  return sequence(items);
}

function parseCount(reader: Reader): [min: number, max: number] {
  const start = reader.at;
  const braced = reader.take(BRACED_COUNT);
  if (braced === undefined) {
    const sign = reader.next();
    return [sign === "+" ? 1 : 0, sign === "?" ? 1 : Infinity];
  }
  const [written, low, comma, high = ""] = braced;
  for (const digits of [low, high]) {
    const end = start + written.lastIndexOf(digits) + digits.length;
    if (/^0\d/.test(digits)) reader.fail("Invalid quantifier in {,}", end);
    if (Number(digits) > LARGEST_COUNT) reader.fail(`Quantifier in {,} bigger than ${LARGEST_COUNT}`, end);
  }
  return [Number(low), comma === undefined ? Number(low) : high === "" ? Infinity : Number(high)];
}

function isEmpty(node: Node): boolean {
  return lengthRange(node)[1] === 0 && !hasKind(node, "code", "verb", "conditional");
}

/** The body was written from `start` on. */
function parseQuantifier(reader: Reader, body: Node, start: number): Node {
  if (!seesQuantifier(reader)) return body;
  const [min, max] = parseCount(reader);
  if (body.kind === "keep" && max > LARGEST_COUNT / 3) {
    reader.fail(`${reader.text.slice(start, reader.at)} is forbidden - matches null string many times`);
  }
  if (min > max) reader.warn("Quantifier {n,m} with n > m can't match");
  if (max > LARGEST_COUNT / 3 && isEmpty(body))
    reader.warn(`${reader.text.slice(start, reader.at)} matches null string many times`);
  reader.skipIgnored();
  const manner = reader.take(/[?+]/y)?.[0];
  if (min === max && manner === "?") reader.warn("Useless use of greediness modifier '?'");
  reader.skipIgnored();
  if (seesQuantifier(reader)) reader.fail("Nested quantifiers", reader.at + 1);
  // The body stays in the tree, since a recursion may enter its groups.
  if (min > max) return sequence([{ kind: "set", set: NOTHING }, body]);
  const repeat: Node = { kind: "repeat", min, max, lazy: manner === "?", body };
  return manner === "+" ? { kind: "atomic", body: repeat } : repeat;
}

/** A node, literal characters, or nothing for a change of modifiers. */
function parseAtom(reader: Reader, followsAtom: boolean): Node | number[] | undefined {
  const character = reader.next();
  const { multiline, singleLine } = reader.modifiers;
  switch (character) {
    case "(":
      return parseGroup(reader);
    case "[":
      return parseClass(reader);
    case "\\":
      return parseEscape(reader);
    case ".":
      return { kind: "set", set: singleLine ? ANYTHING : NOT_NEWLINE };
    case "^":
      return { kind: "anchor", anchor: multiline ? "lineStart" : "start" };
    case "$":
      return { kind: "anchor", anchor: multiline ? "lineEnd" : "finalEnd" };
    case "*":
    case "+":
    case "?":
      return reader.fail("Quantifier follows nothing");
    default:
      if (character === "{" && reader.sees(/(?<=(?<!\\)\\[a-zA-Z]\{)/y))
        reader.fail("Unescaped left brace in regex is illegal here");
      if (character === "{" && followsAtom) reader.warn("Unescaped left brace in regex is passed through");
      return [roundedCodePointOf(character)];
  }
}

function parseEscape(reader: Reader): Node | number[] {
  if (reader.done) reader.failWithoutPlace("Trailing \\");
  const set = parseSetEscape(reader);
  if (set !== undefined) return { kind: "set", set };
  const start = reader.at;
  const letter = reader.next();
  if ("AzZG".includes(letter)) return { kind: "anchor", anchor: ANCHORS[letter] };
  if (letter === "b" || letter === "B") return parseBoundary(reader, letter);
  if (letter === "K") return { kind: "keep" };
  if (letter === "X") return { kind: "grapheme" };
  if (letter === "C") reader.fail("\\C no longer supported");
  if (letter === "N" && (reader.peek() !== "{" || seesQuantifier(reader))) {
    reader.skipIgnored();
    if (reader.peek() === "{" && !seesQuantifier(reader)) reader.fail("Missing braces on \\N{}", start + 1);
    return { kind: "set", set: NOT_NEWLINE };
  }
  if (letter === "R") {
    const pair = sequence([13, 10].map((code) => ({ kind: "character", code })));
    return { kind: "atomic", body: alternation([pair, { kind: "set", set: verticalSpace() }]) };
  }
  reader.at = start;
  const groups = parseReference(reader);
  return groups ? { kind: "backreference", groups, folding: reader.folding } : parseCharacterEscape(reader, false);
}

function parseBoundary(reader: Reader, letter: string): Node {
  const negated = letter === "B";
  if (!reader.accept("{")) return { kind: "boundary", word: reader.posixClass("word"), negated };
  const name = (reader.until("}") ?? reader.fail(`Missing right brace on \\${letter}{}`)).trim();
  if (name === "") reader.fail(`Empty \\${letter}{}`);
  const granularity = BREAKS.get(name) ?? reader.fail(`'${name}' is an unknown bound type`, reader.at - 1);
  reader.wantsUnicode = true;
  return { kind: "break", granularity, negated };
}

/** The groups of a backreference. Takes nothing if the escape is of another kind. */
function parseReference(reader: Reader): number[] | undefined {
  const digits = reader.sees(/[1-9]\d*/y)?.[0];
  if (digits !== undefined) {
    const index = Number(digits);
    if (index > 9 && index > Math.max(reader.groupCount, reader.totalGroups) && digits[0] < "8") return undefined;
    reader.at += digits.length;
    return reader.groupNumbered(index);
  }
  const numbered = reader.take(/g(?:(-?\d+)|\{[ \t]*(-?\d+)[ \t]*\})/y);
  if (numbered !== undefined) {
    const written = numbered[1] ?? numbered[2];
    const number = Number(written);
    const place = reader.at - numbered[0].length + numbered[0].search(/\d/);
    if (number === 0) reader.fail("Reference to invalid group 0", place);
    if (/^-?0/.test(written) || Math.abs(number) >= 2 ** 31) reader.fail("Reference to nonexistent group", place);
    if (-number > reader.groupCount) reader.fail("Reference to nonexistent or unclosed group", place);
    return reader.groupNumbered(number > 0 ? number : reader.groupCount + 1 + number);
  }
  if (reader.take(/g\{[ \t]*-?\d+/y)) reader.fail("Unterminated \\g{...} pattern");
  const opening = reader.take(/g\{|k[<'{]?/y)?.[0];
  if (opening === undefined) return reader.accept("g") ? reader.fail("Unterminated \\g... pattern") : undefined;
  const closing = { "{": "}", "<": ">", "'": "'" }[opening.slice(1)] ?? reader.fail("Sequence \\k... not terminated");
  if (closing === "}") reader.take(/[ \t]*/y);
  const groups = reader.groupsNamed(reader.groupName());
  if (closing === "}") reader.take(/[ \t]*/y);
  return reader.accept(closing) ? groups : reader.fail(`Sequence \\${opening}... not terminated`);
}
