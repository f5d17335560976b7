/**
 * The one way to the resumable twins of the runtime's functions, so that a bundle without coroutines has none. It lies in
 * the highest layer below the built-in modules, each of which holds its own.
 */
import {
  callMethod,
  ITERATOR,
  passOn,
  resumed,
  suspend,
  suspendAgain,
  SUSPENDED,
  twinOf,
  type Twinned,
} from "../coroutines/continuation.js";
import { checkSource } from "../units/built-files.js";

/** The pass that makes the twins declares this. For each file, it has what gives the functions there their `twin`. */
declare const twinLinkers: (() => void)[] | undefined;

export function linkTwins(): void {
  // The source, which tests import, has no twins.
  if (typeof twinLinkers === "undefined") return;
  for (const link of twinLinkers.splice(0)) link();
}

function linkedTwinOf(original: Twinned): Twinned {
  linkTwins();
  return twinOf(original);
}

/** For the code that the resumable pass writes, and for nothing else. */
export const continuations = {
  SUSPENDED,
  ITERATOR,
  suspend,
  suspendAgain,
  resumed,
  passOn,
  callMethod,
  twinOf: linkedTwinOf,
  checkSource,
};
