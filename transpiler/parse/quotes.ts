/** Quote-like terms: strings, word lists, commands, `tr`, heredocs and angle brackets. */
import { endOfMatch } from "../source.js";
import { delimiterIndex, takeDelimited, takeSecondDelimited, type Delimited } from "./delimited.js";
import { takeEscape, type Characters } from "./escapes.js";
import { lineEnd, matchAt, type Fragment } from "./fragment.js";
import { takeHeredoc } from "./heredocs.js";
import { doubleQuoted, literal, singleQuoted } from "./interpolation.js";
import { builtin, list, string, variable } from "./nodes.js";
import type { Parser } from "./parser.js";
import { parseMatch, parseSubstitution } from "./patterns.js";
import { callOverride } from "./prototypes.js";
import { parseListSlice } from "./subscripts.js";
import type { Expression, StringLiteral } from "./syntax.js";
import type { Token } from "./tokens.js";
import { checkTransliteration } from "./warnings/operators.js";
import { checkWordList } from "./warnings/spelling.js";
import * as problems from "./problems.js";

const TRANSLITERATION_FLAGS = /[cdsr]*/y;
const UNTIL_BACKSLASH = /[^\\]+/y;

/** A term that starts with its delimiter. */
export function parseQuote(parser: Parser, { text, index, start }: Token): Expression {
  if (text === "/") return parseMatch(parser, "m", index, start);
  if (text === "<") return parseAngles(parser, index, start);
  const { body } = takeDelimited(parser, index);
  if (text === "'") return singleQuoted(parser, start, body);
  const value = doubleQuoted(parser, start, body);
  return text === "`" ? overridable(parser, "readpipe", value, start) : value;
}

/** `q`, `qq`, `m` and the other words that a delimiter follows. */
export function parseQuoteOperator(parser: Parser, operator: string, token: Token): Expression {
  const { start } = token;
  parser.take(token);
  const index = delimiterIndex(parser);
  if (operator === "m" || operator === "qr") return parseMatch(parser, operator, index, start);
  if (operator === "s") return parseSubstitution(parser, index, start);
  if (operator === "tr" || operator === "y") return parseTransliteration(parser, index, start);
  const { body, opener } = takeDelimited(parser, index);
  if (operator === "qw") return parseListSlice(parser, list(start, splitWords(parser, body), true));
  const isPlain = operator === "q" || (operator === "qx" && opener === "'");
  const value = isPlain ? singleQuoted(parser, start, body) : doubleQuoted(parser, start, body);
  return operator === "qx" ? overridable(parser, "readpipe", value, start) : value;
}

function splitWords(parser: Parser, body: Fragment): StringLiteral[] {
  checkWordList(parser, body.text);
  const wide = parser.isWide(body.text);
  return Array.from(body.text.matchAll(/[^ \t-\r]+/g), (found) => {
    const word = literal(parser, body.offsetOf(found.index), found[0].replaceAll("\\\\", "\\"));
    return wide ? { ...word, wide } : word;
  });
}

function overridable(parser: Parser, name: string, operand: Expression, start: number): Expression {
  const override = parser.environment.findOverride(name);
  return override === undefined ? builtin(start, name, [operand]) : callOverride(parser, override, [operand], start);
}

function parseAngles(parser: Parser, index: number, start: number): Expression {
  const { text } = parser;
  if (parser.accept("<<>>")) return builtin(start, "<<>>", []);
  if (text[index + 1] === "<") {
    const { body, quote } = takeHeredoc(parser, index);
    if (quote === "'") return literal(parser, start, body.text);
    const value = doubleQuoted(parser, start, body);
    return quote === "`" ? overridable(parser, "readpipe", value, start) : value;
  }
  const unterminated = problems.unterminatedOpening("<> operator");
  const close = text.indexOf(">", index);
  if (close < 0 || close > lineEnd(text, index)) parser.refuse(start, unterminated);
  const isScalar = text[index + 1] === "$";
  const from = index + (isScalar ? 2 : 1);
  if (parser.nameEnd(from) !== close || (isScalar && from === close))
    return overridable(
      parser,
      "glob",
      doubleQuoted(parser, start, takeDelimited(parser, index, { unterminated }).body),
      start,
    );
  parser.position = close + 1;
  const name = parser.name(from, close) || "ARGV";
  if (isScalar) return overridable(parser, "readline", variable(parser, start, "$", name), start);
  const override = parser.environment.findOverride("readline");
  parser.environment.mentionHandle(name, start);
  if (override === undefined) return builtin(start, "readline", [{ kind: "bareword", start, name }]);
  const glob: Expression = { kind: "glob", start, name: parser.environment.resolve("*", name, start).name };
  return callOverride(parser, override, [glob], start);
}

function characterList(outer: Parser, { body, opener }: Delimited): StringLiteral {
  const start = body.offsetOf(0);
  const protect = (characters: string): string => characters.replace(/[\\-]/g, "\\$&");
  if (opener === "'") {
    const plain = singleQuoted(outer, start, body);
    return { ...plain, value: protect(plain.value) };
  }
  const parser = outer.inside(body);
  let value = "";
  let wide = false;
  while (parser.position < body.text.length) {
    const from = parser.position;
    const plain = matchAt(UNTIL_BACKSLASH, body.text, parser.position)?.[0];
    const piece: Characters = plain ? literal(parser, start, plain) : takeEscape(parser);
    if (piece.beyondUnicode) parser.refuse(start, problems.beyondUnicode(piece.beyondUnicode));
    if (!plain && [...piece.value].length > 1)
      parser.refuse(start, problems.sequenceInList(body.text.slice(from, parser.position)));
    parser.position += plain?.length ?? 0;
    value += plain ? piece.value : protect(piece.value);
    wide ||= piece.wide;
  }
  return string(start, value, wide);
}

function parseTransliteration(parser: Parser, index: number, start: number): Expression {
  const first = takeDelimited(parser, index, { unterminated: problems.unterminated("Transliteration pattern") });
  const second = takeSecondDelimited(parser, first, problems.unterminated("Transliteration replacement"));
  const flagsStart = parser.position;
  parser.position = endOfMatch(TRANSLITERATION_FLAGS, parser.text, flagsStart);
  const flags = parser.text.slice(flagsStart, parser.position);
  const node: Expression = {
    kind: "transliteration",
    start,
    target: undefined,
    search: characterList(parser, first),
    replacement: characterList(parser, second),
    flags,
  };
  checkTransliteration(parser, node);
  return node;
}
