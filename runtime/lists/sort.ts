/** `sort`. Where the list holds variables, `$a` and `$b` are those, and the result holds them too. */
import { callCode, invokeSharing, type Callee } from "../control/call.js";
import { fail } from "../control/errors.js";
import { HINT_INTEGER } from "../control/hints.js";
import { barJumps } from "../control/jumps.js";
import { aliasScalar } from "../control/local.js";
import { enter, leave, unwind } from "../control/scope.js";
import { currentSite } from "../control/sites.js";
import { state } from "../control/state.js";
import { warnUninitialized } from "../control/warnings.js";
import { compareAsNumbers, compareStrings } from "../ops/comparison.js";
import { currentArguments } from "../symbols/arguments-glob.js";
import { Glob } from "../symbols/glob.js";
import { prepareAutoload } from "../symbols/methods.js";
import { findStash } from "../symbols/stash.js";
import { stringOperand } from "../text/characters.js";
import type { Code } from "../values/code.js";
import { numberIn, toNumber, toSigned } from "../values/coerce.js";
import { Referent, RELEASED } from "../values/counted.js";
import { codeOf } from "../values/dereference.js";
import { release, sweep, temporary } from "../values/lifetime.js";
import { isNumericText } from "../values/numbers.js";
import { overloadsOf } from "../values/overload.js";
import { numeric } from "../values/remembered.js";
import { newScalar, numericOf, Scalar, scalarFor, valueOf } from "../values/scalar.js";
import { SCALAR, toScalar, type Item, type Numeric, type Value } from "../values/value.js";
import { textOf, WideString } from "../values/wide-string.js";
import { mergeSort, type Comparison } from "./merge-sort.js";
import { sortByFields, type SortField } from "./sort-fields.js";

/** Up to this many members, reading their fields beforehand does not pay. */
const FEW = 32;

/** Perl takes the answer of a comparison as an integer of 32 bits. */
function orderMeant(answer: Value): number {
  if (typeof answer === "number" && (answer | 0) === answer) return answer;
  return Number(BigInt.asIntN(32, toSigned(answer, "sort")));
}

/** Each key is worked out once. As in perl, only an undefined member warns again whenever it is compared. */
function sortByKeys<Member extends Item, Key>(
  list: Member[],
  keyOf: (value: Value, index: number) => Key,
  compare: Comparison<Key>,
  descending: boolean,
): Member[] {
  const keyed = list.map((member, index) => {
    const value = valueOf(member);
    return { key: keyOf(value, index), member, undefinedAt: value === undefined ? index : -1 };
  });
  const sign = descending ? -1 : 1;
  const sorted = mergeSort(keyed, (first, second) => {
    // An object is converted when it is compared, and the right one first.
    const early = first.undefinedAt >= 0 && second.key instanceof Referent ? compare(first.key, second.key) : undefined;
    if (first.undefinedAt >= 0) warnUninitialized("sort", first.undefinedAt);
    if (second.undefinedAt >= 0) warnUninitialized("sort", second.undefinedAt);
    return sign * (early ?? compare(first.key, second.key));
  });
  return sorted.map(({ member }) => member);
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

function sortStrings<Member extends Item>(list: Member[], descending: boolean): Member[] {
  if (list.length > FEW) {
    const byRanks = sortByFields(list, [{ by: "cmp", descending }]);
    if (byRanks !== undefined) return byRanks;
  } else if (list.every((member): member is Member & string => typeof member === "string")) {
    return insertionSort(list, descending);
  }
  return sortByKeys(
    list,
    (value, index) => (overloadsOf(value) === undefined ? stringOperand(value, "sort", index) : value),
    (first, second) => orderMeant(compareStrings(first, second)),
    descending,
  );
}

/** `sort LIST`. */
export function sort<Member extends Item>(list: Member[]): Member[] {
  return sortStrings(list, false);
}

/** `sort { $b cmp $a } LIST`. */
export function sortDescending<Member extends Item>(list: Member[]): Member[] {
  return sortStrings(list, true);
}

function isOrdinaryNumber<Member extends Item>(value: Member): value is Member & number {
  return typeof value === "number" && !Number.isNaN(value);
}

function isNumeric(value: Value): value is Numeric {
  return typeof value === "number" || typeof value === "bigint";
}

function numericOrder(first: Numeric, second: Numeric): number {
  if (first < second) return -1;
  if (first > second) return 1;
  if (!(first <= second)) warnUninitialized("sort");
  return 0;
}

/** A member remembers that it was used as a number. */
function markedAsNumber<Member extends Item>(member: Member): Member {
  // What stands for a value is one too.
  if (!(member instanceof Scalar)) return numeric(member) as Member;
  if (member.traits?.magic === undefined) numericOf(member);
  return member;
}

/** `sort { $a <=> $b } LIST`, or `$b <=> $a`. */
export function sortNumerically<Member extends Item>(given: Member[], descending: boolean = false): Member[] {
  const list = given.every(isOrdinaryNumber) ? given : given.map(markedAsNumber);
  if ((currentSite().hints & HINT_INTEGER) !== 0) return sortAsNumbers(list, descending, toSigned);
  if (list.length > FEW) {
    const byRanks = sortByFields(list, [{ by: "<=>", descending }]);
    if (byRanks !== undefined) return byRanks;
  } else if (list.every(isOrdinaryNumber)) {
    return insertionSort(list, descending);
  }
  return sortAsNumbers(list, descending, toNumber);
}

function sortAsNumbers<Member extends Item>(list: Member[], descending: boolean, convert: typeof toNumber): Member[] {
  return sortByKeys(
    list,
    (value, index) =>
      overloadsOf(value) === undefined ? (list.length > 1 ? convert : numberIn)(value, "sort", index) : value,
    (first, second) =>
      isNumeric(first) && isNumeric(second)
        ? numericOrder(first, second)
        : orderMeant(compareAsNumbers(first, second, "sort")),
    descending,
  );
}

/** For a block that computes with `$a` and `$b`: a string that is no number needs a variable, to warn only once. */
export function wordsAsVariables(list: Item[]): Item[] {
  const isWord = (member: Item): boolean =>
    (typeof member === "string" || member instanceof WideString) && !isNumericText(textOf(member));
  return list.some(isWord) ? list.map((member) => (isWord(member) ? scalarFor(member) : member)) : list;
}

/** `setScalar`, without keeping the old variable for the rest of the statement. */
function point({ slots }: Glob, member: Item): void {
  const old = slots.scalar;
  if (old === member) return;
  (slots.scalar = scalarFor(member)).retain();
  release(old);
}

/** `sort BLOCK LIST`. `fields` says what the block compares, if it does no more than that. */
export function sortBy<Member extends Item>(
  a: Glob,
  b: Glob,
  compare: () => Value,
  list: Member[],
  fields?: readonly SortField[],
): Member[] {
  const byFields = fields !== undefined && list.length > FEW ? sortByFields(list, fields) : undefined;
  if (byFields !== undefined) return byFields;
  const site = state.site;
  enter();
  const left = aliasScalar(a, newScalar(undefined));
  const right = aliasScalar(b, newScalar(undefined));
  // They borrow the members, so they count as released: they never let go of what is in them.
  left.count = right.count = RELEASED;
  const hasVariables = list.some((member) => member instanceof Scalar);
  barJumps();
  const height = state.saves.length;
  const sorted = mergeSort(list, (first, second) => {
    if (hasVariables) {
      point(a, first);
      point(b, second);
    } else {
      // No member is a variable.
      left.stored = first as Value;
      right.stored = second as Value;
    }
    const answer = compare();
    state.site = site;
    const order = orderMeant(answer);
    if (state.saves.length > height) unwind(height);
    if (state.temporaries.length > state.floor) sweep();
    return order;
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
export function sortWith<Member extends Item>(a: Glob, b: Glob, comparator: Callee, list: Member[]): Member[] {
  const code = temporary(comparisonSub(comparator));
  if (code.prototype === "$$" || code.native) {
    return sortBy(a, b, () => toScalar(callCode(code, [a.scalar, b.scalar], SCALAR)), list);
  }
  const args = currentArguments();
  return sortBy(a, b, () => toScalar(invokeSharing(code, args, SCALAR)), list);
}
