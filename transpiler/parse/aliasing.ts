/** Aliasing by reference, and references in declarations: moves each `\` and `local` in front of one variable. */
import { isListTarget } from "./children.js";
import { checkModifiable } from "./modifiable.js";
import { list, sigilOf, withoutParentheses } from "./nodes.js";
import { describe } from "./operations.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";
import type { Expression } from "./syntax.js";

function holdsReference(node: Expression): boolean {
  if (node.kind === "conditional") return holdsReference(node.whenTrue) || holdsReference(node.whenFalse);
  return node.kind === "list" ? node.items.some(holdsReference) : node.kind === "reference";
}

/** For each `\` after `my`, `local` and their like. */
export function noteDeclaredReference(parser: Parser, start: number): void {
  if (!parser.environment.hasFeature("declared_refs"))
    parser.refuse(start, problems.featureOff("declared_refs", "declared_refs"));
  parser.warn("experimental::declared_refs", "Declaring references is experimental", start);
}

/** `local \$x` is `\local $x`. */
export function localized(parser: Parser, target: Expression, start: number, isReferred: boolean = false): Expression {
  if (target.kind === "reference") {
    noteDeclaredReference(parser, target.start);
    return { ...target, operand: localized(parser, target.operand, start, true) };
  }
  if (target.kind === "list" && (isReferred || holdsReference(target)))
    return { ...target, items: target.items.map((item) => localized(parser, item, start)) };
  checkModifiable(parser, target, "local");
  const inner = withoutParentheses(target);
  if (inner.kind === "assignment" || (inner.kind === "builtin" && inner.name !== "undef")) {
    parser.warn("syntax", `Useless localization of ${describe(inner)}`);
    return target;
  }
  return { kind: "local", start, target };
}

/** The members of `(...)`, `my (...)` and `local (...)`, each with its own `my` or `local`. */
function membersIn(node: Expression): readonly Expression[] | undefined {
  if (node.kind === "list") return node.items;
  if (node.kind === "local") return membersIn(node.target)?.map((target) => ({ ...node, target }));
  if (node.kind !== "declaration" || !node.parenthesized) return undefined;
  return node.variables.map((use) => ({ ...node, variables: [use], parenthesized: false }));
}

/** What perl calls an operand of `\` that cannot become an alias. */
function obstacle(node: Expression, isAlone: boolean): string | undefined {
  const inner = node.kind === "local" ? node.target : node;
  if (inner.kind === "call" && inner.arguments === undefined)
    return inner.callee.kind === "subName" ? undefined : "&$x";
  if (inner.kind === "element" || (inner.kind === "slice" && !inner.pairs)) return undefined;
  if (inner.kind === "dereference" || !/[$@%]/.test(sigilOf(inner) ?? "")) return describe(inner);
  if (isAlone && sigilOf(inner) === "%") return "parenthesized hash";
  return isAlone && sigilOf(inner) === "@" && inner !== node ? "localized parenthesized array" : undefined;
}

function isListOfReferences(node: Expression): boolean {
  if (node.kind !== "reference") return isListTarget(node);
  const inner = node.operand.kind === "local" ? node.operand.target : node.operand;
  return inner.kind === "slice" || membersIn(inner) !== undefined;
}

/** The target of an assignment, in which each reference has `isAlias`. */
export function withAliases(parser: Parser, target: Expression): Expression {
  if (!holdsReference(target)) return target;
  const operation = `${isListOfReferences(target) ? "list" : "scalar"} assignment`;
  const { errors } = parser.environment;
  const errorCount = errors.length;

  const alias = (node: Expression, isAlone: boolean): Expression => {
    const { start } = node;
    const members = membersIn(node);
    if (members)
      return list(
        start,
        members.map((member) => alias(member, members.length === 1)),
        true,
      );
    if (node.kind === "conditional")
      return { ...node, whenTrue: alias(node.whenTrue, false), whenFalse: alias(node.whenFalse, false) };
    const found = obstacle(node, isAlone);
    if (found !== undefined) parser.report(start, problems.notModifiable(`reference to ${found} in ${operation}`));
    if (isAlone && sigilOf(node) === "@")
      return { kind: "reference", start, operand: list(start, [node], true), isAlias: true };
    const use = node.kind === "declaration" ? node.variables[0] : node;
    if (use?.kind === "variable" && use.variable.kind === "lexical") use.variable.isRebound = true;
    return { kind: "reference", start, operand: node, isAlias: true };
  };
  const visit = (node: Expression): Expression => {
    if (node.kind === "list") return { ...node, items: node.items.map(visit) };
    if (node.kind === "conditional")
      return { ...node, whenTrue: visit(node.whenTrue), whenFalse: visit(node.whenFalse) };
    if (node.kind !== "reference") return node;
    const aliases = alias(node.operand, false);
    if (errors.length > errorCount) return aliases;
    if (!parser.environment.hasFeature("refaliasing")) parser.refuse(node.start, problems.aliasingOff());
    parser.warn("experimental::refaliasing", "Aliasing via reference is experimental");
    return isListOfReferences(node) && aliases.kind !== "list" ? list(node.start, [aliases], true) : aliases;
  };
  return visit(target);
}
