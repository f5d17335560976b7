/** Scope::Context. Its methods are native, so they add no contexts of their own. */
import { blessInto } from "../../control/destructors.js";
import { fail } from "../../control/errors.js";
import { requireModule } from "../../units/require.js";
import type { ScopeContext } from "../../control/contexts.js";
import {
  contextIdentified,
  describeContext,
  reapWith,
  returningFrom,
  uniqueIdentifier,
  yieldingFrom,
} from "../../reflection/upper.js";
import { isa } from "../../ops/comparison.js";
import { glob } from "../../symbols/glob.js";
import { stashNamed } from "../../symbols/stash.js";
import type { PerlArray } from "../../values/array.js";
import type { Body } from "../../values/code.js";
import { toInteger, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { hashOf } from "../../values/dereference.js";
import { newHash } from "../../values/hash.js";
import type { Result, Value, Want } from "../../values/value.js";
import type { ModuleDefinition } from "../definition.js";
import { localizeDeletion, localizeElement, localizeVariable } from "./localization.js";
import { uplevel, wantAt } from "./scope-upper.js";
import { contextAt, innermost, nearest, scopeAbove } from "./words.js";

/** In the order of `context_info`. */
const DETAILS =
  "package file line sub_name sub_has_args gimme eval_text is_require hints_bits warnings_bits hints_hash";

/** An object of the invocant's class. */
function objectFor(invocant: Value, context: ScopeContext): Value {
  const stash = (invocant instanceof Referent && invocant.stash) || stashNamed(toText(invocant ?? "Scope::Context"));
  return blessInto(newHash(["cxt", context.index, "uid", uniqueIdentifier(context)]), stash);
}

function identifierOf(object: Value): string {
  return toText(hashOf(object).get("uid"));
}

function contextOf(object: Value): ScopeContext {
  return contextIdentified(identifierOf(object)) ?? fail("Context has expired");
}

/** A method that croaks if its context has expired. */
function whileValid(method: (context: ScopeContext, args: PerlArray, want: Want) => Result | void): Body {
  return (args, want) => method(contextOf(args.get(0)), args, want) ?? undefined;
}

/** A method that goes outwards from its object, or from the current context if it is called on a class. */
function moving(move: (start: ScopeContext, count: Value) => ScopeContext | undefined): Body {
  return (args) => {
    const invocant = args.get(0);
    const found = move(invocant instanceof Referent ? contextOf(invocant) : innermost(), args.get(1));
    return found && objectFor(invocant, found);
  };
}

function enclosing(kind: "sub" | "eval"): Body {
  return moving((start, count) => {
    let found = nearest(kind, start);
    for (let rest = toInteger(count ?? 0); rest > 0 && found !== undefined; rest--)
      found = nearest(kind, scopeAbove(found, 1));
    return found;
  });
}

function isSame(args: PerlArray): Result {
  if (!isa(args.get(1), "Scope::Context")) fail("Cannot compare a Scope::Context object with something else");
  return identifierOf(args.get(0)) === identifierOf(args.get(1));
}

export function scopeContext(): ModuleDefinition {
  const create: Body = (args) => objectFor(args.get(0), contextAt(args.get(1)));
  const details = DETAILS.split(" ").map((name, index) => [
    name,
    whileValid((context) => describeContext(context)[index]),
  ]);
  return {
    version: "0.03",
    subs: {
      ...Object.fromEntries(details),
      new: create,
      here: create,
      cxt: (args) => hashOf(args.get(0)).get("cxt"),
      uid: (args) => identifierOf(args.get(0)),
      is_valid: (args) => contextIdentified(identifierOf(args.get(0))) !== undefined,
      assert_valid: whileValid(() => 1),
      want: whileValid(wantAt),
      up: moving((start, count) => scopeAbove(start, toInteger(count ?? 1))),
      sub: enclosing("sub"),
      eval: enclosing("eval"),
      reap: whileValid((context, args) => reapWith(context, args.get(1))),
      localize: whileValid((context, args) => localizeVariable(context, args.get(1), args.get(2))),
      localize_elem: whileValid((context, args) => localizeElement(context, args.get(1), args.get(2), args.get(3))),
      localize_delete: whileValid((context, args) => localizeDeletion(context, args.get(1), args.get(2))),
      unwind: whileValid((context, args) => {
        throw returningFrom(context, args.values(1));
      }),
      yield: whileValid((context, args) => {
        throw yieldingFrom(context, args.values(1), "yield");
      }),
      uplevel: whileValid((context, args, want) =>
        uplevel(context, args.get(1), args.items.slice(args.start + 2), want),
      ),
      "((": () => [],
      "()": () => [],
      "(==": isSame,
    },
    setUp: () => {
      glob("Scope::Context::()").set(1);
      requireModule("Scope::Upper");
    },
  };
}
