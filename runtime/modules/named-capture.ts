/** `Tie::Hash::NamedCapture`, which perl has without a `require`: a hash of one's own that acts as `%+` or `%-`. */
import { blessInto } from "../control/destructors.js";
import { namedCapturesMagic } from "../regex/variables.js";
import { stashNamed } from "../symbols/stash.js";
import type { PerlArray } from "../values/array.js";
import { isTrue, toText } from "../values/coerce.js";
import { scalarOf } from "../values/dereference.js";
import { newHash, type HashMagic } from "../values/hash.js";
import { failReadOnly, newScalar } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import type { ModuleDefinition } from "./definition.js";

function captures(args: PerlArray): HashMagic {
  return namedCapturesMagic(isTrue(scalarOf(args.get(0)).value));
}

function keyAfter(args: PerlArray): Value {
  const names = [...captures(args).keys()];
  return names[names.findIndex((name) => toText(name) === toText(args.get(1))) + 1];
}

export function namedCaptureModule(): ModuleDefinition {
  return {
    subs: {
      TIEHASH: (args) =>
        blessInto(newScalar(newHash(args.values(1)).get("all")).reference(), stashNamed(toText(args.get(0)))),
      FETCH: (args) => captures(args).get(args.get(1)),
      EXISTS: (args) => captures(args).has(args.get(1)),
      FIRSTKEY: keyAfter,
      NEXTKEY: keyAfter,
      SCALAR: (args) => [...captures(args).keys()].length,
      STORE: failReadOnly,
      DELETE: failReadOnly,
      CLEAR: failReadOnly,
    },
  };
}
