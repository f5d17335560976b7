/** Coroutines, as `perl2ts/runtime` offers them. */
import { checkSource } from "../units/built-files.js";
import { callMethod, ITERATOR, passOn, resumed, suspend, suspendAgain, SUSPENDED, twinOf } from "./continuation.js";

export { Channel, Coroutine, Semaphore } from "./typed.js";
export { promised } from "./waiting.js";

/** For the code that the resumable pass writes, and for nothing else. */
export const continuations = {
  SUSPENDED,
  ITERATOR,
  suspend,
  suspendAgain,
  resumed,
  passOn,
  callMethod,
  twinOf,
  checkSource,
};
