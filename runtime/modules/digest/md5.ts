/** The C half of Digest::MD5. */
import { fail } from "../../control/errors.js";
import { warnIf } from "../../control/warnings.js";
import { handleIn, holderOf, nameOf } from "../../io/lookup.js";
import { stashNamed } from "../../symbols/stash.js";
import type { PerlArray } from "../../values/array.js";
import type { Body } from "../../values/code.js";
import { toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import type { Value } from "../../values/value.js";
import { unsupportedBody, type ModuleDefinition } from "../definition.js";
import { DIGEST_FORMS, feed, findHasher, hasherMethods, hasherObject, readChunks, startHasher } from "./hasher.js";

function failNotAnObject(): never {
  return fail("Not a reference to a Digest::MD5 object");
}

/** On an object, starts it afresh. */
function create(args: PerlArray): Value {
  const invocant = args.get(0);
  if (!(invocant instanceof Referent)) return hasherObject(stashNamed(toText(invocant)), startHasher("md5"));
  Object.assign(findHasher(invocant) ?? failNotAnObject(), startHasher("md5"));
  return invocant;
}

function addFile(args: PerlArray): Value {
  const { hash } = findHasher(args.get(0)) ?? failNotAnObject();
  const holder = holderOf(args.get(1));
  const handle =
    handleIn(holder) ?? fail(`Bad filehandle: ${holder === undefined ? toText(args.get(1)) : nameOf(holder)}`);
  if (handle.stream === undefined) fail("No filehandle passed");
  readChunks(args.get(1), (bytes) => feed(hash, [bytes]));
  return args.get(0);
}

function misuseOf([first, ...others]: readonly Value[]): string | undefined {
  if (first instanceof Referent && others.length === 0) {
    return first.stash?.name === "Digest::MD5" ? "probably called as method" : "called with reference argument";
  }
  if (others.length === 0) return undefined;
  if (first === "Digest::MD5") return "probably called as class method";
  return findHasher(first) === undefined ? undefined : "probably called as method";
}

export function digestMd5(): ModuleDefinition {
  const subs: Record<string, Body> = {
    ...hasherMethods(failNotAnObject),
    new: create,
    addfile: addFile,
    context: unsupportedBody("Digest::MD5::context"),
  };
  for (const { suffix, show } of DIGEST_FORMS) {
    subs[`md5${suffix}`] = (args) => {
      const values = args.values();
      const misuse = misuseOf(values);
      if (misuse !== undefined) warnIf("syntax", `&Digest::MD5::md5${suffix} function ${misuse}`);
      return show(feed(startHasher("md5").hash, values).digest());
    };
  }
  return { subs };
}
