/** What a sub with the `lvalue` attribute returns: variables, whole arrays and hashes among them, in its caller's context. */
import { aggregateSigil, membersOf, unwrapped } from "../parse/children.js";
import { isSingle } from "../analyze/single.js";
import type { Call, Expression, MethodCall } from "../parse/syntax.js";
import { argument } from "./aliases.js";
import type { Destination } from "./blocks.js";
import type { Emitter } from "./emitter.js";
import { expression, value } from "./expressions.js";
import { condition } from "./logic.js";
import { neverEnds, when, type Code, type Line } from "./tree.js";
import { aggregate } from "./variables.js";

/** A call in scalar context, as the variable that it may return. */
export function calledVariable(emitter: Emitter, node: Call | MethodCall): Code {
  return emitter.call("variableFrom", [value(emitter, node)], "scalar");
}

/** Whether the unit has such subs, so that it pays to look for a variable where a call is only dereferenced or tested. */
export function mayReturnVariable(emitter: Emitter, node: Expression): node is Call | MethodCall {
  return emitter.names.hasLvalueSubs && (node.kind === "call" || node.kind === "methodCall");
}

function part(emitter: Emitter, node: Expression): Code {
  if (aggregateSigil(node) !== undefined) return emitter.call("wholeContainer", [aggregate(emitter, node)], "other");
  if (node.kind === "call" || node.kind === "methodCall")
    return emitter.call("variablesFrom", [expression(emitter, node, "dynamic")], "other");
  const givesVariables = isSingle(node) || ["slice", "logical", "doBlock"].includes(node.kind);
  return givesVariables ? argument(emitter, node, true) : expression(emitter, node, "dynamic");
}

function addReturn(emitter: Emitter, parts: readonly Code[]): void {
  if (!neverEnds(emitter.lines))
    emitter.add({ form: "return", value: emitter.call("returnVariables", parts, "values") });
}

function returning(emitter: Emitter, written: Expression): void {
  const node = unwrapped(written);
  if (node.kind !== "conditional")
    return addReturn(emitter, emitter.inOrder(membersOf([node]).map((member) => () => part(emitter, member))));
  const side = (operand: Expression): Line[] => emitter.linesOf(() => returning(emitter, operand));
  emitter.add(when(condition(emitter, node.condition), side(node.whenTrue), side(node.whenFalse)));
}

export function returningVariables(emitter: Emitter): Destination & { deliver(node: Expression): void } {
  return {
    context: "alias",
    returns: true,
    deliver: (node) => returning(emitter, node),
    take: (code) => addReturn(emitter, [code]),
  };
}
