/** `m//`, `qr//` and `s///`. */
import { endOfMatch } from "../source.js";
import { parseStatements } from "./blocks.js";
import { takeDelimited, takeSecondDelimited, type Delimited } from "./delimited.js";
import { parseEmbedded, startsVariable } from "./embedded.js";
import { takeNamedCharacter } from "./escapes.js";
import { lineEnd, matchAt, type Fragment } from "./fragment.js";
import { doubleQuoted, literal, singleQuoted, takeCaseEscape, takeText } from "./interpolation.js";
import { string } from "./nodes.js";
import type { Parser } from "./parser.js";
import { Parts } from "./parts.js";
import { parseBlockAsSub } from "./subs.js";
import type { Expression, Pattern } from "./syntax.js";
import { warnOfPattern } from "./warnings/patterns.js";
import * as problems from "./problems.js";

const LETTERS = /\w*/y;
const PLAIN_TEXT = /[^\\$@[\](#]*/y;
const CODE_GROUP = /\(\?\??\{/y;
const NAMED_CHARACTER = /\\N\{(?![ \t]*(?:U\+|[\d,][\d, \t]*\}))/y;
const PATTERN_FLAGS = "msixxnpodual";

function takeFlags(parser: Parser, allowed: string): string {
  const start = parser.fragment.offsetOf(parser.position);
  const flags = matchAt(LETTERS, parser.text, parser.position)?.[0] ?? "";
  for (const letter of flags) if (!allowed.includes(letter)) parser.refuse(start, problems.unknownModifier(letter));
  const sets = flags.replace(/[^dual]/g, "");
  if (sets.length > 1 && sets !== "aa")
    parser.refuse(start, problems.exclusiveModifiers(sets[0], [...sets].find((set) => set !== sets[0]) ?? sets[0]));
  if (flags.includes("c") && (allowed.includes("e") || !flags.includes("g")))
    parser.warn(
      "regexp",
      `Use of /c modifier is meaningless ${allowed.includes("e") ? "in s///" : "without /g"}`,
      start,
    );
  parser.position += flags.length;
  return flags;
}

function takeCodeGroup(parser: Parser, parts: Parts, opening: string): void {
  const index = parser.position;
  const start = parser.fragment.offsetOf(index);
  parser.position += opening.length - 1;
  const sub = parseBlockAsSub(parser);
  parser.expect(")");
  parts.addCode({
    kind: "patternCode",
    start,
    text: parser.decode(parser.text.slice(index, parser.position), start),
    sub,
  });
}

function takeBackslash(parser: Parser, parts: Parts): void {
  const { text, position } = parser;
  if (takeCaseEscape(parser, parts)) return;
  if (!matchAt(NAMED_CHARACTER, text, position))
    return takeText(parser, parts, position + (text.charAt(position + 1) > "\x7f" ? 1 : 2));
  const codes = [...takeNamedCharacter(parser).value].map((character) =>
    character.codePointAt(0)?.toString(16).toUpperCase().padStart(2, "0"),
  );
  parts.add(string(parser.fragment.offsetOf(position), `\\N{U+${codes.join(".")}}`));
}

function parsePattern(outer: Parser, { body, opener }: Delimited, flags: string): Pattern {
  const { text } = body;
  const interpolates = opener !== "'";
  if (!/\(\?\??\{/.test(text) && !(interpolates && /[$@][^)|]|\\[ULFQulEN]/.test(text)))
    return { parts: [literal(outer, body.offsetOf(0), text)], flags };
  const parser = outer.inside(body);
  const parts = new Parts();
  let inClass = false;
  while (parser.position < text.length) {
    const { position } = parser;
    const character = text[position];
    const code = character === "(" && !inClass && parts.depth === 0 ? matchAt(CODE_GROUP, text, position) : null;
    if (code) takeCodeGroup(parser, parts, code[0]);
    else if (character === "\\" && interpolates) takeBackslash(parser, parts);
    else if ((character === "$" || character === "@") && interpolates && startsVariable(parser, position, true)) {
      parts.add(parseEmbedded(parser, true));
      // Perl forgets an open class at each variable.
      inClass = false;
    } else {
      let end = position + (character === "\\" ? 2 : 1);
      if (character === "[" || character === "]") inClass = character === "[";
      else if (!inClass && text.startsWith("(?#", position)) end = text.indexOf(")", position) + 1 || text.length;
      else if (!inClass && character === "#" && flags.includes("x")) end = lineEnd(text, position);
      takeText(parser, parts, endOfMatch(PLAIN_TEXT, text, Math.min(end, text.length)));
    }
  }
  const found = parts.finish();
  return patternOf(outer, found.length > 0 ? found : [string(body.offsetOf(0), "")], flags);
}

const HINT_RE_EVAL = 0x200000;

export function patternOf({ environment }: Parser, parts: Pattern["parts"], flags: string): Pattern {
  const mayHoldCode =
    (environment.state.hints & HINT_RE_EVAL) !== 0 &&
    parts.some(({ kind }) => kind !== "string" && kind !== "patternCode");
  return mayHoldCode ? { parts, flags, visible: environment.visibleVariables() } : { parts, flags };
}

/** `index` is that of the delimiter. */
export function parseMatch(parser: Parser, operator: "m" | "qr", index: number, start: number): Expression {
  const quoted = takeDelimited(parser, index, {
    keepsBrackets: true,
    unterminated: problems.unterminated("Search pattern"),
  });
  const flags = takeFlags(parser, operator === "m" ? `${PATTERN_FLAGS}gc` : PATTERN_FLAGS);
  const pattern = warnOfPattern(parser, parsePattern(parser, quoted, flags));
  if (operator === "qr") return { kind: "quotedPattern", start, pattern };
  return { kind: "match", start, target: undefined, pattern, once: quoted.opener === "?" };
}

function parseEvaluated(outer: Parser, body: Fragment, times: number): Expression {
  const parser = outer.inside(body);
  const start = body.offsetOf(0);
  parser.environment.enterScope();
  const block = parseStatements(parser, start);
  if (parser.peek("term").kind !== "end") parser.unexpected();
  parser.environment.leaveScope();
  let source: Expression = { kind: "doBlock", start, block };
  for (let count = 1; count < times; count++)
    source = { kind: "evalString", start, source, bytes: false, visible: parser.environment.visibleVariables() };
  return source;
}

export function parseSubstitution(parser: Parser, index: number, start: number): Expression {
  const search = takeDelimited(parser, index, {
    keepsBrackets: true,
    unterminated: problems.unterminated("Substitution pattern"),
  });
  const { body, opener } = takeSecondDelimited(parser, search, problems.unterminated("Substitution replacement"));
  const flags = takeFlags(parser, `${PATTERN_FLAGS}gcer`);
  const pattern = warnOfPattern(parser, parsePattern(parser, search, flags));
  const evaluations = flags.split("e").length - 1;
  let replacement: Expression;
  if (evaluations > 0) replacement = parseEvaluated(parser, body, evaluations);
  else if (opener === "'") replacement = singleQuoted(parser, body.offsetOf(0), body);
  else replacement = doubleQuoted(parser, body.offsetOf(0), body, "replacement");
  return { kind: "substitution", start, target: undefined, pattern, replacement };
}
