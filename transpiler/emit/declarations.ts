/** `my`, `state`, `our` and `local`. */
import { aggregateSigil, isArguments, isListTarget, membersOf, unwrapped } from "../parse/children.js";
import { isSingle } from "../analyze/single.js";
import type { Assignment, Declaration, Expression, Local, VariableUse } from "../parse/syntax.js";
import type { Context, Emitter } from "./emitter.js";
import { discardValue, expression, value, values } from "./expressions.js";
import { declareLexical } from "./lexicals.js";
import { joined, listArguments, listExpression, toArray } from "./lists.js";
import { localOfLexical, notAssignable } from "./problems.js";
import { quoted } from "./quoting.js";
import { referenceToVariable } from "./references.js";
import { arrayLiteral, member, number, perform, send, UNDEFINED, type Code } from "./tree.js";
import { aggregate, containerAndKey, contents, globItself, isGlobNode, lexical } from "./variables.js";

/** Declares the variables before the statement, and returns their uses. */
export function declaredUses(emitter: Emitter, node: Declaration): readonly (VariableUse | undefined)[] {
  const { lines, depth } = emitter.declarations;
  for (const use of node.variables) {
    if (use === undefined) continue;
    if (use.variable.kind === "lexical" && node.declarator === "my")
      lines.push(...declareLexical(emitter, use.variable, [], depth));
    if (use.variable.kind === "lexical" && emitter.usage.factsOf(use.variable).isConditional)
      emitter.add(perform(emitter.call("declareConditionalMy", [lexical(emitter, use.variable)], "other")));
    if (node.attributes.length === 0) continue;
    const attributes = arrayLiteral(node.attributes.map((attribute) => quoted(attribute)));
    const home = node.className === undefined ? [] : [quoted(node.className, true)];
    const operands = [referenceToVariable(emitter, use), attributes, ...home];
    lines.push(perform(emitter.call("applyAttributes", operands, "other")));
  }
  return node.variables;
}

/** The members of a list, with the variables of each declaration in its place. */
export function declaredMembers(emitter: Emitter, list: Expression): (Expression | undefined)[] {
  return membersOf([list]).flatMap((node): readonly (Expression | undefined)[] =>
    node.kind === "declaration" ? declaredUses(emitter, node) : [node],
  );
}

export function declaration(emitter: Emitter, node: Declaration, context: Context): Code {
  const uses = declaredUses(emitter, node).map(
    (use): Expression =>
      use ?? { kind: "builtin", name: "undef", indirect: undefined, arguments: [], start: node.start },
  );
  return context === "void" ? UNDEFINED : listExpression(emitter, uses, context);
}

/** `my ... = ...` at the start of a statement, where each variable is made with its value. In void or scalar context. */
export function initialization(
  emitter: Emitter,
  { value: source }: Assignment,
  target: Declaration,
  context: Context,
): Code {
  const declare = (use: VariableUse | undefined, initial: readonly Code[]): void => {
    if (use?.variable.kind === "lexical") emitter.addAll(declareLexical(emitter, use.variable, initial));
    else initial.forEach((code) => discardValue(emitter, code));
  };
  const [first] = target.variables;
  const isVoid = context === "void";
  if (
    !isListTarget(target) ||
    (first !== undefined && first.sigil !== "$" && target.variables.length === 1 && isVoid)
  ) {
    const isScalar = !isListTarget(target);
    declare(first, isScalar ? [value(emitter, source)] : listArguments(emitter, [source], "list"));
    return isVoid ? UNDEFINED : value(emitter, first!);
  }
  const members = membersOf([source]);
  const scalars = target.variables.findIndex((use) => use !== undefined && use.sigil !== "$");
  // A variable that exists since compile time, or since the start of a block with labels, can be among the values already.
  const isNew = target.variables.every(
    (use) =>
      use?.variable.kind !== "lexical" ||
      !(emitter.names.bindingOf(use.variable).isStatic || emitter.usage.factsOf(use.variable).mayBeSkipped),
  );
  if (isNew && members.every(isSingle) && members.length <= target.variables.length) {
    const codes = values(emitter, members);
    const singles = scalars < 0 ? target.variables.length : scalars;
    target.variables.forEach((use, index) => {
      if (index < singles) declare(use, [codes.at(index) ?? UNDEFINED]);
      else declare(use, index === singles ? codes.slice(index) : []);
    });
    return number(codes.length);
  }
  // The elements of an array are read where they are.
  const isArray = isNew && members.length === 1 && aggregateSigil(members[0]) === "@";
  const list = isArray
    ? emitter.spill(aggregate(emitter, members[0], false), "list")
    : emitter.spill(toArray(emitter, listArguments(emitter, [source], "list")), "list", true);
  let isExhausted = false;
  for (const [index, use] of target.variables.entries()) {
    if (use === undefined) continue;
    const item: Code = isArray
      ? send(list, "get", [number(index)], "value")
      : { form: "index", object: list, index, type: "value" };
    const rest = send(list, isArray ? "values" : "slice", [number(index)], "values");
    declare(use, use.sigil === "$" ? [isExhausted ? UNDEFINED : item] : isExhausted ? [] : [rest]);
    isExhausted ||= use.sigil !== "$";
  }
  return isVoid ? UNDEFINED : member(list, "length", "number");
}

/** Localizes one variable, element or glob, and gives it. A scalar or a glob can get its new value at once. */
export function localContainer(emitter: Emitter, written: Expression, assigned: readonly Code[] = []): Code {
  const inner = unwrapped(written);
  const node = inner.kind === "declaration" ? declaredUses(emitter, inner)[0]! : inner;
  emitter.needScope();
  if (node.kind === "element")
    return emitter.call("localElement", [...containerAndKey(emitter, node), ...assigned], "scalar");
  if (isGlobNode(node))
    return emitter.call(
      assigned.length > 0 ? "localGlobAssign" : "localGlob",
      [globItself(emitter, node), ...assigned],
      "glob",
    );
  // Perl accepts this, and never restores it.
  if (node.kind === "lastIndex") {
    const target = emitter.call("lastIndexTarget", [aggregate(emitter, node.array)], "scalar");
    return assigned.length > 0 ? send(target, "set", assigned, "scalar") : target;
  }
  if (isArguments(node)) return emitter.call("localArguments", [emitter.args], "array");
  return localVariable(emitter, node, assigned);
}

function localVariable(emitter: Emitter, node: Expression, assigned: readonly Code[]): Code {
  if (node.kind !== "variable" && node.kind !== "dereference")
    return emitter.refuse(node, notAssignable("this in local"));
  if (node.kind === "variable" && node.variable.kind === "lexical")
    emitter.refuse(node, localOfLexical(node.sigil + node.variable.name));
  const glob =
    node.kind === "variable"
      ? emitter.glob(node.variable.name)
      : emitter.call("localTarget", [value(emitter, node.reference)], "glob");
  if (node.sigil === "$") return emitter.call("local", [glob, ...assigned], "scalar");
  return node.sigil === "@" ? emitter.call("localArray", [glob], "array") : emitter.call("localHash", [glob], "hash");
}

/** Localizes each member of a list. A slice gives a list of variables. */
export function localContainers(emitter: Emitter, target: Expression): Code[] {
  const members = declaredMembers(emitter, target);
  return emitter.inOrder(
    members.map((node) => (): Code => {
      if (node === undefined || (node.kind === "builtin" && node.name === "undef")) return UNDEFINED;
      if (node.kind !== "slice") {
        const container = localContainer(emitter, node);
        return container.type === "glob" ? send(container, "asScalar", [], "scalar") : container;
      }
      emitter.needScope();
      const [container, keys] = emitter.inOrder([
        () => aggregate(emitter, node.container),
        () => expression(emitter, node.keys, "list"),
      ]);
      return emitter.call("localSlice", [container, keys], "items");
    }),
  );
}

export function localized(emitter: Emitter, node: Local, context: Context): Code {
  if (aggregateSigil(node) !== undefined) return contents(emitter, localContainer(emitter, node.target), context);
  if (!isListTarget(node)) {
    const container = localContainer(emitter, node.target);
    if (context === "void") return container;
    if (container.type === "glob") return send(container, "copy", [], "value");
    return context === "alias" ? container : member(container, "value", "value");
  }
  const containers = localContainers(emitter, node.target);
  if (context === "void") return arrayLiteral(containers);
  const items = toArray(
    emitter,
    containers.map((code) => (code.type === "array" || code.type === "hash" ? contents(emitter, code, "alias") : code)),
  );
  return joined(emitter, items, context);
}
