/** The C half of `Hash::Util::FieldHash`: hashes whose keys are the addresses of objects. */
import { fail, failUnsupported } from "../control/errors.js";
import type { PerlArray } from "../values/array.js";
import { toInteger } from "../values/coerce.js";
import { addressOf, Referent } from "../values/counted.js";
import { hashOf } from "../values/dereference.js";
import { PerlHash, type HashMagic } from "../values/hash.js";
import { hold } from "../values/lifetime.js";
import { Scalar } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import type { ModuleDefinition } from "./definition.js";

const FORGETS_THE_DEAD = 2;

/** By address: a weak reference to the object, and the hashes that lose their entries when it goes. */
const registered = new Map<number, { readonly holder: Scalar; readonly fields: Set<PerlHash> }>();

function idOf(key: Value): Value {
  return key instanceof Referent ? addressOf(key) : key;
}

function register(object: Referent): Set<PerlHash> {
  const id = addressOf(object);
  const known = registered.get(id);
  if (known !== undefined) return known.fields;
  const fields = new Set<PerlHash>();
  const holder = new Scalar(undefined, 1).set(hold(object));
  holder.weaken();
  // The end of an object clears its weak references, which is the only notice that it gives.
  holder.clearWeak = () => {
    registered.delete(id);
    for (const field of fields) field.delete(id);
  };
  registered.set(id, { holder, fields });
  return fields;
}

class KeysByIdentity implements HashMagic {
  readonly contents = new PerlHash();

  constructor(
    hash: PerlHash,
    readonly mode: number,
  ) {
    this.contents.count = 1;
    this.contents.assign(hash.pairs());
    hash.assign().enchant(this);
  }

  private storedKey(key: Value): Value {
    if (this.mode === FORGETS_THE_DEAD) {
      const fields = key instanceof Referent ? register(key) : registered.get(toInteger(key))?.fields;
      fields?.add(this.contents);
    }
    return idOf(key);
  }

  get(key: Value): Value {
    return this.contents.get(idOf(key));
  }

  set(key: Value, value: Value): void {
    this.contents.set(this.storedKey(key), value);
  }

  element(key: Value): Scalar {
    return this.contents.element(this.storedKey(key));
  }

  has(key: Value): boolean {
    return this.contents.has(idOf(key));
  }

  delete(key: Value): Value {
    return this.contents.delete(idOf(key));
  }

  clear(): void {
    this.contents.assign();
  }

  keys(): Value[] {
    return this.contents.keys();
  }
}

/** A mode of 0 only asks. */
function setMode(args: PerlArray): Value {
  const hash = hashOf(args.get(0));
  const mode = toInteger(args.get(1));
  if (hash.magic instanceof KeysByIdentity) return hash.magic.mode;
  if (mode === 0) return 0;
  return hash.magic === undefined ? new KeysByIdentity(hash, mode).mode : failUnsupported("A tied field hash");
}

function registerFields(args: PerlArray): Value {
  const object = args.get(0);
  if (!(object instanceof Referent)) return fail("Attempt to register a non-ref");
  const fields = register(object);
  for (const field of args.values(1)) if (field instanceof PerlHash) fields.add(field);
  return object;
}

export function fieldHashModule(): ModuleDefinition {
  return {
    subs: {
      _fieldhash: ["$$", setMode],
      id: ["$", (args) => idOf(args.get(0))],
      id_2obj: ["$", (args) => hold(registered.get(toInteger(args.get(0)))?.holder.value)],
      register: ["$@", registerFields],
    },
  };
}
