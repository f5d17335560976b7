/** The members of a list that aliases: the arguments of a call, and the list of a loop. */
import { isConstant } from "../analyze/effects.js";
import { isSingle } from "../analyze/single.js";
import type { LoopAccess } from "../analyze/usage.js";
import { changedTarget, countedAggregate } from "../analyze/yielded.js";
import { aggregateSigil, membersOf, operandsOf, unwrapped } from "../parse/children.js";
import type { Expression, ListSlice, Aggregate } from "../parse/syntax.js";
import { assignedOperand } from "./assigned-operands.js";
import { handingOn, mapOrGrep, sort } from "./block-operators.js";
import type { Emitter } from "./emitter.js";
import { effect, evaluated, expression, operands, shallow, value } from "./expressions.js";
import { containerAndKeys, slicing, spliced, toArray } from "./lists.js";
import { eitherSide } from "./logic.js";
import { withMark } from "./operand-names/marks.js";
import { scalarTarget } from "./targets.js";
import { number, send, UNDEFINED, type Code } from "./tree.js";
import { aggregate, contents, elementCall } from "./variables.js";
import { chosen, hasCell, yielded } from "./yielded.js";

/** What an operator does with a member of its list. */
export interface Use {
  /** A missing element is made at once for a `loop`, for a `call` if that assigns to it, and never if it is `kept`. */
  readonly place: "call" | "loop" | "kept";
  /** Whether some code is known to assign to it. Then constants are read-only variables; else their values are enough. */
  readonly isAssigned: boolean;
  readonly context: "list" | "scalar";
}

/** An argument of a call. */
export function argument(emitter: Emitter, node: Expression, isAssigned: boolean): Code {
  return aliasOf(emitter, node, { place: "call", isAssigned, context: "list" });
}

export function aliasList(emitter: Emitter, list: readonly Expression[], use: Use): Code {
  const inList = { ...use, context: "list" } as const;
  return toArray(emitter, spliced(operands(emitter, membersOf(list), (node) => aliasOf(emitter, node, inList))));
}

/** Goes through the operators that give their operands themselves. */
export function aliasOf(emitter: Emitter, node: Expression, use: Use): Code {
  return withMark(emitter, node, () => handedThrough(emitter, unwrapped(node), use));
}

function handedThrough(emitter: Emitter, node: Expression, use: Use): Code {
  const kept = { ...use, place: "kept" } as const;
  switch (node.kind) {
    case "conditional":
      return eitherSide(emitter, node, (side) => aliasOf(emitter, side, use));
    case "logical": {
      // Perl drops a constant on the left. Else it makes nothing for an operand of `//`, or one that is an element.
      const side = (operand: Expression): Use =>
        node.operator === "//" || isMadeByUse(unwrapped(operand)) ? kept : use;
      const left = shallow(emitter, aliasOf(emitter, node.left, { ...side(node.left), context: "scalar" }));
      return chosen(emitter, node, left, () =>
        aliasOf(emitter, node.right, isConstant(node.left) && node.operator !== "//" ? use : side(node.right)),
      );
    }
    case "list":
      return use.context === "list" ? aliasList(emitter, node.items, use) : lastOf(emitter, node.items, use);
    case "listSlice":
      return someOf(emitter, sliceOfList(emitter, node, kept), use, true);
    case "doBlock":
      return handingOn(emitter, node, kept) ?? expression(emitter, node, use.context);
    case "builtin": {
      if (node.name === "scalar")
        return lastOf(emitter, node.arguments, {
          ...use,
          place: use.place === "kept" ? "kept" : "call",
          context: "scalar",
        });
      if (node.name !== "reverse" || use.context === "scalar") break;
      // A loop goes backwards through such an array itself, and so fills its gaps.
      const only = node.arguments.length === 1 ? unwrapped(node.arguments[0]) : undefined;
      const items =
        use.place === "loop" && only !== undefined && isSharedArray(only)
          ? contents(emitter, aggregate(emitter, only, false), "alias")
          : aliasList(emitter, node.arguments, kept);
      return send(items, "toReversed", [], "items");
    }
    case "binary": {
      if (use.context === "scalar" || isSingle(node)) break;
      const [list, count] = emitter.inOrder([
        () => aliasList(emitter, [node.left], use),
        () => value(emitter, node.right),
      ]);
      return emitter.call("repeatList", [use.isAssigned ? asVariables(emitter, list) : list, count], "items");
    }
    case "grep":
    case "sort": {
      if (use.context === "scalar") break;
      const access = use.isAssigned ? "write" : "alias";
      return node.kind === "sort" ? sort(emitter, node, "alias", access) : mapOrGrep(emitter, node, "alias", access);
    }
  }
  return (
    variableOf(emitter, node, use) ??
    (use.isAssigned ? assignedOperand(emitter, node, use) : outcomeOf(emitter, node, use))
  );
}

/** A package array, or one behind a reference. */
function isSharedArray(node: Expression): node is Aggregate {
  return (
    aggregateSigil(node) === "@" &&
    (node.kind === "dereference" || (node.kind === "variable" && node.variable.kind === "global"))
  );
}

function isMadeByUse({ kind }: Expression): boolean {
  return kind === "element" || kind === "slice" || kind === "dereference";
}

function lastOf(emitter: Emitter, items: readonly Expression[], use: Use): Code {
  for (const item of items.slice(0, -1)) effect(emitter, item);
  const last = items.at(-1);
  if (last !== undefined) return aliasOf(emitter, last, use);
  return use.isAssigned ? emitter.call("immortal", [UNDEFINED], "scalar") : UNDEFINED;
}

/** A list, or its last member. What it lacks is perl's own `undef`. */
export function someOf(emitter: Emitter, list: Code, { context, isAssigned }: Use, mayLack: boolean): Code {
  const fills = isAssigned && mayLack;
  if (context === "list") return fills ? send(list, "map", [emitter.runtime("orImmortal")], "items") : list;
  const last = send(list, "at", [number(-1)], "item");
  return isAssigned ? emitter.call("immortal", [last], "scalar") : last;
}

function sliceOfList(emitter: Emitter, node: ListSlice, use: Use): Code {
  const members = (): Code => aliasList(emitter, [node.list], use);
  return slicing(emitter, node, () => (use.isAssigned ? asVariables(emitter, members()) : members()));
}

/** For what names variables or elements. */
function variableOf(emitter: Emitter, node: Expression, use: Use): Code | undefined {
  const { place, context } = use;
  if (node.kind === "element") {
    if (place !== "kept") return elementCall(emitter, node, place === "loop" ? "element" : "argument", "scalar");
    const found = elementCall(emitter, node, "existing", "item");
    return use.isAssigned ? emitter.call("immortal", [found], "scalar") : found;
  }
  if (node.kind === "slice") {
    if (place !== "kept") return someOf(emitter, expression(emitter, node, "alias"), use, false);
    if (node.pairs) return someOf(emitter, expression(emitter, node, "list"), use, true);
    return someOf(emitter, emitter.call("sliceExisting", containerAndKeys(emitter, node), "items"), use, true);
  }
  if (node.kind !== "variable" && node.kind !== "dereference") return undefined;
  if (node.sigil === "*") return expression(emitter, node, "alias");
  if (node.sigil === "@" && place === "kept" && context === "list" && use.isAssigned)
    return emitter.call("existingVariables", [aggregate(emitter, node, false)], "items");
  if (node.sigil !== "$")
    return contents(emitter, aggregate(emitter, node, place !== "kept"), context === "list" ? "alias" : context);
  return place === "kept" || !hasCell(emitter, node) ? yielded(emitter, node, "scalar") : scalarTarget(emitter, node);
}

/** What any other expression gives. Some give a variable: an assignment, `shift`, an lvalue sub. */
export function outcomeOf(emitter: Emitter, node: Expression, { place, context }: Use): Code {
  if (place === "kept" || (context === "scalar" && !isSingle(node))) {
    const isHandedOn = context === "list" || isSingle(node);
    return yielded(emitter, node, context, (part) =>
      evaluated(emitter, part, isHandedOn && hasCells(emitter, part) ? "alias" : context),
    );
  }
  return expression(emitter, node, "alias");
}

/** Whether it can give the variable that it changes. */
function hasCells(emitter: Emitter, node: Expression): boolean {
  const target = changedTarget(node);
  return target === undefined || hasCell(emitter, target);
}

/**
 * The list of a `foreach`, or of another operator with a block, with no more variables than its body needs. Whatever
 * it names is made all the same: the array of `@$x`, an element, a slice.
 */
export function loopItems(emitter: Emitter, list: readonly Expression[], access: LoopAccess): Code {
  const use = { place: "loop", isAssigned: access === "write", context: "list" } as const;
  const item = (written: Expression): Code => {
    const node = unwrapped(written);
    if (node.kind === "conditional") return eitherSide(emitter, node, item);
    const isAggregate = (node.kind === "dereference" || node.kind === "variable") && aggregateSigil(node) !== undefined;
    if (access === "compute" && isAggregate && node.sigil === "@")
      return send(aggregate(emitter, node), "numerics", [], "items");
    if (access === "compute" && node.kind === "grep") return mapOrGrep(emitter, node, "alias", access);
    const needsVariables = isAggregate ? emitter.usage.lateReads.late.has(written) : makesSomething(node);
    if (access !== "read" || needsVariables) return aliasOf(emitter, node, use);
    return isAggregate ? contents(emitter, aggregate(emitter, node), "list") : expression(emitter, node, "list");
  };
  return toArray(emitter, spliced(operands(emitter, membersOf(list), item)));
}

/** Whether it could make an element, or what a reference leads to, by standing in the list of a loop. */
function makesSomething(written: Expression): boolean {
  const node = unwrapped(written);
  if (node.kind === "conditional") return makesSomething(node.whenTrue) || makesSomething(node.whenFalse);
  if (node.kind === "logical")
    return [node.left, node.right].some(
      (side) => (isConstant(node.left) || !isMadeByUse(unwrapped(side))) && makesSomething(side),
    );
  if (node.kind === "binary") return !isSingle(node) && makesSomething(node.left);
  const handsOn = node.kind === "list" || (node.kind === "builtin" && node.name === "scalar");
  return handsOn ? operandsOf(node).some(makesSomething) : isMadeByUse(node);
}

/** With a temporary variable for each member that is only a value. */
export function asVariables(emitter: Emitter, list: Code): Code {
  return send(list, "map", [emitter.runtime("scalarFor")], "items");
}

/** Only the format can tell which members of an array or a slice it takes for numbers, so it gets the variables. */
export function formatOperand(emitter: Emitter, node: Expression): Code {
  if (node.kind === "binary" && !isSingle(node)) return argument(emitter, node, false);
  const isMany = aggregateSigil(node) !== undefined || node.kind === "slice" || countedAggregate(node) !== undefined;
  return isMany ? loopItems(emitter, [node], "compute") : expression(emitter, node, "list");
}
