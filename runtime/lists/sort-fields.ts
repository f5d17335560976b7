/**
 * Sorting by a block that only compares fields, such as `{ $b->{score} <=> $a->{score} or $a->{name} cmp $b->{name} }`.
 * Where reading them can have no effect, each is read once, and the block is not called.
 */
import { PerlArray } from "../values/array.js";
import { toNumber } from "../values/coerce.js";
import { PerlHash } from "../values/hash.js";
import { isNumericText } from "../values/numbers.js";
import type { Value } from "../values/value.js";

export interface SortField {
  readonly by: "<=>" | "cmp";
  /** For `$table{$a}` and `$table[$a]`: where the member is looked up first. */
  readonly keyOf?: Value;
  readonly indexOf?: Value;
  /** From there: a string is a key of a hash, and a number an index of an array. */
  readonly path?: readonly (string | number)[];
  readonly descending?: boolean;
}

interface Column {
  /** In ascending order of the result. Of a string, it holds a few bytes, so equal ranks leave the order open. */
  readonly ranks: Float64Array;
  readonly strings: readonly string[] | undefined;
  readonly descending: boolean;
}

/** The indexes of the members, and beside them their ranks in the first column, which keeps those in the cache. */
interface Order {
  readonly indexes: Int32Array;
  readonly ranks: Float64Array;
}

/** As many as a floating-point number holds exactly. */
const RANKED_BYTES = 6;
/** A stretch up to this length is sorted by insertion. */
const SHORT_STRETCH = 8;

/** `undefined` also if there is anything unusual on the way. */
function step(container: Value, key: string | number): Value {
  const found =
    typeof key === "string" ? container instanceof PerlHash && container : container instanceof PerlArray && container;
  return found && found.magic === undefined && !found.stash?.mayOverload ? found.get(key) : undefined;
}

function fieldOf(member: Value, field: SortField): Value {
  const { path } = field;
  const isInteger = typeof member === "number" && (member | 0) === member;
  let value = member;
  if ("keyOf" in field) value = isInteger || typeof member === "string" ? step(field.keyOf, `${member}`) : undefined;
  else if ("indexOf" in field) value = isInteger ? step(field.indexOf, member) : undefined;
  if (path !== undefined) for (let index = 0; index < path.length; index++) value = step(value, path[index]);
  return value;
}

function numberColumn(values: readonly Value[], descending: boolean): Column | undefined {
  const ranks = new Float64Array(values.length);
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    const number = typeof value === "string" && isNumericText(value) ? toNumber(value) : value;
    if (typeof number !== "number" || Number.isNaN(number)) return undefined;
    ranks[index] = descending ? -number : number;
  }
  return { ranks, strings: undefined, descending };
}

function sharedPrefixLength(strings: readonly string[]): number {
  let length = strings[0].length;
  for (let index = 1; index < strings.length && length > 0; index++) {
    let same = 0;
    length = Math.min(length, strings[index].length);
    while (same < length && strings[index].charCodeAt(same) === strings[0].charCodeAt(same)) same++;
    length = same;
  }
  return length;
}

function stringColumn(strings: readonly Value[], descending: boolean): Column | undefined {
  if (!strings.every((value) => typeof value === "string")) return undefined;
  const ranks = new Float64Array(strings.length);
  const start = sharedPrefixLength(strings);
  for (let index = 0; index < strings.length; index++) {
    const string = strings[index];
    let rank = 0;
    for (let at = start; at < start + RANKED_BYTES; at++) {
      rank = rank * 256 + (at < string.length ? string.charCodeAt(at) : 0);
    }
    ranks[index] = descending ? -rank : rank;
  }
  return { ranks, strings, descending };
}

function isAfter(columns: readonly Column[], first: number, second: number): boolean {
  for (let index = 0; index < columns.length; index++) {
    const { ranks, strings, descending } = columns[index];
    if (ranks[first] !== ranks[second]) return ranks[first] > ranks[second];
    if (strings !== undefined && strings[first] !== strings[second]) {
      return descending ? strings[first] < strings[second] : strings[first] > strings[second];
    }
  }
  return false;
}

function insertionSort(columns: readonly Column[], { indexes, ranks }: Order, start: number, end: number): void {
  for (let next = start + 1; next < end; next++) {
    const index = indexes[next];
    const rank = ranks[next];
    let at = next;
    for (; at > start && ranks[at - 1] >= rank; at--) {
      if (ranks[at - 1] === rank && !isAfter(columns, indexes[at - 1], index)) break;
      indexes[at] = indexes[at - 1];
      ranks[at] = ranks[at - 1];
    }
    indexes[at] = index;
    ranks[at] = rank;
  }
}

/** A stable merge sort of a stretch that both orders hold alike, into `to`. */
function sortStretch(columns: readonly Column[], from: Order, to: Order, start: number, end: number): void {
  if (end - start <= SHORT_STRETCH) return insertionSort(columns, to, start, end);
  const middle = (start + end) >>> 1;
  sortStretch(columns, to, from, start, middle);
  sortStretch(columns, to, from, middle, end);
  const { indexes, ranks } = from;
  const { indexes: mergedIndexes, ranks: mergedRanks } = to;
  for (let next = start, left = start, right = middle; next < end; next++) {
    // Arithmetic stands in for a branch, which the processor could not predict.
    let takesRight: number;
    if (left === middle) takesRight = 1;
    else if (right === end) takesRight = 0;
    else if (ranks[left] === ranks[right]) takesRight = Number(isAfter(columns, indexes[left], indexes[right]));
    else takesRight = +(ranks[left] > ranks[right]);
    const taken = left + ((right - left) & -takesRight);
    mergedIndexes[next] = indexes[taken];
    mergedRanks[next] = ranks[taken];
    right += takesRight;
    left += 1 - takesRight;
  }
}

/** For a list that is not empty. `undefined` if a field is missing, magical, or no plain number or byte string. */
export function sortByFields(list: readonly Value[], fields: readonly SortField[]): Value[] | undefined {
  const columns: Column[] = [];
  const values = list.slice();
  for (const field of fields) {
    for (let index = 0; index < list.length; index++) values[index] = fieldOf(list[index], field);
    const descending = field.descending ?? false;
    const column = field.by === "cmp" ? stringColumn(values.slice(), descending) : numberColumn(values, descending);
    if (column === undefined) return undefined;
    columns.push(column);
  }
  const { ranks } = columns[0];
  const indexes = new Int32Array(list.length);
  for (let index = 0; index < list.length; index++) indexes[index] = index;
  const spare = { indexes: indexes.slice(), ranks: ranks.slice() };
  sortStretch(columns, spare, { indexes, ranks: ranks.slice() }, 0, list.length);
  for (let index = 0; index < list.length; index++) values[index] = list[indexes[index]];
  return values;
}
