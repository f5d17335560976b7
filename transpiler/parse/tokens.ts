/**
 * The token at a place, given whether perl expects a term or an operator there.
 *
 * The grammar's token is taken when it agrees with that expectation. The grammar knows no prototypes and lacks a few
 * forms, so where it disagrees or has only an error node, that one token is read from the text. If the grammar is
 * still lost at the start of a statement, it parses again from there.
 */
import { endOfMatch, lineEnd } from "./fragment.js";
import { KIND_COUNT, LEXEME_KINDS, type LexemeKind, type Lexemes, readLexemes } from "./grammar.js";

export type Expectation = "term" | "operator";

export interface Token {
  /** A `variable` is a sigil with a plain name. A `quote` is only its first character: we scan the body. */
  readonly kind: NonNullable<LexemeKind> | "end";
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
/** After these a token may be longer than the grammar thinks. */
const CONTINUES_NAME = /[\w:'\x80-\uffff]/;
const CONTINUES_NUMBER = /[\w.]/;
const CONTINUES_OPERATOR = /[-+*/.&|<>=~\d]/;
const BRACKETS_AND_SEPARATORS = "()[]{},;";
const STARTS_QUOTE = "'\"`/<";
const NOT_PERL = new Set(["===", "^^"]);
const PLAIN_WORD = /^[A-Za-z_][\w:]*$/;
const REPARSED_LENGTH = 2048;

export class Tokens {
  private lexemes: Lexemes | undefined;
  private reparsedUpTo = 0;

  constructor(
    private readonly text: string,
    private readonly offsetOf: (index: number) => number,
  ) {}

  /** Has the grammar parse the code in a part of the text. */
  parse(from: number, to: number): void {
    readLexemes(this.text, from, to, (this.lexemes ??= new Uint32Array(this.text.length + 1)));
  }

  /** Called where a statement starts. The parts that are parsed again never overlap, so the cost stays linear. */
  recover(index: number): void {
    if (!this.lexemes || this.lexemes[index] !== 0 || index < this.reparsedUpTo) return;
    const line = this.lexemes.subarray(index, Math.min(lineEnd(this.text, index) + 1, index + REPARSED_LENGTH));
    if (line.some((lexeme) => lexeme !== 0)) return;
    this.reparsedUpTo = Math.min(this.text.length, index + REPARSED_LENGTH);
    this.parse(index, this.reparsedUpTo);
  }

  at(index: number, expectation: Expectation, alphabet: () => Alphabet): Token {
    return this.fromGrammar(index, expectation) ?? this.fromText(index, expectation, alphabet());
  }

  private token(kind: Token["kind"], index: number, end: number): Token {
    return { kind, text: this.text.slice(index, end), index, end, start: this.offsetOf(index) };
  }

  private fromGrammar(index: number, expectation: Expectation): Token | undefined {
    const lexeme = this.lexemes?.[index];
    if (!lexeme) return undefined;
    const kind = LEXEME_KINDS[lexeme % KIND_COUNT];
    const end = index + Math.floor(lexeme / KIND_COUNT);
    const first = this.text[index];
    const following = this.text.charAt(end);
    switch (kind) {
      case "quote":
        return expectation === "term" && STARTS_QUOTE.includes(first) ? this.token(kind, index, index + 1) : undefined;
      case "number":
        if (expectation !== "term" || first < "1" || first > "9" || CONTINUES_NUMBER.test(following)) return undefined;
        return this.token(kind, index, end);
      case "variable":
      case "word": {
        if (CONTINUES_NAME.test(following) || (kind === "variable" && expectation !== "term")) return undefined;
        const token = this.token(kind, index, end);
        return PLAIN_WORD.test(kind === "word" ? token.text : token.text.slice(1)) ? token : undefined;
      }
      case "punctuation": {
        if (BRACKETS_AND_SEPARATORS.includes(first)) return this.token(kind, index, index + 1);
        if (expectation === "term" || CONTINUES_OPERATOR.test(following)) return undefined;
        const token = this.token(kind, index, end);
        return /[\w'"`$@]/.test(first) || NOT_PERL.has(token.text) ? undefined : token;
      }
      case undefined:
        return undefined;
    }
  }

  private fromText(index: number, expectation: Expectation, alphabet: Alphabet): Token {
    const { text } = this;
    const first = text.charAt(index);
    if (first === "" || first === "\x04" || first === "\x1a") return this.token("end", index, index);
    if (expectation === "term") {
      if (STARTS_QUOTE.includes(first)) return this.token("quote", index, index + 1);
      if ("$@%".includes(first)) {
        const end = nameEnd(text, index + 1, alphabet);
        return this.token(end > index + 1 ? "variable" : "punctuation", index, end);
      }
      const end = endOfMatch(NUMBER, text, index);
      if (end > index) return this.token("number", index, end);
    }
    const end = first === "'" ? index : nameEnd(text, index, alphabet);
    if (end > index) return this.token("word", index, end);
    return this.token("punctuation", index, endOfMatch(OPERATOR, text, index));
  }
}
