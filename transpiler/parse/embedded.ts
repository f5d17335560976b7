/** A variable inside a string or a pattern, with the subscripts that belong to it. */
import { checkInterpolated } from "./warnings/spelling.js";
import { matchAt } from "./fragment.js";
import { builtin, variable } from "./nodes.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";
import { isSubscriptInPattern } from "./subscript-guess.js";
import { parseFirstSubscript, parsePostfixDereference, parseSubscriptThrough } from "./subscripts.js";
import type { Expression } from "./syntax.js";
import { aggregate, isOpen, parseLastIndex, parseOpenBraces, parseReferent } from "./variables.js";

const ARRAY_START = /@[\w:'{$\x80-\uffff]/y;
const POSTFIX_DEREFERENCE = /->(?:\$#?\*|@[*[{])/y;
const ONLY_SPACE = /\s*$/y;

/** Whether the `$` or `@` at `index` starts a variable. */
export function startsVariable(parser: Parser, index: number, inPattern: boolean): boolean {
  const { text } = parser;
  const following = text.charAt(index + 1);
  if (text[index] === "$") return !inPattern || !"()| \r\n\t".includes(following);
  if (following > "\x7f") return parser.nameEnd(index + 1) > index + 1;
  return matchAt(ARRAY_START, text, index) !== null || (!inPattern && (following === "+" || following === "-"));
}

function seesSubscript(parser: Parser, inPattern: boolean): boolean {
  const { text, position } = parser;
  if (text[position] !== "[" && text[position] !== "{") return false;
  return (
    !inPattern || isSubscriptInPattern(text, position, (name) => name === "ARGV" || name === "ENV" || name === "INC")
  );
}

/** Reads the variable at the parser's place. An array or a slice comes back joined with `$"`. */
export function parseEmbedded(parser: Parser, inPattern: boolean): Expression {
  const { text, position: index } = parser;
  const start = parser.fragment.offsetOf(index);
  const sigil = text[index] === "$" ? "$" : "@";
  if (matchAt(ONLY_SPACE, text, index + 1)) parser.refuse(start, problems.finalDollar());
  const lastIndex = parseLastIndex(parser, index);
  if (lastIndex) return lastIndex;
  const referent = parseReferent(parser, index + 1);
  if (!inPattern) checkInterpolated(parser, text.slice(index, parser.position), start);
  else if (text.startsWith("$\\", index))
    parser.warn("ambiguous", "Possible unintended interpolation of $\\ in regex", start);
  if (sigil === "@" && referent.kind === "name" && text[parser.position] !== "{") {
    if (!parser.environment.mayBeArray(referent.name))
      parser.warn("ambiguous", `Possible unintended interpolation of @${referent.name} in string`, start);
  }
  let value: Expression;
  if (isOpen(referent)) value = parseOpenBraces(parser, start, sigil, referent);
  else if (referent.kind === "name" && referent.braces === "closed") value = aggregate(parser, start, sigil, referent);
  else {
    value = seesSubscript(parser, inPattern)
      ? parseFirstSubscript(parser, start, sigil, referent)
      : aggregate(parser, start, sigil, referent);
    if (sigil === "$") value = parseFurtherSubscripts(parser, value, inPattern);
  }
  const isList = sigil === "@" || value.kind === "slice" || (value.kind === "dereference" && value.sigil === "@");
  return isList ? builtin(start, "join", [variable(parser, start, "$", '"'), value]) : value;
}

function parseFurtherSubscripts(parser: Parser, first: Expression, inPattern: boolean): Expression {
  const { text } = parser;
  let value = first;
  for (;;) {
    const { position } = parser;
    if (text.startsWith("->[", position) || text.startsWith("->{", position)) parser.position += 2;
    else if (matchAt(POSTFIX_DEREFERENCE, text, position) && parser.environment.hasFeature("postderef_qq")) {
      parser.position += 2;
      return parsePostfixDereference(parser, value) ?? parser.unexpected();
    } else if (!seesSubscript(parser, inPattern && value.kind !== "element")) return value;
    value = parseSubscriptThrough(parser, value, "$");
  }
}
