/**
 * Makes functions resumable, in one walk over a file.
 *
 * The method is that of generalized stack inspection, with a returned sentinel in place of an exception. A function
 * runs in direct style until a call gives the sentinel. Then it adds its rest (itself, the number of the call, and its
 * variables) to the continuation and returns the sentinel too. The scheduler calls it again with that record, and it
 * finds its way back to the call. Unlike Stopify, the callers of a resumed function are not put back on the stack: each
 * is resumed when its callee has returned, so a switch does not cost the depth.
 *
 * Afterwards:
 * - each call that may suspend is a step of its own, outside any expression;
 * - each variable whose scope holds such a call is a slot of the whole function;
 * - a closure gets the slots that it uses by value, and a variable that may change later is in a box;
 * - a function with no such call, and each statement with none, is as it was, apart from those names.
 */
import { ts } from "ts-morph";
import { refuse, type Problem } from "../diagnostic.js";
import { Source } from "../source.js";
import { isSharedByClones, needsBox, type Activation, type Home } from "./activation.js";
import { resumableFunction } from "./functions.js";
import { notResumable } from "./problems.js";
import type { Binding, Scopes } from "./scopes.js";
import type { Suspensions } from "./suspension.js";
import { bindsThis, isClosure, isOnlyType, isPlainFunction, spliced } from "./syntax.js";

export interface RewriteOptions {
  /** As diagnostics name it. */
  readonly file: string;
  /** Whether clones of a continuation share the variables that change, as they do Perl's. */
  readonly sharesVariables: boolean;
  /** Whether programs without coroutines run it too. A tail call then spares them the twins, and V8 their compilation. */
  readonly servesDirectCode: boolean;
  /** The expression for the resumable twin of a function. */
  twinOf(callee: ts.Expression): string;
  /** Replaces the text of a node, if it gives any. */
  special?(node: ts.Node): string | undefined;
}

/** What rewritten code takes from `runtime/coroutines/continuation.ts`, each under its name with `$$` before it. */
export const PROTOCOL = ["SUSPENDED", "ITERATOR", "suspend", "suspendAgain", "resumed", "passOn", "callMethod"];

export class Rewriter {
  /** The function whose own statements are being rewritten. */
  activation: Activation | undefined = undefined;
  depth = 0;
  /** Whether the code has lost its `this`, `arguments` and `super`, as an arrow function does by becoming resumable. */
  isDetached = false;
  usedThis = false;
  /** The text of nodes whose value is already worked out. */
  readonly replacements = new Map<ts.Node, string>();
  private readonly homes = new Map<Binding, Home>();

  constructor(
    readonly scopes: Scopes,
    readonly suspensions: Suspensions,
    readonly options: RewriteOptions,
  ) {}

  refuse(node: ts.Node, problem: Problem): never {
    const { file } = this.scopes;
    return refuse(new Source(this.options.file, file.text), node.getStart(file), problem);
  }

  /** Of a node in which the function around it cannot stop. */
  text(node: ts.Node): string {
    if (ts.isIdentifier(node)) return this.name(node);
    const replaced = this.replacements.get(node) ?? this.options.special?.(node);
    if (replaced !== undefined) return replaced;
    if (isOnlyType(node)) return node.getText(this.scopes.file);
    if (isClosure(node)) return this.closure(node);
    return (this.isDetached ? this.detached(node) : undefined) ?? this.jump(node) ?? this.children(node);
  }

  children(node: ts.Node): string {
    return spliced(node, this.scopes.file, (child) => this.text(child));
  }

  private name(node: ts.Identifier): string {
    const { parent } = node;
    const isOwnName = (ts.isFunctionDeclaration(parent) || ts.isClassDeclaration(parent)) && parent.name === node;
    const text = isOwnName ? node.text : (this.replacements.get(node) ?? this.variable(node));
    const isShorthand =
      ts.isShorthandPropertyAssignment(parent) ||
      (ts.isBindingElement(parent) &&
        ts.isObjectBindingPattern(parent.parent) &&
        !parent.propertyName &&
        !parent.dotDotDotToken);
    return isShorthand && parent.name === node && text !== node.text ? `${node.text}: ${text}` : text;
  }

  homeOf(name: ts.Node): Home | undefined {
    const binding = this.scopes.bindings.get(name);
    return binding && this.homes.get(binding);
  }

  variable(name: ts.Identifier): string {
    const home = this.homeOf(name);
    if (home === undefined) {
      if (this.isDetached && name.text === "arguments" && !("name" in name.parent && name.parent.name === name))
        this.refuse(name, notResumable("`arguments`", "Use a rest parameter."));
      return name.text;
    }
    home.activation.captures?.add(home.slot);
    return home.isBoxed ? `${home.slot}.value` : home.slot;
  }

  /** Gives slots to the variables of a scope. `given` says which slot already holds a variable's value. */
  house(scope: ts.Node, activation: Activation, given?: (binding: Binding) => string | undefined): Home[] {
    return (this.scopes.declared.get(scope) ?? []).map((binding) => {
      const isBoxed = needsBox(binding);
      const isShared = !isBoxed && this.options.sharesVariables && isSharedByClones(binding);
      const filled = given?.(binding);
      const slot = filled ?? (isShared ? activation.newSharedSlot() : activation.newSlot());
      if (isBoxed) activation.add(`${slot} = { value: ${filled} };`);
      const home = { activation, slot, isBoxed };
      this.homes.set(binding, home);
      return home;
    });
  }

  private detached(node: ts.Node): string | undefined {
    if (node.kind === ts.SyntaxKind.ThisKeyword) {
      this.usedThis = true;
      return "$$this";
    }
    if (node.kind === ts.SyntaxKind.SuperKeyword || (ts.isMetaProperty(node) && node.name.text === "target"))
      this.refuse(node, notResumable(`\`${node.getText()}\``, "Use it in another function."));
    if (ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.BlockScoped) === 0)
      this.refuse(node, notResumable("`var`", "Use `let` or `const`."));
    return undefined;
  }

  private jump(node: ts.Node): string | undefined {
    const { activation } = this;
    if (activation === undefined) return undefined;
    if (ts.isReturnStatement(node))
      return activation.returning(node.expression === undefined ? "undefined" : this.text(node.expression));
    const target = this.scopes.jumpTargets.get(node);
    return target && activation.labels.has(target) ? activation.jump(target, ts.isBreakStatement(node)) : undefined;
  }

  /** `() => x` becomes `(($1_1) => () => $1_1)($1_1)`, since the slot may hold something else later. */
  private closure(node: ts.Node): string {
    const { activation, isDetached, usedThis } = this;
    const isResumable = isPlainFunction(node) && this.suspensions.functions.has(node);
    const ownsThis = bindsThis(node);
    const captures = new Set<string>();
    if (activation !== undefined) activation.captures = captures;
    this.activation = undefined;
    this.isDetached = isResumable || (isDetached && !ownsThis);
    this.usedThis = false;
    let text = isResumable ? resumableFunction(this, node) : this.children(node);
    if (this.usedThis && !isDetached) text = `(($$this) => ${text})(this)`;
    this.usedThis = usedThis || (this.usedThis && isDetached);
    this.isDetached = isDetached;
    this.activation = activation;
    if (activation !== undefined) activation.captures = undefined;
    const slots = [...captures].join(", ");
    return captures.size === 0 ? text : `((${slots}) => (${text}))(${slots})`;
  }
}
