/** A file's text, and the places in it. */

export interface Place {
  readonly file: string;
  readonly line: number;
}

/** A `#line` directive: from the physical line `from` on, perl reports `file` and counts from `line`. */
export interface LineDirective extends Place {
  readonly from: number;
}

export class Source {
  /** In source order. The parser adds them as it meets them. */
  readonly directives: LineDirective[] = [];
  private readonly lineStarts: number[] = [0];

  /**
   * @param text One character for each byte of a file, or the characters of a `wide` string.
   * @param wide Whether the text is already decoded, as in an `eval` of a string with the utf8 flag.
   */
  constructor(
    readonly file: string,
    readonly text: string,
    readonly wide: boolean = false,
  ) {
    for (let index = text.indexOf("\n"); index >= 0; index = text.indexOf("\n", index + 1))
      this.lineStarts.push(index + 1);
  }

  /** Whether it is the string of an `eval`. */
  get isEval(): boolean {
    return /^\(eval \d+\)$/.test(this.file);
  }

  get lineCount(): number {
    return this.lineStarts.length;
  }

  /** The physical line of an offset, from 1. */
  lineAt(offset: number): number {
    let low = 0;
    let high = this.lineStarts.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  columnAt(offset: number): number {
    return offset - this.lineStarts[this.lineAt(offset) - 1] + 1;
  }

  offsetAt(line: number, column: number): number {
    return this.lineStarts[line - 1] + column - 1;
  }

  lineText(line: number): string {
    return this.text.slice(this.lineStarts[line - 1], this.lineStarts[line]).replace(/\r?\n$/, "");
  }

  /** The file and line that perl reports for an offset. */
  placeAt(offset: number): Place {
    const line = this.lineAt(offset);
    const directive = this.directives.findLast((candidate) => candidate.from <= line);
    return directive
      ? { file: directive.file, line: directive.line + line - directive.from }
      : { file: this.file, line };
  }
}

/** Where the match of a sticky pattern at `index` ends, or `index` if there is none. */
export function endOfMatch(pattern: RegExp, text: string, index: number): number {
  pattern.lastIndex = index;
  return pattern.test(text) ? pattern.lastIndex : index;
}
