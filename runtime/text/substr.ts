/** `substr`: to read, to replace, and as something to assign to. */
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { toInteger } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { failReadOnly, magicScalar, scalarFor, valueOf, type Scalar } from "../values/scalar.js";
import type { Item, PerlString, Value } from "../values/value.js";
import { joinStrings, textOf, withFlag } from "../values/wide-string.js";
import { sliceCharacters, stringOperand } from "./characters.js";
import { isPatched, LONG_STRING, patchedPart, withPatch } from "./patching.js";
import { SUBJECT, View } from "./views.js";

const OUTSIDE = "substr outside of string";

type Span = readonly [start: number, end: number];

/** `undefined` if all of it lies outside the string. A count of `Infinity` reaches the end. */
function spanOf(size: number, offset: number, count: number): Span | undefined {
  const start = offset < 0 ? offset + size : offset;
  const end = count === Infinity ? size : count < 0 ? size + count : start + count;
  if (start > size || (start < 0 && end < 0)) return undefined;
  const from = Math.max(start, 0);
  return [from, Math.min(Math.max(end, from), size)];
}

function countOf(written: readonly Value[]): number {
  return written.length === 0 ? Infinity : toInteger(written[0], "substr", 2);
}

function partIn(string: PerlString, span: Span, variable: Scalar | undefined): PerlString {
  return variable !== undefined && typeof string === "string"
    ? patchedPart(variable, string, span[0], span[1])
    : sliceCharacters(string, span[0], span[1]);
}

function extract(string: PerlString, offset: number, count: number, variable?: Scalar): PerlString | undefined {
  const span = spanOf(string.length, offset, count);
  if (span !== undefined) return partIn(string, span, variable);
  warnIf("substr", OUTSIDE);
  return undefined;
}

/** A long string that is also patched is read faster from its variable than from its value. */
export function substr(source: Item, offset: Value, ...count: [] | [Value]): PerlString | undefined {
  const size = count.length === 0 ? Infinity : count[0];
  if (size === 1 && typeof source === "string" && typeof offset === "number") {
    if (offset >>> 0 === offset && offset < source.length) return source[offset];
  }
  return partOfItem(source, offset, size);
}

function partOfItem(source: Item, offset: Value, size: Value): PerlString | undefined {
  const value = valueOf(source);
  if (isPatched(source)) return partInGeneral(value, offset, size, source);
  // A byte string, a start inside it and a count that is not negative need no adjusting.
  if (typeof value === "string" && typeof offset === "number" && offset >>> 0 === offset && offset < value.length) {
    if (size === 1) return value[offset];
    if (typeof size === "number" && size >= 0)
      return value.substring(offset, Math.min(offset + size, value.length) | 0);
  }
  return partInGeneral(value, offset, size);
}

function partInGeneral(value: Value, offset: Value, size: Value, variable?: Scalar): PerlString | undefined {
  const count = toInteger(size, "substr", 2);
  const start = toInteger(offset, "substr", 1);
  return extract(stringOperand(value, "substr", 0), start, count, variable);
}

function stringToChange(target: Scalar, operation: string): PerlString {
  if (target.traits?.readOnly) failReadOnly();
  const value = target.value;
  if (value instanceof Referent) warnIf("substr", "Attempt to use reference as lvalue in substr");
  return stringOperand(value, operation, operation === "substr" ? 0 : SUBJECT);
}

/** By then the variable has become a string. */
function failOutside(target: Scalar, string: PerlString): never {
  if (target.traits?.magic === undefined) target.store(string);
  return fail(OUTSIDE);
}

function withReplacement(target: Scalar, string: PerlString, span: Span, replacement: PerlString): PerlString {
  const start = span[0];
  const end = span[1];
  if (typeof string === "string" && typeof replacement === "string") {
    const isPatch = string.length >= LONG_STRING && end - start === replacement.length && end > start;
    if (isPatch) return withPatch(target, string, start, replacement);
    return string.slice(0, start) + replacement + string.slice(end);
  }
  const head = joinStrings(sliceCharacters(string, 0, start), replacement);
  return joinStrings(head, sliceCharacters(string, end, string.length));
}

/** `substr` with a replacement. Returns what was there. Without a count, it replaces the rest of the string. */
export function substrReplace(
  target: Scalar,
  offset: Value,
  ...rest: [count: Value, replacement: Value] | [replacement: Value]
): PerlString {
  const size = rest.length === 1 ? Infinity : toInteger(rest[0], "substr", 2);
  const start = toInteger(offset, "substr", 1);
  const inserted = stringOperand(rest[rest.length - 1], "substr", 3);
  const string = stringToChange(target, "substr");
  const span = spanOf(string.length, start, size) ?? failOutside(target, string);
  const part = partIn(string, span, target);
  const old = typeof inserted === "string" ? part : withFlag(textOf(part), true);
  target.set(withReplacement(target, string, span, inserted));
  return old;
}

/** After an assignment, the window covers what was assigned. */
class SubstringWindow extends View {
  constructor(
    private readonly target: Scalar,
    private offset: number,
    private count: number,
  ) {
    super();
  }

  protected read(operation: string): Value {
    return extract(stringOperand(this.target.value, operation, SUBJECT), this.offset, this.count, this.target);
  }

  protected write(value: Value, operation: string): void {
    const inserted = stringOperand(value, operation, 1);
    const string = stringToChange(this.target, operation);
    const span = spanOf(string.length, this.offset, this.count) ?? failOutside(this.target, string);
    this.target.set(withReplacement(this.target, string, span, inserted));
    if (this.offset < 0) this.offset -= inserted.length - (span[1] - span[0]);
    if (this.count >= 0 && this.count !== Infinity) this.count = inserted.length;
  }
}

export function substrTarget(target: Scalar, offset: Value, ...count: [] | [Value]): Scalar {
  const size = countOf(count);
  return magicScalar(new SubstringWindow(target, toInteger(offset, "substr", 1), size));
}

/** `substr` as an argument of a sub. What it has to warn of, it warns of when the sub reads it. */
export function substrArgument(source: Item, offset: Value, ...count: [] | [Value]): Item {
  const size = countOf(count);
  const start = toInteger(offset, "substr", 1);
  const value = valueOf(source);
  const string = value === undefined ? undefined : stringOperand(value);
  const span = string === undefined ? undefined : spanOf(string.length, start, size);
  if (span === undefined) return magicScalar(new SubstringWindow(scalarFor(string), start, size));
  return partIn(string!, span, isPatched(source) ? source : undefined);
}
