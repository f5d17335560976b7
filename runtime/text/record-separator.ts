/** `$/`, which `readline` and `chomp` follow. */
import { fail } from "../control/errors.js";
import { mainGlob } from "../symbols/special-variables.js";
import { toInteger } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { ScalarReference, type ScalarMagic } from "../values/scalar.js";

function checkRecordSeparator(value: Referent): void {
  const type = value.typeName;
  if (!(value instanceof ScalarReference) || (type !== "SCALAR" && type !== "LVALUE")) {
    fail(`Setting $/ to ${/^[AO]/.test(type) ? "an" : "a"} ${type} reference is forbidden`);
  }
  const size = toInteger(value.target.value);
  if (size <= 0) fail(`Setting $/ to a reference to ${size < 0 ? "a negative integer" : "zero"} is forbidden`);
}

/** `$/`. */
export const recordSeparatorMagic: ScalarMagic = {
  get: (scalar) => scalar.stored,
  set(scalar, value) {
    if (value instanceof Referent) checkRecordSeparator(value);
    scalar.store(value);
  },
};

/** The glob of `$/`. */
export const recordSeparator = mainGlob("/");

/** A quick test for the usual `$/`. */
export function endsRecordsAtNewline(): boolean {
  const { stored, traits } = recordSeparator().slots.scalar;
  return stored === "\n" && traits?.magic === recordSeparatorMagic;
}
