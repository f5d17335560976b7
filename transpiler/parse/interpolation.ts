/** The bodies of single- and double-quoted strings. */
import { endOfMatch } from "../source.js";
import { parseEmbedded, startsVariable } from "./embedded.js";
import { takeEscape } from "./escapes.js";
import { lineEnd, matchAt, type Fragment } from "./fragment.js";
import { builtin, string, variable } from "./nodes.js";
import { NESTING_LIMIT, type Parser } from "./parser.js";
import { joined, Parts } from "./parts.js";
import type { Expression, StringLiteral } from "./syntax.js";
import * as problems from "./problems.js";

const PLAIN_TEXT = /[^\\$@]*/y;
const CASE_ESCAPE = /\\L\\u|\\U\\l|\\[ULFQulE]/y;
const BACKREFERENCE = /\\[1-9](?!\d)/y;

/** Text in which nothing is special. */
export function literal(parser: Parser, start: number, written: string): StringLiteral {
  if (!parser.isWide(written)) return string(start, written);
  return string(start, parser.decode(written, start), true);
}

export function singleQuoted(parser: Parser, start: number, body: Fragment): StringLiteral {
  return literal(parser, start, body.text.replaceAll("\\\\", "\\"));
}

/** Adds the text from the parser's place up to `end`, or up to the body of a heredoc that embedded code started. */
export function takeText(parser: Parser, parts: Parts, end: number): void {
  const { text, position, trivia } = parser;
  const lineFeed = trivia.heredocBodies.size > 0 ? lineEnd(text, position) : end;
  parts.add(literal(parser, parser.fragment.offsetOf(position), text.slice(position, Math.min(lineFeed + 1, end))));
  parser.position = lineFeed < end ? trivia.afterLine(lineFeed) : end;
}

/** Acts on `\U` or its like, if one stands at the parser's place. `\L\u` means `\u\L`. */
export function takeCaseEscape(parser: Parser, parts: Parts): boolean {
  const found = matchAt(CASE_ESCAPE, parser.text, parser.position)?.[0];
  if (!found) return false;
  const start = parser.fragment.offsetOf(parser.position);
  if (parts.depth > NESTING_LIMIT) parser.refuse(start, problems.nestedTooDeeply(NESTING_LIMIT));
  if (found === "\\E" && !parts.awaitsEnd) parser.warn("misc", "Useless use of \\E", start);
  if (found.length > 2) parts.changeCase(found[3], start);
  parts.changeCase(found[1], start);
  parser.position += found.length;
  return true;
}

/** In the `replacement` of a substitution, `\1` is `$1`. */
export function doubleQuoted(
  outer: Parser,
  start: number,
  body: Fragment,
  role: "string" | "replacement" = "string",
): Expression {
  const { text } = body;
  if (endOfMatch(PLAIN_TEXT, text, 0) === text.length) return literal(outer, start, text);
  const parser = outer.inside(body);
  const parts = new Parts();
  while (parser.position < text.length) {
    const { position } = parser;
    const character = text[position];
    if (character === "\\") {
      if (takeCaseEscape(parser, parts)) continue;
      const offset = body.offsetOf(position);
      if (role === "replacement" && matchAt(BACKREFERENCE, text, position)) {
        const digit = text[position + 1];
        parser.environment.warn("syntax", `\\${digit} better written as $${digit}`, offset);
        parts.add(variable(parser, offset, "$", digit));
        parser.position += 2;
      } else {
        const { value, wide, beyondUnicode } = takeEscape(parser);
        // In a literal, a low surrogate would pair up with a high one before it.
        const code = beyondUnicode ?? (/^[\udc00-\udfff]$/.test(value) ? value.charCodeAt(0) : undefined);
        if (code === undefined) parts.add(string(offset, value, wide));
        else
          parts.add(
            builtin(offset, "chr", [{ kind: "number", start: offset, value: code, text: `0x${code.toString(16)}` }]),
          );
      }
    } else if ((character === "$" || character === "@") && startsVariable(parser, position, false)) {
      parts.add(parseEmbedded(parser, false));
    } else takeText(parser, parts, endOfMatch(PLAIN_TEXT, text, position + 1));
  }
  return joined(
    start,
    parts.finish().filter((part) => part.kind !== "patternCode"),
  );
}
