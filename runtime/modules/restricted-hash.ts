/** Hashes whose set of keys is fixed. */
import { fail, failUnsupported } from "../control/errors.js";
import { toText } from "../values/coerce.js";
import { PerlHash, type HashMagic } from "../values/hash.js";
import type { Scalar } from "../values/scalar.js";
import type { Value } from "../values/value.js";

/** The entries stay the same variables. */
function moveEntries(from: PerlHash, to: PerlHash): void {
  for (const key of from.keys()) {
    const entry = from.element(key);
    entry.retain();
    to.swapElement(key, entry);
  }
  from.assign();
}

class Restriction implements HashMagic {
  readonly contents = new PerlHash();
  /** Allowed, but not there at present. */
  readonly hiddenKeys = new Set<string>();
  private readonly disenchant: () => void;

  constructor(private readonly hash: PerlHash) {
    this.contents.count = 1;
    moveEntries(hash, this.contents);
    this.disenchant = hash.enchant(this);
  }

  lift(): void {
    this.disenchant();
    moveEntries(this.contents, this.hash);
  }

  private allowed(key: Value, action: "access" | "delete"): Value {
    if (this.contents.has(key) || this.hiddenKeys.has(toText(key))) return key;
    const preposition = action === "access" ? "in" : "from";
    return fail(`Attempt to ${action} disallowed key '${toText(key)}' ${preposition} a restricted hash`);
  }

  get(key: Value): Value {
    return this.contents.get(this.allowed(key, "access"));
  }

  element(key: Value): Scalar {
    const entry = this.contents.element(this.allowed(key, "access"));
    this.hiddenKeys.delete(toText(key));
    return entry;
  }

  set(key: Value, value: Value): void {
    this.element(key).set(value);
  }

  has(key: Value): boolean {
    return this.contents.has(key);
  }

  delete(key: Value): Value {
    if (this.contents.has(this.allowed(key, "delete")) && this.contents.element(key).traits?.readOnly) {
      fail(`Attempt to delete readonly key '${toText(key)}' from a restricted hash`);
    }
    this.hiddenKeys.add(toText(key));
    return this.contents.delete(key);
  }

  clear(): void {
    for (const key of this.contents.keys()) this.delete(key);
  }

  keys(): Value[] {
    return this.contents.keys();
  }
}

export function restrictionOf(hash: PerlHash): Restriction | undefined {
  return hash.magic instanceof Restriction ? hash.magic : undefined;
}

export function restrict(hash: PerlHash): Restriction {
  if (hash.magic === undefined) return new Restriction(hash);
  return restrictionOf(hash) ?? failUnsupported("Restricting a tied or special hash");
}
