/** The objects that are left at the end of the program, and the order in which they go. */
import { allStashes } from "../symbols/stash.js";
import { PerlArray } from "../values/array.js";
import { Code } from "../values/code.js";
import { Counted, Referent } from "../values/counted.js";
import { PerlHash } from "../values/hash.js";
import { Scalar, ScalarReference } from "../values/scalar.js";
import type { Item } from "../values/value.js";

/** Without running any magic. */
function addMembers(thing: Counted, list: unknown[]): void {
  if (thing instanceof Scalar) list.push(thing.traits?.weak ? undefined : thing.stored, thing.traits?.magic?.tiedTo);
  else if (thing instanceof ScalarReference) list.push(thing.target);
  else if (thing instanceof Code) for (const variable of thing.captures) list.push(variable);
  else if (thing instanceof PerlArray || thing instanceof PerlHash) {
    if (thing.magic !== undefined) list.push(thing.magic.tiedTo);
    else if (thing instanceof PerlHash) for (const member of membersOf(thing)) list.push(member);
    else for (let index = thing.start; index < thing.items.length; index++) list.push(thing.items[index]);
  }
}

/** A hash only lists what it would let go of. */
function membersOf(hash: PerlHash): Counted[] {
  const members: Counted[] = [];
  hash.dispose(members);
  return members;
}

class Finish {
  constructor(readonly object: Referent) {}
}

/**
 * The objects among the roots and in their reach, each before those that it holds, and otherwise in the order of the
 * roots. Perl's order depends on addresses; in this one, a destructor finds the parts of its object whole.
 */
export function holdersFirst(roots: readonly Item[]): Referent[] {
  const finished: Referent[] = [];
  const seen = new Set<Counted>();
  const pending: unknown[] = [...roots];
  while (pending.length > 0) {
    const next = pending.pop();
    if (next instanceof Finish) finished.push(next.object);
    if (!(next instanceof Counted) || seen.has(next)) continue;
    const isObject = next instanceof Referent && next.stash !== undefined;
    // Plain data with one holder is met once, and may be more than a set can hold.
    if (next.stash !== undefined || next.count !== 1 || next instanceof ScalarReference) seen.add(next);
    if (isObject) pending.push(new Finish(next));
    addMembers(next, pending);
  }
  return finished.toReversed();
}

export function packageVariables(): Item[] {
  return allStashes().flatMap(({ globs }) =>
    Array.from(globs.values(), ({ slots }) => [slots.scalar, slots.array, slots.hash, slots.code]).flat(),
  );
}
