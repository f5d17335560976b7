/** `chomp` and `chop`. */
import { excuseOperand } from "../control/operand-names.js";
import { toPerlString, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { failReadOnly, Scalar, scalarFor } from "../values/scalar.js";
import { flatten, type Item, type ListOf, type PerlString } from "../values/value.js";
import { textOf, WideString, withFlag } from "../values/wide-string.js";
import { sliceCharacters, stringOperand } from "./characters.js";
import { endsRecordsAtNewline, recordSeparator } from "./record-separator.js";

/** An empty separator stands for any number of newlines. */
function lengthWithout(text: string, separator: string): number {
  if (separator !== "") return text.endsWith(separator) ? text.length - separator.length : text.length;
  let end = text.length;
  while (text[end - 1] === "\n") end--;
  return end;
}

function changeable(item: Item): Scalar {
  if (!(item instanceof Scalar)) return scalarFor(item);
  return item.traits?.readOnly ? failReadOnly() : item;
}

/** What `chompAll` does to a plain string under the usual separator; -1 for any other variable. */
function chompPlain(variable: Scalar): number {
  const line = variable.stored;
  if (variable.traits !== undefined) return -1;
  const text = typeof line === "string" ? line : line instanceof WideString ? line.text : "";
  if (text.length === 0) return -1;
  if (text.charCodeAt(text.length - 1) !== 10) return 0;
  const shorter = text.substring(0, text.length - 1);
  variable.stored = typeof line === "string" ? shorter : new WideString(shorter);
  return 1;
}

/** Returns how many characters it removed. */
export function chomp(...list: ListOf<Item>): number {
  const only = list[0];
  if (list.length === 1 && only instanceof Scalar && endsRecordsAtNewline()) {
    const removed = chompPlain(only);
    if (removed >= 0) return removed;
  }
  return chompAll(flatten(list));
}

function chompAll(items: readonly Item[]): number {
  const setting = recordSeparator().value;
  if (setting === undefined || setting instanceof Referent) return 0;
  const separator = toText(setting);
  let removed = 0;
  for (const item of items) {
    const target = changeable(item);
    // A gap in an array.
    if (target.traits?.magic?.existing !== undefined && target.traits.magic.existing() === undefined) {
      excuseOperand("chomp");
      continue;
    }
    const quickly = separator === "\n" ? chompPlain(target) : -1;
    if (quickly >= 0) {
      removed += quickly;
      continue;
    }
    const string = toPerlString(target.value, "chomp");
    const text = textOf(string);
    const end = lengthWithout(text, separator);
    if (end === text.length) continue;
    removed += separator === "" ? text.length - end : toPerlString(setting).length;
    target.set(withFlag(text.slice(0, end), typeof string !== "string"));
  }
  return removed;
}

/** Returns the last character that it removed. */
export function chop(...list: ListOf<Item>): PerlString {
  let removed: PerlString = "";
  for (const item of flatten(list)) {
    const target = changeable(item);
    const string = stringOperand(target.value, "chop");
    const size = string.length;
    removed = size === 0 ? "" : sliceCharacters(string, size - 1, size);
    if (size > 0) target.set(sliceCharacters(string, 0, size - 1));
  }
  return removed;
}
