/** `strict`. */
import { fail } from "../control/errors.js";
import {
  compiling,
  HINT_EXPLICIT_STRICT_REFS,
  HINT_EXPLICIT_STRICT_SUBS,
  HINT_EXPLICIT_STRICT_VARS,
  HINT_STRICT_REFS,
  HINT_STRICT_SUBS,
  HINT_STRICT_VARS,
} from "../control/hints.js";
import { textArguments, type ModuleDefinition } from "./definition.js";

const STRICTURES = [
  { tag: "refs", strict: HINT_STRICT_REFS, explicit: HINT_EXPLICIT_STRICT_REFS },
  { tag: "subs", strict: HINT_STRICT_SUBS, explicit: HINT_EXPLICIT_STRICT_SUBS },
  { tag: "vars", strict: HINT_STRICT_VARS, explicit: HINT_EXPLICIT_STRICT_VARS },
];

/** The bits of the strictures, and the bits that keep `use VERSION` from changing them. No tag means all. */
function bitsOf(tags: readonly string[]): { strict: number; explicit: number } {
  const unknown = tags.filter((tag) => !STRICTURES.some((known) => known.tag === tag));
  if (unknown.length > 0) fail(`Unknown 'strict' tag(s) '${unknown.join(" ")}'`);
  const bits = { strict: 0, explicit: 0 };
  for (const { tag, strict, explicit } of STRICTURES) {
    if (tags.length > 0 && !tags.includes(tag)) continue;
    bits.strict |= strict;
    bits.explicit |= explicit;
  }
  return bits;
}

export const strictCoreModule: ModuleDefinition = {
  subs: {
    import: (args) => {
      const { strict, explicit } = bitsOf(textArguments(args, 1));
      return (compiling.hints |= strict | explicit);
    },
    unimport: (args) => {
      const { strict, explicit } = bitsOf(textArguments(args, 1));
      return (compiling.hints = (compiling.hints & ~strict) | explicit);
    },
    bits: (args) => (args.length === 0 ? 0 : bitsOf(textArguments(args)).strict),
  },
};

export const strictModule: ModuleDefinition = { version: "1.12" };
