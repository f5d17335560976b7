/** The shape of the syntax tree, for passes that treat most nodes alike. */
import type { Variable } from "./environment.js";
import type {
  Assignment,
  Block,
  Builtin,
  Declaration,
  Expression,
  Pattern,
  Statement,
  SubName,
  SubDeclaration,
  SubDefinition,
  Match,
  Substitution,
  Transliteration,
} from "./syntax.js";

function patternParts(pattern: Pattern): Expression[] {
  return pattern.parts.filter((part) => part.kind !== "patternCode");
}

function present(...nodes: (Expression | Block | SubName | string | undefined)[]): Expression[] {
  return nodes.filter((node) => typeof node === "object" && node.kind !== "block" && node.kind !== "subName");
}

/** The expressions directly in a node, without those in its blocks and subs. */
export function operandsOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case "number":
    case "string":
    case "version":
    case "bareword":
    case "variable":
    case "glob":
    case "anonymousSub":
    case "doBlock":
    case "evalBlock":
      return [];
    case "interpolation":
      return node.parts;
    case "dereference":
      return [node.reference];
    case "globSlot":
      return [node.glob, node.slot];
    case "element":
      return [node.container, node.key];
    case "slice":
      return [node.container, node.keys];
    case "listSlice":
      return [node.list, node.indexes];
    case "lastIndex":
      return [node.array];
    case "declaration":
      return present(...node.variables);
    case "local":
    case "increment":
      return [node.target];
    case "binary":
    case "logical":
      return [node.left, node.right];
    case "comparisonChain":
      return node.operands;
    case "unary":
    case "reference":
      return [node.operand];
    case "assignment":
      return [node.value, node.target];
    case "conditional":
      return [node.condition, node.whenTrue, node.whenFalse];
    case "range":
      return [node.from, node.to];
    case "list":
    case "anonymousArray":
    case "anonymousHash":
      return node.items;
    case "call":
      return present(node.callee).concat(node.arguments ?? []);
    case "methodCall":
      return present(node.invocant, node.method).concat(node.arguments);
    case "builtin":
      return present(node.indirect).concat(node.arguments);
    case "evalString":
      return [node.source];
    case "map":
    case "grep":
      return present(node.body).concat(node.list);
    case "sort":
      return present(node.comparator).concat(node.list);
    case "return":
      return present(node.value);
    case "jump":
      return present(node.target);
    case "match":
    case "transliteration":
      return [...present(node.target), ...(node.kind === "match" ? patternParts(node.pattern) : [])];
    case "quotedPattern":
      return patternParts(node.pattern);
    case "substitution":
      return [...present(node.target), ...patternParts(node.pattern), node.replacement];
  }
}

/** Without the parentheses around one expression. */
export function unwrapped(node: Expression): Expression {
  let inner = node;
  while (inner.kind === "list" && inner.items.length === 1) inner = inner.items[0];
  return inner;
}

/** The members of a list, with those of the lists in it. */
export function membersOf(nodes: readonly Expression[]): Expression[] {
  return nodes.flatMap((node) => (node.kind === "list" ? membersOf(node.items) : node));
}

export function isGlobal(variable: Variable, name: string): boolean {
  return variable.kind === "global" && variable.name === name;
}

export function isArguments(node: Expression): boolean {
  return node.kind === "variable" && node.sigil === "@" && isGlobal(node.variable, "main::_");
}

/** `@` or `%` for an array or a hash, as a variable, a dereference or its own declaration. */
export function aggregateSigil(node: Expression): "@" | "%" | undefined {
  if (node.kind === "local") return aggregateSigil(node.target);
  const inner = node.kind === "declaration" && !node.parenthesized ? node.variables[0] : node;
  if (inner?.kind !== "variable" && inner?.kind !== "dereference") return undefined;
  return inner.sigil === "@" || inner.sigil === "%" ? inner.sigil : undefined;
}

/** Whether assigning to it is a list assignment. */
export function isListTarget(node: Expression): boolean {
  if (node.kind === "local") return isListTarget(node.target);
  if (node.kind === "conditional") return isListTarget(node.whenTrue);
  const inner = unwrapped(node);
  if (inner !== node && inner.kind === "conditional") return isListTarget(inner);
  if (inner.kind === "assignment" && ["&&", "||", "//"].includes(inner.operator ?? "")) return false;
  if (node.kind === "declaration" && node.parenthesized) return true;
  return node.kind === "list" || node.kind === "slice" || aggregateSigil(node) !== undefined;
}

/** Whether the statement has its whole effect at compile time. */
export function isCompileTime(statement: Statement): boolean {
  switch (statement.kind) {
    case "use":
    case "phase":
    case "format":
      return true;
    case "subDeclaration":
    case "subDefinition":
      return statement.variable.kind === "global" || staticLexicalSubs.has(statement);
    case "package":
      return statement.body === undefined;
    default:
      return false;
  }
}

export function isListAssignment({ operator, target }: Assignment): boolean {
  return operator === undefined ? isListTarget(target) : operator === "x" && aggregateSigil(target) === "@";
}

/** A `substr`, `vec` or `pos` of a variable, which a sub that gets it as an argument can assign to. */
export function isView(node: Expression): node is Builtin {
  if (node.kind !== "builtin" || !["substr", "vec", "pos"].includes(node.name) || node.arguments.length > 3)
    return false;
  const subject = node.arguments.at(0);
  if (subject === undefined) return false;
  if (subject.kind === "element") return isArguments(subject.container);
  if (subject.kind === "variable" && /^main::[^A-Za-z_]/.test(subject.variable.name)) return false;
  return (subject.kind === "variable" || subject.kind === "dereference") && subject.sigil === "$";
}

/** `my ... = ...`. */
export function isInitializer(node: Expression): node is Assignment & { readonly target: Declaration } {
  if (node.kind !== "assignment" || node.operator !== undefined || node.target.kind !== "declaration") return false;
  return node.target.declarator === "my" && node.target.attributes.length === 0;
}

/** The definitions and declarations of lexical subs that are compiled once, as named subs are. */
export const staticLexicalSubs = new WeakSet<SubDefinition | SubDeclaration>();

/** What a match, substitution or transliteration does to its target. */
export function targetAccess(node: Match | Substitution | Transliteration): "read" | "write" | "alias" {
  if (node.kind === "substitution") return node.pattern.flags.includes("r") ? "read" : "write";
  if (node.kind === "transliteration") {
    const isSame = node.replacement.value === "" || node.replacement.value === node.search.value;
    return node.flags.includes("r") || (isSame && !/[ds]/.test(node.flags)) ? "read" : "write";
  }
  // `pos` lives in the variable, and an interpolated pattern can bring a `\G`.
  const mayAnchor = node.pattern.parts.some((part) => part.kind !== "string" || part.value.includes("\\G"));
  return node.pattern.flags.includes("g") || mayAnchor ? "alias" : "read";
}

/** Whether it has a `my`, `state` or `our` outside its blocks. */
export function declares(node: Expression): boolean {
  return node.kind === "declaration" || operandsOf(node).some(declares);
}
