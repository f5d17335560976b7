/** What stands between tokens: space, comments, POD, `#line` directives and the bodies of heredocs. */
import { Buffer } from "../../runtime/host/node.js";
import type { Source } from "../source.js";
import { lineEnd, matchAt, type Fragment } from "./fragment.js";

export interface Comment {
  readonly index: number;
  readonly text: string;
}

const LINE_DIRECTIVE = /^#[ \t]*line[ \t]+(0|[1-9]\d*)(?:[ \t]+(?:"([^"]*)"|(\S+)))?[ \t\r\f]*$/;
const POD_START = /=[A-Za-z]\w*/y;
const POD_COMMAND = /^=(?:pod|head\d|over|item|back|begin|end|for|encoding|cut)$/;
const POD_END = /\n=cut(?![A-Za-z])/g;

/** A comment need not be UTF-8, but reads better when it is taken as such. */
function readable(line: string, wide: boolean): string {
  const text = line.endsWith("\r") ? line.slice(0, -1) : line;
  if (wide || !/[\x80-\xff]/.test(text)) return text;
  const decoded = Buffer.from(text, "latin1").toString("utf8");
  return decoded.includes("\ufffd") ? text : decoded;
}

export class Trivia {
  /** Those that no statement has taken yet, in order. */
  comments: Comment[] = [];
  /** From the line feed of a line with heredocs to the index after their last terminator. */
  readonly heredocBodies = new Map<number, number>();
  /** Where the arguments of a format's line start, while they are read: a line feed outside brackets ends them. */
  formatArguments: number | undefined;
  /** Looking ahead passes the same comment again. */
  private recordedUpTo = 0;

  constructor(
    private readonly source: Source,
    private readonly fragment: Fragment,
  ) {}

  /** The index of the first token at or after `from`. */
  skip(from: number): number {
    const { text } = this.fragment;
    let index = from;
    for (;;) {
      const code = text.charCodeAt(index);
      if (code === 10 && this.formatArguments !== undefined && this.isOutsideBrackets(index)) return index;
      if (code === 10) index = this.afterLine(index);
      else if (code === 32 || (code >= 9 && code <= 13) || code === 0) index++;
      else if (code === 35) index = this.comment(index);
      else if (code === 61 && this.startsPod(from, index)) index = this.pod(index);
      else return index;
    }
  }

  /** Where code goes on after the line feed at `index`. */
  afterLine(index: number): number {
    return (this.heredocBodies.size > 0 ? this.heredocBodies.get(index) : undefined) ?? index + 1;
  }

  /** Removes and returns the comments before `index`. */
  takeBefore(index: number): Comment[] {
    const count = this.comments.findIndex((comment) => comment.index >= index);
    return this.comments.splice(0, count < 0 ? this.comments.length : count);
  }

  /** Removes and returns the comment that directly follows `index` on its line. */
  takeTrailing(index: number): string | undefined {
    const next = this.comments.at(0);
    if (!next || !/^[ \t;]*$/.test(this.fragment.text.slice(index, next.index))) return undefined;
    this.comments.shift();
    return next.text;
  }

  private isOutsideBrackets(index: number): boolean {
    const code = this.fragment.text.slice(this.formatArguments, index).replace(/"[^"]*"|'[^']*'|\\./g, "");
    return code.split(/[[{]/).length <= code.split(/[\]}]/).length;
  }

  private startsLine(index: number): boolean {
    return index === 0 ? this.fragment.offsetOf(0) <= 3 : this.fragment.text[index - 1] === "\n";
  }

  private comment(index: number): number {
    const end = lineEnd(this.fragment.text, index);
    if (index < this.recordedUpTo) return end;
    this.recordedUpTo = end;
    const line = this.fragment.text.slice(index, end);
    const isShebang = index === 0 && line.startsWith("#!");
    if (!isShebang && !this.directive(index, line))
      this.comments.push({ index, text: readable(line.slice(1), this.source.wide) });
    return end;
  }

  private directive(index: number, line: string): boolean {
    const found = this.startsLine(index) ? LINE_DIRECTIVE.exec(line) : null;
    if (!found) return false;
    const offset = this.fragment.offsetOf(index);
    const { directives } = this.source;
    const from = this.source.lineAt(offset) + 1;
    const file = found[2] || found[3] || this.source.placeAt(offset).file;
    const place = directives.findLastIndex((directive) => directive.from <= from) + 1;
    directives.splice(place, 0, { file, line: Number(found[1]), from });
    return true;
  }

  /** After an operand, `=name` at the start of a line is an assignment unless it is one of POD's commands. */
  private startsPod(from: number, index: number): boolean {
    const { text } = this.fragment;
    const command = this.startsLine(index) ? matchAt(POD_START, text, index) : null;
    return command !== null && (from === 0 || !/[\w)\]]/.test(text[from - 1]) || POD_COMMAND.test(command[0]));
  }

  private pod(index: number): number {
    const { text } = this.fragment;
    const cut = matchAt(POD_END, text, index);
    const end = cut ? lineEnd(text, cut.index + 1) : text.length;
    if (index < this.recordedUpTo) return end;
    this.recordedUpTo = end;
    const lines = text.slice(index, cut?.index).trimEnd().split("\n");
    for (const line of lines) this.comments.push({ index, text: readable(line, this.source.wide) });
    return end;
  }
}
