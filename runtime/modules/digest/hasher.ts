/** What Digest::MD5 and Digest::SHA share: objects that hold a hash in progress, and the three forms of a digest. */
import { fail } from "../../control/errors.js";
import { lateModule, type Buffer, type Hash, type Hmac, type LateModules } from "../../host/node.js";
import { read } from "../../io/index.js";
import type { Stash } from "../../symbols/stash.js";
import { requireBytes } from "../../text/characters.js";
import type { Body } from "../../values/code.js";
import { toFloat, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { newScalar } from "../../values/scalar.js";
import type { Value } from "../../values/value.js";

let library: LateModules["node:crypto"] | undefined;

/** Loading it takes milliseconds that most programs need not spend. */
export function crypto(): LateModules["node:crypto"] {
  return (library ??= lateModule("node:crypto"));
}

export interface Hasher {
  algorithm: string;
  hash: Hash;
}

const hashers = new WeakMap<Referent, Hasher>();

export function startHasher(algorithm: string): Hasher {
  return { algorithm, hash: crypto().createHash(algorithm) };
}

export function hasherObject(stash: Stash | undefined, hasher: Hasher): Referent {
  const object = newScalar(0).reference();
  object.stash = stash;
  hashers.set(object, hasher);
  return object;
}

export function findHasher(object: Value): Hasher | undefined {
  return object instanceof Referent ? hashers.get(object) : undefined;
}

export function feed<Sink extends Hash | Hmac>(sink: Sink, values: readonly Value[]): Sink {
  for (const value of values) sink.update(requireBytes(value), "latin1");
  return sink;
}

const CHUNK = 65536;

/** Hands over the rest of a file, piece by piece. */
export function readChunks(handle: Value, take: (bytes: string) => unknown): void {
  const buffer = newScalar("");
  while (toFloat(read(handle, buffer, CHUNK) ?? fail("Reading from filehandle failed")) > 0) take(toText(buffer.value));
}

export interface DigestForm {
  /** Of the function that gives it. */
  readonly suffix: string;
  readonly method: string;
  readonly show: (digest: Buffer) => string;
}

export const DIGEST_FORMS: readonly DigestForm[] = [
  { suffix: "", method: "digest", show: (digest) => digest.toString("latin1") },
  { suffix: "_hex", method: "hexdigest", show: (digest) => digest.toString("hex") },
  { suffix: "_base64", method: "b64digest", show: (digest) => digest.toString("base64").replaceAll("=", "") },
];

/** `add`, `clone` and the digest methods. `notAnObject` says what they do with any other invocant. */
export function hasherMethods(notAnObject: () => undefined): Record<string, Body> {
  const method =
    (body: (hasher: Hasher, object: Referent, values: Value[]) => Value): Body =>
    (args) => {
      const object = args.get(0);
      const hasher = findHasher(object);
      return hasher !== undefined && object instanceof Referent ? body(hasher, object, args.values(1)) : notAnObject();
    };
  const methods: Record<string, Body> = {
    add: method(({ hash }, object, values) => feed(hash, values) && object),
    clone: method(({ algorithm, hash }, { stash }) => hasherObject(stash, { algorithm, hash: hash.copy() })),
  };
  for (const { method: name, show } of DIGEST_FORMS) {
    methods[name] = method((hasher) => {
      const digest = show(hasher.hash.digest());
      Object.assign(hasher, startHasher(hasher.algorithm));
      return digest;
    });
  }
  return methods;
}
