/** `m//`, in each context, with and without `/g`. */
import { state } from "../control/state.js";
import { Scalar, valueOf } from "../values/scalar.js";
import type { Item, Value } from "../values/value.js";
import { offerSubject } from "./code-blocks.js";
import type { Match } from "./match.js";
import type { Pattern } from "./pattern.js";
import { keeperOf, offsetOf } from "./position.js";
import { subjectOf } from "./subject.js";

const OPERATION = "pattern match (m//)";

function matchOnce(target: Item, written: Pattern): Match | undefined {
  const pattern = written.effective;
  const subject = subjectOf(valueOf(target), OPERATION);
  if (pattern.codes.length > 0) offerSubject(target);
  const { usesPosition } = pattern.compiled;
  const isByte = !usesPosition && typeof subject === "string" && subject.length === 1;
  const match = isByte
    ? pattern.searchByte(subject)
    : pattern.search(subject, 0, usesPosition ? offsetOf(target, subject) : 0, false);
  if (match !== undefined) state.match = match;
  return match;
}

export function matches(target: Item, pattern: Pattern): boolean {
  return matchOnce(target, pattern) !== undefined;
}

/** In list context: the captures, or true if the pattern has none. */
export function matchList(target: Item, pattern: Pattern): Value[] {
  const match = matchOnce(target, pattern);
  if (match === undefined) return [];
  return match.groupCount === 0 ? [true] : match.groups();
}

function isAfterEmptyMatch(target: Item): boolean {
  const traits = typeof target === "object" && target.isVariable ? target.traits : undefined;
  return traits?.position !== undefined && traits.afterEmptyMatch;
}

function moveAfter(target: Scalar, match: Match): void {
  const traits = target.ensureTraits();
  traits.position = match.end;
  traits.afterEmptyMatch = match.isEmpty;
}

/** `/g` in scalar context. `keepPosition` is `/c`. */
export function matchNext(variable: Scalar, pattern: Pattern, keepPosition: boolean = false): boolean {
  const target = keeperOf(variable);
  const subject = subjectOf(target.value, OPERATION);
  if (pattern.codes.length > 0) offerSubject(target);
  const from = offsetOf(target, subject);
  const match = pattern.effective.search(subject, from, from, isAfterEmptyMatch(target));
  if (match === undefined) {
    if (!keepPosition && target.traits !== undefined) target.traits.position = undefined;
    return false;
  }
  moveAfter(target, (state.match = match));
  return true;
}

/** `/g` in list context. `keepPosition` is `/c`. */
export function matchAll(item: Item, written: Pattern, keepPosition: boolean = false): Value[] {
  const target = item instanceof Scalar ? keeperOf(item) : item;
  const pattern = written.effective;
  const subject = subjectOf(valueOf(target), OPERATION);
  if (pattern.codes.length > 0) offerSubject(target);
  const from = offsetOf(target, subject);
  const found: Value[] = [];
  let last: Match | undefined;
  for (let match = pattern.search(subject, from, from, isAfterEmptyMatch(target)); match; match = match.following()) {
    last = match;
    if (match.groupCount === 0) found.push(match.group(0));
    else match.pushGroups(found);
  }
  if (last !== undefined) state.match = last;
  if (target instanceof Scalar) {
    if (keepPosition && last !== undefined) moveAfter(target, last);
    else if (!keepPosition && target.traits !== undefined) target.traits.position = undefined;
  }
  return found;
}
