/** What a sigil starts: a variable, a dereference, a glob or a call with `&`, together with its first subscript. */
import { endOfMatch } from "../source.js";
import { parseBlock } from "./blocks.js";
import { parseExpression, parseItems } from "./expressions.js";
import { matchAt } from "./fragment.js";
import { dereference, variable } from "./nodes.js";
import type { Parser } from "./parser.js";
import { subName } from "./prototypes.js";
import { parseFirstSubscript, parseKey, parsePostfixes, parseSubscriptChain } from "./subscripts.js";
import { nodesIn } from "./syntax-nodes.js";
import type { Aggregate, Expression, Sigil } from "./syntax.js";
import { checkBracedName } from "./warnings/spelling.js";
import * as problems from "./problems.js";

/** What follows a sigil. `${name[0]}` holds its subscript inside the braces, and is `open` until that is read. */
export type Referent =
  | { readonly kind: "name"; readonly name: string; readonly braces: "none" | "closed" | "open" }
  | { readonly kind: "reference"; readonly reference: Expression };

const DIGITS = /\d+/y;
const SPECIAL_NAME = /\^[A-Z[\\\]^_?]|[!-/:-@[-`{-~]/y;
const BRACED_SPECIAL_NAME = /\^\w+|\d+|\^[[\\\]^?]|[!-/:-@[-`|~](?=\s*\})/y;
const DEREFERENCES = /\$(?:[\w${\x80-\uffff]|::)/y;
const LAST_INDEX = /\$#(?:[A-Za-z_{$+\-\x80-\uffff]|::|'\w)/y;

function specialName(parser: Parser, index: number, end: number): string {
  const name = parser.text.slice(index, end);
  if (/^0\d/.test(name)) parser.refuse(parser.fragment.offsetOf(index), problems.leadingZero());
  return name;
}

/** Reads from just after the sigil. */
export function parseReferent(parser: Parser, afterSigil: number): Referent {
  const { text } = parser;
  const index = text.charCodeAt(afterSigil) > 32 ? afterSigil : parser.trivia.skip(afterSigil);
  let end = parser.nameEnd(index);
  if (end > index) {
    if (text.startsWith("::", end)) end += 2;
    parser.position = end;
    return { kind: "name", name: parser.name(index, end), braces: "none" };
  }
  if (text[index] === "{") return parseBraced(parser, index);
  if (matchAt(DEREFERENCES, text, index)) return { kind: "reference", reference: parsePlainScalar(parser, index) };
  end = Math.max(endOfMatch(DIGITS, text, index), endOfMatch(SPECIAL_NAME, text, index));
  parser.position = end;
  if (end === index) parser.unexpected();
  return { kind: "name", name: specialName(parser, index, end), braces: "none" };
}

/** A scalar that takes no subscript: the `$x` of `@$x[0]`, `print $x LIST` and `->$x`. */
export function parsePlainScalar(parser: Parser, index: number): Expression {
  parser.descend();
  const start = parser.fragment.offsetOf(index);
  const referent = parseReferent(parser, index + 1);
  parser.ascend();
  return isOpen(referent) ? parseOpenBraces(parser, start, "$", referent) : aggregate(parser, start, "$", referent);
}

function parseBraced(parser: Parser, brace: number): Referent {
  const { text } = parser;
  const index = text[brace + 1] === "#" && text[brace + 2] === "}" ? brace + 1 : parser.trivia.skip(brace + 1);
  const nameEnd = text[index] === "'" ? index : parser.nameEnd(index);
  const end = nameEnd > index ? nameEnd : endOfMatch(BRACED_SPECIAL_NAME, text, index);
  if (end > index) {
    const after = /^[msqy]|^tr/.test(text.slice(index, end)) && text[end] === "#" ? end : parser.trivia.skip(end);
    const name = nameEnd > index ? parser.name(index, end) : specialName(parser, index, end);
    const subscripted = (text[after] === "[" || text[after] === "{") && name !== "sub" && !/^\d/.test(name);
    if (text[after] === "}" || subscripted) {
      parser.position = subscripted ? after : after + 1;
      return { kind: "name", name, braces: subscripted ? "open" : "closed" };
    }
  }
  parser.position = brace;
  return { kind: "reference", reference: parseBlockValue(parser) };
}

const ONE_SCALAR = /\{\s*\$\w+\s*\}/y;
const INNER_HASH = /\{\s*\{/y;

/** Braces that yield a value: the expression if they hold just that, else a `doBlock`. */
export function parseBlockValue(parser: Parser): Expression {
  const index = parser.next;
  // A lone variable needs no scope, and an inner brace is a hash here, never a block.
  if (matchAt(ONE_SCALAR, parser.text, index) || matchAt(INNER_HASH, parser.text, index)) {
    parser.expect("{");
    parser.lineFrom = parser.position;
    const value = parseExpression(parser);
    parser.accept(";");
    parser.expect("}");
    return value;
  }
  const block = parseBlock(parser);
  parser.lineFrom = index + 1;
  const [only] = block.statements;
  if (block.statements.length === 1 && only.kind === "expression" && only.labels.length === 0) {
    const opensScope =
      /\b(?:my|our|state|local)\b/.test(parser.text.slice(index, parser.position)) &&
      nodesIn(only.expression).some(({ node }) => node.kind === "declaration" || node.kind === "local");
    if (!opensScope) return only.expression;
  }
  return { kind: "doBlock", start: block.start, block };
}

export function aggregate(parser: Parser, start: number, sigil: Sigil, referent: Referent): Aggregate {
  if (sigil === "$" && referent.kind === "name" && (referent.name === "*" || referent.name === "#"))
    parser.refuse(start, problems.removedVariable(referent.name));
  return referent.kind === "name"
    ? variable(parser, start, sigil, referent.name)
    : dereference(start, sigil, referent.reference);
}

export function isOpen(referent: Referent): boolean {
  return referent.kind === "name" && referent.braces === "open";
}

/** The rest of `${name[0]}`. */
export function parseOpenBraces(parser: Parser, start: number, sigil: Sigil, referent: Referent): Expression {
  const first = parseFirstSubscript(parser, start, sigil, referent);
  const value = parsePostfixes(parser, sigil === "$" ? parseSubscriptChain(parser, first) : first);
  parser.expect("}");
  return value;
}

/** `$#array`, `$#{...}` or `$#$x`, if one stands at `index`. */
export function parseLastIndex(parser: Parser, index: number): Expression | undefined {
  if (parser.text[index + 1] !== "#" || !matchAt(LAST_INDEX, parser.text, index)) return undefined;
  const start = parser.fragment.offsetOf(index);
  const referent = parseReferent(parser, index + 2);
  if (isOpen(referent)) parser.unexpected();
  return { kind: "lastIndex", start, array: aggregate(parser, start, "@", referent) };
}

export function parseVariable(parser: Parser, index: number): Expression {
  const lastIndex = parseLastIndex(parser, index);
  if (lastIndex) return lastIndex;
  const sigil = parser.text[index];
  const start = parser.fragment.offsetOf(index);
  const referent = parseReferent(parser, index + 1);
  if (referent.kind === "name" && referent.braces === "closed") checkBracedName(parser, sigil, referent.name, start);
  if (sigil !== "$" && sigil !== "@" && sigil !== "%") {
    if (isOpen(referent)) parser.unexpected();
    return sigil === "&" ? parseAmpersandCall(parser, start, referent) : parseGlob(parser, start, referent);
  }
  if (isOpen(referent)) return parseSubscriptChain(parser, parseOpenBraces(parser, start, sigil, referent));
  const following = parser.text[parser.next];
  if (following !== "[" && following !== "{") return aggregate(parser, start, sigil, referent);
  const first = parseFirstSubscript(parser, start, sigil, referent);
  return sigil === "$" ? parseSubscriptChain(parser, first) : first;
}

function parseAmpersandCall(parser: Parser, start: number, referent: Referent): Expression {
  const callee = referent.kind === "name" ? subName(parser, referent.name, start) : referent.reference;
  const values = parser.accept("(") ? parseItems(parser, ")") : undefined;
  return { kind: "call", start, callee, arguments: values, prototype: undefined };
}

function parseGlob(parser: Parser, start: number, referent: Referent): Expression {
  const glob =
    referent.kind === "name"
      ? ({ kind: "glob", start, name: parser.environment.resolve("*", referent.name, start).name } as const)
      : dereference(start, "*", referent.reference);
  if (!parser.sees("{")) return glob;
  return parseSubscriptChain(parser, { kind: "globSlot", start, glob, slot: parseKey(parser) });
}
