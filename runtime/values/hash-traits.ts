/** What a hash can be beyond its entries. */
import type { HashCursor } from "./hash-cursor.js";
import type { PerlHash } from "./hash.js";
import { magicScalar, type Scalar } from "./scalar.js";
import type { Value } from "./value.js";

/** Takes over a hash: a tied one, a symbol table, `%ENV`, `%SIG` or `%+`. */
export interface HashMagic {
  get(key: Value): Value;
  set(key: Value, value: Value): void;
  has(key: Value): boolean;
  delete(key: Value): Value;
  clear(): void;
  /** Lazily, if finding a key can have effects. */
  keys(): Iterable<Value>;
  /** The hash in scalar context, if that is not the number of keys. */
  scalar?(): Value;
  /** The entry as a variable, where the magic keeps real ones. */
  element?(key: Value): Scalar;
  /** Where the magic keeps the entries. It has a count on it. */
  readonly contents?: PerlHash;
  /** The object of a `tie`, which the magic has retained. */
  readonly tiedTo?: Value;
}

/** What few hashes need. */
export class HashTraits {
  magic: HashMagic | undefined = undefined;
  /** Where `each` is: an iterator of the keys under magic. */
  cursor: HashCursor | Iterator<Value, undefined> | undefined = undefined;
  /** The keys that were stored with the utf8 flag. */
  wideKeys: Set<string> | undefined = undefined;
}

export function elementUnder(magic: HashMagic, key: Value): Scalar {
  return magic.element?.(key) ?? magicScalar({ get: () => magic.get(key), set: (_, value) => magic.set(key, value) });
}
