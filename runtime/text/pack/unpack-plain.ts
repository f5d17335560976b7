/** `unpack` of a byte string by a plain template, which needs none of the modes and checks of the general one. */
import { fail } from "../../control/errors.js";
import { float } from "../../values/remembered.js";
import type { Value } from "../../values/value.js";
import { decodeFloat, decodeInteger } from "./binary-numbers.js";
import { beforeNull, withoutPadding } from "./encodings.js";
import { knownTemplate, parseTemplate, type Field } from "./template.js";

/** Each of these adds to the values, and tells where it has read to. */
function readNumbers(field: Field, count: number, bytes: string, start: number, values: Value[]): number {
  const { numeric, size, bigEndian } = field;
  let at = start;
  for (let left = count; left > 0 && at + size <= bytes.length; left--, at += size) {
    values.push(
      numeric === "float"
        ? float(decodeFloat(bytes, at, size, bigEndian))
        : decodeInteger(bytes, at, size, numeric === "signed", bigEndian),
    );
  }
  return at;
}

function readString({ code, counted }: Field, count: number, bytes: string, start: number, values: Value[]): number {
  const terminator = code === "Z" && counted === "star" ? bytes.indexOf("\0", start) : -1;
  const end = terminator < 0 ? Math.min(start + count, bytes.length) : terminator + 1;
  const whole = bytes.substring(start, end);
  values.push(code === "A" ? withoutPadding(whole, false) : code === "Z" ? beforeNull(whole) : whole);
  return end;
}

function skip(bytes: string, start: number, count: number): number {
  return start + count > bytes.length ? fail("'x' outside of string in unpack") : start + count;
}

function readFields(
  fields: readonly Field[],
  bytes: string,
  start: number,
  values: Value[],
  firstOnly: boolean,
): number {
  let at = start;
  for (let index = 0; index < fields.length && !(firstOnly && values.length > 0); index++) {
    const field = fields[index];
    const isStar = field.counted === "star";
    const count = isStar ? bytes.length : field.count;
    if (field.numeric !== undefined) at = readNumbers(field, count, bytes, at, values);
    else if (field.code === "x") at = skip(bytes, at, count);
    else if (field.code !== "(") at = readString(field, count, bytes, at, values);
    else {
      for (let left = count; left > 0 && !(isStar && at >= bytes.length) && !(firstOnly && values.length > 0); left--) {
        at = readFields(field.members, bytes, at, values, firstOnly);
      }
    }
  }
  return at;
}

/** The length of the `x12 ` that starts a template such as `"x$offset N"`, or 0. */
function lengthOfSkip(template: string): number {
  if (!template.startsWith("x")) return 0;
  let end = 1;
  while (end < 10 && end < template.length && template.charCodeAt(end) >= 48 && template.charCodeAt(end) <= 57) end++;
  if (end === 1 || end === template.length) return 0;
  const next = template.charCodeAt(end);
  return next === 32 ? end + 1 : (next | 32) >= 97 && (next | 32) <= 122 ? end : 0;
}

/** `undefined` if the template is not plain, or is new. */
export function unpackPlainly(text: string, bytes: string, firstOnly: boolean): Value[] | undefined {
  // A skip at the start tends to differ from call to call, so only the rest is looked up.
  const skipLength = lengthOfSkip(text);
  const template = knownTemplate(skipLength === 0 ? text : text.substring(skipLength));
  if (template === undefined || !template.isPlain) return undefined;
  let offset = 0;
  for (let at = 1; at < skipLength && text.charCodeAt(at) !== 32; at++) offset = offset * 10 + text.charCodeAt(at) - 48;
  const values: Value[] = [];
  readFields(template.fields, bytes, skip(bytes, 0, offset), values, firstOnly);
  return values;
}

/** For a template that was found to be plain: makes the next `unpackPlainly` know it, whatever it skips. */
export function learnTemplate(text: string): void {
  parseTemplate(text.substring(lengthOfSkip(text)), "unpack");
}
