/** `<<END`: takes the body from the lines below, and leaves a note so that the parser later steps over them. */
import { endOfMatch } from "../source.js";
import { takeDelimited } from "./delimited.js";
import { excerpt, lineEnd, type Fragment, type Span } from "./fragment.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";

export interface Heredoc {
  readonly body: Fragment;
  /** `'`, `"` or a backtick. */
  readonly quote: string;
}

const BLANKS = /[ \t]*/y;
const BARE_TERMINATOR = /[\w\x80-\uffff]+/y;

export function takeHeredoc(parser: Parser, index: number): Heredoc {
  const { text } = parser;
  const start = parser.fragment.offsetOf(index);
  const indented = text[index + 2] === "~";
  const afterOperator = index + (indented ? 3 : 2);
  const quoteIndex = endOfMatch(BLANKS, text, afterOperator);
  let quote = text.charAt(quoteIndex);
  let terminator: string;
  if (/['"`]/.test(quote)) {
    const unterminated = problems.unterminatedOpening("delimiter for here document");
    terminator = takeDelimited(parser, quoteIndex, { unterminated }).body.text;
  } else {
    quote = text[afterOperator] === "\\" ? "'" : '"';
    const from = afterOperator + (quote === "'" ? 1 : 0);
    parser.position = endOfMatch(BARE_TERMINATOR, text, from);
    terminator = text.slice(from, parser.position);
    if (terminator === "") parser.refuse(start, problems.bareHeredoc());
  }
  // In a quote that has no further line, the body lies below the line on which that quote ends.
  let host = parser;
  while (host.outer && !host.text.includes("\n", host.position)) host = host.outer;
  return { body: takeBody(host, terminator, indented, start), quote };
}

function takeBody(host: Parser, terminator: string, indented: boolean, start: number): Fragment {
  const { text } = host;
  const lineFeed = lineEnd(text, host.position);
  const lines: Span[] = [];
  for (let from = host.trivia.afterLine(lineFeed); from <= text.length;) {
    const end = lineEnd(text, from);
    const contentEnd = text[end - 1] === "\r" ? end - 1 : end;
    const line = text.slice(from, contentEnd);
    const indentation = line.slice(0, line.length - terminator.length);
    if (line.endsWith(terminator) && (indented ? /^[ \t]*$/.test(indentation) : indentation === "")) {
      host.trivia.heredocBodies.set(lineFeed, Math.min(end + 1, text.length));
      return joinLines(host, lines, indentation, start);
    }
    lines.push([from, contentEnd]);
    from = host.trivia.afterLine(end);
  }
  return host.refuse(start, problems.unterminatedString(terminator));
}

function joinLines(host: Parser, lines: readonly Span[], indentation: string, start: number): Fragment {
  const spans: [number, number][] = [];
  const add = (from: number, to: number): void => {
    const last = spans.at(-1);
    if (last?.[1] === from) last[1] = to;
    else spans.push([from, to]);
  };
  lines.forEach(([from, to], number) => {
    if (from < to) {
      if (!host.text.startsWith(indentation, from)) host.refuse(start, problems.heredocIndentation(number + 1));
      add(from + indentation.length, to);
    }
    const lineFeed = lineEnd(host.text, to);
    add(lineFeed, lineFeed + 1);
  });
  return spans.length > 0 ? excerpt(host.fragment, spans) : { text: "", offsetOf: () => start };
}
