/** The bit operators, on 64-bit unsigned integers and on strings. The fast paths take numbers of one word. */
import { fail } from "../control/errors.js";
import { hasFeature } from "../control/hints.js";
import { OPERATION_NAMES } from "../control/operation-names.js";
import { currentSite } from "../control/sites.js";
import { Buffer } from "../host/node.js";
import { isNumber, isWide, toInteger, toSigned, toText, toUnsigned } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { fromBigInt } from "../values/numbers.js";
import { convertOverloaded, NOT_OVERLOADED, overloadedBinary, overloadedUnary } from "../values/overload.js";
import type { Numeric, Value } from "../values/value.js";
import { hasWideCharacter, withFlag } from "../values/wide-string.js";
import { fromWords, highWord, isExact, lowWord, WORD } from "./words.js";

export type BitOperator = "&" | "|" | "^" | "<<" | ">>" | "&." | "|." | "^.";

function isWord(value: Value): value is number {
  return typeof value === "number" && value >= 0 && value < WORD;
}

/** A power of two below 1e15, so that no combination of smaller numbers reaches that. */
const SMALL = 2 ** 49;

function isSmall(value: Value): value is number {
  return typeof value === "number" && value >= 0 && value < SMALL;
}

export function bitAnd(left: Value, right: Value): Value {
  return isSmall(left) && isWord(right) ? (left & right) >>> 0 : bitOperation("&", left, right);
}

/** Where one operand is a word, the higher bits of the other stay as they are. */
export function bitOr(left: Value, right: Value): Value {
  if (!isSmall(left) || !isWord(right)) return bitOperation("|", left, right);
  return (left < WORD ? 0 : Math.floor(left / WORD) * WORD) + ((left | right) >>> 0);
}

export function bitXor(left: Value, right: Value): Value {
  if (!isSmall(left) || !isWord(right)) return bitOperation("^", left, right);
  return (left < WORD ? 0 : Math.floor(left / WORD) * WORD) + ((left ^ right) >>> 0);
}

export function shiftLeft(left: Value, right: Value): Value {
  if (isWord(left) && typeof right === "number" && right >= 0 && right < 31) {
    const shifted = (left >>> 0) * (1 << right);
    if (shifted < 1e15) return shifted;
  }
  return bitOperation("<<", left, right);
}

export function shiftRight(left: Value, right: Value): Value {
  if (isWord(left) && typeof right === "number" && right >= 0 && right < 32) return left >>> right;
  return bitOperation(">>", left, right);
}

/** What `bitOperation` gives for two integers, where that takes no `bigint` arithmetic. */
function onWords(operator: BitOperator, left: Numeric, right: Numeric, signed: boolean): Numeric | undefined {
  const high = highWord(left);
  const low = lowWord(left);
  if (operator === "&") return fromWords(high & highWord(right), low & lowWord(right), signed);
  if (operator === "|") return fromWords(high | highWord(right), low | lowWord(right), signed);
  if (operator === "^") return fromWords(high ^ highWord(right), low ^ lowWord(right), signed);
  if (typeof right !== "number" || right <= 0 || right >= 64) return undefined;
  // JavaScript takes the count of a shift modulo 32.
  if (operator === "<<")
    return right < 32
      ? fromWords((high << right) | (low >>> -right), low << right, signed)
      : fromWords(low << right, 0, signed);
  if (operator !== ">>") return undefined;
  const top = signed ? high >> right : high >>> right;
  return right < 32
    ? fromWords(top, (low >>> right) | (high << -right), signed)
    : fromWords(signed ? high >> 31 : 0, top, signed);
}

/** Whether it is a bit operator that takes these operands as strings. */
export function worksOnStrings(operator: string, left: Value, right: Value): boolean {
  if (operator !== "&" && operator !== "|" && operator !== "^") return operator.length === 2 && operator[1] === ".";
  return !isNumber(left) && !isNumber(right) && !hasFeature(currentSite(), "bitwise");
}

export function bitOperation(operator: BitOperator, left: Value, right: Value, signed: boolean = false): Value {
  const quick = isExact(left) && isExact(right) ? onWords(operator, left, right, signed) : undefined;
  if (quick !== undefined) return quick;
  const outcome = overloadedBinary(operator, left, right);
  if (outcome !== NOT_OVERLOADED) return outcome;
  const name = OPERATION_NAMES[operator];
  const isShift = operator === "<<" || operator === ">>";
  if (worksOnStrings(operator, left, right)) {
    const texts = [toText(left, name, 0), toText(right, name, 1)];
    const bytes = combineStrings(operator[0], bytesIn(texts[0], name), bytesIn(texts[1], name));
    return withFlag(bytes, isWide(left) || isWide(right));
  }
  const toBits = signed ? toSigned : toUnsigned;
  let bits: bigint;
  if (isShift) {
    const count = BigInt(Math.max(-64, Math.min(64, toInteger(right, name, 1))));
    bits = operator === "<<" ? toBits(left, name, 0) << count : toBits(left, name, 0) >> count;
  } else {
    const [first, second] = [toBits(left, name, 0), toBits(right, name, 1)];
    bits = operator === "&" ? first & second : operator === "|" ? first | second : first ^ second;
  }
  return fromBigInt(signed ? BigInt.asIntN(64, bits) : BigInt.asUintN(64, bits));
}

function bytesIn(text: string, operation: string): string {
  return hasWideCharacter(text)
    ? fail(`Use of strings with code points over 0xFF as arguments to ${operation} operator is not allowed`)
    : text;
}

function combineStrings(operator: string, left: string, right: string): string {
  const length = operator === "&" ? Math.min(left.length, right.length) : Math.max(left.length, right.length);
  if (length === 0) return "";
  const bytes = Buffer.allocUnsafe(length);
  for (let index = 0; index < length; index++) {
    // Past the end, `charCodeAt` gives NaN, which counts as 0.
    const [first, second] = [left.charCodeAt(index), right.charCodeAt(index)];
    bytes[index] = operator === "&" ? first & second : operator === "|" ? first | second : first ^ second;
  }
  return bytes.toString("latin1");
}

/** `~`, and `~.` for `string`. `integer` is for `use integer`. */
export function bitNot(operand: Value, kind?: "string" | "integer"): Value {
  if (isExact(operand) && kind !== "string")
    return fromWords(~highWord(operand), ~lowWord(operand), kind === "integer");
  const outcome = overloadedUnary(kind === "string" ? "~." : "~", operand);
  if (outcome !== NOT_OVERLOADED) return outcome;
  const name = kind === "string" ? "string 1's complement (~)" : "1's complement (~)";
  const value = operand instanceof Referent && kind !== "string" ? convertOverloaded(operand, "0+") : operand;
  const isText = !isNumber(value) && !(value instanceof Referent);
  if (kind === "string" || (isText && !hasFeature(currentSite(), "bitwise"))) {
    const bytes = bytesIn(toText(value, name, 0), name);
    return combineStrings("^", bytes, "\xff".repeat(bytes.length));
  }
  return fromBigInt(kind === "integer" ? ~toSigned(value, name) : BigInt.asUintN(64, ~toUnsigned(value, name)));
}
