/** `..` as a list, and as a flip-flop. */
import { fail } from "../control/errors.js";
import { mainGlob } from "../symbols/special-variables.js";
import { blankList } from "../values/blank-list.js";
import { isNumber, looksLikeNumber, toFloat, toNumber, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { fromBigInt, LARGEST_SIGNED, SMALLEST_SIGNED } from "../values/numbers.js";
import type { Scalar } from "../values/scalar.js";
import type { Numeric, Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { nextWord } from "./modification.js";

const OPERATION = "range (or flop)";
const TOO_LARGE = "Range iterator outside integer range";

export function isNumericRange(from: Value, to: Value): boolean {
  if (isNumber(from) || isNumber(to) || from instanceof Referent || to instanceof Referent) return true;
  if (from === undefined) return to !== undefined && looksLikeNumber(to);
  return looksLikeNumber(from) && !/^0./s.test(toText(from)) && (to === undefined || looksLikeNumber(to));
}

function wholeEnd(number: Numeric): Numeric {
  if (typeof number === "number" && (number | 0) === number) return number | 0;
  if (!(number >= SMALLEST_SIGNED && number <= LARGEST_SIGNED)) fail(TOO_LARGE);
  return typeof number === "bigint" ? number : fromBigInt(BigInt(Math.trunc(number)));
}

/** One end of a numeric range in a `foreach`, where perl checks the lower limit in floating point. */
export function rangeEnd(value: Value): Numeric {
  const end = wholeEnd(toNumber(value, OPERATION));
  return typeof end === "bigint" && Number(end) <= SMALLEST_SIGNED ? fail(TOO_LARGE) : end;
}

/** The end of a range that a loop counts through with a JavaScript number. */
export function countTo(value: Value): number {
  return typeof value === "number" && (value | 0) === value ? value : Number(rangeEnd(value));
}

export function range(from: Value, to: Value): Value[] {
  if (!isNumericRange(from, to)) return wordRange(toText(from, OPERATION, 0), toText(to, OPERATION, 1));
  // In a list, NaN counts as 0.
  const first = wholeEnd(toNumber(from, OPERATION, 0) || 0);
  const last = wholeEnd(toNumber(to, OPERATION, 1) || 0);
  if (Number(last) - Number(first) >= 2 ** 30) fail("Out of memory during list extend");
  if (typeof first === "number" && typeof last === "number") {
    const numbers = blankList<number>(Math.max(0, last - first + 1));
    for (let index = 0; index < numbers.length; index++) numbers[index] = first + index;
    return numbers;
  }
  const values: Value[] = [];
  for (let next = BigInt(first); next <= last; next++) values.push(fromBigInt(next));
  return values;
}

function wordRange(first: string, last: string): Value[] {
  const words: Value[] = [];
  for (let word = first; word.length <= last.length; word = nextWord(word)) {
    words.push(fromText(word));
    if (word === last || !/^(?=.)[a-zA-Z]*\d*$/.test(word)) break;
  }
  return words;
}

/** `steps` counts the evaluations since the left side was true. With `wait`, as for `...`, the right side sits out the first. */
export function flipFlop(steps: Scalar, start: () => boolean, stop: () => boolean, wait: boolean = false): Value {
  const count = toFloat(steps.value) + 1;
  if (count === 1 && !start()) return "";
  const ends = !(wait && count === 1) && stop();
  steps.set(ends ? 0 : count);
  return ends ? `${count}E0` : count;
}

const lineNumber = mainGlob(".");

/** A constant side of a flip-flop is compared with `$.`. */
export function isInputLine(line: Value): boolean {
  return toFloat(line, "range (or flip)") === toFloat(lineNumber().value, "range (or flip)");
}
