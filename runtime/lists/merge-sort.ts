/**
 * A stable merge sort that asks the questions that perl's asks, in the same order. So a comparison that is no total
 * order, or that has effects, gives what it gives there. It ends whatever the answers are.
 *
 * The list is first cut into sorted runs, which are then merged depth first.
 */

/** Negative if the first belongs before the second, positive if after it, and otherwise zero. */
export type Comparison<Member> = (first: Member, second: Member) => number;

/** Pairs are worth joining into one run only if this many members in a row go the same way. */
const LONG_RUN = 16;
/** A search takes this many single steps before it starts to double them. */
const SINGLE_STEPS = 6;

/** Cuts a list into runs, and turns round those that descend. */
class RunFinder<Member> {
  /** Where each run starts, and then the length of the list. */
  readonly bounds: number[] = [0];
  private descends = false;

  constructor(
    private readonly list: Member[],
    private readonly compare: Comparison<Member>,
  ) {}

  /** Whether the step to this index, from the one before, goes the current way. */
  private continuesAt(index: number): boolean {
    return this.compare(this.list[index - 1], this.list[index]) > 0 === this.descends;
  }

  private endRunAt(end: number): void {
    const { list, bounds } = this;
    for (let low = bounds[bounds.length - 1], high = end - 1; this.descends && low < high; low++, high--) {
      const member = list[low];
      list[low] = list[high];
      list[high] = member;
    }
    bounds.push(end);
  }

  /** The list is taken in pairs, and each stretch of pairs that go one way ends at a pair that goes the other. */
  cut(): void {
    const { length } = this.list;
    this.descends = !this.continuesAt(1);
    for (let start = 0, end = 0; start + 1 < length; start = end, this.descends = !this.descends) {
      end = start + 2;
      while (end + 1 < length && this.continuesAt(end + 1)) end += 2;
      this.cutStretch(start, end);
    }
    if (this.bounds[this.bounds.length - 1] < length) this.bounds.push(length);
  }

  /** Looks for long runs by probing the joints between pairs backward from some way ahead, as most probes fail at once. */
  private cutStretch(from: number, to: number): void {
    // The pairs from `start` to the one at `joined` are known to make one run.
    for (let start = from, joined = from; start < to;) {
      const ahead = Math.min(start + LONG_RUN, to);
      let gap = ahead;
      while (ahead < to && gap > joined && this.continuesAt(gap)) gap -= 2;
      const isLong = ahead < to && gap <= joined;
      if (isLong) {
        joined = ahead;
        while (joined + 2 < to && this.continuesAt(joined + 2)) joined += 2;
        gap = joined + 2;
      }
      if (joined > start) {
        start = joined + 2;
        if (start === to && to + 1 === this.list.length && this.continuesAt(to)) start++;
        this.endRunAt(start);
      }
      while (start < gap) this.endRunAt((start += 2));
      joined = isLong ? start : ahead;
    }
  }
}

/**
 * The first place after `start` whose member must follow the rival, or `end`. The member at `start` goes before the
 * rival. An answer below `tie` puts the rival first.
 */
function placeOf<Member>(
  rival: Member,
  list: readonly Member[],
  start: number,
  end: number,
  tie: 0 | 1,
  compare: Comparison<Member>,
): number {
  let low = start + 1;
  let high = end;
  for (let step = 1, steps = 1; low < end; steps++) {
    const probe = Math.min(low + step, end) - 1;
    if (compare(rival, list[probe]) < tie) {
      high = probe;
      break;
    }
    low = probe + 1;
    if (steps >= SINGLE_STEPS) step *= 2;
  }
  while (low < high) {
    const middle = (low + high - 1) >>> 1;
    if (compare(rival, list[middle]) < tie) high = middle;
    else low = middle + 1;
  }
  return low;
}

function merge<Member>(
  from: readonly Member[],
  to: Member[],
  start: number,
  middle: number,
  end: number,
  compare: Comparison<Member>,
): void {
  let left = start;
  let right = middle;
  let next = start;
  while (left < middle && right < end) {
    if (compare(from[left], from[right]) <= 0) {
      const place = placeOf(from[right], from, left, middle, 0, compare);
      while (left < place) to[next++] = from[left++];
      to[next++] = from[right++];
    } else {
      const place = placeOf(from[left], from, right, end, 1, compare);
      while (right < place) to[next++] = from[right++];
      to[next++] = from[left++];
    }
  }
  while (left < middle) to[next++] = from[left++];
  while (right < end) to[next++] = from[right++];
}

/** Merges the runs from `first` up to `last`, which both arrays hold alike, into `to`. */
function mergeRuns<Member>(
  from: Member[],
  to: Member[],
  bounds: readonly number[],
  first: number,
  last: number,
  compare: Comparison<Member>,
): void {
  const middle = (first + last + 1) >>> 1;
  if (middle - first > 1) mergeRuns(to, from, bounds, first, middle, compare);
  if (last - middle > 1) mergeRuns(to, from, bounds, middle, last, compare);
  merge(from, to, bounds[first], bounds[middle], bounds[last], compare);
}

/** Returns a new array. */
export function mergeSort<Member>(members: readonly Member[], compare: Comparison<Member>): Member[] {
  const sorted = members.slice();
  if (sorted.length < 2) return sorted;
  const finder = new RunFinder(sorted, compare);
  finder.cut();
  const { bounds } = finder;
  if (bounds.length > 2) mergeRuns(sorted.slice(), sorted, bounds, 0, bounds.length - 1, compare);
  return sorted;
}
