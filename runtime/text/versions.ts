/** Version objects: hashes with the keys `original`, `version`, `qv` and `alpha`, as in perl. */
import { blessInto } from "../control/destructors.js";
import { fail } from "../control/errors.js";
import { inheritsFrom } from "../symbols/methods.js";
import { stashNamed, type Stash } from "../symbols/stash.js";
import { newArray, PerlArray } from "../values/array.js";
import { toInteger, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { newHash, PerlHash } from "../values/hash.js";
import { asCreated } from "../values/remembered.js";
import { VersionString, type Value } from "../values/value.js";
import { parseVersion, type Version } from "./version-syntax.js";

export function isVersionObject(value: Value): value is PerlHash {
  return value instanceof PerlHash && value.stash !== undefined && inheritsFrom(value.stash, "version");
}

export function unpack(object: PerlHash): Version {
  const parts = object.get("version");
  if (!(parts instanceof PerlArray)) fail("Invalid version object");
  const original = object.get("original");
  return {
    original: original === undefined ? undefined : toText(original),
    parts: parts.values().map((part) => toInteger(part)),
    isDotted: object.has("qv"),
    isAlpha: object.has("alpha"),
  };
}

/** `toFixed` gives an exponent from 1e21 on. */
function decimalDigits(number: number): string {
  return Number.isInteger(number) ? BigInt(number).toString() : number.toFixed(9).replace(/\.?0*$/, "");
}

export function versionOf(value: Value, dotted: boolean = false): Version {
  if (isVersionObject(value)) return unpack(value);
  if (value instanceof VersionString)
    return parseVersion(value.literal.replace(/^(?=\d)/, "v").replaceAll("_", ""), true);
  const created = asCreated(value);
  if (typeof created === "number") return parseVersion(decimalDigits(created), dotted);
  if (value instanceof Referent && value.stash === undefined) fail("Invalid version format (non-numeric data)");
  return parseVersion(value === undefined ? "undef" : toText(value), dotted);
}

export function pack({ original, parts, isDotted, isAlpha }: Version, stash: Stash): PerlHash {
  const object = newHash("original", original, "version", newArray([...parts]));
  if (isDotted) object.set("qv", 1);
  if (isAlpha) object.set("alpha", 1);
  return blessInto(object, stash);
}

export function newVersion(value: Value): Value {
  return pack(versionOf(value), stashNamed("version"));
}
