/** The left side of an aliasing: `\my @x = $list` is `aliasLexical(x).set(list)`, and each use of `@x` is `aliased(x)`. */
import { isArguments, unwrapped } from "../parse/children.js";
import type { Element, Expression, Reference, Slice, VariableUse } from "../parse/syntax.js";
import { declaredUses, localContainer } from "./declarations.js";
import type { Emitter } from "./emitter.js";
import { containerAndKeys } from "./lists.js";
import { quoted } from "./quoting.js";
import { perform, type Code } from "./tree.js";
import { aggregate, containerAndKey, containerOf, declaredLexical } from "./variables.js";

function aliasVariable(emitter: Emitter, node: VariableUse): Code {
  if (isArguments(node))
    return emitter.call("scalarFor", [emitter.unsupported(node, "Aliasing @_ as a whole")], "scalar");
  return node.variable.kind === "lexical"
    ? emitter.call("aliasLexical", [declaredLexical(emitter, node.variable)], "scalar")
    : emitter.call("aliasGlobal", [emitter.glob(node.variable.name), quoted(node.sigil)], "scalar");
}

function aliasMembers(emitter: Emitter, node: Element | Slice, isLocal: boolean): Code {
  const isOne = node.kind === "element";
  let operands = isOne ? containerAndKey(emitter, node) : containerAndKeys(emitter, node);
  if (isLocal) {
    emitter.needScope();
    operands = operands.map((operand) => emitter.spill(operand));
    emitter.add(perform(emitter.call(isOne ? "localElement" : "localSlice", operands, "other")));
  }
  return isOne ? emitter.call("aliasElement", operands, "scalar") : emitter.call("aliasSlice", operands, "items");
}

function aliasOf(emitter: Emitter, node: Expression, isLocal: boolean): Code {
  switch (node.kind) {
    case "local":
      return aliasOf(emitter, unwrapped(node.target), true);
    case "declaration":
      return aliasOf(emitter, declaredUses(emitter, node)[0]!, isLocal);
    case "variable":
      if (isLocal) emitter.add(perform(localContainer(emitter, node)));
      return aliasVariable(emitter, node);
    case "element":
    case "slice":
      return aliasMembers(emitter, node, isLocal);
    case "list":
      return emitter.call("aliasElements", [aggregate(emitter, node)], "array");
    default: {
      if (node.kind !== "call" || node.callee.kind !== "subName") throw new Error(`A ${node.kind} cannot be aliased`);
      const { variable } = node.callee;
      const home = variable.kind === "global" ? emitter.glob(variable.name) : containerOf(emitter, variable, "&");
      return emitter.call("aliasSub", [home], "scalar");
    }
  }
}

/** A `Scalar` to assign the reference to; for a slice a list of them, and for `\(@array)` an array. */
export function aliasTarget(emitter: Emitter, { operand }: Reference): Code {
  return aliasOf(emitter, operand, false);
}
