/** The C half of Digest::SHA. */
import { failUnsupported } from "../../control/errors.js";
import { Buffer } from "../../host/node.js";
import { stashNamed } from "../../symbols/stash.js";
import { requireBytes } from "../../text/characters.js";
import type { PerlArray } from "../../values/array.js";
import type { Body } from "../../values/code.js";
import { toInteger, toText } from "../../values/coerce.js";
import type { Value } from "../../values/value.js";
import { unsupportedBody, type ModuleDefinition } from "../definition.js";
import {
  crypto,
  DIGEST_FORMS,
  feed,
  findHasher,
  hasherMethods,
  hasherObject,
  readChunks,
  startHasher,
} from "./hasher.js";

/** OpenSSL's names, by the module's numbers. */
const ALGORITHMS: ReadonlyMap<number, string> = new Map([
  [1, "sha1"],
  [224, "sha224"],
  [256, "sha256"],
  [384, "sha384"],
  [512, "sha512"],
  [512224, "sha512-224"],
  [512256, "sha512-256"],
]);

function create(args: PerlArray): Value {
  const algorithm = ALGORITHMS.get(toInteger(args.get(1)));
  return algorithm && hasherObject(stashNamed(toText(args.get(0))), startHasher(algorithm));
}

function restart(object: Value, algorithm: string | undefined): Value {
  const hasher = findHasher(object);
  if (hasher === undefined || algorithm === undefined) return 0;
  Object.assign(hasher, startHasher(algorithm));
  return 1;
}

function addBits(args: PerlArray): Value {
  const bits = toInteger(args.get(1));
  if (bits % 8 !== 0) failUnsupported("A SHA digest of a part of a byte");
  findHasher(args.get(2))?.hash.update(requireBytes(args.get(0)).slice(0, bits / 8), "latin1");
  return bits;
}

/** With `universal`, every kind of line ending counts as a newline. */
function addFile(args: PerlArray, universal: boolean): Value {
  const hash = findHasher(args.get(0))?.hash;
  let afterReturn = false;
  readChunks(args.get(1), (bytes) => {
    const rest = afterReturn && bytes.startsWith("\n") ? bytes.slice(1) : bytes;
    afterReturn = bytes.endsWith("\r");
    hash?.update(universal ? rest.replace(/\r\n?/g, "\n") : bytes, "latin1");
  });
  return args.get(0);
}

export function digestSha(): ModuleDefinition {
  const failState: Body = unsupportedBody("Saving or restoring the state of a SHA digest");
  const subs: Record<string, Body | readonly [string, Body]> = {
    ...hasherMethods(() => undefined),
    newSHA: create,
    shainit: (args) => restart(args.get(0), ALGORITHMS.get(toInteger(args.get(1)))),
    sharewind: (args) => restart(args.get(0), findHasher(args.get(0))?.algorithm),
    shawrite: addBits,
    algorithm: (args) => [...ALGORITHMS].find(([, name]) => name === findHasher(args.get(0))?.algorithm)?.[0],
    hashsize: (args) => {
      const hash = findHasher(args.get(0))?.hash;
      return hash && hash.copy().digest().length * 8;
    },
    _addfilebin: (args) => addFile(args, false),
    _addfileuniv: (args) => addFile(args, true),
    _getstate: failState,
    _putstate: failState,
  };
  for (const [number, algorithm] of ALGORITHMS) {
    for (const { suffix, show } of DIGEST_FORMS) {
      subs[`sha${number}${suffix}`] = [";@", (args) => show(feed(startHasher(algorithm).hash, args.values()).digest())];
      subs[`hmac_sha${number}${suffix}`] = [
        ";@",
        (args) => {
          const data = args.values();
          const key = Buffer.from(requireBytes(data.pop() ?? ""), "latin1");
          return show(feed(crypto().createHmac(algorithm, key), data).digest());
        },
      ];
    }
  }
  return { subs };
}
