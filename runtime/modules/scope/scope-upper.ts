/** Scope::Upper. */
import { wantarray } from "../../control/caller.js";
import { fail } from "../../control/errors.js";
import type { ScopeContext } from "../../control/contexts.js";
import {
  callAround,
  callInPlaceOf,
  contextIdentified,
  describeContext,
  reapWith,
  returningFrom,
  uniqueIdentifier,
  yieldingFrom,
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

/** For a sub of so many operands and an optional context. */
function contextAfter(count: number, args: PerlArray, usage: string): ScopeContext {
  if (args.length < count) expectArguments(args, usage, count);
  return contextAt(args.get(count));
}

function reap(args: PerlArray): Result {
  reapWith(contextAfter(1, args, "Scope::Upper::reap(hook, ...)"), args.get(0));
  return [];
}

function localize(args: PerlArray): Result {
  localizeVariable(contextAfter(2, args, "Scope::Upper::localize(sv, val, ...)"), args.get(0), args.get(1));
  return [];
}

function localizeElem(args: PerlArray): Result {
  const context = contextAfter(3, args, "Scope::Upper::localize_elem(sv, elem, val, ...)");
  localizeElement(context, args.get(0), args.get(1), args.get(2));
  return [];
}

function localizeDelete(args: PerlArray): Result {
  localizeDeletion(contextAfter(2, args, "Scope::Upper::localize_delete(sv, elem, ...)"), args.get(0), args.get(1));
  return [];
}

/** `leave` has only values. Those of the others are followed by a context, unless there are no arguments at all. */
function signalFor(operation: "unwind" | "yield" | "leave", args: PerlArray): unknown {
  const values = args.values();
  const context = contextAt(operation === "leave" ? undefined : values.pop());
  return operation === "unwind" ? returningFrom(context, values) : yieldingFrom(context, values, operation);
}

/** V8 optimizes no function that always throws, so the work is done in one that returns. */
function leaving(operation: "unwind" | "yield" | "leave"): Body {
  return (args) => {
    throw signalFor(operation, args);
  };
}

function uplevelSub(args: PerlArray, want: Want): Result {
  const { length, start } = args;
  if (length === 0) expectArguments(args, "Scope::Upper::uplevel(code, ...)", 1);
  const context = contextAt(length > 1 ? args.get(length - 1) : undefined);
  return uplevel(context, args.get(0), length > 2 ? args.items.slice(start + 1, start + length - 1) : [], want);
}

function validate(args: PerlArray): Result {
  expectArguments(args, "Scope::Upper::validate_uid(uid)", 1);
  return contextIdentified(toText(args.get(0))) !== undefined;
}

function functions(): NonNullable<ModuleDefinition["subs"]> {
  return {
    reap: ["&;$", reap],
    localize: ["$$;$", localize],
    localize_elem: ["$$$;$", localizeElem],
    localize_delete: ["$$;$", localizeDelete],
    unwind: leaving("unwind"),
    yield: leaving("yield"),
    leave: leaving("leave"),
    want_at: [";$", (args) => wantAt(contextIn(args))],
    context_info: [";$", (args) => describeContext(contextIn(args))],
    uplevel: ["&@", uplevelSub],
    uid: [";$", (args) => uniqueIdentifier(contextIn(args))],
    validate_uid: ["$", validate],
  };
}

/** The context that is a word's only argument, if it has one. */
function contextIn(args: PerlArray): ScopeContext {
  return args.length === 0 ? innermost() : contextAt(args.get(0));
}

function levelIn(args: PerlArray): number {
  return toInteger(args.get(0) ?? 0);
}

function words(): NonNullable<ModuleDefinition["subs"]> {
  return {
    TOP: ["", () => 0],
    HERE: ["", () => innermost().index],
    UP: [";$", (args) => scopeAbove(contextIn(args), 1).index],
    SUB: [";$", (args) => nearest("sub", contextIn(args))?.index],
    EVAL: [";$", (args) => nearest("eval", contextIn(args))?.index],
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
