/** A stable merge sort. It ends whatever the comparison answers, and makes one comparison per member of a sorted list. */

/** Whether the first must come after the second. It is always asked with the two in their original order. */
export type IsAfter<Member> = (first: Member, second: Member) => boolean;

function merge<Member>(
  from: Member[],
  to: Member[],
  start: number,
  middle: number,
  end: number,
  isAfter: IsAfter<Member>,
): void {
  let left = start;
  let right = middle;
  let next = start;
  while (left < middle && right < end) to[next++] = isAfter(from[left], from[right]) ? from[right++] : from[left++];
  while (left < middle) to[next++] = from[left++];
  while (right < end) to[next++] = from[right++];
}

/** Sorts a stretch that both arrays hold alike, into `to`. Depth first, which keeps the members in the processor's cache. */
function sortStretch<Member>(from: Member[], to: Member[], start: number, end: number, isAfter: IsAfter<Member>): void {
  const middle = (start + end) >>> 1;
  if (middle - start > 1) sortStretch(to, from, start, middle, isAfter);
  if (end - middle > 1) sortStretch(to, from, middle, end, isAfter);
  merge(from, to, start, middle, end, isAfter);
}

/** Returns a new array. */
export function mergeSort<Member>(members: readonly Member[], isAfter: IsAfter<Member>): Member[] {
  const sorted = members.slice();
  let inOrder = 1;
  while (inOrder < sorted.length && !isAfter(sorted[inOrder - 1], sorted[inOrder])) inOrder++;
  if (inOrder >= sorted.length) return sorted;
  if (sorted.length === 2) return sorted.reverse();
  sortStretch(members.slice(), sorted, 0, sorted.length, isAfter);
  return sorted;
}
