/** Backslash escapes in double-quoted strings and in `tr`. Each reader starts at the backslash, and moves past it. */
import { matchAt } from "./fragment.js";
import { integer } from "./numbers.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";

export interface Characters {
  readonly value: string;
  readonly wide: boolean;
  /** A code point that no JavaScript string can hold. `value` is empty then. */
  readonly beyondUnicode?: number | bigint;
}

const LETTERS: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", f: "\f", b: "\b", a: "\x07", e: "\x1b" };
const OCTAL = /[0-7]{1,3}/y;
const HEXADECIMAL = /[\da-fA-F]{0,2}/y;
const LAST_CODE_POINT = 0x10ffff;

function character(code: number | bigint): Characters {
  if (code > LAST_CODE_POINT) return { value: "", wide: true, beyondUnicode: code };
  return { value: String.fromCodePoint(Number(code)), wide: code > 255 };
}

/** What the braces at the parser's place hold. */
function takeBraced(parser: Parser, escape: string, start: number): string {
  const { text, position } = parser;
  if (text[position] !== "{") parser.refuse(start, problems.missingBraces(escape));
  const close = text.indexOf("}", position);
  if (close < 0) parser.refuse(start, problems.missingRightBrace(escape));
  parser.position = close + 1;
  return text.slice(position + 1, close).trim();
}

function takeDigits(parser: Parser, digits: RegExp): string {
  const found = matchAt(digits, parser.text, parser.position)?.[0] ?? "";
  parser.position += found.length;
  return found;
}

/** The digits up to the first that is none. */
function leadingNumber(digits: string, radix: 8 | 16): number | bigint {
  const [prefix, rest] = radix === 8 ? ["0o0", /[^0-7].*/s] : ["0x0", /[^\da-f].*/is];
  return integer(BigInt(prefix + digits.replace(/_(?=[\da-f])/gi, "").replace(rest, "")));
}

export function takeNamedCharacter(parser: Parser): Characters {
  const index = parser.position;
  const start = parser.fragment.offsetOf(index);
  parser.position += 2;
  const name = parser.decode(takeBraced(parser, "N", start), start);
  if (!name.startsWith("U+")) {
    return {
      value: parser.environment.characterNamed(name) ?? parser.refuse(start, problems.unknownCharacterName(name)),
      wide: true,
    };
  }
  if (!/^U\+[\da-fA-F]+(?:_[\da-fA-F]+)*$/.test(name)) parser.refuse(start, problems.badCodePoint());
  return { ...character(leadingNumber(name.slice(2), 16)), wide: true };
}

export function takeEscape(parser: Parser): Characters {
  const { text, position } = parser;
  const start = parser.fragment.offsetOf(position);
  const letter = text.charAt(position + 1);
  if (letter === "N") return takeNamedCharacter(parser);
  parser.position++;
  if (letter === "") return { value: "\\", wide: false };
  // The character after the backslash may have several bytes, and is read as literal text.
  if (letter > "\x7f") return { value: "", wide: false };
  if (letter >= "0" && letter <= "7") return character(parseInt(takeDigits(parser, OCTAL), 8));
  parser.position++;
  switch (letter) {
    case "x": {
      const digits = text[position + 2] === "{" ? takeBraced(parser, "x", start) : takeDigits(parser, HEXADECIMAL);
      const stop = digits.length < 2 && text[position + 2] !== "{" ? text.charAt(parser.position) : "";
      if (/[ -~]/.test(stop)) {
        const resolved = `"\\x${digits.padStart(2, "0")}${stop}"`;
        parser.warn("digit", `Non-hex character '${stop}' terminates \\x early.  Resolved as ${resolved}`, start);
      }
      return character(leadingNumber(digits, 16));
    }
    case "o":
      return character(
        leadingNumber(takeBraced(parser, "o", start) || parser.refuse(start, problems.emptyOctalEscape()), 8),
      );
    case "c": {
      const named = text.charAt(parser.position++);
      if (!/[ -z|-~]/.test(named)) parser.refuse(start, problems.badControlCharacter(named));
      return character(named.toUpperCase().charCodeAt(0) ^ 64);
    }
  }
  if (!LETTERS[letter] && /[A-Za-z\d]/.test(letter))
    parser.environment.warn("misc", `Unrecognized escape \\${letter} passed through`, start);
  return { value: LETTERS[letter] ?? letter, wide: false };
}
