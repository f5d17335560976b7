/**
 * A constant string remembers that it was used as a number, as a variable does, and so warns only once. One that is no
 * number gets a variable for that, wherever it can be used so.
 */
import { toText } from "../../runtime/index.js";
import { hasFeature, isNoNumber } from "../../runtime/internal.js";
import { constantOf, survivorOf } from "../parse/folding.js";
import type { ComputedList } from "../analyze/numeric-reads.js";
import { isSingle } from "../analyze/single.js";
import { membersOf, operandsOf, unwrapped } from "../parse/children.js";
import type { Variable } from "../parse/environment.js";
import type { Expression } from "../parse/syntax.js";
import { isResolvedIndex } from "../parse/warnings/indexes.js";
import type { Emitter } from "./emitter.js";
import { hiddenScalar } from "./lexicals.js";
import { atom, member, number, send, type Code } from "./tree.js";

/** If the expression is a constant that is no number. */
export function wordOf(node: Expression, hints: number): string | undefined {
  const value = node.kind === "number" ? undefined : constantOf(node, hints)?.value;
  return isNoNumber(value) ? toText(value) : undefined;
}

function constantName(node: Expression): Variable | undefined {
  return node.kind === "call" && node.isConstant === true && node.callee.kind === "subName"
    ? node.callee.variable
    : undefined;
}

function variableFor(emitter: Emitter, node: Expression, code: Code): Code {
  if (node.kind === "string") {
    const name = emitter.identifiers.allocate("word", "", 0);
    emitter.unitDeclarations.push({
      form: "declare",
      keyword: "const",
      name,
      value: emitter.call("readOnly", [code], "scalar"),
    });
    return atom(name, "scalar");
  }
  const name = constantName(node);
  const variable = (name && emitter.constantVariables.get(name)) ?? hiddenScalar(emitter, "word");
  if (name !== undefined) emitter.constantVariables.set(name, variable);
  return emitter.call("constantSubject", [variable, code], "scalar");
}

/** The code of an expression, which goes through a variable if it is such a constant. */
export function remembering(emitter: Emitter, node: Expression, code: Code): Code {
  const { numeric } = emitter.usage;
  const name = constantName(node);
  const isNumeric = numeric.isNumeric(node);
  if (!isNumeric && (name === undefined || !numeric.computesWith(name))) return code;
  const { hints } = emitter.state;
  const word = survivorOf(node, hints) === node ? wordOf(node, hints) : undefined;
  if (word === undefined || !/^(defined|plain|value)$/.test(code.type)) return code;
  if (isResolvedIndex(node)) return number(Math.trunc(parseFloat(word)) || 0);
  const operator = numeric.operatorOf(node);
  // Bit operators leave no mark on a constant, and the others take a word as it is.
  const isSpared =
    (/^[&|^~]$/.test(operator) && !hasFeature(emitter.state, "bitwise")) ||
    (/^(neg|\.\.)$/.test(operator) && /^[A-Za-z_+-]/.test(word));
  if (isSpared && name === undefined) return code;
  return member(variableFor(emitter, node, code), isNumeric && !isSpared ? "numeric" : "value", "defined");
}

/** The members of a list that gives variables, with those that its operators hand on. */
function aliasedMembers(list: readonly Expression[]): Expression[] {
  return membersOf(list).flatMap((node) => {
    if (node.kind === "conditional") return aliasedMembers([node.whenTrue, node.whenFalse]);
    if (node.kind === "logical") return aliasedMembers([node.right]);
    if (node.kind === "listSlice") return aliasedMembers([node.list]);
    if (node.kind === "binary" && !isSingle(node)) return aliasedMembers([node.left]);
    if (node.kind === "sort" || node.kind === "grep") return membersOf(node.list);
    return node.kind === "builtin" && node.name === "reverse" ? aliasedMembers(node.arguments) : node;
  });
}

export function keepConstants(emitter: Emitter, { list, gets }: ComputedList, hints: number): void {
  for (const node of gets === "values" ? membersOf(list) : aliasedMembers(list)) {
    const isLiteral = node.kind === "string" || constantName(node) !== undefined;
    const isWords = (node.kind === "range" ? operandsOf(node) : [node]).every(
      (each) => wordOf(each, hints) !== undefined,
    );
    if (isWords && (isLiteral || gets !== "copies")) emitter.keptConstants.add(node);
  }
}

/** The code of a member of a list, as a variable if `keepConstants` has chosen it. */
export function keptConstant(
  emitter: Emitter,
  written: Expression,
  emit: (node: Expression) => Code,
): Code | undefined {
  const node = unwrapped(written);
  if (!emitter.keptConstants.has(node)) return undefined;
  if (node.kind !== "range") return variableFor(emitter, node, emit(node));
  const array = emitter.call("newArray", [emit(node)], "value");
  return send(send(variableFor(emitter, node, array), "array", [], "array"), "aliases", [], "items");
}
