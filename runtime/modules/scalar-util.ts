/** `Scalar::Util`. */
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { explicitHandle, handleIn } from "../io/lookup.js";
import type { PerlArray } from "../values/array.js";
import type { Body } from "../values/code.js";
import { isNumber, looksLikeNumber, toNumber, toPerlString } from "../values/coerce.js";
import { addressOf, Referent } from "../values/counted.js";
import { WholeFloat } from "../values/remembered.js";
import { Scalar } from "../values/scalar.js";
import { Dual, VersionString, type Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import type { ModuleDefinition } from "./definition.js";
import { setPrototype } from "./sub-util.js";

/** The variable that the first argument aliases, if it is one. */
function variableIn(args: PerlArray): Scalar | undefined {
  const item = args.items[args.start];
  return item instanceof Scalar ? item : undefined;
}

function ofReference(answer: (referent: Referent) => Value): Body {
  return (args) => {
    const value = args.get(0);
    return value instanceof Referent ? answer(value) : undefined;
  };
}

/** What `builtin` has too. */
export const REFERENCE_FUNCTIONS = {
  blessed: ofReference(({ stash }) => stash && fromText(stash.name)),
  reftype: ofReference((referent) => referent.typeName),
  refaddr: ofReference((referent) => addressOf(referent)),
  isweak: (args) => variableIn(args)?.traits?.weak ?? false,
  weaken: (args) => {
    const value = args.get(0);
    if (value !== undefined && !(value instanceof Referent)) fail("Can't weaken a nonreference");
    if (variableIn(args)?.traits?.weak) warnIf("misc", "Reference is already weak");
    variableIn(args)?.weaken();
    return [];
  },
  unweaken: (args) => {
    const value = args.get(0);
    if (value !== undefined && !(value instanceof Referent)) fail("Can't unweaken a nonreference");
    if (value !== undefined && !variableIn(args)?.traits?.weak) warnIf("misc", "Reference is not weak");
    variableIn(args)?.unweaken();
    return [];
  },
} satisfies Record<string, Body>;

const OF_ONE_ARGUMENT: Record<string, Body> = {
  ...REFERENCE_FUNCTIONS,
  isdual: (args) => {
    const value = args.get(0);
    return (value instanceof Dual && !(value instanceof WholeFloat) && isNumber(value)) || typeof value === "boolean";
  },
  isvstring: (args) => args.get(0) instanceof VersionString,
  looks_like_number: (args) => looksLikeNumber(args.get(0)),
  openhandle: (args) => {
    const value = args.get(0);
    const handle = handleIn(explicitHandle(value));
    return (handle?.stream ?? handle?.tiedTo) === undefined ? undefined : value;
  },
  // An argument that is no variable is taken for a literal.
  readonly: (args) => ((variableIn(args)?.traits?.readOnly ?? variableIn(args) === undefined) ? READ_ONLY_FLAG : 0),
  tainted: (args) => {
    args.get(0);
    return 0;
  },
};

const READ_ONLY_FLAG = 0x8000000;

export function scalarUtilModule(): ModuleDefinition {
  const subs: Record<string, readonly [string, Body]> = {
    dualvar: ["$$", (args) => new Dual(toNumber(args.get(0)), toPerlString(args.get(1)))],
    set_prototype: ["&$", (args) => setPrototype(args.get(0), args.get(1))],
  };
  for (const [name, body] of Object.entries(OF_ONE_ARGUMENT)) subs[name] = ["$", body];
  return { version: "1.62", subs, optionalExports: Object.keys(subs) };
}
