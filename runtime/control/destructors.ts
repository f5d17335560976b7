/** `DESTROY`. */
import { findMethod, prepareAutoload, refreshCaches } from "../symbols/methods.js";
import { allStashes, type Stash } from "../symbols/stash.js";
import type { Code } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { RELEASED, type Referent } from "../values/counted.js";
import { sweep } from "../values/lifetime.js";
import { destructors } from "../values/passed.js";
import { VOID } from "../values/value.js";
import { callCode, closeFrame, openFrame } from "./call.js";
import { INTERNAL, recover } from "./eval.js";
import { state } from "./state.js";
import { holdersFirst, packageVariables } from "./survivors.js";
import { warnIf } from "./warnings.js";

/** The objects of classes with a destructor, for the end of the program. Released ones are dropped in batches. */
const awaiting: { objects: Referent[]; limit: number } = { objects: [], limit: 0 };

function isAlive(object: Referent): boolean {
  return object.count < RELEASED / 2;
}

function awaitDestruction(object: Referent): void {
  destructors.exist = true;
  if (awaiting.objects.push(object) <= awaiting.limit) return;
  awaiting.objects = awaiting.objects.filter(isAlive);
  awaiting.limit = awaiting.objects.length * 2 + 16;
}

function destructorOf(stash: Stash): Code | false {
  refreshCaches(stash);
  if (stash.destructor === undefined) {
    const found = findMethod(stash, "DESTROY") ?? findMethod(stash, "AUTOLOAD");
    stash.destructor = found?.body !== undefined && found.constant === undefined && found;
  }
  return stash.destructor;
}

export function blessInto<Thing extends Referent>(referent: Thing, stash: Stash): Thing {
  const isListed = referent.stash !== undefined && destructorOf(referent.stash) !== false;
  referent.stash = stash;
  if (destructorOf(stash) === false) stash.hasUnlistedObjects = true;
  else if (!isListed) awaitDestruction(referent);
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
}

/** As `attempt` would, but without a closure for each object. */
function callDestructor(destructor: Code, object: Referent, stash: Stash): void {
  if (destructor.namingGlob?.shortName !== "DESTROY" && findMethod(stash, "DESTROY") === undefined) {
    prepareAutoload(destructor, `${stash.name}::DESTROY`);
  }
  object.count++;
  const { frame: outer, site: outerSite, floor, jumpTarget } = state;
  const ownFloor = state.temporaries.length;
  const frame = openFrame(undefined, VOID);
  frame.evaluation = INTERNAL;
  state.jumpTarget = undefined;
  try {
    callCode(destructor, [object], VOID);
    closeFrame(frame);
  } catch (thrown) {
    // The pragmas where it died decide.
    const { site } = state;
    const { value } = recover(outer, thrown, false);
    state.site = site;
    warnIf("misc", `\t(in cleanup) ${toText(value)}`);
    state.site = outerSite;
  }
  state.jumpTarget = jumpTarget;
  state.floor = ownFloor;
  sweep();
  state.floor = floor;
  object.count--;
}

/** Whether letting go of data could run any code. */
export function hasDestructors(): boolean {
  return awaiting.objects.length > 0 || hasLateDestructors();
}

function hasLateDestructors(): boolean {
  return allStashes().some((stash) => stash.hasUnlistedObjects && destructorOf(stash) !== false);
}

/** The objects that were blessed before their class had a destructor are found through the package variables. */
function survivors(): Referent[] {
  const listed = awaiting.objects.filter(isAlive);
  const hasUnlisted = hasLateDestructors();
  if (listed.length <= 1 && !hasUnlisted) return listed;
  return holdersFirst(hasUnlisted ? [...listed, ...packageVariables()] : listed);
}

/** Global destruction. It goes on where it stopped if a destructor calls `exit`. */
export function destroyRemainingObjects(): void {
  do {
    for (const object of survivors()) {
      if (!isAlive(object)) continue;
      object.count = RELEASED;
      runDestructor(object);
      object.details?.weakHolders?.forEach((holder) => holder.clearWeak());
    }
  } while (awaiting.objects.some(isAlive));
}
