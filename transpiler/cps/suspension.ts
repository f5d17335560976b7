/**
 * Which calls may suspend. A function may if one of its calls does, so the answer spreads from the calls whose callee
 * is unknown back along the call graph.
 *
 * No answer can make a program wrong. A call that is wrongly taken to suspend costs a comparison; one that is missed
 * stays on the JavaScript stack when a switch happens under it.
 */
import { ts } from "ts-morph";
import { appendTo, type Binding, type Scopes } from "./scopes.js";
import { isPlainFunction, isThisParameter, unwrapped, type FunctionNode } from "./syntax.js";

/** How a call tells its callee that it may suspend. See `runtime/coroutines/continuation.ts`. */
export type Convention =
  /** It calls the resumable twin of a function of the runtime. */
  | "twin"
  /** It passes `true` for `this`. */
  | "value"
  /** It looks for a twin of the method, at run time. */
  | "method";

export interface Callee {
  readonly convention: Convention;
  /** The call suspends only if one of these does. Absent where the callee is unknown. */
  readonly candidates?: readonly ts.Node[];
}

/** What differs between the runtime and converted code. */
export interface CallPolicy {
  /** For a name that the file declares or imports at its top level. */
  topLevel(binding: Binding, scopes: Scopes): Callee | undefined;
  member(callee: ts.Expression, scopes: Scopes): Callee | undefined;
  /** Whether a parameter or a local variable may hold Perl code. */
  takesCallbacks(scopes: Scopes): boolean;
  mayRewrite(node: FunctionNode, scopes: Scopes): boolean;
}

export class Suspensions {
  readonly calls = new Map<ts.Node, Convention>();
  readonly functions = new Set<ts.Node>();
  /** The calls, and the nodes between each and its function. */
  private readonly enclosing = new Set<ts.Node>();

  constructor(files: readonly Scopes[], policy: CallPolicy) {
    type Edge = { call: ts.Node; owner: ts.Node; convention: Convention };
    const callers = new Map<ts.Node, Edge[]>();
    const found: Edge[] = [];
    for (const scopes of files) {
      for (const { call, owner } of scopes.calls) {
        if (!isPlainFunction(owner) || !policy.mayRewrite(owner, scopes)) continue;
        const callee = calleeOf(unwrapped(call.expression), scopes, policy);
        if (callee === undefined) continue;
        const edge = { call, owner, convention: callee.convention };
        if (callee.candidates === undefined) found.push(edge);
        else for (const candidate of callee.candidates) appendTo(callers, candidate, edge);
      }
    }
    for (const { call, owner, convention } of found) {
      this.calls.set(call, convention);
      this.enclose(call, owner);
      if (this.functions.has(owner)) continue;
      this.functions.add(owner);
      for (const edge of callers.get(owner) ?? []) found.push(edge);
    }
    // Like any closure, a declared function must become an expression, and only a block that is taken apart hoists one.
    for (const { statement, owner } of files.flatMap(({ declarations }) => declarations))
      if (this.functions.has(owner)) this.enclose(statement.parent, owner);
  }

  private enclose(inner: ts.Node, owner: ts.Node): void {
    for (let node = inner; node !== owner && !this.enclosing.has(node); node = node.parent) this.enclosing.add(node);
  }

  /** Whether the node must be taken apart, as the function around it can stop somewhere in it. */
  within(node: ts.Node | undefined): boolean {
    return node !== undefined && this.enclosing.has(node);
  }
}

/** Such a function keeps to the convention by itself, or wants `this` for its own ends. */
export function needsThis(node: FunctionNode, scopes: Scopes): boolean {
  return node.parameters.some(isThisParameter) || scopes.thisUsers.has(node);
}

/** The function that a name is bound to for good. */
export function functionOf({ declaration, isAssigned }: Binding): ts.Node | undefined {
  const value = ts.isVariableDeclaration(declaration) ? declaration.initializer : declaration;
  return value !== undefined && !isAssigned && ts.isFunctionLike(value) ? value : undefined;
}

function calleeOf(callee: ts.Expression, scopes: Scopes, policy: CallPolicy): Callee | undefined {
  if (!ts.isIdentifier(callee)) return policy.member(callee, scopes);
  const binding = scopes.bindings.get(callee);
  if (binding === undefined) return undefined;
  if (binding.scope === scopes.file) return policy.topLevel(binding, scopes);
  const known = functionOf(binding);
  if (known !== undefined) return { convention: "value", candidates: [known] };
  // What a parameter is taken apart into, such as a unit's `at`, is a set of operations and no callback.
  const { declaration } = binding;
  const isOperation = ts.isBindingElement(declaration) && ts.isParameter(declaration.parent.parent);
  return isOperation || !policy.takesCallbacks(scopes) ? undefined : { convention: "value" };
}
