/** `Hash::Util`, without the functions that report on perl's buckets. */
import { callIn } from "../control/call.js";
import { fail, failUnsupported } from "../control/errors.js";
import { requireModule } from "../units/require.js";
import { glob } from "../symbols/glob.js";
import type { PerlArray } from "../values/array.js";
import type { Body } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { arrayOf, hashOf } from "../values/dereference.js";
import { PerlHash } from "../values/hash.js";
import { release } from "../values/lifetime.js";
import type { Result, Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { textArguments, unsupportedBody, type ModuleDefinition } from "./definition.js";
import { restrict, restrictionOf } from "./restricted-hash.js";

function hiddenKeys(hash: PerlHash): Value[] {
  return Array.from(restrictionOf(hash)?.hiddenKeys ?? [], fromText);
}

function allowKeys(hash: PerlHash, keys: readonly string[]): PerlHash {
  const allowed = restrict(hash).hiddenKeys;
  allowed.clear();
  for (const key of keys) if (!hash.has(key)) allowed.add(key);
  return hash;
}

function lockKeys(hash: PerlHash, args: PerlArray): PerlHash {
  const keys = textArguments(args, 1);
  const stray = keys.length === 0 ? undefined : hash.keys().find((key) => !keys.includes(toText(key)));
  return stray === undefined
    ? allowKeys(hash, keys)
    : fail(`Hash has key '${toText(stray)}' which is not in the new key set`);
}

function unlockKeys(hash: PerlHash): PerlHash {
  restrictionOf(hash)?.lift();
  return hash;
}

function setValueLock(hash: PerlHash, key: Value, locked: boolean): PerlHash {
  if (locked && restrictionOf(hash) === undefined) fail("Cannot usefully lock values in an unlocked hash");
  hash.element(key).ensureTraits().readOnly = locked;
  return hash;
}

function setHashLock(hash: PerlHash, locked: boolean, seen?: Set<PerlHash>): PerlHash {
  seen?.add(hash);
  if (locked) allowKeys(hash, []);
  for (const entry of hash.aliases()) {
    const inner = entry.value;
    if (seen !== undefined && inner instanceof PerlHash && !seen.has(inner)) setHashLock(inner, locked, seen);
    entry.ensureTraits().readOnly = locked;
  }
  return locked ? hash : unlockKeys(hash);
}

/** The name that takes a hash, the name that takes a reference, and the prototype after the hash. */
type Operation = [name: string, referenceName: string, rest: string, body: (hash: PerlHash, args: PerlArray) => Result];

const OPERATIONS: readonly Operation[] = [
  ["lock_keys", "lock_ref_keys", ";@", lockKeys],
  ["lock_keys_plus", "lock_ref_keys_plus", ";@", (hash, args) => allowKeys(hash, textArguments(args, 1))],
  ["unlock_keys", "unlock_ref_keys", "", unlockKeys],
  ["lock_value", "lock_ref_value", "$", (hash, args) => setValueLock(hash, args.get(1), true)],
  ["unlock_value", "unlock_ref_value", "$", (hash, args) => setValueLock(hash, args.get(1), false)],
  ["lock_hash", "lock_hashref", "", (hash) => setHashLock(hash, true)],
  ["unlock_hash", "unlock_hashref", "", (hash) => setHashLock(hash, false)],
  ["lock_hash_recurse", "lock_hashref_recurse", "", (hash) => setHashLock(hash, true, new Set())],
  ["unlock_hash_recurse", "unlock_hashref_recurse", "", (hash) => setHashLock(hash, false, new Set())],
  ["hash_locked", "hashref_locked", "", (hash) => restrictionOf(hash) !== undefined],
  ["hash_unlocked", "hashref_unlocked", "", (hash) => restrictionOf(hash) === undefined],
  ["legal_keys", "legal_ref_keys", "", (hash) => [...hash.keys(), ...hiddenKeys(hash)]],
  ["hidden_keys", "hidden_ref_keys", "", hiddenKeys],
];

const UNSUPPORTED = `hash_seed hash_value bucket_stats bucket_stats_formatted bucket_info bucket_array
  hash_traversal_mask bucket_ratio used_buckets num_buckets`.split(/\s+/);

function allKeys(args: PerlArray): Value {
  const hash = hashOf(args.get(0));
  arrayOf(args.get(1)).assign(hash.keys());
  arrayOf(args.get(2)).assign(hiddenKeys(hash));
  return hash;
}

function storeAlias(args: PerlArray): Value {
  const hash = hashOf(args.get(0));
  const variable = args.element(2);
  if (hash.magic !== undefined) failUnsupported("Hash::Util::hv_store on a tied or restricted hash");
  variable.retain();
  release(hash.swapElement(args.get(1), variable));
  return true;
}

function fromFieldHash(name: string): Body {
  return (args, want) => {
    requireModule("Hash::Util::FieldHash");
    return callIn(want, glob(`Hash::Util::FieldHash::${name}`), args.values());
  };
}

export function hashUtilModule(): ModuleDefinition {
  const subs: Record<string, Body | readonly [string, Body]> = {
    all_keys: ["\\%\\@\\@", allKeys],
    hv_store: ["\\%$$", storeAlias],
  };
  for (const [name, referenceName, rest, operate] of OPERATIONS) {
    const body: Body = (args) => {
      const hash = args.get(0);
      return operate(hash instanceof PerlHash ? hash : hashOf(hash), args);
    };
    subs[name] = [`\\%${rest}`, body];
    subs[referenceName] = body;
  }
  subs.fieldhash = ["\\%", fromFieldHash("fieldhash")];
  subs.fieldhashes = fromFieldHash("fieldhashes");
  for (const name of UNSUPPORTED) subs[name] = unsupportedBody(`Hash::Util::${name}`);
  return { version: "0.28", subs, optionalExports: Object.keys(subs) };
}
