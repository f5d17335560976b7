/** `sort`. */
import { callCode, invokeSharing, type Callee } from "../control/call.js";
import { fail } from "../control/errors.js";
import { barJumps } from "../control/jumps.js";
import { aliasScalar } from "../control/local.js";
import { enter, leave, unwind } from "../control/scope.js";
import { state } from "../control/state.js";
import { warnUninitialized } from "../control/warnings.js";
import { compareNumbers, compareStrings } from "../ops/comparison.js";
import { Glob } from "../symbols/glob.js";
import { prepareAutoload } from "../symbols/methods.js";
import { findStash } from "../symbols/stash.js";
import { stringOperand } from "../text/characters.js";
import { PerlArray } from "../values/array.js";
import type { Code } from "../values/code.js";
import { toFloat, toNumber } from "../values/coerce.js";
import { RELEASED } from "../values/counted.js";
import { codeOf } from "../values/dereference.js";
import { sweep, temporary } from "../values/lifetime.js";
import { overloadsOf } from "../values/overload.js";
import { newScalar } from "../values/scalar.js";
import { SCALAR, toScalar, type Numeric, type Value } from "../values/value.js";
import { mergeSort, type IsAfter } from "./merge-sort.js";
import { sortByFields, type SortField } from "./sort-fields.js";

/** Up to this many members, reading their fields beforehand does not pay. */
const FEW = 32;

/** Perl takes the answer of a comparison as an integer. */
function meansAfter(order: Value): boolean {
  return toFloat(order, "sort") >= 1;
}

/** Each key is worked out once, so that each member warns once. */
function sortByKeys<Key>(
  list: Value[],
  keyOf: (value: Value) => Key,
  isAfter: IsAfter<Key>,
  descending: boolean,
): Value[] {
  const keyed = list.map((value) => ({ key: keyOf(value), value }));
  const sorted = mergeSort(keyed, (first, second) =>
    descending ? isAfter(second.key, first.key) : isAfter(first.key, second.key),
  );
  return sorted.map(({ value }) => value);
}

/** For a few byte strings, or a few numbers, whose order in JavaScript is perl's. */
function insertionSort<Member extends string | number>(list: readonly Member[], descending: boolean): Member[] {
  const sorted = list.slice();
  for (let next = 1; next < sorted.length; next++) {
    const member = sorted[next];
    let low = 0;
    for (let high = next; low < high;) {
      const middle = (low + high) >> 1;
      if (descending ? sorted[middle] < member : sorted[middle] > member) high = middle;
      else low = middle + 1;
    }
    for (let at = next; at > low; at--) sorted[at] = sorted[at - 1];
    sorted[low] = member;
  }
  return sorted;
}

function sortStrings(list: Value[], descending: boolean): Value[] {
  if (list.length > FEW) {
    const byRanks = sortByFields(list, [{ by: "cmp", descending }]);
    if (byRanks !== undefined) return byRanks;
  } else if (list.every((value) => typeof value === "string")) {
    return insertionSort(list, descending);
  }
  return sortByKeys(
    list,
    (value) => (overloadsOf(value) === undefined ? stringOperand(value, "sort") : value),
    (first, second) => meansAfter(compareStrings(first, second)),
    descending,
  );
}

/** `sort LIST`. */
export function sort(list: Value[]): Value[] {
  return sortStrings(list, false);
}

/** `sort { $b cmp $a } LIST`. */
export function sortDescending(list: Value[]): Value[] {
  return sortStrings(list, true);
}

function isOrdinaryNumber(value: Value): value is number {
  return typeof value === "number" && !Number.isNaN(value);
}

function isGreater(first: Numeric, second: Numeric): boolean {
  if (first > second) return true;
  if (!(first <= second)) warnUninitialized("sort");
  return false;
}

/** `sort { $a <=> $b } LIST`, or `$b <=> $a`. */
export function sortNumerically(list: Value[], descending: boolean = false): Value[] {
  if (list.length > FEW) {
    const byRanks = sortByFields(list, [{ by: "<=>", descending }]);
    if (byRanks !== undefined) return byRanks;
  } else if (list.every(isOrdinaryNumber)) {
    return insertionSort(list, descending);
  }
  if (list.every((value) => overloadsOf(value) === undefined)) {
    return sortByKeys(list, (value) => toNumber(value, "sort"), isGreater, descending);
  }
  return sortByKeys(
    list,
    (value) => value,
    (first, second) => meansAfter(compareNumbers(first, second)),
    descending,
  );
}

/** `sort BLOCK LIST`. `fields` says what the block compares, if it does no more than that. */
export function sortBy(a: Glob, b: Glob, compare: () => Value, list: Value[], fields?: readonly SortField[]): Value[] {
  const byFields = fields !== undefined && list.length > FEW ? sortByFields(list, fields) : undefined;
  if (byFields !== undefined) return byFields;
  const site = state.site;
  enter();
  const left = aliasScalar(a, newScalar(undefined));
  const right = aliasScalar(b, newScalar(undefined));
  // They borrow the members, so they count as released: they never let go of what is in them.
  left.count = right.count = RELEASED;
  barJumps();
  const height = state.saves.length;
  const sorted = mergeSort(list, (first, second) => {
    left.stored = first;
    right.stored = second;
    const order = compare();
    state.site = site;
    const isAfter = typeof order === "number" ? order >= 1 : meansAfter(order);
    if (state.saves.length > height) unwind(height);
    if (state.temporaries.length > state.floor) sweep();
    return isAfter;
  });
  leave();
  return sorted;
}

function comparisonSub(comparator: Callee): Code {
  const code = comparator instanceof Glob ? comparator.ensureCode() : codeOf(comparator, true);
  if (code.body !== undefined) return code;
  const { name, packageName, shortName } = code.glob;
  if (shortName === "__ANON__") fail("Undefined subroutine in sort");
  const autoload = findStash(packageName)?.findGlob("AUTOLOAD")?.code;
  return prepareAutoload(autoload, name) ?? fail(`Undefined sort subroutine "${name}" called`);
}

/** `sort SUB LIST`. A sub with the prototype `($$)`, or a native one, gets the two as its arguments. */
export function sortWith(a: Glob, b: Glob, comparator: Callee, list: Value[]): Value[] {
  const code = temporary(comparisonSub(comparator));
  if (code.prototype === "$$" || code.native) {
    return sortBy(a, b, () => toScalar(callCode(code, [a.scalar, b.scalar], SCALAR)), list);
  }
  const args = state.frame?.args ?? temporary(new PerlArray([]));
  return sortBy(a, b, () => toScalar(invokeSharing(code, args, SCALAR)), list);
}
