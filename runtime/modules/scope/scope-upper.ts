/** Scope::Upper. */
import { wantarray } from "../../control/caller.js";
import { fail } from "../../control/errors.js";
import type { ScopeContext } from "../../reflection/context.js";
import {
  callAround,
  callInPlaceOf,
  contextIdentified,
  describeContext,
  reapWith,
  returnFrom,
  uniqueIdentifier,
  yieldFrom,
} from "../../reflection/upper.js";
import type { PerlArray } from "../../values/array.js";
import { Code, type Body } from "../../values/code.js";
import { toInteger, toText } from "../../values/coerce.js";
import type { Item, Result, Value, Want } from "../../values/value.js";
import { expectArguments, type ModuleDefinition } from "../definition.js";
import { localizeDeletion, localizeElement, localizeVariable } from "./localization.js";
import { callAbove, contextAt, innermost, nearest, scopeAbove } from "./words.js";

export function wantAt(context: ScopeContext): Value {
  const call = callAround(context);
  return call && wantarray(call.want);
}

export function uplevel(context: ScopeContext, code: Value, items: Item[], want: Want): Result {
  if (!(code instanceof Code)) fail("First argument to uplevel must be a code reference");
  return callInPlaceOf(context, code, items, want);
}

/** A sub of so many operands and an optional context, which returns nothing. */
function acting(usage: string, count: number, act: (context: ScopeContext, args: PerlArray) => void): Body {
  return (args) => {
    expectArguments(args, usage, count, Infinity);
    act(contextAt(args.get(count)), args);
    return [];
  };
}

/** A sub of values that are followed by a context, unless there are no arguments at all. */
function leaving(leave: (context: ScopeContext, values: Value[]) => never): Body {
  return (args) => {
    const values = args.values();
    return leave(contextAt(values.pop()), values);
  };
}

function uplevelSub(args: PerlArray, want: Want): Result {
  expectArguments(args, "Scope::Upper::uplevel(code, ...)", 1, Infinity);
  const { length, start } = args;
  const context = contextAt(length > 1 ? args.get(length - 1) : undefined);
  return uplevel(context, args.get(0), args.items.slice(start + 1, start + length - 1), want);
}

function validate(args: PerlArray): Result {
  expectArguments(args, "Scope::Upper::validate_uid(uid)", 1);
  return contextIdentified(toText(args.get(0))) !== undefined;
}

function functions(): NonNullable<ModuleDefinition["subs"]> {
  return {
    reap: ["&;$", acting("Scope::Upper::reap(hook, ...)", 1, (context, args) => reapWith(context, args.get(0)))],
    localize: [
      "$$;$",
      acting("Scope::Upper::localize(sv, val, ...)", 2, (context, args) =>
        localizeVariable(context, args.get(0), args.get(1)),
      ),
    ],
    localize_elem: [
      "$$$;$",
      acting("Scope::Upper::localize_elem(sv, elem, val, ...)", 3, (context, args) =>
        localizeElement(context, args.get(0), args.get(1), args.get(2)),
      ),
    ],
    localize_delete: [
      "$$;$",
      acting("Scope::Upper::localize_delete(sv, elem, ...)", 2, (context, args) =>
        localizeDeletion(context, args.get(0), args.get(1)),
      ),
    ],
    unwind: leaving(returnFrom),
    yield: leaving((context, values) => yieldFrom(context, values, "yield")),
    leave: (args) => yieldFrom(innermost(), args.values(), "leave"),
    want_at: [";$", (args) => wantAt(contextAt(args.get(0)))],
    context_info: [";$", (args) => describeContext(contextAt(args.get(0)))],
    uplevel: ["&@", uplevelSub],
    uid: [";$", (args) => uniqueIdentifier(contextAt(args.get(0)))],
    validate_uid: ["$", validate],
  };
}

function levelIn(args: PerlArray): number {
  return toInteger(args.get(0) ?? 0);
}

function words(): NonNullable<ModuleDefinition["subs"]> {
  return {
    TOP: ["", () => 0],
    HERE: ["", () => innermost().index],
    UP: [";$", (args) => scopeAbove(contextAt(args.get(0)), 1).index],
    SUB: [";$", (args) => nearest("sub", contextAt(args.get(0)))?.index],
    EVAL: [";$", (args) => nearest("eval", contextAt(args.get(0)))?.index],
    SCOPE: [";$", (args) => scopeAbove(innermost(), levelIn(args)).index],
    CALLER: [";$", (args) => callAbove(levelIn(args)).index],
  };
}

export function scopeUpper(): ModuleDefinition {
  const tags = { funcs: Object.keys(functions()), consts: ["SU_THREADSAFE"], words: Object.keys(words()) };
  const all = Object.values(tags).flat();
  return {
    version: "0.34",
    subs: { ...functions(), ...words() },
    constants: { SU_THREADSAFE: false },
    optionalExports: all,
    exportTags: { ...tags, all },
  };
}
