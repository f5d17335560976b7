/**
 * A parser that goes on after an error, to find the others. Its syntax tree is of no use.
 *
 * A statement that fails is given up, and the block around it goes on with the next. The grammar's tree says where
 * that starts, and where the statements are inside the rest of the damaged one, which are read too. Where braces do
 * not match, the indentation says which block each one ends.
 */
import { diagnose, TranslationError, type Diagnostic } from "../../diagnostic.js";
import type { Source } from "../../source.js";
import { parseBlock } from "../blocks.js";
import { parseExpression } from "../expressions.js";
import { matchAt } from "../fragment.js";
import { seesEnd } from "../frame.js";
import { Parser } from "../parser.js";
import * as problems from "../problems.js";
import { parseStatement } from "../statements.js";
import type { StaticEnvironment } from "../static-environment.js";
import type { Statement } from "../syntax.js";
import { BraceNotes, type OpenBlock } from "./brace-notes.js";
import { continuesStatement, DamagedStatement, type Inner } from "./damaged-statement.js";
import type { Grammar } from "./grammar.js";
import { beginsLine, characterBefore, indentation } from "./layout.js";
import { Outline, type Damage } from "./outline.js";

const DECLARATION = /(?:use|no|BEGIN)\b|sub\s+([\w:]+)\s*(?:\(([^\w)]*)\))?/y;
const AFTER_ITEMS = /[)\]};]|(?:if|unless|while|until|for|foreach)\b|$/y;
const NAMED_SUB = /^sub \w/gm;

/** It bounds the time for a file that is not Perl at all. */
const MOST_FAILURES = 200;

/** Thrown past all recovery. */
export class GivenUp {}

export class RecoveringParser extends Parser {
  /** By the index of the place that is at fault. */
  readonly found = new Map<number, Diagnostic>();
  /** No slip lies before this index. */
  soundUpTo = Infinity;
  override readonly longQuotes: number[] = [];
  private readonly blocks: OpenBlock[] = [];
  /** Where the statements start that are being read. */
  private readonly starts: number[] = [];
  private readonly braces: BraceNotes;
  private failures = 0;
  /** The innermost block ends here, though its brace is missing. */
  private hasImpliedBrace = false;

  constructor(
    source: Source,
    override readonly environment: StaticEnvironment,
    private readonly grammar: Grammar,
  ) {
    super(source, environment, { text: source.text, offsetOf: (index) => index });
    this.braces = new BraceNotes(source.text);
  }

  override expect(punctuation: string): void {
    if (this.hasImpliedBrace) this.hasImpliedBrace = false;
    else super.expect(punctuation);
  }

  override readonly readStatements = (): Statement[] => {
    const block = this.openBlock();
    // A block that starts on the line of its brace shows nothing of its end, so the statement around it recovers.
    const isInline = block.brace !== undefined && !beginsLine(this.text, this.next);
    const statements: Statement[] = [];
    this.blocks.push(block);
    try {
      while (!this.hasImpliedBrace && !this.endsBlock(block)) {
        const statement = isInline ? this.read() : this.attempt(block);
        if (statement) statements.push(statement);
      }
    } finally {
      this.blocks.pop();
    }
    return statements;
  };

  private openBlock(): OpenBlock {
    const { text, position, next } = this;
    const inner = indentation(text, next);
    if (this.blocks.length === 0) return { brace: undefined, outer: -1, inner };
    const ofBrace = indentation(text, position - 1);
    const ofStatement = Math.min(ofBrace, indentation(text, this.starts.at(-1)!));
    const isIndented = beginsLine(text, next) && inner > ofStatement;
    const outer = inner > ofBrace ? ofBrace : ofStatement;
    return { brace: position - 1, outer, inner: isIndented ? inner : undefined };
  }

  private endsBlock(block: OpenBlock): boolean {
    while (this.accept(";"));
    const { text, next, source, braces } = this;
    if (!seesEnd(this)) return false;
    if (block.brace === undefined) return text[next] !== "}";
    if (text[next] === "}") {
      braces.noteEnd(block, next);
      return true;
    }
    const unclosed = braces.takeUnclosed(block.brace);
    if (unclosed !== undefined) {
      const problem = problems.missingBracket(source.lineAt(unclosed));
      this.found.set(unclosed, diagnose(source, Math.min(next, this.lastOffset()), problem));
    }
    return (this.hasImpliedBrace = true);
  }

  private indexOf({ line, column }: Diagnostic): number {
    return this.source.offsetAt(line, column);
  }

  /** One slip can give several problems in a statement, so only the first counts. Gives it if it is new. */
  private noteFirst(thrown?: Diagnostic): Diagnostic | undefined {
    const first = this.environment.errors.splice(0).at(0) ?? thrown;
    if (first === undefined || this.found.has(this.indexOf(first))) return undefined;
    this.found.set(this.indexOf(first), first);
    return first;
  }

  private read(kind: Inner = "statement"): Statement | undefined {
    this.starts.push(this.next);
    try {
      if (kind === "clause" && this.accept("else")) return void parseBlock(this);
      // What is left of `elsif` starts a statement.
      if (kind === "clause") this.accept("els");
      if (kind !== "items") return parseStatement(this, undefined);
      parseExpression(this);
      return matchAt(AFTER_ITEMS, this.text, this.next) ? undefined : this.unexpected();
    } finally {
      this.starts.pop();
    }
  }

  /** Reads a statement or the rest of a list or of an `if`, or else passes it. */
  private attempt(block: OpenBlock, kind?: Inner): Statement | undefined {
    const { environment, around, depths, longQuotes, text, next: start } = this;
    if (text[start] === "}") return this.passUnmatched(start);
    this.braces.noteStatement(block, start);
    const before = { around: { ...around }, depths: { ...depths }, scopes: environment.depth };
    this.noteFirst();
    longQuotes.length = 0;
    try {
      const statement = this.read(kind);
      this.noteFirst();
      return statement;
    } catch (error) {
      if (!(error instanceof TranslationError)) throw error;
      Object.assign(around, before.around);
      Object.assign(depths, before.depths);
      while (environment.depth > before.scopes) environment.leaveScope();
      this.trivia.formatArguments = undefined;
      const [diagnostic] = error.diagnostics;
      if (++this.failures > MOST_FAILURES || diagnostic.code === "nested-too-deeply") this.giveUp(diagnostic);
      const fault = Math.max(start, this.indexOf(diagnostic));
      this.recover(block, { start, fault, longQuotes: longQuotes.filter((index) => index >= start) }, diagnostic);
      return undefined;
    }
  }

  private giveUp(last: Diagnostic): never {
    this.found.set(this.indexOf(last), this.failures > MOST_FAILURES ? { ...last, ...problems.tooManyErrors() } : last);
    throw new GivenUp();
  }

  private passUnmatched(index: number): undefined {
    const { source, braces } = this;
    const { surplus } = braces;
    braces.surplus = undefined;
    this.soundUpTo = Math.min(this.soundUpTo, surplus ?? index);
    if (surplus !== undefined || !braces.doubtsSurplus) {
      const problem = problems.unmatchedBracket("}", surplus === undefined ? undefined : source.lineAt(surplus));
      this.found.set(index, diagnose(source, index, problem));
    }
    // It may have been meant to end a block in the middle of a statement.
    const damage = { start: index, fault: index + 1, longQuotes: [] };
    this.position = index + 1;
    if (continuesStatement(this.text, this.next) && !this.sees("}"))
      this.passDamaged(this.blocks[0], damage, new Outline(this.grammar, this.text, damage));
  }

  private recover(block: OpenBlock, damage: Damage, diagnostic: Diagnostic): void {
    const { text, source, braces } = this;
    const { start, fault } = damage;
    const noted = this.noteFirst(diagnostic);
    this.soundUpTo = Math.min(this.soundUpTo, braces.surplus ?? start);
    const declared = matchAt(DECLARATION, text, start);
    if (declared) this.environment.assumeSubs(declared[1], declared[2]);
    const isOutside = (index: number): boolean =>
      block === this.blocks.at(-1) && block.inner !== undefined && indentation(text, index) <= block.outer;
    const isStray = fault === start && continuesStatement(text, start);
    if (isStray && isOutside(start) && (beginsLine(text, start) || characterBefore(text, start) === "}")) {
      this.position = start;
      this.hasImpliedBrace = true;
      return;
    }
    if (text.startsWith("<<", fault) && diagnostic.code === "unterminated-string") {
      this.position = matchAt(NAMED_SUB, text, fault)?.index ?? text.length;
      return braces.doubtAll();
    }
    const outline = new Outline(this.grammar, text, damage);
    if (noted && outline.runaway !== undefined && outline.runaway < fault)
      this.found.set(this.indexOf(noted), { ...noted, remedy: problems.runawayRemedy(source.lineAt(outline.runaway)) });
    const { surplus } = braces;
    braces.surplus = undefined;
    const damaged = this.passDamaged(block, damage, outline);
    if (surplus !== undefined && !isStray && source.lineAt(surplus) < source.lineAt(start)) {
      if (damaged.hasStrayBrace) this.found.set(surplus, diagnose(source, surplus, problems.unmatchedBracket("}")));
      else braces.surplus = surplus;
    }
    if (!damaged.isBalanced || damage.longQuotes.length > 0 || isStray) braces.doubt(this.blocks);
    // The statement ran into the next one of an outer block.
    const { next } = this;
    if (next <= fault && isOutside(next) && !isOutside(start) && text[next] !== "}") this.hasImpliedBrace = true;
  }

  private passDamaged(block: OpenBlock, damage: Damage, outline: Outline): DamagedStatement {
    const { text } = this;
    const readInner = (kind: Inner): Outline | undefined => {
      const { failures } = this;
      const outer = indentation(text, damage.start);
      this.attempt({ brace: damage.start, outer, inner: indentation(text, this.next) }, kind);
      while (kind !== "items" && this.accept(";"));
      if (this.failures === failures) return undefined;
      // The grammar may have been misled by that error too.
      return new Outline(this.grammar, text, { start: this.next, fault: this.next, longQuotes: [] });
    };
    const damaged = new DamagedStatement(this, block, damage);
    if (!damaged.pass(outline, readInner)) this.braces.doubtAll();
    return damaged;
  }
}
