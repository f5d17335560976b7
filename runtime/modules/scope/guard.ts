/** Guard. */
import { fail } from "../../control/errors.js";
import { Guard, guardOf, guardScopeWith, warnOfError } from "../../reflection/guards.js";
import { qualify } from "../../symbols/names.js";
import { currentSite } from "../../control/sites.js";
import type { PerlArray } from "../../values/array.js";
import { Code, nativeCode } from "../../values/code.js";
import { toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { codeOf } from "../../values/dereference.js";
import { findGlob, glob, GlobValue } from "../../symbols/glob.js";
import type { Result } from "../../values/value.js";
import { expectArguments, type ModuleDefinition } from "../definition.js";

function blockIn(args: PerlArray, usage: string): Code {
  expectArguments(args, usage, 1);
  const block = args.get(0);
  if (block instanceof Code) return block;
  if (block instanceof Referent || block instanceof GlobValue) return codeOf(block);
  return findGlob(qualify(toText(block), currentSite().package))?.code ?? fail("expected a CODE reference for guard");
}

function scopeGuard(args: PerlArray): Result {
  guardScopeWith(blockIn(args, "Guard::scope_guard(block)"));
  return [];
}

function cancel(args: PerlArray): Result {
  expectArguments(args, "Guard::cancel(guard)", 1);
  const guard = args.get(0);
  if (!(guard instanceof Guard)) fail("Guard::cancel called on a non-guard object");
  guard.cancel();
  return [];
}

export function guardModule(): ModuleDefinition {
  return {
    version: "1.023",
    subs: {
      guard: ["&", (args) => guardOf(blockIn(args, "Guard::guard(block)"))],
      scope_guard: ["&", scopeGuard],
      cancel: ["$", cancel],
    },
    exports: ["guard", "scope_guard"],
    setUp: () => void glob("Guard::DIED").set(nativeCode(warnOfError)),
  };
}
