/** `s///`. A replacement that reads the match is a function, which is called for each one. */
import { state } from "../control/state.js";
import { toPerlString } from "../values/coerce.js";
import { failReadOnly, type Scalar } from "../values/scalar.js";
import type { PerlString, Value } from "../values/value.js";
import { textOf, withFlag } from "../values/wide-string.js";
import { offerSubject } from "./code-blocks.js";
import type { Match } from "./match.js";
import type { Pattern } from "./pattern.js";
import { keeperOf, offsetOf } from "./position.js";
import { subjectOf } from "./subject.js";

type Replacement = Value | (() => Value);

const OPERATION = "substitution (s///)";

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

/** A variable without traits is quicker in all that it does. */
function dropPosition(target: Scalar): void {
  const { traits } = target;
  if (traits === undefined || traits.readOnly || traits.weak) return;
  if (traits.magic === undefined && traits.reference === undefined) target.traits = undefined;
}

function change(variable: Scalar, pattern: Pattern, replacement: Replacement, all: boolean): Value {
  const target = keeperOf(variable);
  const subject = subjectOf(target.value, OPERATION);
  if (target.traits?.readOnly) failReadOnly();
  if (pattern.codes.length > 0) offerSubject(target);
  const first = pattern.effective.search(subject, 0, offsetOf(target, subject), false);
  if (first === undefined) return false;
  const { string, count } = replaceFrom(first, replacement, all, target);
  dropPosition(target);
  target.set(string);
  return count;
}

function copy(target: Value, pattern: Pattern, replacement: Replacement, all: boolean): Value {
  const subject = subjectOf(target, OPERATION);
  const first = pattern.effective.search(subject, 0, 0, false);
  return first === undefined ? target : replaceFrom(first, replacement, all).string;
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
export function substituted(target: Value, pattern: Pattern, replacement: Replacement): Value {
  return copy(target, pattern, replacement, false);
}

/** `s///gr`. */
export function substitutedAll(target: Value, pattern: Pattern, replacement: Replacement): Value {
  return copy(target, pattern, replacement, true);
}
