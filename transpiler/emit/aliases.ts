/** The members of a list that aliases: the arguments of a call, and the list of a loop. */
import { aggregateSigil, membersOf, unwrapped } from "../analyze/children.js";
import { isConstant } from "../analyze/effects.js";
import type { LoopAccess } from "../analyze/usage.js";
import { countedAggregate, givesImmortal, withoutScalar } from "../analyze/yielded.js";
import type { Expression } from "../parse/syntax.js";
import { mapOrGrep } from "./block-operators.js";
import type { Emitter } from "./emitter.js";
import { expression, operands } from "./expressions.js";
import { spliced, toArray } from "./lists.js";
import { isLiteral } from "./literals.js";
import { eitherSide } from "./logic.js";
import { scalarOrTemporary } from "./targets.js";
import { send, type Code } from "./tree.js";
import { aggregate, contents } from "./variables.js";
import { yielded } from "./yielded.js";

/**
 * A member of a list that aliases. Where the code is known to assign to it, constants are read-only variables, and
 * `substr` and its kind are views; elsewhere their values are enough.
 */
export function argument(emitter: Emitter, written: Expression, isAssigned: boolean): Code {
  const node = isAssigned ? withoutScalar(written) : unwrapped(written);
  if (!isAssigned) return expression(emitter, node, "alias");
  if (node.kind === "conditional") return eitherSide(emitter, node, (side) => argument(emitter, side, true));
  if (node.kind === "logical")
    return yielded(emitter, node, "alias", (side, wanted) =>
      wanted === "scalar" ? scalarOrTemporary(emitter, side) : argument(emitter, side, true),
    );
  const isView = node.kind === "lastIndex" || (node.kind === "builtin" && ["substr", "vec", "pos"].includes(node.name));
  if (isView || isLiteral(node) || givesImmortal(node)) return scalarOrTemporary(emitter, node);
  // What a slice of a list lacks is perl's own `undef`.
  if (node.kind === "listSlice")
    return send(expression(emitter, node, "alias"), "map", [emitter.runtime("immortal")], "items");
  if (node.kind === "builtin" && /^__(PACKAGE|FILE|LINE)__$/.test(node.name))
    return emitter.call("readOnly", [expression(emitter, node, "scalar")], "scalar");
  if (node.kind === "call" && node.prototype === "" && (isConstant(node) || !emitter.names.hasLvalueSubs))
    return emitter.call("readOnlyList", [expression(emitter, node, "list")], "items");
  return expression(emitter, node, "alias");
}

/**
 * The list of a `foreach`, or of another operator with a block, with no more variables than its body needs. Whatever
 * it names is made all the same: the array of `@$x`, an element, a slice.
 */
export function loopItems(emitter: Emitter, list: readonly Expression[], access: LoopAccess): Code {
  const item = (written: Expression): Code => {
    const node = unwrapped(written);
    if (node.kind === "conditional") return eitherSide(emitter, node, item);
    if (node.kind === "element") return scalarOrTemporary(emitter, node);
    const isAggregate = (node.kind === "dereference" || node.kind === "variable") && aggregateSigil(node) !== undefined;
    if (access === "compute" && isAggregate && node.sigil === "@")
      return send(aggregate(emitter, node), "numerics", [], "items");
    if (access !== "read" && node.kind === "grep") return mapOrGrep(emitter, node, "alias", access);
    if (access !== "read" || node.kind === "slice" || countedAggregate(node) !== undefined)
      return argument(emitter, node, access === "write");
    return isAggregate && !emitter.usage.lateReads.late.has(written)
      ? contents(emitter, aggregate(emitter, node), "list")
      : expression(emitter, node, "list");
  };
  return toArray(emitter, spliced(operands(emitter, membersOf(list), item)));
}

/** With a temporary variable for each member that is only a value. */
export function asVariables(emitter: Emitter, list: Code): Code {
  return send(list, "map", [emitter.runtime("scalarFor")], "items");
}

/** Only the format can tell which members of an array or a slice it takes for numbers, so it gets the variables. */
export function formatOperand(emitter: Emitter, node: Expression): Code {
  const isMany = aggregateSigil(node) !== undefined || node.kind === "slice" || countedAggregate(node) !== undefined;
  return isMany ? loopItems(emitter, [node], "compute") : expression(emitter, node, "list");
}
