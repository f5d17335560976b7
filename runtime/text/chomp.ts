/** `chomp` and `chop`. */
import { endsRecordsAtNewline, recordSeparator } from "../io/records.js";
import { toPerlString, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { failReadOnly, Scalar, scalarFor } from "../values/scalar.js";
import { flatten, type Item, type ListOf, type PerlString } from "../values/value.js";
import { textOf, withFlag } from "../values/wide-string.js";
import { sliceCharacters, stringOperand } from "./characters.js";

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

/** Returns how many characters it removed. */
export function chomp(...list: ListOf<Item>): number {
  const only = list[0];
  // One plain byte string and the usual separator: `chompAll` would do just this.
  if (list.length === 1 && only instanceof Scalar && only.traits === undefined && endsRecordsAtNewline()) {
    const line = only.stored;
    if (typeof line === "string" && line !== "") {
      if (line.charCodeAt(line.length - 1) !== 10) return 0;
      only.stored = line.substring(0, line.length - 1);
      return 1;
    }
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
