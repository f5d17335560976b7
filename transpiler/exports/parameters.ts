/** A sub's parameters, from its signature or from the way that it takes `@_` apart. */
import { isArguments, unwrapped } from "../parse/children.js";
import type { Variable } from "../parse/environment.js";
import type { Expression, Sigil, Statement, Sub } from "../parse/syntax.js";
import { isInside, isSub, nodesIn, type SyntaxNode, type Visit } from "../parse/syntax-nodes.js";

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
  readonly firstUses: ReadonlySet<Use>;
}

/** A dereference by its sigil, an invocant, the class of a `bless`, a question about its kind, or anything else. */
export type Use = Sigil | "*" | "&" | "->" | "class" | "test" | "other";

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

/** `map { $_ // "" } @_` still names the arguments. */
function sourceOf(value: Expression): Expression {
  const node = unwrapped(value);
  return node.kind === "map" && node.list.length === 1 && isArguments(node.list[0]) ? node.list[0] : node;
}

function declaredBy(statement: Statement): { variables: Taken[]; value: Expression; isList: boolean } | undefined {
  const expression = statement.kind === "expression" ? statement.expression : undefined;
  const node = expression?.kind === "logical" ? expression.left : expression;
  if (node?.kind !== "assignment" || node.target.kind !== "declaration") return undefined;
  const variables = node.target.variables.map((use): Taken => ({ variable: use?.variable, sigil: use?.sigil ?? "$" }));
  return { variables, value: sourceOf(node.value), isList: node.target.parenthesized || variables[0].sigil !== "$" };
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

function useAt({ node, parent }: Visit): Use {
  const outer = parent?.node;
  if (outer?.kind === "dereference") return outer.sigil;
  if (outer?.kind === "methodCall" && outer.invocant === node) return "->";
  if (outer?.kind === "builtin" && outer.name === "bless" && outer.arguments[1] === node) return "class";
  if (outer?.kind === "builtin" && outer.name === "defined") return "test";
  if (outer?.kind !== "call") return "other";
  if (outer.callee.kind === "subName" && outer.callee.variable.name.endsWith("::blessed")) return "test";
  return outer.callee === node ? "&" : "other";
}

/** The uses of a first argument that gets no name: each `$_[0]` up to the first `shift`, and that, unless it is dropped. */
function firstUnnamed(visits: readonly Visit[]): Visit[] {
  const end = visits.findIndex(({ node }) => isShift(node));
  const before = (end < 0 ? visits : visits.slice(0, end)).filter(({ node }) => argumentIndex(node) === 0);
  return end < 0 || visits[end].parent?.node.kind === "expression" ? before : [...before, visits[end]];
}

export function parametersOf(sub: Sub): Parameters {
  const taken =
    sub.signature?.map(({ variable, sigil, optional }): Taken => ({ variable, sigil, isRequired: !optional })) ??
    takenFromArguments(sub);
  const visits = nodesIn(sub.body);
  const usesOf = (variable: Variable | undefined): Use[] =>
    visits
      .filter(
        ({ node, parent }) =>
          node.kind === "variable" && node.variable === variable && parent?.node.kind !== "declaration",
      )
      .map(useAt);
  const list = taken.map(({ variable, sigil, isRequired = false }): Parameter => {
    const uses = new Set(usesOf(variable));
    const referenceTo = (["@", "%", "&"] as const).find((each) => uses.size === 1 && uses.has(each));
    return { name: variable?.kind === "lexical" ? variable.name : "", sigil, isRequired, referenceTo };
  });
  const first = taken.at(0)?.sigil === "$" ? taken[0].variable : undefined;
  const unnamed = firstUnnamed(visits);
  const uses = first === undefined ? unnamed.map(useAt) : usesOf(first);
  return { list, first, firstUses: new Set(uses) };
}
