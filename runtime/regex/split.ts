/** `split`. */
import { hasFeature } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { blankList } from "../values/blank-list.js";
import { toInteger } from "../values/coerce.js";
import { valueOf } from "../values/scalar.js";
import type { Item, PerlString, Value } from "../values/value.js";
import { partOf, textOf, WideString } from "../values/wide-string.js";
import { patternFromValue } from "./interpolate.js";
import { Pattern } from "./pattern.js";
import { offsetOf } from "./position.js";
import { withDefaultFlags } from "./pragma.js";
import { after } from "./primitives.js";
import { subjectOf } from "./subject.js";

type Field = PerlString | undefined;

/** Each stands for itself in a pattern, under any modifiers. */
const PLAIN_SEPARATORS = "!\"%&',-/:;<=>@_`~";
const BEFORE_ODD_SPACE = /[^\t-\r\x85\xa0]*/y;

/** A separator that is no pattern is the text of one, or a `qr` object. A single space splits as awk does. */
export function split(separator: Pattern | Value, source: Item, ...most: [] | [Value]): Value[] {
  const text = valueOf(source);
  const limit = most.length === 0 ? 0 : most[0];
  if (typeof text === "string" && text !== "" && typeof limit === "number" && limit >>> 0 === limit) {
    const literal = separator instanceof Pattern ? separator.compiled.literal : literalSpelled(separator);
    const fields =
      literal !== undefined && literal !== ""
        ? splitAtText(text, literal, limit)
        : splitsAtBlanks(separator, text)
          ? splitAtBlanks(text, limit)
          : undefined;
    if (fields !== undefined) return fields;
  }
  return splitInGeneral(separator, source, text, limit);
}

function literalSpelled(separator: Value): string | undefined {
  const isPlain = typeof separator === "string" && separator.length === 1 && PLAIN_SEPARATORS.includes(separator);
  return isPlain ? separator : undefined;
}

/** Whether the fields are what lies between runs of blanks, the text having no other white space. */
function splitsAtBlanks(separator: Pattern | Value, text: string): boolean {
  const isAwk =
    separator instanceof Pattern ? separator.compiled.isSpaceRun && !text.startsWith(" ") : separator === " ";
  BEFORE_ODD_SPACE.lastIndex = 0;
  return isAwk && BEFORE_ODD_SPACE.test(text) && BEFORE_ODD_SPACE.lastIndex === text.length;
}

/** Where each field starts and ends. */
const starts = new Int32Array(1024);
const ends = new Int32Array(1024);

/** The usual case, unless there are very many fields. Counting them first saves growing the array. */
function splitAtText(text: string, separator: string, limit: number): Value[] | undefined {
  const gap = separator.length;
  let count = 0;
  for (let end = -gap; count + 1 !== limit && (end = text.indexOf(separator, end + gap)) >= 0; ends[count++] = end) {
    if (count + 1 === ends.length) return undefined;
  }
  ends[count++] = text.length;
  if (limit === 0) while (count > 0 && ends[count - 1] === (count === 1 ? 0 : ends[count - 2] + gap)) count--;
  const fields = blankList<Value>(count);
  for (let index = 0, start = 0; index < count; start = ends[index++] + gap) {
    fields[index] = text.substring(start, ends[index]);
  }
  return fields;
}

/** What `splitAtSpace` would give, unless there are very many fields. */
function splitAtBlanks(text: string, limit: number): Value[] | undefined {
  let count = 0;
  for (let start = 0, end = 0; end < text.length; start = end + 1) {
    end = text.indexOf(" ", start);
    if (end === start) continue;
    if (end < 0 || count + 1 === limit) end = text.length;
    if (start === end && (limit === 0 || count === 0)) break;
    if (count === ends.length) return undefined;
    starts[count] = start;
    ends[count++] = end;
  }
  const fields = blankList<Value>(count);
  for (let index = 0; index < count; index++) fields[index] = text.substring(starts[index], ends[index]);
  return fields;
}

function splitInGeneral(separator: Pattern | Value, source: Item, text: Value, limit: Value): Value[] {
  const isAwk = separator === " " || (separator instanceof WideString && separator.text === " ");
  const pattern = isAwk ? undefined : separator instanceof Pattern ? separator : patternSpelled(separator);
  const count = toInteger(limit, "split", 1);
  const subject = subjectOf(text, "split", 0);
  const cuts = count > 0 ? count - 1 : Infinity;
  const fields =
    pattern === undefined
      ? splitAtSpace(subject, cuts)
      : splitAtPattern(pattern, subject, cuts, offsetOf(source, subject));
  // An empty string has no fields, whatever the limit.
  if (count === 0 || fields.length === 1) while (fields.length > 0 && isEmpty(fields[fields.length - 1])) fields.pop();
  return fields;
}

function isEmpty(field: Field): boolean {
  return field === undefined || textOf(field) === "";
}

function patternSpelled(separator: Value): Pattern {
  const site = currentSite();
  return patternFromValue(separator, withDefaultFlags(hasFeature(site, "unicode_strings") ? "u" : "", site));
}

function isSpace(code: number, isWide: boolean): boolean {
  if (code < 128) return code <= 32 && (code === 32 || (code >= 9 && code <= 13));
  if (!/\p{White_Space}/u.test(String.fromCharCode(code))) return false;
  return isWide || hasFeature(currentSite(), "unicode_strings");
}

function splitAtSpace(subject: PerlString, cuts: number): Field[] {
  const text = textOf(subject);
  const isWide = typeof subject !== "string";
  const fields: Field[] = [];
  for (let at = 0; ;) {
    while (at < text.length && isSpace(text.charCodeAt(at), isWide)) at++;
    const start = at;
    if (fields.length >= cuts) at = text.length;
    while (at < text.length && !isSpace(text.charCodeAt(at), isWide)) at++;
    fields.push(partOf(subject, start, at));
    if (at === text.length) return fields;
  }
}

function splitAtPattern(written: Pattern, subject: PerlString, cuts: number, position: number): Field[] {
  const text = textOf(subject);
  const { literal, tree } = written.compiled.variantFor(subject);
  const fields: Field[] = [];
  let start = 0;
  if (literal === "") {
    for (let end; fields.length < cuts && start < text.length; start = end) {
      end = after(text, start);
      fields.push(partOf(subject, start, end));
    }
  } else if (literal !== undefined) {
    for (let end; fields.length < cuts && (end = text.indexOf(literal, start)) >= 0; start = end + literal.length) {
      fields.push(partOf(subject, start, end));
    }
  } else {
    const isCaret =
      tree.kind === "anchor" && tree.anchor === "start" && !textOf(written.compiled.source).includes("\\A");
    const pattern = isCaret ? patternFromValue("^", "m") : written;
    for (let made = 0; made < cuts && start < text.length; made++) {
      // `\G` does not move on with the fields.
      const match = pattern.search(subject, start, position, true);
      if (match === undefined || match.start < start) break;
      fields.push(partOf(subject, start, match.start));
      match.pushGroups(fields);
      start = match.end;
    }
  }
  fields.push(partOf(subject, start, text.length));
  return fields;
}
