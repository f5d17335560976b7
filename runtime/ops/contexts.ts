/** Results whose context is known only at run time, because they are what a sub returns. */
import { PerlArray } from "../values/array.js";
import type { PerlHash } from "../values/hash.js";
import { LIST, toList, toScalar, type Result, type Value, type Want } from "../values/value.js";
import { repeat, repeatList } from "./strings.js";

export function contentsIn(want: Want, container: PerlArray | PerlHash): Result {
  if (container instanceof PerlArray) return want === LIST ? container.values() : container.length;
  return want === LIST ? container.pairs() : container.scalar();
}

/** A list that counts its members in scalar context. */
export function countedIn(want: Want, list: Value[]): Result {
  return want === LIST ? list : list.length;
}

/** A list that gives its first member in scalar context. */
export function firstIn(want: Want, list: Value[]): Result {
  return want === LIST ? list : list[0];
}

/** `(leading, last)`, where `last` was evaluated in the same context. */
export function listIn(want: Want, leading: Value[], last: Result): Result {
  return want === LIST ? leading.concat(toList(last)) : toScalar(last);
}

/** `(list) x $count`. */
export function repeatIn(want: Want, list: Value[], count: Value): Result {
  return want === LIST ? repeatList(list, count) : repeat(list.at(-1), count);
}
