/** Which of a unit's calls can assign to their arguments, as far as it and the subs that are loaded show. */
import { findGlob } from "../../runtime/internal.js";
import type { Variable } from "../parse/environment.js";
import type { Sub } from "../parse/syntax-expressions.js";
import type { Call, MethodCall } from "../parse/syntax.js";

export type AnyCall = Call | MethodCall;

/** What some code does with a variable, or a sub with its `@_`. */
export class Exposure {
  isAssigned = false;
  /** The calls that get it as an argument. */
  readonly calls: AnyCall[] = [];

  include({ isAssigned, calls }: Exposure): void {
    this.isAssigned ||= isAssigned;
    for (const call of calls) this.calls.push(call);
  }
}

/** Either answer gives code that is right for a program that runs, so it is no fact that a translation rests on. */
function isLoadedWriter(variable: Variable): boolean {
  return variable.kind === "global" && findGlob(variable.name)?.code?.isAssigning === true;
}

export class Writers {
  /** By name, or `undefined` for the anonymous ones. */
  private readonly subs: { readonly sub: Sub; readonly name: Variable | undefined; readonly args: Exposure }[] = [];
  private readonly named = new Set<Variable>();
  private readonly methods = new Set<string>();
  /** The named subs that do, which say so where they are defined. */
  readonly assigningSubs = new Set<Sub>();
  private hasAny = false;
  /** The calls with a block that assigns to `$_`, as `first { s/a/b/ } ...` has. */
  readonly byBlock = new Set<AnyCall>();

  noteSub(sub: Sub, name: Variable | undefined, args: Exposure): void {
    if (args.isAssigned || args.calls.length > 0) this.subs.push({ sub, name, args });
  }

  /** A sub that hands its arguments to such a sub is one too. */
  finish(): void {
    for (let waiting = this.subs; ;) {
      const found = new Set(waiting.filter(({ args }) => this.assigns(args)));
      if (found.size === 0) return;
      this.hasAny = true;
      for (const { sub, name } of found) {
        if (name === undefined) continue;
        this.assigningSubs.add(sub);
        this.named.add(name);
        this.methods.add(name.name.replace(/.*::/, ""));
      }
      waiting = waiting.filter((sub) => !found.has(sub));
    }
  }

  assigns({ isAssigned, calls }: Exposure): boolean {
    return isAssigned || calls.some((call) => this.assignsToArguments(call));
  }

  assignsToArguments(node: AnyCall): boolean {
    if (this.byBlock.has(node)) return true;
    if (node.kind === "methodCall")
      return typeof node.method === "string" ? this.methods.has(node.method) : this.hasAny;
    if (node.callee.kind !== "subName") return this.hasAny;
    return this.named.has(node.callee.variable) || isLoadedWriter(node.callee.variable);
  }
}
