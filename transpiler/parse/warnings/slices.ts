/** Slices that were meant to be elements. */
import { folded, showConstant, UNKNOWN } from "../constants.js";
import { sigilOf, writtenName } from "../nodes.js";
import type { Parser } from "../parser.js";
import type { Expression, Slice } from "../syntax.js";

const SCALAR_KINDS = /^(?:number|string|bareword|interpolation|lastIndex|unary|binary|increment)$/;

function isScalar(parser: Parser, key: Expression): boolean {
  return SCALAR_KINDS.test(key.kind) || sigilOf(key) === "$" || typeof folded(parser, key) === "object";
}

/** A word, a number or a scalar variable, or a sum of them: nothing that could have been meant as a list. */
function isPlainKey(key: Expression): boolean {
  switch (key.kind) {
    case "string":
      return /^[\p{XIDC} -]*$/u.test(key.value);
    case "number":
      return Number.isInteger(key.value);
    case "variable":
      return key.sigil === "$" && /^(?:main::)?\w+$/.test(key.variable.name);
    case "lastIndex":
      return key.array.kind === "variable";
    case "unary":
      return key.operator === "-" && isPlainKey(key.operand);
    case "increment":
      return isPlainKey(key.target);
    case "binary":
      return (key.operator === "+" || key.operator === "-") && isPlainKey(key.left) && isPlainKey(key.right);
    default:
      return false;
  }
}

/** `name[3]`, for a slice of a named variable. */
function shown(parser: Parser, { container, keys }: Slice): string | undefined {
  if (container.kind !== "variable") return undefined;
  const constant = folded(parser, keys);
  const key = constant === undefined || constant === UNKNOWN ? "..." : showConstant(constant.value);
  return writtenName(container) + (container.sigil === "@" ? `[${key}]` : `{${key}}`);
}

/** A slice that is assigned to is there to give list context. */
export function checkSlice(parser: Parser, node: Slice): void {
  if (node.pairs || !isPlainKey(node.keys)) return;
  const element = shown(parser, node);
  if (element === undefined || /^\)?\s*=[^=~]/.test(parser.text.slice(parser.next, parser.next + 20))) return;
  parser.warnAfterSub("syntax", () => `Scalar value @${element} better written as $${element}`);
}

export function warnScalarPairs(parser: Parser, node: Slice): void {
  const element = node.pairs && (node.keys.kind === "list" || isScalar(parser, node.keys)) && shown(parser, node);
  if (element) parser.warn("syntax", `%${element} in scalar context better written as $${element}`);
}
