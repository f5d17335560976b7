/** `Internals`. */
import { fail } from "../control/errors.js";
import { state } from "../control/state.js";
import { PerlArray } from "../values/array.js";
import { isTrue } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { PerlHash } from "../values/hash.js";
import { ScalarReference } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import type { ModuleDefinition } from "./definition.js";
import { restrict, restrictionOf } from "./restricted-hash.js";

function readOnlyFlag(args: PerlArray): Value {
  const target = args.get(0);
  if (!(target instanceof Referent)) fail("Usage: Internals::SvREADONLY(SCALAR[, ON])");
  const wanted = args.length > 1 ? isTrue(args.get(1)) : undefined;
  if (target instanceof PerlHash) {
    if (wanted === true) restrict(target);
    else if (wanted === false) restrictionOf(target)?.lift();
    return restrictionOf(target) !== undefined;
  }
  const variable = target instanceof ScalarReference ? target.target : target instanceof PerlArray ? target : undefined;
  if (variable !== undefined && wanted !== undefined) variable.ensureTraits().readOnly = wanted;
  return variable?.traits?.readOnly ?? false;
}

/** How many variables and references hold a thing. Temporaries are left out. */
export function referenceCount(referent: Referent): number {
  const lasting = referent.count - state.temporaries.filter((thing) => thing === referent).length;
  // All the direct holders of a scalar share one count on its reference.
  const direct = referent instanceof ScalarReference ? Math.max(0, referent.target.count - 1) : 0;
  return Math.max(1, lasting + direct);
}

export const internalsCoreModule: ModuleDefinition = {
  subs: {
    SvREADONLY: ["\\[$%@];$", readOnlyFlag],
    SvREFCNT: [
      "\\[$%@];$",
      (args) => {
        const target = args.get(0);
        if (!(target instanceof Referent)) fail("Usage: Internals::SvREFCNT(SCALAR[, REFCOUNT])");
        return args.length > 1 ? fail("Setting a reference count is not supported by perl2ts") : referenceCount(target);
      },
    ],
    hv_clear_placeholders: [
      "\\%",
      (args) => {
        const hash = args.get(0);
        if (!(hash instanceof PerlHash)) fail("Usage: Internals::hv_clear_placeholders(hv)");
        restrictionOf(hash)?.hiddenKeys.clear();
        return [];
      },
    ],
  },
};
