/** Values, as they cross the border. Data is copied, without recursion; all else keeps its identity. */
import { GlobValue } from "../symbols/glob.js";
import { PerlArray } from "../values/array.js";
import { Code } from "../values/code.js";
import { releaseText } from "../values/code-points.js";
import { toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { PerlHash } from "../values/hash.js";
import { asInteger, fromBigInt } from "../values/numbers.js";
import { asCreated } from "../values/remembered.js";
import { isAscii } from "../values/utf8.js";
import type { PerlString, Value } from "../values/value.js";
import { wide } from "../values/wide-string.js";
import { foreignBehind, foreignFor } from "./foreign.js";
import { functionFor } from "./functions.js";
import { heldBy } from "./holders.js";
import { objectFor } from "./objects.js";

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** JavaScript's strings are characters. */
export function perlString(text: string): PerlString {
  return isAscii(text) ? text : wide(text);
}

function javaScriptString(value: Value): string {
  return releaseText(toText(value), "a JavaScript string");
}

/** Nothing holds the new arrays and hashes yet. */
export function toPerl(values: readonly unknown[]): Value[] {
  const copies = new Map<unknown, PerlArray | PerlHash>();
  const convert = (value: unknown): Value => {
    if (value === undefined || value === null) return undefined;
    if (typeof value === "boolean") return value;
    if (typeof value === "string") return perlString(value);
    if (typeof value === "number") return Number.isSafeInteger(value) ? asInteger(value) : value;
    if (typeof value === "bigint") return fromBigInt(value);
    if (value instanceof Referent) return value;
    const known = copies.get(value) ?? heldBy(value);
    if (known !== undefined) return known;
    if (!Array.isArray(value) && !isPlainObject(value)) return foreignFor(value);
    const copy = Array.isArray(value) ? new PerlArray([]) : new PerlHash();
    copies.set(value, copy);
    return copy;
  };
  const converted = values.map(convert);
  // The loop also visits what it adds.
  for (const [original, copy] of copies) {
    if (copy instanceof PerlArray && Array.isArray(original)) copy.assign(Array.from(original, convert));
    else if (isPlainObject(original))
      for (const [key, value] of Object.entries(original)) copy.set(perlString(key), convert(value));
  }
  return converted;
}

/** `opened` is copied even though it is blessed. */
export function toJavaScript(values: readonly Value[], opened?: Referent): unknown[] {
  const copies = new Map<PerlArray | PerlHash, object>();
  const convert = (stored: Value): unknown => {
    const value = asCreated(stored);
    if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
    if (typeof value !== "object") return value;
    if (value instanceof GlobValue) return objectFor(value);
    if (!(value instanceof Referent)) return javaScriptString(value);
    if (value.stash !== undefined && value !== opened) return objectFor(value);
    if (value instanceof PerlArray || value instanceof PerlHash) {
      if (!copies.has(value)) copies.set(value, value instanceof PerlArray ? [] : {});
      return copies.get(value);
    }
    return foreignBehind(value) ?? (value instanceof Code ? functionFor(value) : objectFor(value));
  };
  const converted = values.map(convert);
  for (const [original, copy] of copies) {
    if (Array.isArray(copy)) for (const value of original.values()) copy.push(convert(value));
    else if (original instanceof PerlHash)
      for (const key of original.keys()) {
        // An assignment would take `__proto__` for the prototype.
        const field = { value: convert(original.get(key)), enumerable: true, writable: true, configurable: true };
        Object.defineProperty(copy, javaScriptString(key), field);
      }
  }
  return converted;
}
