import { isView, membersOf, unwrapped } from "../parse/children.js";
import { CHANGES, effectsOf } from "../analyze/effects.js";
import { isSingle } from "../analyze/single.js";
import { withoutScalar } from "../analyze/yielded.js";
import type { Call, Expression, MethodCall, SubName } from "../parse/syntax.js";
import { argument } from "./aliases.js";
import type { Context, Emitter } from "./emitter.js";
import { expression, operands, value } from "./expressions.js";
import { spliced } from "./lists.js";
import { string } from "./literals.js";
import { mayReturnVariable } from "./lvalue-subs.js";
import { boolean, retyped, send, type Code } from "./tree.js";
import { scalarValue } from "./variables.js";

/** A named sub is called through its glob. */
export function callee(emitter: Emitter, node: SubName | Expression): Code {
  if (node.kind !== "subName") return value(emitter, node);
  return node.variable.kind === "global" ? emitter.glob(node.variable.name) : scalarValue(emitter, node.variable);
}

/** `\&name` and `\&$code`. */
export function codeItself(emitter: Emitter, node: Call): Code {
  const code = callee(emitter, node.callee);
  return code.type === "glob"
    ? send(code, "ensureCode", [], "value")
    : emitter.call("codeOf", [code, boolean(true)], "value");
}

/** `substr` and its kind are views for any sub, since those of other files are not known. */
function callArgument(emitter: Emitter, node: Expression, isAssigned: boolean): Code {
  return argument(emitter, node, isAssigned || isView(withoutScalar(node)));
}

/** `isAssigned` if what it returns is, which may be an argument. */
function callParts(emitter: Emitter, node: Call, isAssigned: boolean = false): Code[] {
  const writes = isAssigned || emitter.usage.writers.assignsToArguments(node);
  const members = membersOf(node.arguments ?? []);
  const emitters = members.map((member) => () => callArgument(emitter, member, writes));
  const named = node.callee;
  // Perl finds the sub after its arguments.
  const comesLast =
    named.kind !== "subName" &&
    ((effectsOf(named) & CHANGES) !== 0 || members.some((member) => emitter.usage.lateReads.mayChange(member, named)));
  if (comesLast) {
    const settled = spliced(emitter.inOrder(emitters)).map((code) =>
      code.type === "scalar" && code.form === "member" ? code : emitter.settle(code),
    );
    return [callee(emitter, named), ...settled];
  }
  const [target, ...rest] = emitter.inOrder([() => callee(emitter, named), ...emitters]);
  return [target, ...spliced(rest)];
}

function methodParts(emitter: Emitter, whole: MethodCall): Code[] {
  const { invocant, method, arguments: list } = whole;
  const members = [invocant, ...(typeof method === "string" ? [] : [method]), ...membersOf(list)];
  const writes = emitter.usage.writers.assignsToArguments(whole);
  const [receiver, ...rest] = operands(emitter, members, (node, index) => {
    if (index === 0 && node.kind === "bareword") return string(emitter, node.name);
    // An element as the invocant is read, so that a missing one is not made.
    const isValue =
      node === method ||
      (index === 0 && (!isSingle(node) || node.kind === "element" || /^(logical|builtin)$/.test(unwrapped(node).kind)));
    if (index === 0 && mayReturnVariable(emitter, node))
      return emitter.call("itemFrom", [value(emitter, node)], "item");
    return isValue
      ? value(emitter, node)
      : index === 0
        ? expression(emitter, node, "alias")
        : callArgument(emitter, node, writes);
  });
  const name = typeof method === "string" ? string(emitter, method) : rest.shift()!;
  return [receiver, name, ...spliced(rest)];
}

function inContext(emitter: Emitter, family: "call" | "method", parts: readonly Code[], context: Context): Code {
  switch (context) {
    case "void":
      return emitter.call(`${family}Void`, parts, "other");
    case "scalar":
      return emitter.call(family, parts, "value");
    case "list":
      return emitter.call(`${family}List`, parts, "result");
    case "alias":
      return emitter.call(`${family}Items`, parts, "mixed");
    case "dynamic":
      return emitter.call(`${family}In`, [emitter.want, ...parts], "result");
  }
}

/** A `Result` in a context that is known. */
export function fromResult(emitter: Emitter, result: Code, context: Context): Code {
  return context === "scalar" ? emitter.call("toScalar", [result], "value") : retyped(result, "result");
}

export function call(emitter: Emitter, node: Call, context: Context): Code {
  if (node.prototype === "" && node.callee.kind === "subName" && context === "scalar")
    return emitter.call("constant", [callee(emitter, node.callee)], "value");
  if (node.arguments !== undefined) return inContext(emitter, "call", callParts(emitter, node), context);
  return fromResult(
    emitter,
    emitter.call("callSharing", [emitter.wantIn(context), callee(emitter, node.callee), emitter.args], "result"),
    context,
  );
}

/** A call in a list whose members are assigned to. */
export function callForVariables(emitter: Emitter, node: Call, context: "list" | "scalar"): Code {
  // Such as `first` and `max`, which return their arguments themselves.
  const parts = callParts(emitter, node, node.prototype?.endsWith("@"));
  return context === "list"
    ? emitter.call("callVariables", parts, "items")
    : emitter.call("callVariable", parts, "item");
}

export function methodCall(emitter: Emitter, node: MethodCall, context: Context): Code {
  return inContext(emitter, "method", methodParts(emitter, node), context);
}

/** A call of an lvalue sub that is assigned to. */
export function callTarget(emitter: Emitter, node: Call | MethodCall, context: "scalar" | "list"): Code {
  const [family, parts] =
    node.kind === "call"
      ? (["call", callParts(emitter, node)] as const)
      : (["method", methodParts(emitter, node)] as const);
  return context === "scalar"
    ? emitter.call(`${family}Target`, parts, "scalar")
    : emitter.call(`${family}ListTarget`, parts, "other");
}
