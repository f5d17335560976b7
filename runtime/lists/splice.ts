/** `splice`. */
import { fail } from "../control/errors.js";
import { methodIn } from "../control/method-call.js";
import { warnIf } from "../control/warnings.js";
import { replaceStretch } from "../values/array-resizing.js";
import type { PerlArray } from "../values/array.js";
import { toInteger } from "../values/coerce.js";
import { release } from "../values/lifetime.js";
import { failReadOnly, takeValue } from "../values/scalar.js";
import { flatten, LIST, SCALAR, toList, toScalar } from "../values/value.js";
import type { ListOf, Result, Value, Want } from "../values/value.js";

/** `parts` are the offset, the count and the new elements, as far as they are written. */
function spliceIn(want: Want, array: PerlArray, parts: Value[]): Result {
  const magic = array.prepareChange();
  if (magic !== undefined)
    return magic.tiedTo === undefined ? failReadOnly() : methodIn(want, magic.tiedTo, "SPLICE", parts);
  const written = parts.length === 0 ? 0 : toInteger(parts[0], "splice", 1);
  const size = array.length;
  let offset = written < 0 ? written + size : written;
  if (offset < 0) fail(`Modification of non-creatable array value attempted, subscript ${written}`);
  const wanted = parts.length < 2 ? Infinity : toInteger(parts[1], "splice", 2);
  if (offset > size) {
    if (parts.length > 1) warnIf("misc", "splice() offset past end of array");
    offset = size;
  }
  const count = wanted < 0 ? Math.max(0, size - offset + wanted) : Math.min(wanted, size - offset);
  // What is not returned goes at once.
  const unwanted = want === LIST ? 0 : count - 1;
  if (offset > 0 || parts.length > 2) {
    const items = replaceStretch(array, offset, count, parts.slice(2));
    items.splice(0, unwanted).forEach(release);
    return Array.from(items, takeValue);
  }
  // Taking from the front moves nothing.
  const removed: Value[] = [];
  for (let index = 0; index < count; index++) {
    if (index < unwanted && typeof array.items[array.start] === "object") array.remove(0);
    removed.push(array.shift());
  }
  return removed;
}

/** In scalar context: the last element removed. */
export function splice(array: PerlArray, ...parts: ListOf<Value>): Value {
  return toScalar(spliceIn(SCALAR, array, flatten(parts)));
}

export function spliceList(array: PerlArray, ...parts: ListOf<Value>): Value[] {
  return toList(spliceIn(LIST, array, flatten(parts)));
}
