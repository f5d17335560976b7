/** Bracketed character classes, and the set expressions of `(?[ ])`. */
import type { Range } from "../text/unicode/ranges.js";
import { roundedCodePointOf } from "../values/code-points.js";
import { intersection, LAST_CODE, setOfRanges, union, type CharacterSet } from "./character-set.js";
import { caseClosure, foldedRun, foldsToSeveral } from "./folding.js";
import { isPosixClass } from "./named-sets.js";
import { parseCharacterEscape, parseSetEscape } from "./parse-escapes.js";
import type { Reader } from "./reader.js";
import { alternation, sequence, type Node } from "./tree.js";

export function literalRun(reader: Reader, codes: readonly number[]): Node {
  const folding = reader.folding;
  if (folding === undefined) return sequence(codes.map((code) => ({ kind: "character", code })));
  const beyond = codes.findIndex((code) => code > LAST_CODE);
  if (beyond < 0) return foldedRun(codes, folding, reader.options.wide);
  const [before, after] = [codes.slice(0, beyond), codes.slice(beyond + 1)];
  return sequence([literalRun(reader, before), { kind: "character", code: codes[beyond] }, literalRun(reader, after)]);
}

function parsePosixClass(reader: Reader): CharacterSet | undefined {
  if (reader.peek() !== "[") return undefined;
  const reserved = reader.take(/\[([=.])(?:[\w-]*|.)\1\]/y);
  if (reserved) reader.fail(`POSIX syntax [${reserved[1]} ${reserved[1]}] is reserved for future extensions`);
  const found = reader.take(/\[:(\^?)([a-z\d_]{3,}):\]/y);
  if (found === undefined) return undefined;
  if (!isPosixClass(found[2])) reader.fail(`POSIX class ${found[0]} unknown`);
  const set = reader.posixClass(found[2], reader.modifiers.ignoreCase);
  return found[1] === "" ? set : set.complement;
}

function parseMember(reader: Reader): CharacterSet | number[] {
  const posix = parsePosixClass(reader);
  if (posix !== undefined) return posix;
  if (reader.peek(1) === "" || !reader.accept("\\")) return [roundedCodePointOf(reader.next())];
  if (reader.accept("b")) return [8];
  if (reader.take(/N(?!\{)/y)) reader.fail("\\N in a character class must be a named character: \\N{...}");
  return parseSetEscape(reader) ?? parseCharacterEscape(reader, true);
}

function setOfLiterals(reader: Reader, ranges: readonly Range[]): CharacterSet {
  const folding = reader.folding;
  const set = setOfRanges(ranges);
  return folding === undefined ? set : caseClosure(set, folding, reader.options.wide);
}

interface Bracketed {
  readonly set: CharacterSet;
  /** The members that match several characters. */
  readonly runs: readonly number[][];
}

function parseBracketed(reader: Reader): Bracketed {
  const opening = reader.at;
  const skipBlanks = (): unknown => reader.modifiers.extended > 1 && reader.take(/[ \t]*/y);
  skipBlanks();
  const negated = reader.accept("^");
  const ranges: Range[] = [];
  const sets: CharacterSet[] = [];
  const runs: number[][] = [];
  const add = (member: CharacterSet | number[]): void => {
    if (!Array.isArray(member)) return void sets.push(member);
    const folding = reader.folding;
    if (member.length === 1 || negated) ranges.push([member[0], member[0]]);
    if (!negated && (member.length > 1 || (folding && foldsToSeveral(member[0], folding)))) runs.push(member);
  };
  for (let isFirst = true; ; isFirst = false) {
    skipBlanks();
    if (reader.done) reader.fail("Unmatched [", opening);
    if (!isFirst && reader.accept("]")) break;
    const start = reader.at;
    const first = parseMember(reader);
    skipBlanks();
    if (
      reader.peek() !== "-" ||
      reader.take(reader.modifiers.extended > 1 ? /-[ \t]*(?=[^\] \t])/y : /-(?=[^\]])/y) === undefined
    ) {
      add(first);
      continue;
    }
    const last = Array.isArray(first) ? parseMember(reader) : [];
    const written = reader.text.slice(start, reader.at);
    if (Array.isArray(first) && Array.isArray(last)) {
      if (first[0] > last[0]) reader.fail(`Invalid [] range "${written}"`);
      if (first[0] === last[0]) add(first);
      else ranges.push([first[0], last[0]]);
    } else {
      reader.warn(`False [] range "${written}"`);
      add(first);
      add([45]);
      if (Array.isArray(first)) add(last);
    }
  }
  const set = union(ranges.length === 0 && sets.length > 0 ? sets : [setOfLiterals(reader, ranges), ...sets]);
  return { set: negated ? set.complement : set, runs };
}

/** The reader stands after the opening bracket. */
export function parseClass(reader: Reader): Node {
  const misplaced = reader.sees(/([:=.])\^?\w+\1\]/y);
  if (misplaced !== undefined) {
    const [written, mark] = misplaced;
    const end = reader.at + written.length;
    if (mark !== ":") reader.fail(`POSIX syntax [${mark} ${mark}] is reserved for future extensions`, end);
    reader.warn("POSIX syntax [: :] belongs inside character classes", end);
  }
  const { set, runs } = parseBracketed(reader);
  const longestFirst = runs.toSorted((left, right) => right.length - left.length);
  return alternation([...longestFirst.map((run) => literalRun(reader, run)), { kind: "set", set }]);
}

function parseOperand(reader: Reader): CharacterSet {
  reader.skipIgnored();
  if (reader.accept("!")) return parseOperand(reader).complement;
  if (reader.take(/\(\?[\^\w-]*:\(\?\[/y)) {
    const interpolated = parseSetExpression(reader);
    return reader.accept(")") ? interpolated : reader.fail("Expecting interpolated extended charclass");
  }
  if (reader.accept("(")) {
    const inner = parseUnion(reader);
    return reader.accept(")") ? inner : reader.fail("Unmatched (");
  }
  const posix = parsePosixClass(reader);
  if (posix !== undefined) return posix;
  if (reader.accept("[")) return parseBracketed(reader).set;
  if (reader.done) reader.fail("Syntax error in (?[...])");
  if (reader.peek() === "]") reader.fail("Incomplete expression within '(?[ ])'");
  if (reader.peek() !== "\\") {
    const found = reader.next();
    const isOperator = "&+|-^".includes(found);
    reader.fail(
      isOperator ? `Unexpected binary operator '${found}' with no preceding operand` : "Unexpected character",
    );
  }
  const member = parseMember(reader);
  return Array.isArray(member) ? setOfLiterals(reader, [[member[0], member[0]]]) : member;
}

function parseIntersection(reader: Reader): CharacterSet {
  let set = parseOperand(reader);
  for (reader.skipIgnored(); reader.accept("&"); reader.skipIgnored()) set = intersection(set, parseOperand(reader));
  return set;
}

function parseUnion(reader: Reader): CharacterSet {
  let set = parseIntersection(reader);
  for (let operator; (operator = reader.take(/[-+|^]/y)?.[0]);) {
    const other = parseIntersection(reader);
    if (operator === "-") set = intersection(set, other.complement);
    else if (operator === "^") set = intersection(union([set, other]), intersection(set, other).complement);
    else set = union([set, other]);
  }
  return set;
}

/** The reader stands after `(?[`. */
export function parseSetExpression(reader: Reader): CharacterSet {
  const outer = reader.modifiers;
  reader.modifiers = { ...outer, extended: 2, charset: outer.charset === "d" ? "u" : outer.charset };
  reader.wantsUnicode = true;
  const set = parseUnion(reader);
  if (reader.sees(/[[\\(]/y)) reader.fail("Operand with no preceding operator");
  if (!reader.accept("])")) {
    reader.fail(reader.accept("]") ? "Unexpected ']' with no following ')' in (?[..." : "Syntax error in (?[...])");
  }
  reader.modifiers = outer;
  return set;
}
