/** `join` and `reverse`. */
import { mainStash } from "../symbols/stash.js";
import { flatten, type ListOf, type PerlString, type Value } from "../values/value.js";
import { textOf, WideString, withFlag } from "../values/wide-string.js";
import { stringOperand } from "./characters.js";

const MANY = 16;

function joinValues(separator: PerlString, values: readonly Value[], operation: string, first: number): PerlString {
  const between = textOf(separator);
  // For many byte strings, JavaScript's own is the same, and makes one flat string in place of a long chain of joins.
  if (values.length > MANY && typeof separator === "string" && values.every((value) => typeof value === "string")) {
    return values.join(between);
  }
  let flagged = values.length > 1 && typeof separator !== "string";
  let text = "";
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    const piece = typeof value === "string" ? value : stringOperand(value, operation, first + index);
    if (index > 0) text += between;
    if (typeof piece === "string") {
      text += piece;
    } else {
      text += piece.text;
      flagged = true;
    }
  }
  return withFlag(text, flagged);
}

export function join(separator: Value, ...list: ListOf<Value>): PerlString {
  return joinValues(stringOperand(separator, "join or string"), flatten(list), "join or string", 1);
}

const SHORT = 256;
const scratch = Buffer.allocUnsafeSlow(SHORT);

function reverseBytes(bytes: string): string {
  if (bytes.length > SHORT) return Buffer.from(bytes, "latin1").reverse().toString("latin1");
  for (let from = bytes.length - 1, to = 0; from >= 0; from--) scratch[to++] = bytes.charCodeAt(from);
  return scratch.toString("latin1", 0, bytes.length);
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
