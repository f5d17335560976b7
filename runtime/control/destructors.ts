/** `DESTROY`. */
import { findMethod, prepareAutoload, refreshCaches } from "../symbols/methods.js";
import type { Stash } from "../symbols/stash.js";
import type { Code } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { RELEASED, type Referent } from "../values/counted.js";
import { sweep } from "../values/lifetime.js";
import { VOID } from "../values/value.js";
import { callCode } from "./call.js";
import { attempt } from "./eval.js";
import { enter, leave } from "./scope.js";
import { warnIf } from "./warnings.js";

/** The living objects of classes with a destructor, for the end of the program. */
const awaitingDestruction = new Set<Referent>();

function destructorOf(stash: Stash): Code | false {
  refreshCaches(stash);
  if (stash.destructor === undefined) {
    const found = findMethod(stash, "DESTROY") ?? findMethod(stash, "AUTOLOAD");
    stash.destructor = found?.body !== undefined && found.constant === undefined && found;
  }
  return stash.destructor;
}

export function blessInto<Thing extends Referent>(referent: Thing, stash: Stash): Thing {
  referent.stash = stash;
  if (destructorOf(stash) !== false) awaitingDestruction.add(referent);
  return referent;
}

/** Leaves the object's count above zero if the destructor stored a reference to it. */
export function runDestructor(object: Referent): void {
  // A destructor that blesses the object into another class is followed by that class's.
  for (let stash: Stash | undefined; object.stash !== stash && object.stash !== undefined;) {
    stash = object.stash;
    const destructor = destructorOf(stash);
    if (destructor !== false) callDestructor(destructor, object, stash);
  }
  if (object.count === 0 && awaitingDestruction.size > 0) awaitingDestruction.delete(object);
}

function callDestructor(destructor: Code, object: Referent, stash: Stash): void {
  if (findMethod(stash, "DESTROY") === undefined) prepareAutoload(destructor, `${stash.name}::DESTROY`);
  object.count++;
  enter();
  const failure = attempt(() => callCode(destructor, [object], VOID));
  if (failure !== undefined) warnIf("misc", `\t(in cleanup) ${toText(failure.value)}`);
  sweep();
  leave();
  object.count--;
}

/** Global destruction. */
export function destroyRemainingObjects(): void {
  for (const object of awaitingDestruction) {
    awaitingDestruction.delete(object);
    object.count = RELEASED;
    runDestructor(object);
    object.details?.weakHolders?.forEach((holder) => holder.clearWeak());
  }
}
