/**
 * `overload::constant`, for numbers. Where its hints are set, the parser turns a literal into a call of
 * `overload::_literal`. So a handler runs when its literal is first reached, not while the file is compiled.
 */
import { call } from "../control/call.js";
import { fail, failUnsupported } from "../control/errors.js";
import { compiling } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { state } from "../control/state.js";
import { warnIf } from "../control/warnings.js";
import type { PerlArray } from "../values/array.js";
import { Code, type Body } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { retain } from "../values/lifetime.js";
import type { Value } from "../values/value.js";
import { hintHash } from "./hint-hash.js";

/** The bit of `$^H` for each kind of literal. */
const LITERAL_HINTS: Readonly<Record<string, number | undefined>> = {
  integer: 0x1000,
  float: 0x2000,
  binary: 0x4000,
};

/** By their string form, which is all of `%^H` that a statement keeps. */
const handlers = new Map<string, Code>();
/** By site and source. */
const literals = new Map<string, Value>();

function install(args: PerlArray): Value[] {
  for (let index = 0; index < args.length; index += 2) {
    const [kind, handler] = [toText(args.get(index)), args.get(index + 1)];
    const hint = LITERAL_HINTS[kind];
    if (kind === "q" || kind === "qr") failUnsupported(`overload::constant for '${kind}'`);
    if (hint === undefined) warnIf("overload", `'${kind}' is not an overloadable type`);
    else if (!(handler instanceof Code)) warnIf("overload", `'${toText(handler ?? "undef")}' is not a code reference`);
    else {
      retain(handler);
      handlers.set(toText(handler), handler);
      hintHash().set(kind, handler);
      compiling.hints |= hint;
    }
  }
  return [];
}

function remove(args: PerlArray): Value[] {
  for (let index = 0; index < args.length; index += 2) {
    hintHash().delete(args.get(index));
    compiling.hints &= ~(LITERAL_HINTS[toText(args.get(index))] ?? 0);
  }
  return [];
}

/** The arguments are the kind, the source and the plain value. */
function literal(args: PerlArray): Value {
  const key = `${state.site} ${toText(args.get(1))}`;
  if (literals.has(key)) return literals.get(key);
  const kind = toText(args.get(0));
  const handler = handlers.get(currentSite().hintHash.get(kind) ?? "");
  const value = call(
    handler ?? fail(`Constant(${toText(args.get(1))}): $^H{${kind}} is not defined`),
    args.values(1),
    undefined,
  );
  retain(value);
  literals.set(key, value);
  return value;
}

export function constantOverloading(): Record<string, Body> {
  return { constant: install, remove_constant: remove, _literal: literal };
}
