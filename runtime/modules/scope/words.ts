/** Finding contexts as Scope::Upper does. Perl code knows a context by its index in the current stack. */
import { state } from "../../control/state.js";
import { warnByDefault } from "../../control/warnings.js";
import { expectReflective, innermostContext, type ScopeContext } from "../../control/contexts.js";
import { toInteger } from "../../values/coerce.js";
import type { Value } from "../../values/value.js";

export function innermost(): ScopeContext {
  expectReflective(state.site);
  return innermostContext();
}

/** The parent, where no block can be missing in between. */
export function above(context: ScopeContext): ScopeContext | undefined {
  if (context.index === 0) return undefined;
  expectReflective(context.site);
  return context.outer;
}

/** An index out of range means the nearest end, and none means the innermost context. */
export function contextAt(index: Value): ScopeContext {
  if (index === undefined) return innermost();
  const wanted = typeof index === "number" && (index | 0) === index ? index : toInteger(index);
  let context = innermostContext();
  while (context.index > wanted && context.index > 0) context = context.outer!;
  return context;
}

function warnOutside(top: ScopeContext): ScopeContext {
  warnByDefault("misc", "Cannot target a scope outside of the current stack");
  return top;
}

/** Some levels out, or the top. */
export function scopeAbove(start: ScopeContext, levels: number): ScopeContext {
  let context = start;
  for (let rest = levels; rest > 0; rest--) {
    const parent = above(context);
    if (parent === undefined) return warnOutside(context);
    context = parent;
  }
  return context;
}

/** The sub or `eval` that `caller(level)` describes, or the top. */
export function callAbove(level: number): ScopeContext {
  for (let context = innermost(), rest = level; ;) {
    if ((context.kind === "sub" || context.kind === "eval") && --rest < 0) return context;
    const parent = above(context);
    if (parent === undefined) return warnOutside(context);
    context = parent;
  }
}

export function nearest(kind: "sub" | "eval", start: ScopeContext): ScopeContext | undefined {
  let context: ScopeContext | undefined = start;
  while (context !== undefined && context.kind !== kind) context = above(context);
  if (context === undefined)
    warnByDefault("misc", `No targetable ${kind === "sub" ? "subroutine" : "eval"} scope in the current stack`);
  return context;
}
