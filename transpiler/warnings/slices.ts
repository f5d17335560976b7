/** Slices that were meant to be elements. */
import { folded, showConstant, UNKNOWN } from "../parse/constants.js";
import { matchAt } from "../parse/fragment.js";
import { sigilOf, writtenName } from "../parse/nodes.js";
import type { Parser } from "../parse/parser.js";
import type { Expression, Slice } from "../parse/syntax.js";

/** A subscript that looks like one value. */
const SIMPLE_SUBSCRIPT = /[[{](?![ \t]*qw\b)[\w \t$#+\-'"\x80-\uffff]*[\]}]/y;
const SCALAR_KINDS = /^(?:number|string|bareword|interpolation|lastIndex|unary|binary|increment)$/;

function isScalar(parser: Parser, key: Expression): boolean {
  return SCALAR_KINDS.test(key.kind) || sigilOf(key) === "$" || typeof folded(parser, key) === "object";
}

/** `name[3]`, for a slice of a named variable. */
function shown(parser: Parser, { container, keys }: Slice): string | undefined {
  if (container.kind !== "variable") return undefined;
  const constant = folded(parser, keys);
  const key = constant === undefined || constant === UNKNOWN ? "..." : showConstant(constant.value);
  return writtenName(container) + (container.sigil === "@" ? `[${key}]` : `{${key}}`);
}

/** `subscript` is the index of its opening bracket. A slice that is assigned to is there to give list context. */
export function checkSlice(parser: Parser, node: Slice, subscript: number): void {
  if (node.pairs || !matchAt(SIMPLE_SUBSCRIPT, parser.text, subscript) || !isScalar(parser, node.keys)) return;
  const element = shown(parser, node);
  if (element === undefined || /^\)?\s*=[^=~]/.test(parser.text.slice(parser.next, parser.next + 20))) return;
  parser.warnAfterSub("syntax", () => `Scalar value @${element} better written as $${element}`);
}

export function warnScalarPairs(parser: Parser, node: Slice): void {
  const element = node.pairs && (node.keys.kind === "list" || isScalar(parser, node.keys)) && shown(parser, node);
  if (element) parser.warn("syntax", `%${element} in scalar context better written as $${element}`);
}
