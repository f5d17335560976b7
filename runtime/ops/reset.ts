/** `m?...?`, which matches once, and `reset`. */
import { currentSite } from "../control/sites.js";
import { findStash } from "../symbols/stash.js";
import { toText } from "../values/coerce.js";
import type { Scalar } from "../values/scalar.js";
import type { Result, Value } from "../values/value.js";

/** By package: the flags of the patterns that have matched. */
const spent = new Map<string, Scalar[]>();

/** `match` gives false or an empty list if it fails, and `failure` is that. */
export function matchOnce<Outcome extends Result>(flag: Scalar, failure: Outcome, match: () => Outcome): Outcome {
  if (flag.stored !== undefined) return failure;
  const outcome = match();
  if (Array.isArray(outcome) ? outcome.length === 0 : outcome === false) return outcome;
  const { package: packageName } = currentSite();
  spent.set(packageName, [...(spent.get(packageName) ?? []), flag.set(true)]);
  return outcome;
}

/** With letters, it clears the package's variables whose names start with one of them. */
export function reset(...letters: [] | [Value]): number {
  const { package: packageName } = currentSite();
  if (letters.length === 0) {
    for (const flag of spent.get(packageName) ?? []) flag.set(undefined);
    spent.delete(packageName);
    return 1;
  }
  const ranges = Array.from(toText(letters[0], "symbol reset").matchAll(/(.)(?:-(.))?/gs), ([, from, to = from]) => [
    from,
    to,
  ]);
  for (const [name, { slots }] of findStash(packageName)?.globs ?? []) {
    if (name.endsWith("::") || !ranges.some(([from, to]) => name[0] >= from && name[0] <= to)) continue;
    if (!slots.scalar.traits?.readOnly) slots.scalar.set(undefined);
    slots.array?.assign();
    slots.hash?.assign();
  }
  return 1;
}
