/** `s///`. A replacement that reads the match is a function, which is called for each one. */
import { renamedOperation } from "../control/operand-names.js";
import { state } from "../control/state.js";
import { changedBy } from "../text/views.js";
import { toPerlString } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { isOnlyFloat } from "../values/remembered.js";
import { failReadOnly, valueOf, type Scalar } from "../values/scalar.js";
import type { Item, PerlString, Value } from "../values/value.js";
import { textOf, withFlag } from "../values/wide-string.js";
import { offerSubject } from "./code-blocks.js";
import type { Match } from "./match.js";
import type { Pattern } from "./pattern.js";
import { keeperOf, offsetOf } from "./position.js";
import { subjectOf } from "./subject.js";

type Replacement = Value | (() => Value);

const OPERATION = "substitution (s///)";

/** For warnings, the position of the copy that `s///r` makes of its subject. */
const COPY = 3;

interface Replaced {
  readonly string: PerlString;
  readonly count: number;
}

function replaceByConstant(first: Match, constant: PerlString, all: boolean): Replaced {
  const text = textOf(first.subject);
  const piece = textOf(constant);
  let result = text.slice(0, first.start) + piece;
  let last = first;
  let count = 1;
  for (let match; all && (match = last.following()) !== undefined; last = match, count++) {
    result += text.slice(last.end, match.start) + piece;
  }
  state.match = last;
  const isWide = typeof first.subject !== "string" || typeof constant !== "string";
  return { string: withFlag(result + text.slice(last.end), isWide), count };
}

/** The replacement sees the start of each match as the `pos` of `target`. */
function replaceByComputed(first: Match, replacement: () => Value, all: boolean, target?: Scalar): Replaced {
  const text = textOf(first.subject);
  let isWide = typeof first.subject !== "string";
  let result = "";
  let done = 0;
  let count = 0;
  for (let match: Match | undefined = first; match !== undefined; match = all ? match.following() : undefined) {
    state.match = match;
    if (all && target !== undefined) target.ensureTraits().position = match.start;
    const piece = toPerlString(replacement(), "substitution iterator");
    if (state.match !== match) state.match = match;
    if (typeof piece !== "string") isWide = true;
    result += text.slice(done, match.start) + textOf(piece);
    done = match.end;
    count++;
  }
  return { string: withFlag(result + text.slice(done), isWide), count };
}

function replaceFrom(first: Match, replacement: Replacement, all: boolean, target?: Scalar): Replaced {
  return typeof replacement === "function"
    ? replaceByComputed(first, replacement, all, target)
    : replaceByConstant(first, toPerlString(replacement, OPERATION, 1), all);
}

/**
 * `undef`, a float and a reference keep no string. At a match, perl makes them one and starts again, so what it had read
 * warns twice: the subject, and a replacement that is one variable, which the statement's record tells.
 */
function startAgain(subject: Value, first: Match, replacement: Replacement, position: number): void {
  if (!(subject === undefined || subject instanceof Referent || isOnlyFloat(subject))) return;
  if (typeof replacement === "function" && renamedOperation("string") === OPERATION) {
    state.match = first;
    replacement();
  }
  subjectOf(subject, OPERATION, position);
}

/** A variable without traits is quicker in all that it does. */
function dropPosition(target: Scalar): void {
  const { traits } = target;
  if (traits === undefined || traits.readOnly || traits.weak) return;
  if (traits.magic === undefined && traits.reference === undefined) target.traits = undefined;
}

function change(variable: Scalar, pattern: Pattern, replacement: Replacement, all: boolean): Value {
  const target = keeperOf(variable);
  if (target.traits?.readOnly) failReadOnly();
  const value = target.traits === undefined ? target.stored : changedBy(OPERATION, target).value;
  const subject = subjectOf(value, OPERATION, 0);
  if (pattern.codes.length > 0) offerSubject(target);
  const first = pattern.effective.search(subject, 0, offsetOf(target, subject), false);
  if (first === undefined) return false;
  if (typeof value !== "string") startAgain(value, first, replacement, 0);
  const { string, count } = replaceFrom(first, replacement, all, target);
  dropPosition(target);
  target.set(string);
  return count;
}

function copy(target: Item, pattern: Pattern, replacement: Replacement, all: boolean): Value {
  const value = valueOf(target);
  const subject = subjectOf(value, OPERATION, 0);
  const first = pattern.effective.search(subject, 0, offsetOf(target, subject), false);
  if (first === undefined) return value;
  if (typeof value !== "string") startAgain(value, first, replacement, COPY);
  return replaceFrom(first, replacement, all).string;
}

/** Returns 1, or false if nothing matched. */
export function substitute(target: Scalar, pattern: Pattern, replacement: Replacement): Value {
  return change(target, pattern, replacement, false);
}

/** `s///g`. Returns the number of matches, or false. */
export function substituteAll(target: Scalar, pattern: Pattern, replacement: Replacement): Value {
  return change(target, pattern, replacement, true);
}

/** `s///r`. */
export function substituted(target: Item, pattern: Pattern, replacement: Replacement): Value {
  return copy(target, pattern, replacement, false);
}

/** `s///gr`. */
export function substitutedAll(target: Item, pattern: Pattern, replacement: Replacement): Value {
  return copy(target, pattern, replacement, true);
}
