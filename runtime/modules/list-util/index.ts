/** List::Util. */
import { call } from "../../control/call.js";
import { fail } from "../../control/errors.js";

import { handOn, noteHandedOn } from "../../control/returned-arguments.js";
import { requireModule } from "../../units/require.js";
import { int } from "../../math/functions.js";
import { nextRandom } from "../../math/random.js";
import { arithmetic } from "../../ops/arithmetic.js";
import { compareStrings } from "../../ops/comparison.js";
import { glob } from "../../symbols/glob.js";
import { stashNamed } from "../../symbols/stash.js";
import { newArray, PerlArray } from "../../values/array.js";
import { Code, type Body } from "../../values/code.js";
import { isTrue, numberIn, toFloat, toInteger, toNumber, toPerlString, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { arrayOf } from "../../values/dereference.js";
import { EXACT_FROM, LARGEST_SIGNED, parseDigits } from "../../values/numbers.js";
import { NOT_OVERLOADED, overloadedBinary, overloadsOf } from "../../values/overload.js";
import { float, integerIn, NumberedString, wholeFloats } from "../../values/remembered.js";
import { LIST, type Item, type Value } from "../../values/value.js";
import type { ModuleDefinition } from "../definition.js";
import { blockFunctions, warnIfOdd } from "./blocks.js";

/** What perl's warnings call a native sub. */
const ENTRY = "subroutine entry";

function numeric(value: Value): Value {
  if (typeof value === "number" || overloadsOf(value) !== undefined) return value;
  return numberIn(value, ENTRY);
}

/** Only what was made as a signed integer counts as one: a string of digits does not. */
function isSignedInteger(value: Value): boolean {
  const integer = value instanceof NumberedString || typeof value === "boolean" ? undefined : integerIn(value);
  return integer !== undefined && (typeof integer === "number" || integer <= LARGEST_SIGNED);
}

function term(value: Value): Value {
  if (typeof value === "number" || overloadsOf(value) !== undefined) return value;
  return isSignedInteger(value) ? toNumber(value) : float(toFloat(value, ENTRY));
}

/** Integers are exact until a float comes, or the total overflows. */
function folding(operator: "+" | "*", ofNothing: Value): Body {
  return (args) => {
    if (args.length === 0) return ofNothing;
    const first = args.numeric(0);
    let total = term(first);
    let isExact = isSignedInteger(first);
    for (let index = 1; index < args.length; index++) {
      const next = args.numeric(index);
      if (overloadsOf(total) !== undefined || overloadsOf(next) !== undefined) {
        total = arithmetic(operator, total, next);
        isExact = isSignedInteger(total);
        if (overloadsOf(total) === undefined) total = term(total);
        continue;
      }
      const number = term(next);
      const exact: Value = isExact && isSignedInteger(next) ? arithmetic(operator, total, number) : undefined;
      isExact = isSignedInteger(exact);
      total = isExact
        ? exact
        : float(operator === "+" ? toFloat(total) + toFloat(number) : toFloat(total) * toFloat(number));
    }
    return total;
  };
}

/** Numbers whose sums all stay below `EXACT_FROM` add up as in JavaScript. */
function sum(ofNothing: Value): Body {
  const inGeneral = folding("+", ofNothing);
  return (args, want) => {
    const { items, start } = args;
    if (start >= items.length || wholeFloats.areSeen) return inGeneral(args, want);
    let total = 0;
    for (let index = start; index < items.length; index++) {
      const number = plainNumber(items[index]);
      total = index === start ? number : total + number;
      if (!(Math.abs(total) < EXACT_FROM && Math.abs(number) < EXACT_FROM)) return inGeneral(args, want);
    }
    return (total | 0) === total && total !== 0 ? total | 0 : total;
  };
}

/** NaN for anything but a number, or digits that no variable holds, that can be read without an effect. */
function plainNumber(item: Item): number {
  if (typeof item === "number") return item;
  if (typeof item === "string") return digitsIn(item);
  if (typeof item !== "object" || !item.isVariable || item.traits?.magic !== undefined) return NaN;
  return typeof item.stored === "number" ? item.stored : NaN;
}

function digitsIn(text: string): number {
  const number = parseDigits(text);
  return number < 0 ? NaN : number;
}

function replacesExtreme(best: Value, next: Value, wantsLargest: boolean): boolean {
  if (typeof best === "number" && typeof next === "number") return next < best !== wantsLargest;
  const outcome = overloadedBinary(">", best, next);
  if (outcome !== NOT_OVERLOADED) return isTrue(outcome) !== wantsLargest;
  const current = toFloat(best);
  return toFloat(next, ENTRY) < current !== wantsLargest;
}

function extremeNumber(wantsLargest: boolean): Body {
  return (args) => {
    if (args.length === 0) return undefined;
    let best = args.numeric(0);
    let place = 0;
    // The others warn as they are compared.
    numeric(best);
    for (let index = 1, { length } = args; index < length; index++) {
      const next = args.numeric(index);
      if (!replacesExtreme(best, next, wantsLargest)) continue;
      best = next;
      place = index;
    }
    return handOn(args, place);
  };
}

function extremeString(replacedAt: -1 | 1): Body {
  return (args) => {
    const values = args.values();
    let place = 0;
    for (let index = 1; index < values.length; index++) {
      const order = compareStrings(toPerlString(values[place], ENTRY), toPerlString(values[index], ENTRY));
      if (order === replacedAt) place = index;
    }
    return values.length === 0 ? undefined : handOn(args, place);
  };
}

/** `identify` gives what is kept of a value, and what tells it from others. */
function distinct(identify: (value: Value) => [kept: Value, key: unknown], computes: boolean = false): Body {
  return (args, want) => {
    const seen = new Map<unknown, Value>();
    const places: number[] = [];
    for (let index = 0; index < args.length; index++) {
      const value = computes ? args.numeric(index) : args.get(index);
      const [kept, key] = identify(value);
      if (seen.has(key)) continue;
      seen.set(key, kept);
      if (kept === value) places.push(index);
    }
    if (want !== LIST) return seen.size;
    if (places.length === seen.size) noteHandedOn(args, places);
    return [...seen.values()];
  };
}

/** A large integer has the same key whether it is held exactly or as a float. */
function numberKey(value: Value): unknown {
  const number = toNumber(value, ENTRY);
  return typeof number === "bigint" && BigInt(Number(number)) === number ? Number(number) : number;
}

/** A chooser of an index below a limit, by `$List::Util::RAND` if that is set. */
function chooser(): (limit: number) => number {
  const custom = glob("List::Util::RAND").value;
  return (limit) => Math.floor((custom instanceof Code ? Math.abs(toFloat(call(custom))) % 1 : nextRandom()) * limit);
}

function swap(values: Value[], first: number, second: number): void {
  [values[first], values[second]] = [values[second], values[first]];
}

function shuffle(args: PerlArray): Value[] {
  const values = args.values();
  const choose = chooser();
  for (let left = values.length; left > 1; left--) swap(values, choose(left), left - 1);
  return values;
}

function sample(args: PerlArray): Value[] {
  // The last value takes the place of the count, so that a seed gives the sample that it gives in perl.
  const values = args.values(1);
  values.unshift(...values.splice(-1));
  const wanted = toInteger(args.get(0), ENTRY);
  const count = wanted < 0 ? values.length : Math.min(wanted, values.length);
  const choose = chooser();
  for (let index = 0; index < count; index++) swap(values, index, index + choose(values.length - index));
  return values.slice(0, count);
}

function pairsOf(args: PerlArray, name: string): Value[][] {
  const values = args.values();
  warnIfOdd(values.length, name);
  return Array.from({ length: Math.ceil(values.length / 2) }, (_, index) => [values[2 * index], values[2 * index + 1]]);
}

function pairObject(members: Value[]): PerlArray {
  const pair = newArray(members);
  pair.stash = stashNamed("List::Util::_Pair");
  return pair;
}

function unpair(pair: Value, index: number): Value[] {
  if (!(pair instanceof Referent)) fail(`Not a reference at List::Util::unpairs() argument ${index}`);
  if (!(pair instanceof PerlArray)) fail(`Not an ARRAY reference at List::Util::unpairs() argument ${index}`);
  return [pair.get(0), pair.get(1)];
}

function zipping(name: "zip" | "mesh", pick: (one: number, other: number) => number): Body {
  return (args) => {
    const arrays = args
      .values()
      .map((array) => (array instanceof PerlArray ? array : fail(`Expected an ARRAY reference to ${name}`)));
    const length =
      arrays.length === 0 ? 0 : arrays.map((array) => array.length).reduce((one, other) => pick(one, other));
    const rows = Array.from({ length }, (_, index) => arrays.map((array) => array.get(index)));
    return name === "zip" ? rows.map((row) => newArray(row)) : rows.flat();
  };
}

function tail(args: PerlArray): Value[] {
  const size = toInteger(args.get(0), ENTRY);
  return size === 0 ? [] : args.values(1).slice(-size);
}

/** For the modules that load List::Util in perl, which programs count on without knowing. */
export function withListUtil(definition: ModuleDefinition): ModuleDefinition {
  return { ...definition, setUp: () => void requireModule("List::Util") };
}

export function listUtil(): ModuleDefinition {
  const functions: ModuleDefinition["subs"] = {
    ...blockFunctions(),
    sum: ["@", sum(undefined)],
    sum0: ["@", sum(0)],
    product: ["@", folding("*", 1)],
    min: ["@", extremeNumber(false)],
    max: ["@", extremeNumber(true)],
    minstr: ["@", extremeString(1)],
    maxstr: ["@", extremeString(-1)],
    uniq: ["@", distinct((value) => [value, value === undefined ? undefined : toText(value)])],
    uniqstr: ["@", distinct((value) => [value ?? "", toText(value, ENTRY)])],
    uniqnum: ["@", distinct((value) => [value ?? 0, numberKey(value)], true)],
    uniqint: [
      "@",
      distinct((value) => {
        const whole = int(numeric(value));
        return [whole, whole instanceof Referent ? toText(whole) : numberKey(whole)];
      }),
    ],
    shuffle: ["@", shuffle],
    sample: ["$@", sample],
    head: ["$@", (args) => args.values(1).slice(0, toInteger(args.get(0), ENTRY))],
    tail: ["$@", tail],
    pairs: ["@", (args) => pairsOf(args, "pairs").map(pairObject)],
    unpairs: ["@", (args) => args.values().flatMap(unpair)],
    pairkeys: ["@", (args) => pairsOf(args, "pairkeys").map(([key]) => key)],
    pairvalues: ["@", (args) => pairsOf(args, "pairvalues").map(([, value]) => value)],
    zip: zipping("zip", Math.max),
    zip_longest: zipping("zip", Math.max),
    zip_shortest: zipping("zip", Math.min),
    mesh: zipping("mesh", Math.max),
    mesh_longest: zipping("mesh", Math.max),
    mesh_shortest: zipping("mesh", Math.min),
  };
  return {
    version: "1.62",
    optionalExports: Object.keys(functions),
    subs: {
      ...functions,
      "List::Util::_Pair::key": (args) => arrayOf(args.get(0)).get(0),
      "List::Util::_Pair::value": (args) => arrayOf(args.get(0)).get(1),
      "List::Util::_Pair::TO_JSON": (args) => newArray(arrayOf(args.get(0)).values()),
    },
    setUp: () => void glob("List::Util::XS_VERSION").set("1.62"),
  };
}
