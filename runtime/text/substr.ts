/** `substr`: to read, to replace, and as something to assign to. */
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { toInteger } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { magicScalar, type Scalar, type ScalarMagic } from "../values/scalar.js";
import type { PerlString, Value } from "../values/value.js";
import { joinStrings } from "../values/wide-string.js";
import { sliceCharacters, stringOperand } from "./characters.js";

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

function extract(string: PerlString, offset: number, count: number): PerlString | undefined {
  const span = spanOf(string.length, offset, count);
  if (span !== undefined) return sliceCharacters(string, span[0], span[1]);
  warnIf("substr", OUTSIDE);
  return undefined;
}

export function substr(value: Value, offset: Value, ...count: [] | [Value]): PerlString | undefined {
  // A byte string, a start inside it and a count that is not negative need no adjusting.
  if (typeof value === "string" && typeof offset === "number" && offset >>> 0 === offset && offset < value.length) {
    if (count.length === 0) return value.slice(offset);
    const size = count[0];
    if (size === 1) return value[offset];
    if (typeof size === "number" && size >= 0) return value.slice(offset, offset + size);
  }
  const size = countOf(count);
  const start = toInteger(offset, "substr", 1);
  return extract(stringOperand(value, "substr"), start, size);
}

function stringToChange(target: Scalar): PerlString {
  const value = target.value;
  if (value instanceof Referent) warnIf("substr", "Attempt to use reference as lvalue in substr");
  return stringOperand(value, "substr");
}

function replaceSpan(target: Scalar, string: PerlString, [start, end]: Span, replacement: PerlString): void {
  const head = joinStrings(sliceCharacters(string, 0, start), replacement);
  // Unlike an assignment, a change in place leaves `pos` alone.
  const position = target.traits?.position;
  target.set(joinStrings(head, sliceCharacters(string, end, string.length)));
  if (position !== undefined) target.ensureTraits().position = position;
}

/** `substr` with four arguments. Returns what was there. */
export function substrReplace(target: Scalar, offset: Value, count: Value, replacement: Value): PerlString {
  const size = toInteger(count, "substr", 2);
  const start = toInteger(offset, "substr", 1);
  const inserted = stringOperand(replacement, "substr", 3);
  const string = stringToChange(target);
  const span = spanOf(string.length, start, size) ?? fail(OUTSIDE);
  replaceSpan(target, string, span, inserted);
  return sliceCharacters(string, span[0], span[1]);
}

/** After an assignment, the window covers what was assigned. */
class SubstringWindow implements ScalarMagic {
  readonly typeName = "LVALUE";

  constructor(
    private readonly target: Scalar,
    private offset: number,
    private count: number,
  ) {}

  get(): Value {
    return extract(stringOperand(this.target.value, "substr"), this.offset, this.count);
  }

  set(_: Scalar, value: Value): void {
    const inserted = stringOperand(value, "scalar assignment");
    const string = stringToChange(this.target);
    const span = spanOf(string.length, this.offset, this.count) ?? fail(OUTSIDE);
    replaceSpan(this.target, string, span, inserted);
    if (this.offset < 0) this.offset -= inserted.length - (span[1] - span[0]);
    if (this.count >= 0 && this.count !== Infinity) this.count = inserted.length;
  }
}

export function substrTarget(target: Scalar, offset: Value, ...count: [] | [Value]): Scalar {
  return magicScalar(new SubstringWindow(target, toInteger(offset, "substr", 1), countOf(count)));
}
