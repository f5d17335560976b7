/**
 * A stable merge sort that asks the questions that perl's asks, in the same order. So a comparison that is no total
 * order, or that has effects, gives what it gives there. It ends whatever the answers are.
 *
 * The method is McIlroy's optimistic merge sort: the list is cut into sorted runs, which are merged depth first.
 * `fixtures/lists/sort-order.pl` holds each comparison to the one that perl makes.
 */

/** Negative if the first belongs before the second, positive if after it, and otherwise zero. */
export type Comparison<Member> = (first: Member, second: Member) => number;

/** Pairs are worth joining into one run only if this many members in a row go the same way. */
const LONG_RUN = 16;
/** A search takes this many single steps before it starts to double them. */
const SINGLE_STEPS = 6;

/**
 * The list is taken in pairs. A joint is the step to an index from the one before, and the members on its two sides
 * belong to one run just if it was asked about and goes the way of the pairs around it.
 */
class Joints<Member> {
  readonly holding: boolean[];
  /** Whether the pairs in hand descend. */
  descend = false;

  constructor(
    private readonly list: readonly Member[],
    private readonly compare: Comparison<Member>,
  ) {
    this.holding = list.map(() => false);
  }

  /** No joint that holds is asked about twice. */
  holds(at: number): boolean {
    return (this.holding[at] ||= this.compare(this.list[at - 1], this.list[at]) > 0 === this.descend);
  }

  /** Asks only about joints that may be part of a long run, the farthest first, as one that fails rules out the most. */
  askBetweenPairs(from: number, to: number): void {
    for (let start = from; start + LONG_RUN < to;) {
      let joint = start + LONG_RUN;
      while (joint > start && this.holds(joint)) joint -= 2;
      if (joint === start) for (joint += LONG_RUN; joint < to && this.holds(joint);) joint += 2;
      start = joint;
    }
    // A last member without a partner can join a run, but not a lone pair.
    if (to + 1 === this.list.length && this.holding[to - 2]) this.holds(to);
  }
}

function reverse<Member>(list: Member[], start: number, end: number): void {
  for (let low = start, high = end - 1; low < high; low++, high--) {
    const member = list[low];
    list[low] = list[high];
    list[high] = member;
  }
}

/** Turns round the runs that descend. Returns where each run starts, and then the length of the list. */
function cutIntoRuns<Member>(list: Member[], compare: Comparison<Member>): number[] {
  const joints = new Joints(list, compare);
  const bounds = [0];
  joints.descend = !joints.holds(1);
  // Each stretch of pairs that go one way ends at a pair that goes the other.
  for (let from = 0, to = 2; to <= list.length; from = to, to += 2, joints.descend = !joints.descend) {
    while (to + 1 < list.length && joints.holds(to + 1)) to += 2;
    joints.askBetweenPairs(from, to);
    for (let start = from, end = from + 2; end <= to; end += 2) {
      if (joints.holding[end] && end < to) continue;
      const bound = joints.holding[end] ? end + 1 : end;
      if (joints.descend) reverse(list, start, bound);
      bounds.push((start = bound));
    }
  }
  if (bounds[bounds.length - 1] < list.length) bounds.push(list.length);
  return bounds;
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
  const bounds = cutIntoRuns(sorted, compare);
  if (bounds.length > 2) mergeRuns(sorted.slice(), sorted, bounds, 0, bounds.length - 1, compare);
  return sorted;
}
