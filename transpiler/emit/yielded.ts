/** Expressions as the variables that they give, where nothing may be made for that: an element that is missing stays so. */
import { aggregateSigil, membersOf, unwrapped } from "../parse/children.js";
import { isConstant } from "../analyze/effects.js";
import { isSingle } from "../analyze/single.js";
import { handedOn, changedTarget } from "../analyze/yielded.js";
import type { Expression, Logical } from "../parse/syntax.js";
import { aliasOf } from "./aliases.js";
import type { Emitter } from "./emitter.js";
import { evaluated, operands, shallow } from "./expressions.js";
import { hiddenScalar } from "./lexicals.js";
import { containerAndKeys, spliced, toArray } from "./lists.js";
import { isLiteral } from "./literals.js";
import { branch, choose, eitherSide, truth } from "./logic.js";
import { calledVariable, mayReturnVariable } from "./lvalue-subs.js";
import { withMark } from "./operand-names/marks.js";
import { scalarOrTemporary } from "./targets.js";
import { arrayLiteral, commonType, hasVariables, infix, isList, negation, send, UNDEFINED, type Code } from "./tree.js";
import { aggregate, containerOf, dereferenced, elementCall, storageOf } from "./variables.js";

type Wanted = "scalar" | "list" | "alias";

export function hasCell(emitter: Emitter, node: Expression): boolean {
  return node.kind !== "variable" || storageOf(emitter, node.variable) === "cell";
}

/** `otherwise` is for the parts that are no variables. */
export function yielded(
  emitter: Emitter,
  written: Expression,
  context: Wanted,
  otherwise: (node: Expression, context: Wanted) => Code = (node, wanted) => evaluated(emitter, node, wanted),
): Code {
  const node = handedOn(written);
  const part = (operand: Expression, wanted: Wanted = context): Code =>
    withMark(emitter, operand, () => yielded(emitter, operand, wanted, otherwise));
  if (node.kind === "conditional") return eitherSide(emitter, node, part);
  if (node.kind === "logical")
    return chosen(emitter, node, shallow(emitter, part(node.left, "scalar")), () => part(node.right));
  if (node.kind === "element") return elementCall(emitter, node, "existing", "item");
  if (node.kind === "variable" && node.sigil === "$" && hasCell(emitter, node))
    return containerOf(emitter, node.variable, "$");
  if (node.kind === "dereference" && node.sigil === "$") return dereferenced(emitter, node, false);
  if (context === "scalar" && mayReturnVariable(emitter, node)) return calledVariable(emitter, node);
  const target = changedTarget(node);
  if (target !== undefined && hasCell(emitter, target)) return evaluated(emitter, node, "alias");
  if (context === "list" && aggregateSigil(node) !== undefined && node.kind !== "local") {
    const container = aggregate(emitter, node, false);
    return send(container, container.type === "array" ? "aliases" : "aliasedPairs", [], "items");
  }
  if (context === "list" && node.kind === "slice" && !node.pairs)
    return emitter.call("sliceExisting", containerAndKeys(emitter, node), "items");
  const isValue = node.kind === "variable" && node.sigil === "$";
  return isValue ? evaluated(emitter, node, "scalar") : otherwise(node, context);
}

/** `||`, `&&` or `//`, whose left side may be a variable. */
export function chosen(emitter: Emitter, { operator }: Logical, left: Code, emitRight: () => Code): Code {
  if (!hasVariables(left.type)) return choose(emitter, operator, left, emitRight);
  const [lines, right] = emitter.capture(emitRight);
  if (lines.length === 0 && operator !== "&&") {
    const kept = emitter.call(operator === "||" ? "ifTrue" : "ifDefined", [left], "item");
    return infix(kept, "??", right, commonType("item", right.type));
  }
  const kept = emitter.spill(left, "slot");
  const current = emitter.call("valueOf", [kept], "value");
  const isSet = operator === "//" ? infix(current, "!==", UNDEFINED, "boolean") : truth(emitter, current);
  return branch(
    emitter,
    operator === "&&" ? negation(isSet) : isSet,
    () => kept,
    () => (emitter.addAll(lines), right),
  );
}

/** The list of an operator that hands its members on, as `sort` does. With `computes`, a number need not be a variable. */
export function yieldedList(emitter: Emitter, list: readonly Expression[], computes: boolean = false): Code {
  const item = (node: Expression): Code =>
    computes && aggregateSigil(node) === "@"
      ? send(aggregate(emitter, node, false), "numerics", [], "items")
      : aliasOf(emitter, node, { place: "kept", isAssigned: isLiteral(node), context: "list" });
  return toArray(emitter, spliced(operands(emitter, membersOf(list), item)));
}

/** An operand that is found now, and read when its operator runs. */
export function readLate(emitter: Emitter, node: Expression, context: "scalar" | "list"): Code {
  const inner = handedOn(node);
  if (inner.kind === "variable" && inner.sigil === "$") return { ...evaluated(emitter, inner, "scalar"), isLate: true };
  const found = yielded(emitter, node, context);
  if (!hasVariables(found.type)) return found;
  const kept = emitter.spill(found, "slot");
  if (context === "scalar" || isSingle(node))
    return {
      ...emitter.call(emitter.usage.numeric.isNumeric(node) ? "numericOf" : "valueOf", [kept], "value"),
      isLate: true,
    };
  const items = isList(kept.type) ? kept : emitter.call("flatten", [arrayLiteral([kept], "items")], "items");
  return { ...emitter.call("valuesOf", [items], "values"), isLate: true };
}

/** The subject of a `//g`. A constant too keeps its `pos` from one match to the next. */
export function positionedSubject(emitter: Emitter, node: Expression): Code {
  const code = yielded(emitter, node, "scalar", (part) =>
    isConstant(part)
      ? emitter.call(
          "constantSubject",
          [hiddenScalar(emitter, "subject"), evaluated(emitter, part, "scalar")],
          "scalar",
        )
      : scalarOrTemporary(emitter, unwrapped(part)),
  );
  return code.type === "scalar" ? code : emitter.call("immortal", [code], "scalar");
}
