/** The syntax of a template of `pack` and `unpack`. */
import { fail } from "../../control/errors.js";
import { warnIf } from "../../control/warnings.js";

export type Direction = "pack" | "unpack";

export interface Field {
  /** The letter, or `(` for a group. */
  readonly code: string;
  /** 1 if none is written, and 0 for `*`. */
  readonly count: number;
  readonly counted: "no" | "number" | "star";
  /** The modifier `!`. */
  readonly native: boolean;
  readonly bigEndian: boolean;
  /** What kind of number of fixed size it is, if it is one. */
  readonly numeric: "signed" | "unsigned" | "float" | undefined;
  /** In bytes, for such a number. */
  readonly size: number;
  readonly members: readonly Field[];
  /** Whether `/` follows, which makes this the count of the next field. */
  readonly isPrefix: boolean;
}

const SIZES: Readonly<Record<string, number | undefined>> = Object.fromEntries(
  Object.entries({ cC: 1, sSnv: 2, iIlLNVf: 4, qQjJdFpP: 8, D: 16 }).flatMap(([codes, size]) =>
    Array.from(codes, (code) => [code, size]),
  ),
);
const TAKES_NATIVE = "sSiIlLxXnNvV@.";
const TAKES_ORDER = "sSiIlLqQjJfFdDpP(";
const DEEPEST = 100;

function numericKind(code: string, native: boolean): Field["numeric"] {
  if ("csilqj".includes(code) || (native && "nNvV".includes(code))) return "signed";
  if ("CSILQJnNvV".includes(code)) return "unsigned";
  return "fdFD".includes(code) ? "float" : undefined;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

class TemplateParser {
  private position = 0;
  private hasSeenComma = false;
  /** A template that warns is not cached, so that it warns each time. */
  hasWarned = false;

  constructor(
    private readonly text: string,
    private readonly direction: Direction,
  ) {}

  private warn(message: string): void {
    this.hasWarned = true;
    warnIf(this.direction, `${message} in ${this.direction}`);
  }

  private skipBlanks(end: number): void {
    while (this.position < end) {
      if (this.text[this.position] === "#") this.position = this.endOfComment(this.position);
      else if (" \t\n\r\f\v".includes(this.text[this.position])) this.position++;
      else break;
    }
  }

  private endOfComment(start: number): number {
    const newline = this.text.indexOf("\n", start);
    return newline < 0 ? this.text.length : newline;
  }

  private findCloser(start: number, closer: string, depth: number): number {
    if (depth > DEEPEST) fail(`Too deeply nested ()-groups in ${this.direction}`);
    for (let at = start; at < this.text.length; at++) {
      const character = this.text[at];
      if (character === closer) return at;
      if (character === "#") at = this.endOfComment(at);
      else if (character === "(") at = this.findCloser(at + 1, ")", depth + 1);
      else if (character === "[") at = this.findCloser(at + 1, "]", depth + 1);
      else if (character === ")" || character === "]") fail("Mismatched brackets in template");
    }
    return fail(`No group ending character '${closer}' found in template`);
  }

  /** `order` is the byte order of the enclosing group: `<`, `>` or nothing. */
  fields(start: number, end: number, order: string): Field[] {
    const fields: Field[] = [];
    this.position = start;
    for (this.skipBlanks(end); this.position < end; this.skipBlanks(end)) {
      if (this.text[this.position] !== ",") {
        fields.push(this.field(end, order));
        continue;
      }
      if (!this.hasSeenComma) this.warn("Invalid type ','");
      this.hasSeenComma = true;
      this.position++;
    }
    return fields;
  }

  private field(end: number, outerOrder: string): Field {
    const code = this.text[this.position++];
    const start = this.position;
    let closer = start;
    if (code === "(") {
      if (/[\d*[]/.test(this.text.charAt(start))) fail(`()-group starts with a count in ${this.direction}`);
      closer = this.findCloser(start, ")", 1);
      this.position = closer + 1;
    }
    const modifiers = this.modifiers(code);
    const ownOrder = modifiers === "" ? "" : modifiers.replace("!", "");
    if (ownOrder !== "" && outerOrder !== "" && ownOrder !== outerOrder) {
      fail(`Can't use '${ownOrder}' in a group with different byte-order in ${this.direction}`);
    }
    const order = ownOrder || outerOrder;
    const [count, counted] = this.count();
    const isPrefix = this.slash(end);
    const after = this.position;
    const members = code === "(" ? this.fields(start, closer, order) : [];
    this.position = after;
    const native = modifiers.includes("!");
    const bigEndian = code === "n" || code === "N" || (order === ">" && TAKES_ORDER.includes(code));
    const size = native && (code === "l" || code === "L") ? 8 : (SIZES[code] ?? 0);
    return { code, count, counted, native, bigEndian, numeric: numericKind(code, native), size, members, isPrefix };
  }

  private modifiers(code: string): string {
    let seen = "";
    while (this.position < this.text.length && "!<>".includes(this.text[this.position])) {
      const modifier = this.text[this.position++];
      const allowed = modifier === "!" ? TAKES_NATIVE : TAKES_ORDER;
      if (!allowed.includes(code)) fail(`'${modifier}' allowed only after types ${allowed} in ${this.direction}`);
      if (seen.includes(modifier)) this.warn(`Duplicate modifier '${modifier}' after '${code}'`);
      else seen += modifier;
      if (seen.includes("<") && seen.includes(">")) {
        fail(`Can't use both '<' and '>' after type '${code}' in ${this.direction}`);
      }
    }
    return seen;
  }

  private count(): [number, Field["counted"]] {
    const next = this.text.charAt(this.position);
    if (isDigit(next.charCodeAt(0))) return [this.number(), "number"];
    if (next !== "*" && next !== "[") return [1, "no"];
    this.position++;
    if (next === "*") return [0, "star"];
    const closer = this.findCloser(this.position, "]", 1);
    const isNumber = /\d/.test(this.text[this.position]);
    const count = isNumber ? this.number() : this.measure(this.fields(this.position, closer, ""));
    if (isNumber && this.position !== closer) fail("Malformed integer in []");
    this.position = closer + 1;
    return [count, "number"];
  }

  private number(): number {
    const start = this.position;
    while (isDigit(this.text.charCodeAt(this.position))) this.position++;
    const count = Number(this.text.slice(start, this.position));
    return count < 2 ** 63 ? count : fail("pack/unpack repeat count overflow");
  }

  private slash(end: number): boolean {
    this.skipBlanks(end);
    if (this.position >= end || this.text[this.position] !== "/") return false;
    if (/[\d*[]/.test(this.text.charAt(++this.position))) fail(`'/' does not take a repeat count in ${this.direction}`);
    return true;
  }

  /** How many bytes the fields of a `[...]` count take. */
  private measure(fields: readonly Field[]): number {
    let total = 0;
    for (const { code, count, counted, native, size, members } of fields) {
      if (counted === "star") fail(`Within []-length '*' not allowed in ${this.direction}`);
      if ("@./Uwu".includes(code)) fail(`Within []-length '${code}' not allowed in ${this.direction}`);
      if (code === "(") total += count * this.measure(members);
      else if (code === "X") total -= native ? total % (count || 1) : count;
      else if (code === "x" && native) total += gapToMultiple(total, count);
      else if ("xaAZW".includes(code)) total += count;
      else if ("bBhH".includes(code)) total += Math.ceil(count / ("bB".includes(code) ? 8 : 2));
      else if (size > 0) total += code === "P" ? size : size * count;
      else if (code !== "%") failInvalidType(code, this.direction);
      if (total < 0) fail(`'X' outside of string in ${this.direction}`);
    }
    return total;
  }
}

/** How far it is from a position to the next multiple of `unit`. */
export function gapToMultiple(position: number, unit: number): number {
  return unit === 0 ? 0 : (unit - (position % unit)) % unit;
}

export function failInvalidType(code: string, direction: Direction): never {
  return fail(`Invalid type '${code}' in ${direction}`);
}

/** Whether it has only numbers, strings, skips and groups of those, with no counts that come from the data. */
function isPlain(fields: readonly Field[]): boolean {
  return fields.every(({ code, numeric, native, counted, members, isPrefix }) => {
    if (isPrefix) return false;
    if (code === "(") return isPlain(members);
    return code === "x" ? !native && counted !== "star" : numeric !== undefined || "aAZ".includes(code);
  });
}

export interface Template {
  readonly fields: readonly Field[];
  /** Whether it was parsed without warnings, and `isPlain`. */
  readonly isPlain: boolean;
}

const MOST_CACHED = 1000;
const cache = new Map<string, Template>();

/** If it was parsed before. */
export function knownTemplate(text: string): Template | undefined {
  return cache.get(text);
}

export function parseTemplate(text: string, direction: Direction): Template {
  const known = cache.get(text);
  if (known !== undefined) return known;
  const parser = new TemplateParser(text, direction);
  const fields = parser.fields(0, text.length, "");
  const template = { fields, isPlain: !parser.hasWarned && isPlain(fields) };
  if (cache.size >= MOST_CACHED) cache.clear();
  if (!parser.hasWarned) cache.set(text, template);
  return template;
}
