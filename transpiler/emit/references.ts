/** The `\` operator. */
import { aggregateSigil, isArguments, membersOf } from "../parse/children.js";
import { isSingle } from "../analyze/single.js";
import type { Expression, Reference } from "../parse/syntax.js";
import { codeItself } from "./calls.js";
import { declaredUses } from "./declarations.js";
import type { Context, Emitter } from "./emitter.js";
import { expression } from "./expressions.js";
import { joined, toArray } from "./lists.js";
import { scalarOrTemporary } from "./targets.js";
import { retyped, send, type Code } from "./tree.js";
import { aggregate, globItself, isGlobNode } from "./variables.js";

/** An array, a hash, a sub or a glob is its own reference. */
export function referenceToVariable(emitter: Emitter, node: Expression): Code {
  if (isArguments(node)) return send(emitter.args, "own", [], "value");
  if (aggregateSigil(node) !== undefined) return retyped(aggregate(emitter, node), "value");
  if (node.kind === "call" && node.arguments === undefined) return codeItself(emitter, node);
  if (isGlobNode(node)) return retyped(globItself(emitter, node), "value");
  return otherReference(emitter, node);
}

function otherReference(emitter: Emitter, node: Expression): Code {
  if (node.kind === "local" && isGlobNode(node.target))
    return emitter.call("referenceTo", [expression(emitter, node, "scalar")], "value");
  if (isSingle(node)) return send(scalarOrTemporary(emitter, node), "reference", [], "value");
  return emitter.call("referencesTo", [expression(emitter, node, "alias")], "values");
}

export function reference(emitter: Emitter, { operand }: Reference, context: Context): Code {
  const isList = operand.kind === "list" || (operand.kind === "declaration" && operand.parenthesized);
  const members =
    operand.kind === "declaration" && isList
      ? declaredUses(emitter, operand).filter((use) => use !== undefined)
      : membersOf([operand]);
  // `\(@array)` refers to the elements.
  const spreads = isList && members.length === 1 && aggregateSigil(members[0]) !== undefined;
  const codes = spreads
    ? [
        emitter.call(
          "referencesTo",
          [
            send(
              aggregate(emitter, members[0], false),
              aggregateSigil(members[0]) === "@" ? "aliases" : "aliasedPairs",
              [],
              "items",
            ),
          ],
          "values",
        ),
      ]
    : emitter.inOrder(members.map((member) => () => referenceToVariable(emitter, member)));
  return codes.length === 1 && codes[0].type === "value" ? codes[0] : joined(emitter, toArray(emitter, codes), context);
}
