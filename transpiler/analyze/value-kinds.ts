/** What is certain about the value of an expression in scalar context. */
import { builtinDeclaration, type BuiltinDeclaration } from "../../runtime/internal.js";
import type { Lexical } from "../parse/environment.js";
import type { Builtin, Expression } from "../parse/syntax.js";
import { isListAssignment } from "../parse/children.js";

/** `defined` and `plain` are no references, and only `plain` can be undefined. `value` is anything. */
export type ValueKind = "defined" | "plain" | "value";

export function widest(...kinds: ValueKind[]): ValueKind {
  return kinds.includes("value") ? "value" : kinds.includes("plain") ? "plain" : "defined";
}

/** An operator gives a number or a string, unless an operand is an object that overloads it. */
function computed(...operands: ValueKind[]): ValueKind {
  return operands.includes("value") ? "value" : "defined";
}

const SPECIAL_BUILTINS: Readonly<Record<string, ValueKind | undefined>> = {
  defined: "defined",
  exists: "defined",
  keys: "defined",
  values: "defined",
  wantarray: "plain",
  undef: "plain",
  __PACKAGE__: "defined",
  __FILE__: "defined",
  __LINE__: "defined",
};

export function kindReturned({ returns }: BuiltinDeclaration): ValueKind {
  return returns === undefined ? "value" : returns === "plain" ? "plain" : "defined";
}

export function kindOf(node: Expression, ofVariable: (variable: Lexical) => ValueKind): ValueKind {
  const kind = (operand: Expression): ValueKind => kindOf(operand, ofVariable);
  switch (node.kind) {
    case "number":
    case "string":
    case "lastIndex":
    case "match":
    case "transliteration":
    case "map":
    case "grep":
      return "defined";
    case "variable": {
      if (node.sigil !== "$") return node.sigil === "@" ? "defined" : "value";
      if (node.variable.kind === "lexical") return ofVariable(node.variable);
      return /^main::[1-9]\d*$/.test(node.variable.name) ? "plain" : "value";
    }
    case "dereference":
      return node.sigil === "@" ? "defined" : "value";
    case "interpolation":
      return node.parts.length === 1 ? "defined" : computed(...node.parts.map(kind));
    case "binary": {
      if (node.operator === "xor" || node.operator === "isa") return "defined";
      const result = computed(kind(node.left), kind(node.right));
      return node.operator === "<=>" ? widest(result, "plain") : result;
    }
    case "unary":
      return computed(kind(node.operand));
    case "increment":
      return node.prefix ? computed(kind(node.target)) : widest(kind(node.target), "plain");
    case "logical":
      return widest(kind(node.left), kind(node.right));
    case "conditional":
      return widest(kind(node.whenTrue), kind(node.whenFalse));
    case "list":
      return node.items.length === 0 ? "plain" : kind(node.items.at(-1)!);
    case "assignment": {
      if (isListAssignment(node)) return "defined";
      const target = node.target.kind === "declaration" ? node.target.variables[0] : node.target;
      return target === undefined ? "value" : kind(target);
    }
    case "builtin":
      return builtinKind(node, kind);
    default:
      return "value";
  }
}

function builtinKind({ name, arguments: operands }: Builtin, kind: (operand: Expression) => ValueKind): ValueKind {
  if (name === "scalar" && operands.length === 1) return kind(operands[0]);
  if (["int", "abs", "sqrt"].includes(name) && operands.length === 1) return computed(kind(operands[0]));
  const declaration = builtinDeclaration(name);
  return declaration === undefined ? (SPECIAL_BUILTINS[name] ?? "value") : kindReturned(declaration);
}

/** Whether a range between these is surely one of numbers. */
export function isNumeric(node: Expression): boolean {
  if (node.kind === "list" && node.items.length === 1) return isNumeric(node.items[0]);
  if (node.kind === "binary") return ["+", "-", "*", "/", "%", "**"].includes(node.operator);
  return node.kind === "number" || node.kind === "lastIndex" || (node.kind === "variable" && node.sigil === "@");
}
