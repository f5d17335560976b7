/** A piece of the source that is read by itself: a whole file, or the body of a quote without what perl drops from it. */

export interface Fragment {
  readonly text: string;
  /** The offset in the file of an index into `text`. */
  readonly offsetOf: (index: number) => number;
}

/** From `from` up to, but without, `to`. */
export type Span = readonly [from: number, to: number];

/** Joins spans of `whole`, given in order. There must be at least one. */
export function excerpt(whole: Fragment, spans: readonly Span[]): Fragment {
  if (spans.length === 1) {
    const [from, to] = spans[0];
    return { text: whole.text.slice(from, to), offsetOf: (index) => whole.offsetOf(from + index) };
  }
  let text = "";
  const starts: number[] = [];
  for (const [from, to] of spans) {
    starts.push(text.length);
    text += whole.text.slice(from, to);
  }
  const offsetOf = (index: number): number => {
    let low = 0;
    let high = starts.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= index) low = middle;
      else high = middle;
    }
    return whole.offsetOf(spans[low][0] + index - starts[low]);
  };
  return { text, offsetOf };
}

/** The index of the line feed that ends the line, or the end of the text. */
export function lineEnd(text: string, index: number): number {
  const end = text.indexOf("\n", index);
  return end < 0 ? text.length : end;
}

/** What a sticky pattern matches at `index`. */
export function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(text);
}
