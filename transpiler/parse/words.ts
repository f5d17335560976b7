/** What a word means at the start of a term: a string, a keyword, a call, a method before its object, or a bareword. */
import { checkKeywordCall } from "./warnings/functions.js";
import { checkUnquoted } from "./warnings/spelling.js";
import { parseKeyword } from "./builtins.js";
import { parseItems, parseList, startsTerm } from "./expressions.js";
import { matchAt } from "./fragment.js";
import { isOverridable, keywordOf, QUOTE_OPERATORS } from "./keywords.js";
import { quotedName } from "./nodes.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";
import { meantSub, parseCall } from "./prototypes.js";
import { parseQuoteOperator } from "./quotes.js";
import type { Expression } from "./syntax.js";
import type { Token } from "./tokens.js";
import { parseBlockValue, parsePlainScalar } from "./variables.js";

const VERSION = /v\d[\d_]*(?:(?:\.\d[\d_]*)+|(?!\w|::))/y;

/** A keyword ends before a quote, as in `print'a'`, though `'` joins the parts of other names. So does `q` before `::`. */
export function trimKeyword(parser: Parser, token: Token): Token {
  const quote = token.text.search(/[':]/);
  if (quote < 0) return token;
  const text = token.text.slice(0, quote);
  const isKeyword = token.text[quote] === "'" ? keywordOf(text, parser.environment) : QUOTE_OPERATORS.has(text);
  return isKeyword ? { ...token, text, end: token.index + quote } : token;
}

export function parseWord(parser: Parser, found: Token): Expression {
  const { environment } = parser;
  const token = trimKeyword(parser, found);
  const { start, text, end } = token;
  const name = parser.name(token.index, end);
  // After `q` and its like, `#` is a delimiter: looking for `=>` would take it for a comment.
  const delimited = parser.text[end] === "#" && QUOTE_OPERATORS.has(text.replace("CORE::", ""));
  if (!delimited && !name.includes("::") && parser.quotesWord(end)) {
    parser.take(token);
    return quotedName(start, name);
  }
  const version = text[0] === "v" ? matchAt(VERSION, parser.text, token.index)?.[0] : undefined;
  if (version && (version.includes(".") || !environment.findSub(name))) {
    parser.position = token.index + version.length;
    return { kind: "version", start, text: version };
  }
  const keyword = keywordOf(name, environment);
  if (keyword === undefined && /^CORE::\w+$/.test(name)) parser.refuse(start, problems.notAKeyword(name));
  if (keyword === undefined || (keyword === "x" && name === keyword)) return parseName(parser, token, name);
  if (keyword === name) {
    const override = isOverridable(keyword)
      ? environment.findOverride(keyword)
      : parser.seesScopedSub(name)
        ? name
        : undefined;
    if (override !== undefined) {
      parser.take(token);
      return parseCall(parser, override, environment.findSub(override)?.prototype, start);
    }
    if (isOverridable(keyword)) checkKeywordCall(parser, keyword, start);
  }
  if (QUOTE_OPERATORS.has(keyword)) return parseQuoteOperator(parser, keyword, token);
  return parseKeyword(parser, keyword, token);
}

function parseName(parser: Parser, token: Token, name: string): Expression {
  const { start } = token;
  parser.take(token);
  const dangling = /^(?:'|::\$)/.exec(parser.text.slice(token.end, token.end + 3))?.[0].replace("$", "");
  if (dangling || (name.endsWith("::") && parser.text[token.end] === "$"))
    parser.refuse(start, problems.badNameAfter(name + (dangling ?? "")));
  if (name.endsWith("::") && !parser.sees("(")) {
    if (!parser.mayBePackage(name.slice(0, -2)))
      parser.warn("bareword", `Bareword "${name}" refers to nonexistent package`, start);
    return quotedName(start, name.slice(0, -2));
  }
  if (parser.sees("(")) return parseCall(parser, name, parser.environment.prototypeOf(meantSub(parser, name)), start);
  const sub = parser.environment.findSub(meantSub(parser, name));
  if (parser.quotesWord(token.end))
    return sub ? parseCall(parser, name, sub.prototype, start) : quotedName(start, name);
  if (!sub && parser.environment.mayHaveSub?.(name) && seesArgument(parser))
    return parseCall(parser, name, undefined, start);
  const invocant = parseIndirectObject(parser, name, sub !== undefined, sub?.prototype);
  if (invocant) {
    const values = parser.accept("(") ? parseItems(parser, ")") : parseList(parser);
    const [first, ...rest] = withInvocantFirst([invocant, ...values], start);
    return { kind: "methodCall", start, invocant: first, method: name, arguments: rest };
  }
  if (sub) return parseCall(parser, name, sub.prototype, start);
  checkUnquoted(parser, name, start);
  // A word that starts with `::` keeps that spelling as a string.
  return { kind: "bareword", start, name: token.text.startsWith("::") ? name.slice("main".length) : name };
}

/** Whether what follows a word can be neither an operator nor the class of `new Class`. */
function seesArgument(parser: Parser): boolean {
  const { kind, text, end } = parser.peek("term");
  if (kind === "word") return startsTerm(parser) && (parser.quotesWord(end) || !/^(?:[A-Z]|x\d*$)/.test(text));
  return kind === "number" || /^[$@"'[\\]/.test(text);
}

/** The block of `method {...} LIST` is a list too, and the first of all the members is the invocant. */
function withInvocantFirst([first, ...rest]: readonly Expression[], start: number): Expression[] {
  if (first === undefined) return [quotedName(start, "")];
  if (first.kind === "doBlock" && first.block.statements.length === 0) return withInvocantFirst(rest, start);
  if (first.kind === "list") return withInvocantFirst([...first.items, ...rest], start);
  if (first.kind !== "variable" || first.sigil !== "@") return [first, ...rest];
  const index = (value: number): Expression => ({ kind: "number", start, value, text: String(value) });
  const keys: Expression = {
    kind: "range",
    start,
    operator: "..",
    from: index(1),
    to: { kind: "lastIndex", start, array: first },
  };
  return [
    { kind: "element", start, container: first, key: index(0) },
    { kind: "slice", start, container: first, keys, pairs: false },
    ...rest,
  ];
}

/** The `Class` of `new Class LIST`, or the `$object` or block of `method $object LIST`. */
function parseIndirectObject(
  parser: Parser,
  method: string,
  isSub: boolean,
  prototype: string | undefined,
): Expression | undefined {
  const { environment } = parser;
  const first = parser.text[parser.next];
  if (first === "$" || first === "{") {
    if (isSub || !environment.hasFeature("indirect")) return undefined;
    return first === "$" ? parsePlainScalar(parser, parser.next) : parseBlockValue(parser);
  }
  const token = parser.peek("operator");
  if (token.kind !== "word" || parser.quotesWord(token.end) || !environment.hasFeature("indirect")) return undefined;
  if (/^;*\*/.test(prototype ?? "") || environment.isHandle(method)) return undefined;
  if (keywordOf(trimKeyword(parser, token).text, environment) || /^x\d/.test(token.text)) return undefined;
  const name = parser.name(token.index, token.end);
  if (name.endsWith("::")) {
    parser.take(token);
    return quotedName(token.start, name.slice(0, -2));
  }
  if (environment.findSub(name) || (isSub && !parser.isPackage(name))) return undefined;
  parser.take(token);
  return { kind: "bareword", start: token.start, name };
}
