/** Finds the body of a quote. Perl does that first, whatever the body holds, and reads the body afterwards. */
import { Buffer } from "../../runtime/host/node.js";
import type { Problem } from "../diagnostic.js";
import { excerpt, type Fragment, type Span } from "./fragment.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}", "<": ">" };

export interface Delimited {
  readonly body: Fragment;
  readonly opener: string;
  readonly bracketed: boolean;
}

export interface Delimiting {
  /** Patterns keep the backslash before a bracket that delimits them, since it means something there too. */
  readonly keepsBrackets?: boolean;
  /** For a body without its end, in place of the problem that strings have. */
  readonly unterminated?: Problem;
}

/** The index of the delimiter after an operator such as `qq`. Directly after it, `#` starts no comment and NUL is no space. */
export function delimiterIndex(parser: Parser): number {
  return /[#\0]/.test(parser.text.charAt(parser.position)) ? parser.position : parser.next;
}

function delimiterAt(parser: Parser, index: number): string {
  const code = parser.text.codePointAt(index);
  if (code === undefined) return "";
  if (code < 0xc2 || parser.alphabet() !== "utf8") return String.fromCodePoint(code);
  return parser.text.slice(index, index + (code < 0xe0 ? 2 : code < 0xf0 ? 3 : 4));
}

/** Quotation marks pair up in either order. */
const MARKS = "«»‘’“”‹›";

function mirrorOf(character: string): string | undefined {
  const mark = MARKS.indexOf(character);
  if (mark >= 0) return MARKS[mark ^ 1];
  const next = String.fromCodePoint(character.codePointAt(0)! + 1);
  return /\p{Ps}/u.test(character) && /\p{Pe}/u.test(next) ? next : undefined;
}

function closerBeyondAscii(parser: Parser, opener: string, index: number): string {
  const start = parser.fragment.offsetOf(index);
  const character = parser.decode(opener, start);
  const mirror = mirrorOf(character);
  if (mirror === undefined) return opener;
  const isPaired = parser.environment.hasFeature("extra_paired_delimiters");
  const [category, status] = isPaired
    ? ["experimental::extra_paired_delimiters", "experimental"]
    : ["deprecated", "deprecated"];
  parser.warn(category, `Use of '${character}' is ${status} as a string delimiter`, start);
  if (!isPaired) return opener;
  return character === opener ? mirror : Buffer.from(mirror).toString("latin1");
}

/** Takes the quote whose delimiter is at `index`. Backslashes before delimiters are gone from the body. */
export function takeDelimited(parser: Parser, index: number, how: Delimiting = {}): Delimited {
  const { text } = parser;
  const opener = delimiterAt(parser, index);
  const closer = CLOSERS[opener] ?? (opener > "\x7f" ? closerBeyondAscii(parser, opener, index) : opener);
  const bracketed = closer !== opener;
  const spans: Span[] = [];
  let from = index + opener.length;
  const cut = (at: number, resume: number): void => {
    spans.push([from, at]);
    from = resume;
  };
  let depth = 0;
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    if (character === "\\" && closer !== "\\") {
      const escapesDelimiter = text.startsWith(closer, at + 1) || text.startsWith(opener, at + 1);
      if (escapesDelimiter && !(bracketed && how.keepsBrackets)) cut(at, at + 1);
      if (escapesDelimiter || text[at + 1] === "\\") at++;
    } else if (character === closer[0] && text.startsWith(closer, at)) {
      if (depth-- > 0) continue;
      cut(at, at);
      parser.position = at + closer.length;
      return { body: excerpt(parser.fragment, spans), opener, bracketed };
    } else if (bracketed && text.startsWith(opener, at)) depth++;
    // Perl drops the carriage return at each line's end as it reads a file, but takes the string of an `eval` whole.
    else if (character === "\r" && text[at + 1] === "\n" && !parser.source.isEval) cut(at, at + 1);
    else if (character === "\n") {
      if (parser.longQuotes?.at(-1) !== index) parser.longQuotes?.push(index);
      const resume = parser.trivia.afterLine(at);
      if (resume > at + 1) cut(at + 1, resume);
      at = resume - 1;
    }
  }
  return parser.refuse(parser.fragment.offsetOf(index), how.unterminated ?? problems.unterminatedString(closer));
}

/** The second body of `s` and `tr`, which shares a delimiter with the first unless that has brackets. */
export function takeSecondDelimited(parser: Parser, first: Delimited, unterminated: Problem): Delimited {
  const index = first.bracketed ? delimiterIndex(parser) : parser.position - first.opener.length;
  return takeDelimited(parser, index, { unterminated });
}
