/** The place that parsing has reached in one fragment, and the steps that every construct takes from it. */
import { Buffer, isUtf8 } from "../../runtime/host/node.js";
import { extendStack } from "../../runtime/internal.js";
import { diagnose, refuse, type Problem } from "../diagnostic.js";
import type { Source } from "../source.js";
import type { Environment, LexicalState } from "./environment.js";
import type { Fragment } from "./fragment.js";
import type { Expression, Statement } from "./syntax.js";
import { nameEnd, tokenAt, type Alphabet, type Expectation, type Token } from "./tokens.js";
import { Trivia } from "./trivia.js";
import { warnMissingOperator } from "./warnings/missing-operator.js";
import * as problems from "./problems.js";

/** Blocks and quotes that are open at once. */
export const NESTING_LIMIT = 2000;
/** The same for brackets and operands, which generated code nests far deeper. */
export const OPERAND_LIMIT = 50_000;
/** The depth from which the stack that Node starts with may not do. */
const DEEP = 100;
/** In bytes, as in perl. */
const LONGEST_NAME = 251;

const BEYOND_ASCII = /[^\0-\x7f]/;

/** A place, with the pragmas in force there. */
export interface Spot {
  readonly start: number;
  readonly state: LexicalState;
}

/** What the parsers of one unit know of the code that is open around them. */
export interface Surroundings {
  statement: Spot | undefined;
  /** Whether the innermost sub has a signature. */
  hasSignature: boolean;
  /** The warnings that perl gives only when it has read that sub, or the unit, to its end. */
  afterSub: (() => void)[];
}

const MOST_ERRORS = 10;

export class Parser {
  /** The index of a brace that is known to open a hash. */
  hashBrace: number = -1;
  readonly text: string;
  readonly trivia: Trivia;
  /** The index after the last token that was taken. */
  position = 0;
  /** The index from which `statement-line.ts` looks for the line of the current statement. */
  lineFrom = 0;
  /** The modules of `require Module` so far, each of which perl knows as a package from there on. */
  readonly required: Set<string>;
  /** The names of `our sub` so far, which may stand in for keywords. */
  readonly ourSubs: Set<string>;
  /** The lvalue subs so far, by name, each with the expression of its last statement if it has a body. */
  readonly lvalueSubs: Map<string, Expression | undefined>;
  readonly around: Surroundings;
  /** For recovery: it takes the place of the loop over a block's statements. */
  readonly readStatements?: () => Statement[];
  /** For recovery: the indexes of the quotes that run over lines. */
  readonly longQuotes?: number[];
  protected readonly depths: Record<"block" | "operand", number>;
  private peeked: Token | undefined;
  private peekedFrom = -1;
  private peekedAs: Expectation = "term";

  /** @param outer The parser that met the quote whose body this one reads. */
  constructor(
    readonly source: Source,
    readonly environment: Environment,
    readonly fragment: Fragment,
    readonly outer?: Parser,
  ) {
    this.text = fragment.text;
    this.trivia = new Trivia(source, fragment);
    this.depths = outer ? { ...outer.depths, block: outer.depths.block + 1 } : { block: 0, operand: 0 };
    this.required = outer?.required ?? new Set();
    this.around = outer?.around ?? { statement: undefined, hasSignature: false, afterSub: [] };
    this.lvalueSubs = outer?.lvalueSubs ?? new Map();
    this.ourSubs = outer?.ourSubs ?? new Set();
  }

  inside(fragment: Fragment): Parser {
    return new Parser(this.source, this.environment, fragment, this);
  }

  isPackage(name: string): boolean {
    return this.required.has(name) || this.environment.isPackage(name);
  }

  /** For messages: whether anything so far may have named the package. */
  mayBePackage(name: string): boolean {
    return this.required.has(name) || this.environment.mayBePackage(name);
  }

  /** Whether a `my`, `state` or `our` sub of this name is in scope. */
  seesScopedSub(name: string): boolean {
    const { environment } = this;
    return (
      environment.findLexical("&", name) !== undefined ||
      (this.ourSubs.has(name) && environment.findOverride(name) === name)
    );
  }

  alphabet(): Alphabet {
    return this.source.wide ? "wide" : this.environment.utf8 ? "utf8" : "ascii";
  }

  peek(expectation: Expectation): Token {
    if (!this.peeked || this.peekedFrom !== this.position || this.peekedAs !== expectation) {
      this.peeked = this.tokenAfter(this.position, expectation);
      this.peekedFrom = this.position;
      this.peekedAs = expectation;
    }
    return this.peeked;
  }

  tokenAfter(index: number, expectation: Expectation): Token {
    return tokenAt(this.fragment, this.trivia.skip(index), expectation, this.alphabet());
  }

  take(token: Token): void {
    this.position = token.end;
  }

  /** The index of the next token. */
  get next(): number {
    return this.trivia.skip(this.position);
  }

  get nextOffset(): number {
    return this.fragment.offsetOf(this.next);
  }

  sees(punctuation: string): boolean {
    return this.text.startsWith(punctuation, this.next);
  }

  accept(punctuation: string): boolean {
    const index = this.next;
    if (!this.text.startsWith(punctuation, index)) return false;
    this.position = index + punctuation.length;
    return true;
  }

  expect(punctuation: string): void {
    if (this.accept(punctuation)) return;
    const unclosed = (punctuation === "}" || punctuation === "]") && this.peek("operator").kind === "end";
    const where = this.outer ? "within string" : "at end of line";
    if (unclosed) this.report(this.lastOffset(), { ...problems.missingBracket(), where }, this.lastOffset());
    if (!"({=".includes(punctuation)) warnMissingOperator(this);
    this.unexpected();
  }

  acceptWord(word: string): boolean {
    if (!this.sees(word)) return false;
    const token = this.peek("operator");
    if (token.text !== word || this.quotesWord(token.end)) return false;
    this.take(token);
    return true;
  }

  /** Whether `=>` follows the index. */
  quotesWord(end: number): boolean {
    return this.text.startsWith("=>", this.trivia.skip(end));
  }

  nameEnd(index: number): number {
    return nameEnd(this.text, index, this.alphabet());
  }

  /** The name between two indexes: decoded, with `::` for `'`, and with `main` before a leading `::`. */
  name(from: number, to: number): string {
    if (to - from > LONGEST_NAME) this.refuse(this.fragment.offsetOf(from), problems.nameTooLong());
    const written = this.text.slice(from, to);
    if (!/^:|['\x80-\xff]/.test(written)) return written;
    const name = this.decode(written, this.fragment.offsetOf(from)).replaceAll("'", "::");
    return name.startsWith("::") ? `main${name}` : name;
  }

  /** Whether literal text gets the utf8 flag. */
  isWide(written: string): boolean {
    return BEYOND_ASCII.test(written) && this.alphabet() !== "ascii";
  }

  /** The characters that literal text stands for. */
  decode(written: string, start: number): string {
    if (!BEYOND_ASCII.test(written) || this.alphabet() !== "utf8") return written;
    const bytes = Buffer.from(written, "latin1");
    if (!isUtf8(bytes)) this.refuse(start, problems.malformedUtf8());
    return bytes.toString("utf8");
  }

  descend(kind: "block" | "operand" = "block"): void {
    const limit = kind === "block" ? NESTING_LIMIT : OPERAND_LIMIT;
    if (++this.depths[kind] === DEEP) extendStack();
    if (this.depths[kind] > limit) this.refuse(this.nextOffset, problems.nestedTooDeeply(limit));
  }

  ascend(kind: "block" | "operand" = "block"): void {
    this.depths[kind]--;
  }

  refuse(offset: number, problem: Problem, reached?: number): never {
    const { source } = this;
    const marker = /^(?:<{7}|={7}|>{7})/.exec(source.lineText(source.lineAt(offset)))?.[0];
    if (marker) refuse(source, offset, problems.conflictMarker(marker));
    return refuse(source, offset, problem, reached);
  }

  /** Notes a problem that perl finds on reading the token at `reached`, and goes on. */
  report(offset: number, problem: Problem, reached: number = this.nextOffset): void {
    const { errors } = this.environment;
    if (errors.length >= MOST_ERRORS) this.refuse(offset, problem, reached);
    errors.push(diagnose(this.source, offset, problem, reached));
  }

  /** The last token that perl reads of a call: its closing parenthesis, or else what follows it. */
  get endOfCall(): number {
    return this.text[this.position - 1] === ")" ? this.fragment.offsetOf(this.position - 1) : this.nextOffset;
  }

  get spot(): Spot {
    return { start: Math.min(this.nextOffset, this.lastOffset()), state: this.environment.state };
  }

  warn(category: string, message: string, offset: number = this.spot.start): void {
    this.environment.warn(category, message, offset);
  }

  warnAt({ start, state }: Spot, category: string, message: string): void {
    this.environment.warn(category, message, start, { state });
  }

  warnAfterSub(
    category: string,
    find: () => string | undefined,
    spot: Spot = this.around.statement ?? this.spot,
  ): void {
    if (!this.environment.warns(category, spot.state)) return;
    this.around.afterSub.push(() => {
      const message = find();
      if (message !== undefined) this.warnAt(spot, category, message);
    });
  }

  /** Refuses the closing bracket that comes next. */
  unmatched(bracket: "}" | "]"): never {
    this.report(this.nextOffset, { ...problems.unmatchedBracket(bracket), where: "at end of line" });
    return this.unexpected();
  }

  /** Refuses the next token. */
  unexpected(): never {
    const token = this.peek("operator");
    if (token.kind === "punctuation" && /[^ -~]/.test(token.text))
      this.refuse(
        token.start,
        problems.unrecognizedCharacter(
          token.text,
          this.text.slice(this.text.lastIndexOf("\n", token.index) + 1, token.index),
        ),
      );
    return this.refuse(token.kind === "end" ? this.lastOffset() : token.start, problems.syntaxError());
  }

  /** The end of the text, but on its last line. */
  protected lastOffset(): number {
    return this.fragment.offsetOf(this.text.length - (this.text.endsWith("\n") ? 1 : 0));
  }
}
