/** Functions that may have something before their list without a comma: a handle, a program, a block or a sub's name. */
import { endOfMatch } from "../source.js";
import { opensHash, parseOperatorBlock } from "./blocks.js";
import { parseItems, parseList } from "./expressions.js";
import { matchAt } from "./fragment.js";
import { INFIX_WORDS, keywordOf } from "./keywords.js";
import { builtin } from "./nodes.js";
import type { Parser } from "./parser.js";
import type { Expression, Sort } from "./syntax.js";
import type { Token } from "./tokens.js";
import { parseBlockValue, parsePlainScalar } from "./variables.js";
import { checkFunction, checkSort } from "./warnings/functions.js";
import { checkSpaceBeforeParentheses, checkUnquoted } from "./warnings/spelling.js";
import { trimKeyword } from "./words.js";
import * as problems from "./problems.js";

function parseRest(parser: Parser, parenthesized: boolean): readonly Expression[] {
  return parenthesized ? parseItems(parser, ")") : parseList(parser);
}

const DOLLARS = /\$+/y;
const BRACED = /\{(?:[^{}]|\{[^{}]*\})*\}/y;
const ONLY_A_TERM = /[$@"'`\\(\d]|~(?!~)|!(?![=~])/y;
/** Perl takes `$fh -1` for a handle and a number, but `$n - 1` and `$n-1` for differences. */
const TERM_AFTER_SPACE = /[&*<%][A-Za-z_]|\.\d|-[^\s=>-]|\+[^\s=+]|(?:--|\+\+)\$|\/[^\s=/]|<<[^\s=]/y;

/** Whether the next token is a scalar that a term follows, as in `print $fh "text"`. */
function seesIndirectScalar(parser: Parser): boolean {
  const { text } = parser;
  const index = parser.next;
  const afterSigils = endOfMatch(DOLLARS, text, index);
  if (afterSigils === index) return false;
  const end = Math.max(parser.nameEnd(afterSigils), endOfMatch(BRACED, text, afterSigils));
  if (end === afterSigils) return false;
  const next = parser.trivia.skip(end);
  if (matchAt(ONLY_A_TERM, text, next) || (next > end && matchAt(TERM_AFTER_SPACE, text, next))) return true;
  const token = parser.tokenAfter(next, "operator");
  if (token.kind !== "word" || /^x\d*$/.test(token.text)) return false;
  return !INFIX_WORDS.has(keywordOf(trimKeyword(parser, token).text, parser.environment) ?? "");
}

/** The next token, if it is a word that is neither a keyword, nor quoted, nor a class before an arrow. */
function peekPlainWord(parser: Parser): Token | undefined {
  const token = parser.peek("term");
  if (token.kind !== "word" || keywordOf(trimKeyword(parser, token).text, parser.environment)) return undefined;
  if (/^v\d+$/.test(token.text) || token.text.endsWith("::")) return undefined;
  const next = parser.trivia.skip(token.end);
  return /^[-=]>/.test(parser.text.slice(next, next + 2)) ? undefined : token;
}

function parseBarewordHandle(parser: Parser): Expression | undefined {
  const { environment } = parser;
  const token = peekPlainWord(parser);
  if (!token) return undefined;
  const name = parser.name(token.index, token.end);
  if (environment.findSub(name)) return undefined;
  const next = parser.tokenAfter(token.end, "operator");
  if (!environment.isHandle(name)) {
    if (parser.text[token.end] === "(") return undefined;
    const isMethod =
      next.kind === "word" && /[a-z]/.test(name) && parser.isPackage(next.text) && !environment.findSub(next.text);
    if (isMethod && environment.hasFeature("indirect")) return undefined;
  }
  if (/^(?:\|\||&&|\?|[=!]=)$/.test(next.text)) return undefined;
  if (next.text === ",") parser.refuse(token.start, problems.commaAfter("filehandle"));
  parser.take(token);
  checkUnquoted(parser, name, token.start);
  return { kind: "bareword", start: token.start, name };
}

/** `print`, `printf`, `say`, `exec` and `system`. */
export function parseWithIndirect(parser: Parser, name: string, start: number): Expression {
  if (name !== "exec" && name !== "system") checkSpaceBeforeParentheses(parser, name, start);
  const parenthesized = parser.accept("(");
  let indirect: Expression | undefined;
  if (parser.sees("{")) indirect = opensHash(parser) ? undefined : parseBlockValue(parser);
  else if (seesIndirectScalar(parser)) indirect = parsePlainScalar(parser, parser.next);
  else indirect = parseBarewordHandle(parser);
  return checkFunction(parser, builtin(start, name, parseRest(parser, parenthesized), indirect));
}

const SCALAR_BEFORE_LIST = /\$\w+\s+[(@]/y;

export function parseMapOrGrep(parser: Parser, kind: "map" | "grep", start: number): Expression {
  const parenthesized = parser.accept("(");
  if (parser.sees("{") && !opensHash(parser)) {
    const body = parseOperatorBlock(parser);
    if (parser.sees(",")) parser.unexpected();
    return { kind, start, body, list: parseRest(parser, parenthesized) };
  }
  if (matchAt(SCALAR_BEFORE_LIST, parser.text, parser.next))
    parser.refuse(start, problems.missingCommaAfterFirst(kind));
  const [body, ...list] = parseRest(parser, parenthesized);
  return body ? { kind, start, body, list } : parser.refuse(start, problems.notEnoughArguments(kind));
}

function parseComparator(parser: Parser, parenthesized: boolean): Sort["comparator"] {
  if (parser.sees("{")) return parseOperatorBlock(parser);
  if (seesIndirectScalar(parser)) return parsePlainScalar(parser, parser.next);
  const token = peekPlainWord(parser);
  // Only `sort(f(@list))` calls `f` for the list: in `sort f(@list)` it compares.
  if (!token || (parenthesized && parser.text[token.end] === "(")) return undefined;
  const { start } = token;
  parser.take(token);
  if (parser.sees(",")) parser.refuse(start, problems.commaAfter("subroutine name"));
  return {
    kind: "subName",
    start,
    variable: parser.environment.resolve("&", parser.name(token.index, token.end), start),
  };
}

export function parseSort(parser: Parser, start: number): Sort {
  checkSpaceBeforeParentheses(parser, "sort", start);
  const parenthesized = parser.accept("(");
  const comparator = parseComparator(parser, parenthesized);
  const list = parseRest(parser, parenthesized);
  if (!comparator && list.length === 0) parser.refuse(start, problems.notEnoughArguments("sort"));
  const node: Sort = { kind: "sort", start, comparator, list };
  checkSort(parser, node);
  return node;
}
