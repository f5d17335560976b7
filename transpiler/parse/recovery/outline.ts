/** The statements and blocks that the grammar finds in a damaged statement and in the code after it. */
import { lineEnd, matchAt } from "../fragment.js";
import type { Grammar, TreeNode } from "./grammar.js";
import { lineStart } from "./layout.js";

/** A token of code. Comments, POD and the bodies of heredocs have none, and a quote has one. */
export interface Mark {
  readonly index: number;
  readonly type: string;
  /** It is the first token of a statement, or the opening brace of a block. */
  readonly starts: "statement" | "block" | undefined;
  /** For the opening brace of a block without errors: the index of the closing one. */
  closer?: number;
}

export interface Damage {
  /** Where the statement starts, and where the parser gave up. */
  readonly start: number;
  readonly fault: number;
  /** Where its quotes start that run over lines. One of them may lack its end. */
  readonly longQuotes: readonly number[];
}

const NO_CODE = /^(?:comment|pod|heredoc_content|format_content|data_section)$/;
const WHOLE = /^(?:\w*string_literal|command_string|\w+_regexp|quoted_word_list|transliteration_expression|prototype)$/;
/** Words that are keywords only to the grammar, raw bytes, and a `=` that comes first and so would start POD. */
const MISREAD = /\b(?:async|await|try|catch|finally|method|class|role|field|extended|dynamically)\b|[^\t-~]|^=/g;
const STATEMENT_LINE_END = /[;{][ \t]*(?:#.*)?\r?$/gm;
/** A quote whose first line ends as a line of code does. */
const QUOTE_TO_STATEMENT_END = /.{2,}(?:;|\) *\{)[ \t]*(?:#.*)?\r?\n/y;
/** For text in which the grammar has found no tokens. */
const ROUGH_TOKEN = /(?<!\S)#.*|\w+|\S/g;
const MAY_QUOTE = /["'`/]|\b(?:q[qwrx]?|m|s|y|tr)\b/;
/** What is kept of lines whose quotes make no sense: heredocs, the braces of blocks, and a last semicolon. */
const STRUCTURE = /(<<~?(?:"\w+"|'\w+'|[A-Z_]\w*)|(?<!\S)[{}](?!\S)|[;{}](?=[;}) \t]*(?:#.*)?\r?$))|./gm;
/** In characters. Evidence counts for less the farther it lies from the fault, since another fault may come first. */
const NEAR = 150;
/** How far beyond the fault the grammar reads at first, and how much of the end is spoilt by being cut off. */
const FIRST_REACH = 1500;
const MARGIN = 400;

interface Reading {
  readonly marks: Mark[];
  /** Higher for more whole statements and fewer errors. */
  readonly score: number;
}

function read(grammar: Grammar, code: string, { start: from, fault, longQuotes }: Damage): Reading {
  const masked = code.replace(MISREAD, (found) => "z".repeat(found.length));
  const root = grammar(masked) ?? { type: "ERROR", start: 0, end: code.length, children: [] };
  const marks: Mark[] = [];
  let score = 0;
  let starts: Mark["starts"];
  /** Gives whether the node is free of errors. */
  const visit = ({ type, start, end, children }: TreeNode): boolean => {
    if (NO_CODE.test(type) || start === end) return true;
    const isStatement = type.endsWith("_statement");
    if (isStatement) starts = "statement";
    else if (type === "block") starts = "block";
    const count = marks.length;
    let isSound = type !== "ERROR";
    if (!isSound && children.length === 0) {
      for (const { 0: text, index } of code.slice(start, end).matchAll(ROUGH_TOKEN))
        if (text[0] !== "#") marks.push({ index: from + start + index, type: text, starts: undefined });
    } else if (children.length === 0 || WHOLE.test(type)) {
      marks.push({ index: from + start, type, starts });
      starts = undefined;
    } else for (const child of children) isSound = visit(child) && isSound;
    if (isSound && type.startsWith("block") && marks.at(-1)!.type === "}") marks[count].closer = from + end - 1;
    const distance = Math.min(Math.abs(from + start - fault), Math.abs(from + start - (longQuotes[0] ?? fault)));
    const weight = (1 + distance / NEAR) ** -2;
    if (type === "ERROR") score -= weight;
    else if (isStatement && isSound) score += weight;
    return isSound;
  };
  visit(root);
  return { marks, score };
}

/** Blanks the code from the line of `index` to the next that ends a statement or opens a block. */
function withoutQuotes(code: string, index: number): string {
  const from = lineStart(code, index);
  const to = lineEnd(code, matchAt(STATEMENT_LINE_END, code, index)?.index ?? index);
  const blank = code.slice(from, to).replace(STRUCTURE, (_, kept?: string) => kept ?? " ");
  return code.slice(0, from) + blank + code.slice(to);
}

export class Outline {
  /** The quote that lacks its end, if one does. */
  runaway: number | undefined;
  private marks: readonly Mark[] = [];
  private at = 0;
  private reach = FIRST_REACH;
  private sureUpTo = 0;

  constructor(
    private readonly grammar: Grammar,
    private readonly text: string,
    private readonly damage: Damage,
  ) {
    this.extend();
  }

  /** The first at or after the index, which must not be less than the last time. */
  markFrom(index: number): Mark | undefined {
    for (;;) {
      while (this.at < this.marks.length && this.marks[this.at].index < index) this.at++;
      const mark = this.marks.at(this.at);
      if ((mark?.index ?? this.text.length) <= this.sureUpTo) return mark;
      this.extend();
    }
  }

  /**
   * A quote that lacks a delimiter turns all later text inside out. So the grammar also reads the code without each
   * quote that could be one, and the best reading counts.
   */
  private extend(): void {
    const { grammar, text, damage } = this;
    const { start, fault, longQuotes } = damage;
    const end = Math.min(fault + this.reach, text.length);
    const code = text.slice(start, end);
    let best = read(grammar, code, damage);
    this.runaway = undefined;
    const suspects = new Set([...longQuotes.slice(0, 1), ...longQuotes.slice(-2)]);
    if (MAY_QUOTE.test(text.slice(lineStart(text, fault), lineEnd(text, fault)))) suspects.add(fault);
    for (const suspect of suspects) {
      const reading = read(grammar, withoutQuotes(code, suspect - start), damage);
      const isLikely = longQuotes.includes(suspect) && matchAt(QUOTE_TO_STATEMENT_END, text, suspect) !== null;
      const score = reading.score + (isLikely ? 1.5 : 0);
      if (score <= best.score) continue;
      best = { ...reading, score };
      this.runaway = longQuotes.includes(suspect) ? suspect : undefined;
    }
    this.marks = best.marks;
    this.at = 0;
    this.reach *= 4;
    this.sureUpTo = end < text.length ? end - MARGIN : end;
  }
}
