/** `join` and `reverse`. */
import { Buffer } from "../host/node.js";
import { mainStash } from "../symbols/stash.js";
import { BUFFER_SIZE, bufferedBytes, byteBuffer, loadBytes } from "../values/byte-buffer.js";
import { integerText } from "../values/decimal.js";
import { valueOf } from "../values/scalar.js";
import { flatten, type Item, type ListOf, type PerlString, type Value } from "../values/value.js";
import { textOf, WideString, withFlag } from "../values/wide-string.js";
import { stringOperand } from "./characters.js";

const MANY = 6;

/** Writes the digits of a number below 2^31 into the buffer, and tells where they end. */
function writeDigits(integer: number, start: number): number {
  let end = start + 1;
  for (let power = 10; power <= integer; power *= 10) end++;
  for (let at = end - 1, rest = integer; at >= start; at--, rest = (rest / 10) | 0) byteBuffer[at] = 48 + (rest % 10);
  return end;
}

/** `undefined` unless all are small integers, and none is negative. */
function joinIntegers(separator: number, values: readonly Item[]): string | undefined {
  let text = "";
  let length = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (typeof value !== "number" || (value & 0x7fffffff) !== value) return undefined;
    if (length > BUFFER_SIZE - 16) {
      text += bufferedBytes(length);
      length = 0;
    }
    length = writeDigits(value | 0, length);
    byteBuffer[length++] = separator;
  }
  return text + bufferedBytes(length - 1);
}

/** Makes a flat string in place of a long chain of joins, if the values are all byte strings or all integers. */
function joinMany(separator: string, values: readonly Item[]): string | undefined {
  if (values.every((value) => typeof value === "string")) return values.join(separator);
  return separator.length === 1 ? joinIntegers(separator.charCodeAt(0), values) : undefined;
}

function joinValues(separator: PerlString, values: readonly Item[], operation: string, first: number): PerlString {
  const between = textOf(separator);
  const flat = values.length > MANY && typeof separator === "string" ? joinMany(separator, values) : undefined;
  if (flat !== undefined) return flat;
  let flagged = values.length > 1 && typeof separator !== "string";
  let text = "";
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    let piece: string;
    if (typeof value === "string") {
      piece = value;
    } else if (typeof value === "number" && (value | 0) === value) {
      piece = integerText(value);
    } else {
      const string = stringOperand(valueOf(value), operation, first + index);
      flagged ||= typeof string !== "string";
      piece = textOf(string);
    }
    text = index === 0 ? piece : text + between + piece;
  }
  return withFlag(text, flagged);
}

/** A variable in the list is read in its turn, after whatever converting those before it has done. */
export function join(separator: Value, ...list: ListOf<Item>): PerlString {
  return joinValues(
    typeof separator === "string" ? separator : stringOperand(separator, "join or string", 0),
    flatten(list),
    "join or string",
    1,
  );
}

function reverseBytes(bytes: string): string {
  if (bytes.length > BUFFER_SIZE) return Buffer.from(bytes, "latin1").reverse().toString("latin1");
  loadBytes(bytes);
  for (let low = 0, high = bytes.length - 1; low < high; low++, high--) {
    const byte = byteBuffer[low];
    byteBuffer[low] = byteBuffer[high];
    byteBuffer[high] = byte;
  }
  return bufferedBytes(bytes.length);
}

/** In scalar context. An empty list stands for `$_`. */
export function reverse(...list: ListOf<Value>): PerlString {
  if (list.length === 1 && typeof list[0] === "string") return reverseBytes(list[0]);
  const values = flatten(list);
  const string = joinValues("", values.length > 0 ? values : [mainStash().glob("_").value], "reverse", 0);
  return typeof string === "string" ? reverseBytes(string) : new WideString([...string.text].reverse().join(""));
}

export function reverseList(...list: ListOf<Value>): Value[] {
  return flatten(list).toReversed();
}
