/** What `sprintf` makes of the usual directives and of arguments that cannot warn, without its general machinery. */
import { toFloat, toNumber } from "../values/coerce.js";
import { integerText } from "../values/decimal.js";
import { formatNumber, parseDigits } from "../values/numbers.js";
import { asCreated } from "../values/remembered.js";
import { numericOf, Scalar, valueOf } from "../values/scalar.js";
import type { Item } from "../values/value.js";
import { fixedNotation, generalNotation } from "./float-digits.js";
import { parseFormat, type Directive } from "./sprintf-format.js";

/** By length. */
export const SPACES = Array.from({ length: 32 }, (_, count) => " ".repeat(count));
export const ZEROS = SPACES.map((spaces) => "0".repeat(spaces.length));

export function padding(runs: readonly string[], count: number): string {
  return count < runs.length ? runs[count] : runs[1].repeat(count);
}

function hexadecimalText(integer: number, digits: string): string {
  let text = digits[integer & 15];
  for (let rest = integer >>> 4; rest !== 0; rest >>>= 4) text = digits[rest & 15] + text;
  return text;
}

function numberField({ conversion, precision, zeros }: Directive, number: number): string | undefined {
  if (conversion === "s") return formatNumber(number);
  // Zeros would have to go after the sign, and a negative zero has one.
  if (!(Math.abs(number) < 2 ** 31) || (number < 0 ? zeros : Object.is(number, -0))) return undefined;
  if (conversion === "d") return integerText(number | 0);
  if (conversion === "x" || conversion === "X") {
    return number < 0
      ? undefined
      : hexadecimalText(number, conversion === "x" ? "0123456789abcdef" : "0123456789ABCDEF");
  }
  const places = precision < 0 ? 6 : precision;
  const size = Math.abs(number);
  const body = conversion === "f" ? fixedNotation(size, places, false) : generalNotation(size, places, false);
  return number < 0 ? `-${body}` : body;
}

/** A variable without magic, or a value that remembers its use. */
function boxedField(directive: Directive, item: Exclude<Item, undefined>): string | undefined {
  if (item instanceof Scalar && item.traits?.magic !== undefined) return undefined;
  const value = directive.conversion === "s" ? valueOf(item) : numericOf(item);
  const created = asCreated(value);
  if (typeof created === "object") return undefined;
  if (directive.conversion === "s" && typeof created === "string") return created;
  const field = otherField(directive, created);
  // Converting it is what leaves the note.
  if (field !== undefined && directive.conversion !== "s")
    ("fg".includes(directive.conversion) ? toFloat : toNumber)(value);
  return field;
}

function otherField(directive: Directive, value: Item): string | undefined {
  if (typeof value === "number") return numberField(directive, value);
  if (typeof value === "object") return boxedField(directive, value);
  const number = typeof value === "string" ? parseDigits(value) : -1;
  return number < 0 ? undefined : numberField(directive, number);
}

/** `undefined` if the format or an argument is not that simple. */
export function formatSimply(format: string, values: readonly Item[]): string | undefined {
  const { simple } = parseFormat(format);
  if (simple === undefined || simple.directives.length !== values.length) return undefined;
  let text = "";
  for (let index = 0; index < values.length; index++) {
    const directive = simple.directives[index];
    const value = values[index];
    let field: string | undefined;
    if (typeof value === "string" && directive.conversion === "s") field = value;
    else if (typeof value === "number" && (value & 0x7fffffff) === value && directive.conversion === "d")
      field = integerText(value);
    else if ((field = otherField(directive, value)) === undefined) return undefined;
    const gap = directive.width - field.length;
    if (gap > 0)
      field = directive.left ? field + padding(SPACES, gap) : padding(directive.zeros ? ZEROS : SPACES, gap) + field;
    if (directive.before.length > 0) text += directive.before;
    text = text.length === 0 ? field : text + field;
  }
  return simple.tail.length === 0 ? text : text + simple.tail;
}
