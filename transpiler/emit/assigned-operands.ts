/** What an operator gives, in a list whose members are assigned to: often one of perl's own read-only values. */
import { builtinDeclaration } from "../../runtime/internal.js";
import { isArguments, unwrapped } from "../parse/children.js";
import { CHANGES, effectsOf } from "../analyze/effects.js";
import { isSingle } from "../analyze/single.js";
import { givesImmortal, isScalarVariable, yieldedBy } from "../analyze/yielded.js";
import type { Builtin, Expression, Substitution } from "../parse/syntax.js";
import { aliasOf, outcomeOf, someOf, type Use } from "./aliases.js";
import { topic } from "./builtins.js";
import { callForVariables } from "./calls.js";
import { Emitter } from "./emitter.js";
import { expression, value } from "./expressions.js";
import { containerAndKeys, toArray } from "./lists.js";
import { isLiteral } from "./literals.js";
import { quoted } from "./quoting.js";
import { scalarOrTemporary, scalarTarget } from "./targets.js";
import { apply, boolean, infix, isList, member, send, type Code } from "./tree.js";
import { aggregate, containerAndKey } from "./variables.js";
import { hasCell } from "./yielded.js";

export function assignedOperand(emitter: Emitter, node: Expression, use: Use): Code {
  const evaluation = (): Code => expression(emitter, node, use.context);
  switch (node.kind) {
    case "number":
    case "string":
      return scalarOrTemporary(emitter, node);
    case "lastIndex":
      return use.place === "kept" ? evaluation() : scalarOrTemporary(emitter, node);
    case "call":
      return node.arguments === undefined ? evaluation() : callForVariables(emitter, node, use.context);
    case "builtin":
      return builtinOperand(emitter, node, use);
    case "evalBlock":
    case "evalString":
      return use.context === "list" ? evaluation() : emitter.call("evalVariable", [evaluation()], "item");
    case "match": {
      // Without groups, it gives true.
      const hasGroups = node.pattern.parts.some((part) => part.kind !== "string" || part.value.includes("("));
      return use.context === "list" && hasGroups ? evaluation() : asImmortal(emitter, evaluation());
    }
    case "substitution":
      return substitutionOperand(emitter, node, use);
    case "binary":
    case "unary":
    case "comparisonChain":
      return givesImmortal(node) || (node.kind === "binary" && node.operator === "<=>")
        ? asImmortal(emitter, evaluation())
        : evaluation();
    default:
      return outcomeOf(emitter, node, use);
  }
}

function asImmortal(emitter: Emitter, code: Code): Code {
  if (code.type === "number" || code.form === "template") return code;
  if (!isList(code.type) && code.type !== "result") return emitter.call("immortal", [code], "scalar");
  return send(toArray(emitter, [code]), "map", [emitter.runtime("orImmortal")], "items");
}

function substitutionOperand(emitter: Emitter, node: Substitution, use: Use): Code {
  const outcome = value(emitter, node);
  if (!node.pattern.flags.includes("r")) return asImmortal(emitter, outcome);
  // Where nothing matches, it gives its subject itself.
  const subject = node.target ?? topic(emitter, node.start);
  if (effectsOf(subject) !== 0 || !(isLiteral(subject) || isScalarVariable(unwrapped(subject)))) return outcome;
  const [text, same] = emitter.inOrder([() => outcome, () => aliasOf(emitter, subject, { ...use, place: "kept" })]);
  return emitter.call("unlessChanged", [text, same], "item");
}

/** `substr`, `vec` or `pos`, whose subject is a member of the list in its place. */
function viewOf(emitter: Emitter, node: Builtin, use: Use): Code {
  const [subject, ...rest] = node.arguments;
  if (node.name === "pos" || subject === undefined || rest.length === 0) return scalarOrTemporary(emitter, node);
  const variable = (): Code => {
    const item = aliasOf(emitter, subject, { ...use, context: "scalar" });
    return item.type === "scalar" ? item : emitter.call("scalarFor", [item], "scalar");
  };
  const parts = emitter.inOrder([variable, ...rest.map((operand) => () => value(emitter, operand))]);
  return apply(emitter.imported(builtinDeclaration(node.name)!.lvalue!), parts, "scalar");
}

function builtinOperand(emitter: Emitter, node: Builtin, use: Use): Code {
  const { name, arguments: operands } = node;
  const first = operands.length > 0 ? unwrapped(operands[0]) : undefined;
  const isPart = builtinDeclaration(name)?.lvalue !== undefined && operands.length < 4;
  if (isPart && use.place !== "kept" && yieldedBy(first ?? node).every((part) => hasCell(emitter, part)))
    return viewOf(emitter, node, use);
  if (/^__(PACKAGE|FILE|LINE)__$/.test(name)) return emitter.call("readOnly", [value(emitter, node)], "scalar");
  if (first?.kind === "element" && name === "delete")
    return emitter.call("deletedVariable", containerAndKey(emitter, first), "item");
  if (first?.kind === "slice" && name === "delete") {
    const parts = [boolean(first.pairs), ...containerAndKeys(emitter, first)];
    return someOf(emitter, emitter.call("deletedVariables", parts, "items"), use, false);
  }
  if (name === "shift" || name === "pop") {
    const implied = (): Code =>
      emitter.sub.hasOwnArguments ? emitter.args : member(emitter.glob("main::ARGV"), "array", "array");
    return emitter.call("takenVariable", [first ? aggregate(emitter, first) : implied(), quoted(name)], "item");
  }
  if (name === "each" && use.context === "list" && first !== undefined)
    return emitter.call("nextVariables", [aggregate(emitter, first)], "items");
  // The runtime gives an empty string for perl's false.
  if (name === "ref") return asImmortal(emitter, infix(value(emitter, node), "||", boolean(false), "defined"));
  const isMany = use.context === "list" && !isSingle(node);
  if (isMany ? name !== "split" : /^(lock|do|require)$/.test(name)) return outcomeOf(emitter, node, use);
  return asImmortal(emitter, expression(emitter, node, use.context));
}

/** Whether a list can have perl's own `undef` among its members. */
function mayLack(written: Expression): boolean {
  const node = unwrapped(written);
  if (node.kind === "list") return node.items.some(mayLack);
  if (node.kind === "builtin") return node.name !== "values" && node.name !== "keys";
  return !["variable", "dereference", "element", "slice", "range", "number", "string", "map"].includes(node.kind);
}

/**
 * A scalar assignment whose two sides could both be perl's own `undef`, which is no attempt to change that. `undefined`
 * for any other. `cell` is the target, if that has been found already.
 */
export function aliasAssignment(
  emitter: Emitter,
  target: Expression,
  source: Expression,
  cell?: Code,
): Code | undefined {
  const listsOf = (node: Expression): readonly Expression[] =>
    node.kind !== "variable" ? [] : (emitter.usage.aliasedLists.get(node) ?? []);
  const isArgument = (node: Expression): boolean => node.kind === "element" && isArguments(node.container);
  const isAlias = (node: Expression): boolean => isArgument(node) || listsOf(node).some(mayLack);
  if (!isAlias(target) || (isArgument(target) && effectsOf(target) !== 0)) return undefined;
  const canBeUndefined = (node: Expression): boolean =>
    isAlias(node) ||
    (node.kind === "element" && !isArgument(target)) ||
    (node.kind === "builtin" && /^(undef|shift|pop|delete|pos|wantarray)$/.test(node.name) && !isArgument(target)) ||
    (node.kind === "builtin" && node.name === "undef");
  if (!yieldedBy(source).some(canBeUndefined)) return undefined;
  const item = aliasOf(emitter, source, { place: "kept", isAssigned: true, context: "scalar" });
  const settled = cell === undefined && (effectsOf(source) & CHANGES) !== 0 ? emitter.spill(item) : item;
  return emitter.call("assignItem", [cell ?? scalarTarget(emitter, target), settled], "scalar");
}
