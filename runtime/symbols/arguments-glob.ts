/** `@_` through its glob. Converted code has the array in a parameter, so `*_` changes that array instead of a slot. */
import { state } from "../control/state.js";
import { PerlArray } from "../values/array.js";
import { retainItem } from "../values/lifetime.js";

let outermost: PerlArray | undefined;

/** Those that `undef *_` or `local *_` has taken away, which stand as empty arrays. */
const absent = new WeakSet<PerlArray>();

/** Those that have been under `local`, whose end must not reach a sub that `goto` has given them to. */
export const localizedArguments = new WeakSet<PerlArray>();

/** Of the running sub, or else of the program. */
export function currentArguments(): PerlArray {
  let frame = state.frame;
  while (frame !== undefined && frame.args === undefined) frame = frame.parent;
  if (frame?.args !== undefined) return frame.args.own();
  if (outermost === undefined) (outermost = new PerlArray([])).count = 1;
  return outermost;
}

/** `*_{ARRAY}`. */
export function argumentsSlot(): PerlArray | undefined {
  const args = currentArguments();
  return args.length === 0 && absent.has(args) ? undefined : args;
}

/** `*_ = \@array`, or `undef *_`. The elements are then shared, but not what is added to either later. */
export function replaceArguments(array: PerlArray | undefined): void {
  const args = currentArguments();
  if (array === args) return;
  const items = array?.aliases() ?? [];
  items.forEach(retainItem);
  args.assign();
  args.items = items;
  args.start = 0;
  if (array === undefined) absent.add(args);
}

/** A new array with the same elements. */
export function copyOfArguments(args: PerlArray): PerlArray {
  const copy = new PerlArray(args.aliases());
  copy.items.forEach(retainItem);
  if (absent.has(args)) absent.add(copy);
  return copy;
}
