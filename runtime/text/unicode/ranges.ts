/** Sets of code points as lists of ranges. A tidy list is in order, and its ranges neither overlap nor touch. */

export type Range = readonly [first: number, last: number];

export function tidied(ranges: readonly Range[]): Range[] {
  const tidy: [number, number][] = [];
  for (const [first, last] of ranges.toSorted((left, right) => left[0] - right[0])) {
    const previous = tidy.at(-1);
    if (previous !== undefined && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else tidy.push([first, last]);
  }
  return tidy;
}

/** From the lengths of the gaps and of the ranges, by turns. */
export function rangesOfStretches(lengths: readonly number[]): Range[] {
  const ranges: Range[] = [];
  for (let index = 0, next = 0; index < lengths.length; index += 2) {
    const first = next + lengths[index];
    next = first + lengths[index + 1];
    ranges.push([first, next - 1]);
  }
  return ranges;
}

/** Of a tidy list. */
export function gapsIn(ranges: readonly Range[]): Range[] {
  const gaps: Range[] = [];
  let next = 0;
  for (const [first, last] of ranges) {
    if (first > next) gaps.push([next, first - 1]);
    next = last + 1;
  }
  if (next < Infinity) gaps.push([next, Infinity]);
  return gaps;
}

/** The one that holds a code point, among ranges that are in order. */
export function rangeHolding<Kind extends readonly [number, number, ...unknown[]]>(
  ranges: readonly Kind[],
  code: number,
): Kind | undefined {
  let low = 0;
  for (let high = ranges.length; low < high;) {
    const middle = (low + high) >> 1;
    if (ranges[middle][1] < code) low = middle + 1;
    else high = middle;
  }
  return low < ranges.length && ranges[low][0] <= code ? ranges[low] : undefined;
}
