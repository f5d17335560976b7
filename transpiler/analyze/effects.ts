/** What evaluating an expression can do, which decides what may be reordered or left out. */
import type { Builtin, Expression } from "../parse/syntax.js";
import { isArguments, operandsOf } from "../parse/children.js";

/** It can run other Perl code, apart from magic and overloading. */
export const CALLS = 1;
/** It can change a variable or a handle. */
export const CHANGES = 2;
/** It can leave a temporary behind. */
export const ALLOCATES = 4;

const PURE_BUILTINS = new Set(
  `defined exists ref scalar wantarray length keys values lc uc lcfirst ucfirst fc chr ord join sprintf abs int sqrt hex oct
  index rindex quotemeta reverse pack unpack split caller __SUB__ __PACKAGE__ __FILE__ __LINE__`.split(/\s+/),
);

const ON_VARIABLES = new Set(
  "shift pop push unshift delete splice each undef substr vec pos chomp chop bless".split(" "),
);

/** Whether a function may set `$?` or `$!`. */
export function asksSystem({ name }: Builtin): boolean {
  return !PURE_BUILTINS.has(name) && !ON_VARIABLES.has(name);
}

function ownEffects(node: Expression): number {
  switch (node.kind) {
    case "call":
      return isConstant(node) ? 0 : CALLS | CHANGES | ALLOCATES;
    case "methodCall":
    case "evalString":
    case "evalBlock":
    case "doBlock":
    case "map":
    case "grep":
    case "sort":
      return CALLS | CHANGES | ALLOCATES;
    case "assignment":
    case "increment":
    case "local":
    case "match":
    case "substitution":
    case "transliteration":
      return CHANGES;
    case "anonymousArray":
    case "anonymousHash":
    case "anonymousSub":
    case "reference":
      return ALLOCATES;
    case "builtin": {
      if (PURE_BUILTINS.has(node.name) || (node.name === "substr" && node.arguments.length < 4)) return 0;
      if (["require", "do", "tie"].includes(node.name)) return CALLS | CHANGES | ALLOCATES;
      const takesOut = ["shift", "pop", "delete", "splice"].includes(node.name);
      return CHANGES | (takesOut ? ALLOCATES : 0);
    }
    default:
      return 0;
  }
}

const known = new WeakMap<Expression, number>();

export function effectsOf(node: Expression): number {
  let effects = known.get(node);
  if (effects === undefined) {
    effects = ownEffects(node);
    for (const operand of operandsOf(node)) effects |= effectsOf(operand);
    known.set(node, effects);
  }
  return effects;
}

/** Whether perl works out its value at compile time. */
export function isConstant(node: Expression): boolean {
  if (node.kind === "call") return node.isConstant === true;
  if (node.kind === "binary" || node.kind === "unary" || node.kind === "interpolation" || node.kind === "list")
    return operandsOf(node).every(isConstant);
  return node.kind === "number" || node.kind === "string";
}

/** Whether it can neither call, warn nor die, so that a statement of it needs no record. */
export function isInert(node: Expression): boolean {
  switch (node.kind) {
    case "number":
    case "string":
      return true;
    case "variable":
      return node.variable.kind === "lexical" ? node.sigil === "$" : isArguments(node);
    case "declaration":
      return node.attributes.length === 0;
    case "list":
      return node.items.every(isInert);
    case "builtin":
      return (node.name === "shift" || node.name === "undef") && node.arguments.length === 0;
    case "assignment": {
      const { target } = node;
      if (target.kind !== "declaration" || target.declarator !== "my" || !isInert(target)) return false;
      return target.variables.every((variable) => variable?.sigil !== "%") && isInert(node.value);
    }
    default:
      return false;
  }
}
