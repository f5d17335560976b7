/** The token at a place, given whether perl expects a term or an operator there. */
import { Buffer } from "../../runtime/host/node.js";
import { endOfMatch } from "../source.js";
import type { Fragment } from "./fragment.js";

export type Expectation = "term" | "operator";

export interface Token {
  /** A `variable` is a sigil with a plain name. A `quote` is only its first character: we scan the body. */
  readonly kind: "word" | "number" | "variable" | "quote" | "punctuation" | "end";
  readonly text: string;
  /** Indexes into the fragment. */
  readonly index: number;
  readonly end: number;
  /** The offset in the file. */
  readonly start: number;
}

/** How letters beyond ASCII appear in names. */
export type Alphabet = "ascii" | "utf8" | "wide";

function namePattern(first: string, rest: string): RegExp {
  const part = `(?:${rest})*`;
  return new RegExp(`(?:${first}${part}|(?=::|'))(?:::(?!\\$)(?:(?:${first}|\\d)${part})?|'${first}${part})*`, "uy");
}

/** A name with its package, in which `'` may stand for `::`. */
const NAMES: Readonly<Record<Alphabet, RegExp>> = {
  ascii: namePattern("[A-Za-z_]", "\\w"),
  utf8: namePattern("[A-Za-z_\\xc2-\\xf4]", "[\\w\\x80-\\xff]"),
  wide: namePattern("[\\p{XIDS}_]", "\\p{XIDC}"),
};

/** Where the name that starts at `index` ends; `index` if none does. */
export function nameEnd(text: string, index: number, alphabet: Alphabet): number {
  const end = endOfMatch(NAMES[alphabet], text, index);
  if (alphabet !== "utf8" || !/[\x80-\xff]/.test(text.slice(index, end))) return end;
  // Only some of the characters beyond ASCII are letters.
  const decoded = Buffer.from(text.slice(index, end), "latin1").toString("utf8");
  return index + Buffer.byteLength(decoded.slice(0, endOfMatch(NAMES.wide, decoded, 0)));
}

const NUMBER =
  /0[xX](?=[pP])|0[xX][\da-fA-F_]*(?:(?:\.[\da-fA-F_]*)?[pP][+-]?\d[\d_]*)?|0(?:[bB]|[oO]|(?=[\d_]))[\d_]*(?:(?:\.[0-7_]*)?[pP][+-]?\d[\d_]*)?|\d[\d_]*(?:\.\d[\d_]*){2,}|(?:\d[\d_]*(?:\.(?!\.)[\d_]*)?|\.\d[\d_]*)(?:[eE]_*[+-]?_*\d[\d_]*)?/y;
const OPERATOR = /<=>|\.\.\.?|->|=>|=~|!~|~~|\+\+|--|(?:\*\*|<<|>>|&&|\|\||\/\/|[-+*/%.&|^<>=!])=?|[^]/y;
const BRACKETS_AND_SEPARATORS = "()[]{},;";
const STARTS_QUOTE = "'\"`/<";

function token({ text, offsetOf }: Fragment, kind: Token["kind"], index: number, end: number): Token {
  return { kind, text: text.slice(index, end), index, end, start: offsetOf(index) };
}

export function tokenAt(fragment: Fragment, index: number, expectation: Expectation, alphabet: Alphabet): Token {
  const { text } = fragment;
  const first = text.charAt(index);
  if (first === "" || first === "\x04" || first === "\x1a") return token(fragment, "end", index, index);
  if (BRACKETS_AND_SEPARATORS.includes(first)) return token(fragment, "punctuation", index, index + 1);
  if (expectation === "term") {
    if (STARTS_QUOTE.includes(first)) return token(fragment, "quote", index, index + 1);
    if ("$@%".includes(first)) {
      const end = nameEnd(text, index + 1, alphabet);
      return token(fragment, end > index + 1 ? "variable" : "punctuation", index, end);
    }
    const end = endOfMatch(NUMBER, text, index);
    if (end > index) return token(fragment, "number", index, end);
  }
  const end = first === "'" ? index : nameEnd(text, index, alphabet);
  if (end > index) return token(fragment, "word", index, end);
  return token(fragment, "punctuation", index, endOfMatch(OPERATOR, text, index));
}
