/**
 * A stable sort by columns of numbers and byte strings, which hardly compares. It deals the members into as many
 * buckets as there are members, by where their ranks lie between the least and the greatest, and then deals each
 * bucket again. The rank of a string is a few of its bytes; members of equal rank go on to the next few.
 */
import { mergeSort } from "./merge-sort.js";

export interface Column {
  readonly descending: boolean;
  /** For each member: its number, or the `rankOf` the start of its string. */
  readonly ranks: Float64Array;
  readonly strings: readonly string[] | undefined;
}

/** As many digits of `BASE` as a floating-point number holds exactly. The digit 0 is the end of the string. */
const RANKED_BYTES = 6;
const BASE = 257;
/** Strings that agree in more bytes than this are compared. */
const LONGEST_RANKED = 60;
/** A stretch up to this length is sorted by insertion. */
const SHORT_STRETCH = 12;
/** So that the counts stay in the processor's cache. */
const MOST_BUCKETS = 4096;

export function rankOf(string: string, from: number): number {
  let rank = 0;
  for (let at = from; at < from + RANKED_BYTES; at++) {
    rank = rank * BASE + (at < string.length ? string.charCodeAt(at) + 1 : 0);
  }
  return rank;
}

class Sorter {
  /** The indexes of the members, in their order so far. */
  readonly order: Int32Array;
  /** Beside those, what they are being sorted by. */
  private readonly ranks: Float64Array;
  private readonly spareOrder: Int32Array;
  private readonly spareRanks: Float64Array;
  private readonly counts: Int32Array;

  constructor(
    private readonly columns: readonly Column[],
    length: number,
  ) {
    this.order = new Int32Array(length);
    this.ranks = new Float64Array(length);
    this.spareOrder = new Int32Array(length);
    this.spareRanks = new Float64Array(length);
    this.counts = new Int32Array(Math.min(length, MOST_BUCKETS) + 1);
    for (let index = 0; index < length; index++) this.order[index] = index;
  }

  /** The members of the stretch agree in the columns before this one, and in its bytes before `from`. */
  sort(start: number, end: number, column: number, from: number): void {
    if (column === this.columns.length) return;
    if (from > LONGEST_RANKED) return this.compare(start, end, column);
    this.rank(start, end, this.columns[column], from);
    if (!this.deal(start, end)) return this.compare(start, end, column);
    const { strings } = this.columns[column];
    if (strings === undefined && column + 1 === this.columns.length) return;
    const { ranks } = this;
    for (let first = start, next; first < end; first = next) {
      for (next = first + 1; next < end && ranks[next] === ranks[first];) next++;
      if (next === first + 1) continue;
      const goesOn = strings !== undefined && ranks[first] % BASE !== 0;
      if (goesOn) this.sort(first, next, column, from + RANKED_BYTES);
      else this.sort(first, next, column + 1, 0);
    }
  }

  private rank(start: number, end: number, { ranks: first, strings, descending }: Column, from: number): void {
    const { order, ranks } = this;
    const sign = descending ? -1 : 1;
    if (strings === undefined || from === 0) for (let at = start; at < end; at++) ranks[at] = sign * first[order[at]];
    else for (let at = start; at < end; at++) ranks[at] = sign * rankOf(strings[order[at]], from);
  }

  /** Sorts a stretch by its ranks. False if they are too far apart or too close to divide. */
  private deal(start: number, end: number): boolean {
    if (end - start <= SHORT_STRETCH) {
      this.insert(start, end);
      return true;
    }
    const { ranks } = this;
    let least = Infinity;
    let greatest = -Infinity;
    for (let at = start; at < end; at++) {
      if (ranks[at] < least) least = ranks[at];
      if (ranks[at] > greatest) greatest = ranks[at];
    }
    if (least === greatest) return true;
    const buckets = Math.min(end - start, MOST_BUCKETS);
    const scale = (buckets - 1) / (greatest - least);
    if (scale === 0 || scale === Infinity) return false;
    this.scatter(start, end, buckets, least, scale);
    for (let first = start, next; first < end; first = next) {
      const bucket = ((ranks[first] - least) * scale) | 0;
      for (next = first + 1; next < end && (((ranks[next] - least) * scale) | 0) === bucket;) next++;
      if (next > first + 1 && !this.deal(first, next)) return false;
    }
    return true;
  }

  private scatter(start: number, end: number, buckets: number, least: number, scale: number): void {
    const { order, ranks, spareOrder, spareRanks, counts } = this;
    for (let bucket = 1; bucket <= buckets; bucket++) counts[bucket] = 0;
    counts[0] = start;
    for (let at = start; at < end; at++) {
      spareOrder[at] = order[at];
      spareRanks[at] = ranks[at];
      counts[(((ranks[at] - least) * scale) | 0) + 1]++;
    }
    for (let bucket = 1; bucket < buckets; bucket++) counts[bucket] += counts[bucket - 1];
    for (let at = start; at < end; at++) {
      const place = counts[((spareRanks[at] - least) * scale) | 0]++;
      order[place] = spareOrder[at];
      ranks[place] = spareRanks[at];
    }
  }

  private insert(start: number, end: number): void {
    const { order, ranks } = this;
    for (let next = start + 1; next < end; next++) {
      const index = order[next];
      const rank = ranks[next];
      let at = next;
      for (; at > start && ranks[at - 1] > rank; at--) {
        order[at] = order[at - 1];
        ranks[at] = ranks[at - 1];
      }
      order[at] = index;
      ranks[at] = rank;
    }
  }

  private compare(start: number, end: number, column: number): void {
    const columns = this.columns.slice(column);
    const sorted = mergeSort([...this.order.subarray(start, end)], (first, second) => {
      for (const { ranks, strings, descending } of columns) {
        const keys = strings ?? ranks;
        if (keys[first] !== keys[second]) return keys[first] < keys[second] === descending ? 1 : -1;
      }
      return 0;
    });
    this.order.set(sorted, start);
  }
}

/** The indexes of the members, in order. No number may be NaN. */
export function orderBy(columns: readonly Column[], length: number): Int32Array {
  const sorter = new Sorter(columns, length);
  sorter.sort(0, length, 0, 0);
  return sorter.order;
}
