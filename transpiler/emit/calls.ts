/** Calls of subs and methods. */
import { aggregateSigil, isView, membersOf } from "../analyze/children.js";
import { isSingle } from "../analyze/single.js";
import type { Call, Expression, MethodCall, SubName } from "../parse/syntax.js";
import type { Context, Emitter } from "./emitter.js";
import { expression, operands, value } from "./expressions.js";
import { spliced } from "./lists.js";
import { isLiteral, string } from "./literals.js";
import { scalarOrTemporary } from "./targets.js";
import { boolean, retyped, send, type Code } from "./tree.js";
import { aggregate, contents, scalarValue } from "./variables.js";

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

/**
 * A member of a list that aliases. Where the code is known to assign to it, constants are read-only variables, and
 * `substr` and its kind are views; elsewhere their values are enough.
 */
export function argument(emitter: Emitter, node: Expression, isAssigned: boolean): Code {
  if (!isAssigned) return expression(emitter, node, "alias");
  if (
    emitter.usage.assignedChoices.has(node) ||
    node.kind === "lastIndex" ||
    (node.kind === "builtin" && ["substr", "vec", "pos"].includes(node.name))
  )
    return scalarOrTemporary(emitter, node);
  const isConstant = node.kind === "call" && node.prototype === "";
  if (isConstant) return emitter.call("readOnlyList", [expression(emitter, node, "list")], "items");
  const code = expression(emitter, node, "alias");
  return isLiteral(node) ? emitter.call("readOnly", [code], "scalar") : code;
}

/** A member of the list of a loop that only reads. Perl makes the array of `@$x` there all the same. */
export function loopValue(emitter: Emitter, node: Expression): Code {
  const isAggregate = node.kind === "dereference" && aggregateSigil(node) !== undefined;
  return isAggregate ? contents(emitter, aggregate(emitter, node), "list") : expression(emitter, node, "list");
}

function callArgument(emitter: Emitter, node: Expression, isAssigned: boolean): Code {
  return argument(emitter, node, node.kind === "builtin" ? isView(node) : isAssigned);
}

function callParts(emitter: Emitter, node: Call): Code[] {
  const writes = node.callee.kind === "subName" && emitter.usage.argumentWriters.has(node.callee.variable);
  const members = membersOf(node.arguments ?? []);
  const emitters = members.map((member) => () => callArgument(emitter, member, writes));
  const [target, ...rest] = emitter.inOrder([() => callee(emitter, node.callee), ...emitters]);
  return [target, ...spliced(rest)];
}

function methodParts(emitter: Emitter, { invocant, method, arguments: list }: MethodCall): Code[] {
  const members = [invocant, ...(typeof method === "string" ? [] : [method]), ...membersOf(list)];
  const [receiver, ...rest] = operands(emitter, members, (node, index) => {
    if (index === 0 && node.kind === "bareword") return string(emitter, node.name);
    // An element as the invocant is read, so that a missing one is not made.
    const isValue = node === method || (index === 0 && (!isSingle(node) || node.kind === "element"));
    return isValue
      ? value(emitter, node)
      : index === 0
        ? expression(emitter, node, "alias")
        : callArgument(emitter, node, false);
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
    case "alias":
      return emitter.call(`${family}List`, parts, "result");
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

export function methodCall(emitter: Emitter, node: MethodCall, context: Context): Code {
  return inContext(emitter, "method", methodParts(emitter, node), context);
}

/** A call of an lvalue sub that is assigned to. */
export function callTarget(emitter: Emitter, node: Call | MethodCall, context: "scalar" | "list"): Code {
  if (node.kind === "methodCall") return emitter.call("methodTarget", methodParts(emitter, node), "scalar");
  return context === "scalar"
    ? emitter.call("callTarget", callParts(emitter, node), "scalar")
    : emitter.call("callTargets", callParts(emitter, node), "other");
}
