/** What every statement has besides its own parts: its place, state, labels and comments. */
import { warnMissingOperator } from "./warnings/missing-operator.js";
import type { LexicalState } from "./environment.js";
import type { Parser } from "./parser.js";
import type { Expression, Statement, Sub } from "./syntax.js";

/** What is known where a statement starts. */
export interface Opening {
  readonly start: number;
  readonly state: LexicalState;
  readonly labels: string[];
  readonly comments: readonly string[];
  readonly blankLineBefore: boolean;
}

export type Frame = Pick<Statement, keyof Opening | "end" | "trailingComment">;

/** For a statement that is implied rather than written. */
export function bareFrame(start: number, state: LexicalState, end: number = start): Frame {
  return { start, end, state, labels: [], comments: [], trailingComment: undefined, blankLineBefore: false };
}

export function openStatement(parser: Parser): Opening {
  const index = parser.next;
  const leading = parser.trivia.takeBefore(index);
  const gap = parser.text.slice(parser.position, leading.at(0)?.index ?? index);
  return {
    start: parser.fragment.offsetOf(index),
    state: parser.environment.state,
    labels: [],
    comments: leading.map((comment) => comment.text),
    blankLineBefore: /\n[ \t\r]*\n[ \t]*$/.test(gap),
  };
}

/** Called after the statement's last token. */
export function closeStatement(parser: Parser, { start, state, labels, comments, blankLineBefore }: Opening): Frame {
  const { trivia, position } = parser;
  trivia.skip(position);
  const inner = trivia.takeBefore(position).map((comment) => comment.text);
  const end = parser.fragment.offsetOf(position);
  const trailingComment = trivia.takeTrailing(position);
  return {
    start,
    end,
    state,
    labels,
    comments: inner.length > 0 ? comments.concat(inner) : comments,
    trailingComment,
    blankLineBefore,
  };
}

/** Whether the block, the code or a format's line of arguments ends at the next token. */
export function seesEnd(parser: Parser): boolean {
  const token = parser.peek("term");
  if (token.kind === "end" || token.text === "}" || token.text === "\n") return true;
  return /^(?:CORE::)?__(?:END|DATA)__$/.test(token.text) && !parser.quotesWord(token.end);
}

export function expectTerminator(parser: Parser): void {
  if (parser.accept(";") || seesEnd(parser)) return;
  warnMissingOperator(parser);
  parser.unexpected();
}

/** A closure that is implied rather than written. */
export function impliedSub(
  parser: Parser,
  start: number,
  heading: Pick<Sub, "prototype" | "attributes">,
  expressions: readonly Expression[],
): Sub {
  const { environment } = parser;
  environment.enterSub("closure");
  const statements = expressions.map((expression): Statement => ({
    kind: "expression",
    ...bareFrame(start, environment.state),
    expression,
  }));
  const sub: Sub = {
    start,
    ...heading,
    signature: undefined,
    body: { kind: "block", start, end: start, statements, closingComments: [] },
  };
  environment.leaveSub(sub);
  return sub;
}
