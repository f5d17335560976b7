/** A sub's parameters, from its signature or from the way that it takes `@_` apart. */
import { isArguments, unwrapped } from "../../analyze/children.js";
import type { Variable } from "../../parse/environment.js";
import type { Expression, Sigil, Statement, Sub } from "../../parse/syntax.js";
import { isInside, isSub, nodesIn, type SyntaxNode, type Visit } from "../syntax-nodes.js";

export interface Parameter {
  /** Without its sigil; empty if it has no name. */
  readonly name: string;
  readonly sigil: Sigil;
  readonly isRequired: boolean;
  /** The sigil that every use dereferences it with, if there is one. */
  readonly referenceTo?: "@" | "%" | "&";
}

export interface Parameters {
  readonly list: readonly Parameter[];
  /** The variable of the first. */
  readonly first: Variable | undefined;
  /** Whether the first is used as an object: as an invocant or a hash. */
  readonly isFirstObject: boolean;
}

interface Taken {
  readonly variable: Variable | undefined;
  readonly sigil: Sigil;
  readonly isRequired?: boolean;
}

export function isShift(node: SyntaxNode): boolean {
  return (
    node.kind === "builtin" && node.name === "shift" && node.arguments.every((each) => isArguments(unwrapped(each)))
  );
}

/** The `n` of `$_[n]`. */
export function argumentIndex(node: SyntaxNode): number | undefined {
  const isConstant = node.kind === "element" && isArguments(node.container) && node.key.kind === "number";
  return isConstant ? Number(node.key.value) : undefined;
}

function declaredBy(statement: Statement): { variables: Taken[]; value: Expression; isList: boolean } | undefined {
  const expression = statement.kind === "expression" ? statement.expression : undefined;
  const node = expression?.kind === "logical" ? expression.left : expression;
  if (node?.kind !== "assignment" || node.target.kind !== "declaration") return undefined;
  const variables = node.target.variables.map((use): Taken => ({ variable: use?.variable, sigil: use?.sigil ?? "$" }));
  return { variables, value: unwrapped(node.value), isList: node.target.parenthesized || variables[0].sigil !== "$" };
}

function usesArguments({ node, parent }: Visit): boolean {
  if (node.kind === "builtin") return (node.name === "shift" || node.name === "pop") && node.arguments.length === 0;
  if (node.kind === "call") return node.arguments === undefined && parent?.node.kind !== "reference";
  return node.kind === "variable" && isArguments(node);
}

/** Whether `@_` ends up among the pairs of a hash. */
function fillsHash(visit: Visit): boolean {
  let outer = visit.parent;
  while (outer?.node.kind === "list") outer = outer.parent;
  if (outer?.node.kind !== "assignment") return outer?.node.kind === "anonymousHash";
  const { target } = outer.node;
  const filled = target.kind === "declaration" ? target.variables[0] : target;
  return (filled?.kind === "variable" || filled?.kind === "dereference") && filled.sigil === "%";
}

function takenFromArguments({ body }: Sub): Taken[] {
  const taken: Taken[] = [];
  let shifted = 0;
  let rest: Sigil | undefined;
  const take = (index: number, parameter: Taken): void => {
    while (taken.length <= index) taken.push({ variable: undefined, sigil: "$" });
    if (taken[index].variable === undefined) taken[index] = parameter;
  };
  for (const statement of body.statements) {
    const uses = nodesIn(statement).filter((visit) => usesArguments(visit) && !isInside(visit, isSub));
    const declared = declaredBy(statement);
    if (declared?.isList && isArguments(declared.value) && rest === undefined) {
      declared.variables.forEach((parameter, index) => take(shifted + index, parameter));
      continue;
    }
    const isStraight = statement.kind === "expression" && rest === undefined;
    let count = 0;
    for (const use of uses) {
      const holder = use.node.kind === "variable" ? use.parent!.node : use.node;
      const index = argumentIndex(holder);
      const source = declared?.value.kind === "logical" ? unwrapped(declared.value.left) : declared?.value;
      const isNamed = source === holder || (source?.kind === "list" && source.items[count] === holder);
      const parameter = (isNamed ? declared?.variables[count++] : undefined) ?? { variable: undefined, sigil: "$" };
      if (index !== undefined && index < 20) take(shifted + index, parameter);
      else if (isShift(holder) && isStraight) take(shifted++, parameter);
      else if (fillsHash(use) && taken.length === shifted) rest = "%";
      else if (!["conditional", "binary", "unary"].includes(holder.kind)) rest ??= "@";
      else if (taken.length === shifted) rest ??= "@";
    }
  }
  const end = taken.findIndex(({ sigil }) => sigil !== "$");
  if (end >= 0) return taken.slice(0, end + 1);
  return rest === undefined ? taken : [...taken, { variable: undefined, sigil: rest }];
}

function dereferenceAt({ node, parent }: Visit): string {
  const outer = parent?.node;
  if (outer?.kind === "dereference") return outer.sigil;
  if (outer?.kind === "methodCall" && outer.invocant === node) return "->";
  return outer?.kind === "call" && outer.callee === node ? "&" : "";
}

export function parametersOf(sub: Sub): Parameters {
  const taken =
    sub.signature?.map(({ variable, sigil, optional }): Taken => ({ variable, sigil, isRequired: !optional })) ??
    takenFromArguments(sub);
  const visits = nodesIn(sub.body);
  const usesOf = (variable: Variable | undefined): string[] =>
    visits
      .filter(
        ({ node, parent }) =>
          node.kind === "variable" && node.variable === variable && parent?.node.kind !== "declaration",
      )
      .map(dereferenceAt);
  const list = taken.map(({ variable, sigil, isRequired = false }): Parameter => {
    const uses = new Set(usesOf(variable));
    const referenceTo = (["@", "%", "&"] as const).find((each) => uses.size === 1 && uses.has(each));
    return { name: variable?.kind === "lexical" ? variable.name : "", sigil, isRequired, referenceTo };
  });
  const first = taken.at(0)?.sigil === "$" ? taken[0].variable : undefined;
  const unnamed = visits.filter(({ node }) => isShift(node) || argumentIndex(node) === 0);
  const uses = first === undefined ? unnamed.map(dereferenceAt) : usesOf(first);
  return { list, first, isFirstObject: uses.includes("%") || uses.includes("->") };
}
