/** Expressions as things to assign to. */
import { aggregateSigil, isListAssignment, isListTarget, unwrapped } from "../parse/children.js";
import { handedOn, givesImmortal } from "../analyze/yielded.js";
import type { Expression } from "../parse/syntax.js";
import { builtinTarget } from "./builtins.js";
import { callTarget } from "./calls.js";
import { declaredMembers, declaredUses, localContainer, localContainers } from "./declarations.js";
import type { Emitter } from "./emitter.js";
import { effect, expression, value } from "./expressions.js";
import { eitherSide } from "./logic.js";
import { calledVariable } from "./lvalue-subs.js";
import { withMark } from "./operand-names/marks.js";
import { notAssignable } from "./problems.js";
import { aliasTarget } from "./reference-aliasing.js";
import { arrayLiteral, send, UNDEFINED, type Code } from "./tree.js";
import { aggregate, containerOf, dereferenced, elementCall, globItself, isGlobNode } from "./variables.js";
import { yielded } from "./yielded.js";

/** The `Scalar` that an expression stands for, or `undefined` if it is a mere value. */
function findTarget(emitter: Emitter, node: Expression): Code | undefined {
  if (isGlobNode(node)) return send(globItself(emitter, node), "asScalar", [], "scalar");
  return ordinaryTarget(emitter, node);
}

function ordinaryTarget(emitter: Emitter, node: Expression): Code | undefined {
  switch (node.kind) {
    case "variable":
      return node.sigil === "$" ? containerOf(emitter, node.variable, "$") : undefined;
    case "dereference":
      return node.sigil === "$" ? dereferenced(emitter, node, true) : undefined;
    case "element":
      return elementCall(emitter, node, "element", "scalar");
    case "lastIndex":
      return emitter.call("lastIndexTarget", [aggregate(emitter, node.array)], "scalar");
    case "declaration":
      return findTarget(emitter, declaredUses(emitter, node)[0]!);
    case "local": {
      const container = localContainer(emitter, unwrapped(node.target));
      return container.type === "glob" ? send(container, "asScalar", [], "scalar") : container;
    }
    case "assignment":
    case "increment": {
      if (node.kind === "increment" ? !node.prefix : isListAssignment(node)) return undefined;
      return expression(emitter, node, "alias");
    }
    case "conditional": {
      return eitherSide(emitter, node, (operand) => scalarOrTemporary(emitter, operand));
    }
    case "logical":
      return emitter.call("scalarFor", [yielded(emitter, node, "scalar")], "scalar");
    case "doBlock":
      return handedOn(node) === node ? undefined : findTarget(emitter, handedOn(node));
    case "list":
      if (node.items.length === 0) return undefined;
      for (const item of node.items.slice(0, -1)) effect(emitter, item);
      return scalarOrTemporary(emitter, node.items.at(-1)!);
    case "reference":
      return node.isAlias && aliasTarget(emitter, node);
    case "call":
    case "methodCall":
      return calledVariable(emitter, node);
    case "builtin":
      return builtinTarget(emitter, node);
    default:
      return undefined;
  }
}

export function scalarTarget(emitter: Emitter, node: Expression, operation: string = "scalar assignment"): Code {
  return withMark(emitter, node, () => assignable(emitter, node, operation));
}

function assignable(emitter: Emitter, node: Expression, operation: string): Code {
  const inner = unwrapped(node);
  if (inner.kind === "call" || inner.kind === "methodCall") return callTarget(emitter, inner, "scalar");
  if (inner.kind === "builtin" && inner.name === "undef" && inner.arguments.length > 0)
    return emitter.call("readOnly", [value(emitter, inner)], "scalar");
  if (inner.kind === "builtin")
    return findTarget(emitter, inner) ?? emitter.refuse(inner, notAssignable(`${inner.name} in ${operation}`));
  const what =
    inner.kind === "number" || inner.kind === "string" || inner.kind === "bareword"
      ? "constant item"
      : "this expression";
  return findTarget(emitter, inner) ?? emitter.refuse(inner, notAssignable(`${what} in ${operation}`));
}

/** For an operator that works on a variable, but accepts a value too. */
export function scalarOrTemporary(emitter: Emitter, node: Expression): Code {
  const inner = unwrapped(node);
  const isConstant = inner.kind === "number" || inner.kind === "string";
  const maker = isConstant ? "readOnly" : givesImmortal(inner) ? "immortal" : "scalarFor";
  return withMark(
    emitter,
    inner,
    () => findTarget(emitter, inner) ?? emitter.call(maker, [value(emitter, inner)], "scalar"),
  );
}

/** The array of targets of a list assignment. */
export function listTargets(emitter: Emitter, target: Expression): Code {
  const members = declaredMembers(emitter, target);
  const codes = emitter.inOrder(
    members.map((node) => () => (node === undefined ? UNDEFINED : listTarget(emitter, node))),
  );
  return targetArray(codes);
}

function targetArray(codes: readonly Code[]): Code {
  const members = codes.flatMap((code): readonly Code[] => {
    if (code.form === "array") return code.members;
    return [
      code.type === "items" || code.type === "other"
        ? { form: "prefix", operator: "...", operand: code, type: "other" }
        : code,
    ];
  });
  return arrayLiteral(members, "other");
}

function listTarget(emitter: Emitter, node: Expression): Code {
  if (node.kind === "builtin" && node.name === "undef" && node.arguments.length === 0) return UNDEFINED;
  if (node.kind === "local") return targetArray(localContainers(emitter, node.target));
  if (aggregateSigil(node) !== undefined) return aggregate(emitter, node);
  if (node.kind === "assignment" && aggregateSigil(node.target) !== undefined) return expression(emitter, node, "void");
  if (node.kind === "slice" && !node.pairs) return { ...expression(emitter, node, "alias"), type: "other" };
  if (node.kind === "call" || node.kind === "methodCall") return callTarget(emitter, node, "list");
  if (node.kind === "conditional" && (isListTarget(node.whenTrue) || isListTarget(node.whenFalse))) {
    return eitherSide(emitter, node, (operand) => listTargets(emitter, operand));
  }
  if (node.kind === "binary" && node.operator === "x" && node.left.kind === "list") {
    const parts = emitter.inOrder([() => listTargets(emitter, node.left), () => value(emitter, node.right)]);
    return emitter.call("repeatList", parts, "other");
  }
  return scalarTarget(emitter, node, "list assignment");
}
