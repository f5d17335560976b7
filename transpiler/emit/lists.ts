/** Lists: comma lists, slices, ranges, and anonymous arrays and hashes. */
import { membersOf } from "../parse/children.js";
import { mayWarn } from "../analyze/assignment-order.js";
import { CHANGES, effectsOf, isConstant } from "../analyze/effects.js";
import { isSingle } from "../analyze/single.js";
import { isScalarVariable } from "../analyze/yielded.js";
import type { Constructor, Expression, ListSlice, Range, Slice } from "../parse/syntax.js";
import { callback } from "./block-operators.js";
import type { Context, Emitter } from "./emitter.js";
import { effect, expression, operands, value, values } from "./expressions.js";
import { isLiteral } from "./literals.js";
import { condition } from "./logic.js";
import { closureScalar } from "./subs.js";
import {
  arrayLiteral,
  boolean,
  choice,
  hasVariables,
  infix,
  isList,
  retyped,
  send,
  number,
  UNDEFINED,
  type Code,
} from "./tree.js";
import { aggregate } from "./variables.js";
import { yieldedList } from "./yielded.js";

/** For the rest parameters of a function that splices arrays in. */
export function listArguments(emitter: Emitter, nodes: readonly Expression[], context: "list" | "alias"): Code[] {
  return spliced(operands(emitter, membersOf(nodes), (node) => expression(emitter, node, context)));
}

const MOST_ARGUMENTS = 1000;

/** With the members of array literals in their place. */
export function spliced(codes: readonly Code[]): Code[] {
  const parts = codes.flatMap((code) => (code.form === "array" ? code.members : [code]));
  const flat = parts.map((part) => {
    const list = part.form === "prefix" && part.operator === "..." ? part.operand : part;
    return list.form === "call" && list.callee.form === "atom" && list.callee.text === "toList"
      ? list.operands[0]
      : list;
  });
  if (flat.length <= MOST_ARGUMENTS) return flat;
  // JavaScript limits the arguments of a call, but not the members of an array.
  const runs: Code[] = [];
  for (const part of flat) {
    const last = runs.at(-1);
    if (isList(part.type) || part.type === "result" || part.type === "mixed") runs.push(part);
    else if (last?.form === "array" && last.members.length < MOST_ARGUMENTS)
      runs[runs.length - 1] = arrayLiteral([...last.members, part], last.type);
    else runs.push(arrayLiteral([part], flat.some((code) => hasVariables(code.type)) ? "items" : "values"));
  }
  return runs;
}

/** The parts of a list as one new array. */
export function toArray(emitter: Emitter, parts: readonly Code[]): Code {
  const lists = parts.map((part): Code => {
    if (part.type === "result") return emitter.call("toList", [part], "values");
    return part.type === "mixed" ? emitter.call("flatten", [arrayLiteral([part])], "items") : part;
  });
  if (lists.length === 1 && isList(lists[0].type)) return lists[0];
  const members = lists.flatMap((part): readonly Code[] => {
    if (part.form === "array") return part.members;
    return [isList(part.type) ? { form: "prefix", operator: "...", operand: part, type: part.type } : part];
  });
  return arrayLiteral(members, parts.some((part) => hasVariables(part.type)) ? "items" : "values");
}

export function listOf(emitter: Emitter, nodes: readonly Expression[], context: "list" | "alias"): Code {
  return toArray(emitter, listArguments(emitter, nodes, context));
}

export function byWant(emitter: Emitter, inList: Code, otherwise: Code): Code {
  return choice(infix(emitter.want, "===", emitter.runtime("LIST"), "boolean"), inList, otherwise);
}

/** A list whose value in scalar context is its last member. */
export function joined(emitter: Emitter, list: Code, context: Context): Code {
  if (context === "void" || context === "alias") return list;
  const plain = hasVariables(list.type) ? emitter.call("valuesOf", [list], "values") : list;
  return context === "scalar" ? send(plain, "at", [number(-1)], "value") : plain;
}

/** A list whose value in scalar context is its length. */
export function counted(emitter: Emitter, list: Code, context: Context): Code {
  if (context === "scalar") return { form: "member", object: list, name: "length", type: "number" };
  return context === "dynamic"
    ? emitter.call("countedIn", [emitter.want, joined(emitter, list, "list")], "result")
    : joined(emitter, list, context);
}

export function listExpression(emitter: Emitter, items: readonly Expression[], context: Context): Code {
  if (items.length === 1) return expression(emitter, items[0], context);
  if (context === "list" || context === "alias") return listOf(emitter, items, context);
  const last = items.at(-1);
  if (context === "dynamic") {
    if (last === undefined || isSingle(last)) return listOf(emitter, items, "list");
    const parts = emitter.inOrder([
      () => listOf(emitter, items.slice(0, -1), "list"),
      () => expression(emitter, last, context),
    ]);
    return emitter.call("listIn", [emitter.want, ...parts], "result");
  }
  for (const item of items.slice(0, -1)) effect(emitter, item);
  return last === undefined ? UNDEFINED : expression(emitter, last, context);
}

export function anonymous(emitter: Emitter, node: Constructor): Code {
  return emitter.call(
    node.kind === "anonymousArray" ? "newArray" : "newHash",
    listArguments(emitter, node.items, "list"),
    "value",
  );
}

/** Perl evaluates the keys of a slice before its container. This tells where that can show. */
function takesKeysFirst(emitter: Emitter, { container, keys }: Slice): boolean {
  if (container.kind !== "dereference" || isConstant(keys)) return false;
  const { usage } = emitter;
  const isHeard = (node: Expression): boolean => mayWarn(node, (variable) => usage.factsOf(variable));
  return usage.lateReads.mayChange(keys, container.reference) || (isHeard(container) && isHeard(keys));
}

export function containerAndKeys(emitter: Emitter, node: Slice): Code[] {
  if (takesKeysFirst(emitter, node)) {
    const early = emitter.spill(listOf(emitter, [node.keys], "list"), "keys");
    return [aggregate(emitter, node.container), early];
  }
  const [container, keys] = emitter.inOrder([
    () => aggregate(emitter, node.container),
    () => expression(emitter, node.keys, "list"),
  ]);
  return [container, ...spliced([keys])];
}

export function slice(emitter: Emitter, node: Slice, context: Context): Code {
  const parts = containerAndKeys(emitter, node);
  if (context === "alias") return emitter.call(node.pairs ? "slicePairVariables" : "sliceElements", parts, "items");
  return joined(emitter, emitter.call(node.pairs ? "slicePairs" : "slice", parts, "values"), context);
}

/** The indexes of a slice of a list, and the list that `members` gives. */
function listAndIndexes(emitter: Emitter, node: ListSlice, members: () => Code): Code[] {
  // Perl evaluates the indexes first.
  const isComputed = membersOf([node.indexes]).some(
    (index) => !isConstant(index) && !isScalarVariable(index) && index.kind !== "range",
  );
  const changes = effectsOf(node.indexes) | (isComputed ? effectsOf(node.list) : 0);
  const early = (changes & CHANGES) !== 0 && emitter.spill(expression(emitter, node.indexes, "list"), "indexes");
  return emitter.inOrder([members, () => early || expression(emitter, node.indexes, "list")]);
}

export function slicing(emitter: Emitter, node: ListSlice, members: () => Code): Code {
  const [list, indexes] = listAndIndexes(emitter, node, members);
  return emitter.call("listSlice", [list, ...spliced([indexes])], list.type);
}

export function listSlice(emitter: Emitter, node: ListSlice, context: Context): Code {
  if (context === "alias") return slicing(emitter, node, () => yieldedList(emitter, [node.list]));
  const [list, indexes] = listAndIndexes(emitter, node, () => listOf(emitter, [node.list], "list"));
  const isOne = context === "scalar" && indexes.type === "number" && indexes.form === "atom" && list.type === "values";
  if (isOne) return send(list, "at", [indexes], "value");
  return joined(emitter, emitter.call("listSlice", [list, ...spliced([indexes])], list.type), context);
}

export function range(emitter: Emitter, node: Range, context: Context): Code {
  const asList = (): Code => emitter.call("range", values(emitter, [node.from, node.to]), "values");
  if (context === "list" || context === "alias") return asList();
  const side = (operand: Expression): Code =>
    callback(emitter, "scalar", () => {
      const test = isLiteral(operand)
        ? emitter.call("isInputLine", [value(emitter, operand)], "boolean")
        : condition(emitter, operand);
      emitter.add({ form: "return", value: test });
    });
  const waits = node.operator === "..." ? [boolean(true)] : [];
  const flipFlop = emitter.call(
    "flipFlop",
    [closureScalar(emitter, "flipFlopSteps"), side(node.from), side(node.to), ...waits],
    "defined",
  );
  return context === "dynamic" ? retyped(byWant(emitter, asList(), flipFlop), "result") : flipFlop;
}
