/** What follows a term: subscripts, slices, calls and dereferences through `->`, and `++` and `--`. */
import { checkSlice } from "./warnings/slices.js";
import { checkSeveralIndexes } from "./warnings/spelling.js";
import { parseExpression, parseItems } from "./expressions.js";
import { checkedIncrement } from "./modifiable.js";
import { builtin, dereference, quotedName, variable } from "./nodes.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";
import type { Aggregate, Expression, Sigil } from "./syntax.js";
import { aggregate, parsePlainScalar, type Referent } from "./variables.js";

function parseIndex(parser: Parser): Expression {
  parser.expect("[");
  const index = parseExpression(parser);
  parser.expect("]");
  return index;
}

/** `{...}`, in which a lone word is a string. */
export function parseKey(parser: Parser): Expression {
  parser.expect("{");
  const { text } = parser;
  const index = (parser.lineFrom = parser.next);
  const wordStart = text[index] === "-" ? index + 1 : index;
  const end = text[wordStart] === "'" ? wordStart : parser.nameEnd(wordStart);
  const after = text[end] === "#" ? end : parser.trivia.skip(end);
  if (end > wordStart && text[after] === "}" && !/[:']/.test(text.slice(wordStart, end))) {
    parser.position = parser.lineFrom = after + 1;
    return quotedName(parser.fragment.offsetOf(index), text.slice(index, wordStart) + parser.name(wordStart, end));
  }
  const key = parseExpression(parser);
  parser.accept(";");
  parser.expect("}");
  return key;
}

/** The subscript at the parser's place. `sigil` is the one written, which tells an element from a slice. */
function parseSubscript(
  parser: Parser,
  start: number,
  sigil: Sigil,
  containerOf: (sigil: Sigil) => Aggregate,
): Expression {
  const isHash = parser.sees("{");
  const container = containerOf(isHash ? "%" : "@");
  let key = isHash ? parseKey(parser) : parseIndex(parser);
  if (sigil !== "$") return { kind: "slice", start, container, keys: key, pairs: sigil === "%" };
  if (isHash && key.kind === "list" && key.items.length > 1) {
    if (!parser.environment.hasFeature("multidimensional")) parser.refuse(key.start, problems.multidimensionalKey());
    key = builtin(key.start, "join", [variable(parser, key.start, "$", ";"), ...key.items]);
  }
  return { kind: "element", start, container, key };
}

export function parseFirstSubscript(parser: Parser, start: number, sigil: Sigil, referent: Referent): Expression {
  if (sigil === "$" && referent.kind === "name") checkSeveralIndexes(parser, referent.name, start);
  const node = parseSubscript(parser, start, sigil, (its) => aggregate(parser, start, its, referent));
  if (node.kind === "slice") checkSlice(parser, node);
  return node;
}

export function parseSubscriptThrough(parser: Parser, reference: Expression, sigil: Sigil): Expression {
  const { start } = reference;
  return parseSubscript(parser, start, sigil, (containerSigil) => dereference(start, containerSigil, reference));
}

/** After a subscript, the arrow before another is optional. */
export function parseSubscriptChain(parser: Parser, first: Expression): Expression {
  let term = first;
  for (;;) {
    const following = parser.text[parser.next];
    if (following === "[" || following === "{") term = parseSubscriptThrough(parser, term, "$");
    else if (following !== "(") return term;
    else {
      parser.expect("(");
      term = {
        kind: "call",
        start: term.start,
        callee: term,
        arguments: parseItems(parser, ")"),
        prototype: undefined,
      };
    }
  }
}

export function parseListSlice(parser: Parser, items: Expression): Expression {
  if (!parser.sees("[")) return items;
  const indexes = parseIndex(parser);
  return parseSubscriptChain(parser, { kind: "listSlice", start: items.start, list: items, indexes });
}

export function parsePostfixes(parser: Parser, first: Expression): Expression {
  let term = first;
  for (;;) {
    const token = parser.peek("operator");
    const { text } = token;
    if (text !== "->" && text !== "++" && text !== "--") return term;
    parser.take(token);
    if (text === "->") term = parseAfterArrow(parser, term);
    else term = checkedIncrement(parser, term.start, text, false, term);
  }
}

/** `$*`, `@*`, `$#*`, `@[...]` and their like, after an arrow. */
export function parsePostfixDereference(parser: Parser, term: Expression): Expression | undefined {
  const { start } = term;
  if (parser.accept("$#*")) return { kind: "lastIndex", start, array: dereference(start, "@", term) };
  if (parser.accept("&*")) return { kind: "call", start, callee: term, arguments: undefined, prototype: undefined };
  for (const sigil of ["$", "@", "%", "*"] as const)
    if (parser.accept(`${sigil}*`)) return dereference(start, sigil, term);
  for (const sigil of ["@", "%"] as const) if (parser.accept(sigil)) return parseSubscriptThrough(parser, term, sigil);
  if (!parser.accept("*")) return undefined;
  return parseSubscriptChain(parser, {
    kind: "globSlot",
    start,
    glob: dereference(start, "*", term),
    slot: parseKey(parser),
  });
}

/** A literal name before an arrow is looked up at compile time, so `strict refs` allows it. */
function namedGlob(parser: Parser, term: Expression): Expression {
  if (term.kind !== "string" || !/^[A-Za-z_]\w*(?:::\w+)*$/.test(term.value)) return term;
  const { start } = term;
  return { kind: "glob", start, name: parser.environment.resolve("*", term.value, start).name };
}

function parseAfterArrow(parser: Parser, term: Expression): Expression {
  const index = parser.next;
  const first = parser.text[index];
  const isWhole =
    (term.kind === "variable" || term.kind === "dereference") && term.sigil === (first === "[" ? "@" : "%");
  if (isWhole && (first === "[" || first === "{")) parser.refuse(term.start, problems.notAReference(term.sigil));
  if (first === "[" || first === "{" || first === "(") return parseSubscriptChain(parser, namedGlob(parser, term));
  let method: string | Expression;
  const end = parser.nameEnd(index);
  if (end > index) {
    parser.position = end;
    method = parser.name(index, end);
  } else {
    const isMethod = first === "$" && !/^\$#?\*/.test(parser.text.slice(index, index + 3));
    const dereferenced = isMethod ? undefined : parsePostfixDereference(parser, namedGlob(parser, term));
    if (dereferenced) return dereferenced;
    method = first === "$" ? parsePlainScalar(parser, index) : parser.unexpected();
  }
  const values = parser.accept("(") ? parseItems(parser, ")") : [];
  return { kind: "methodCall", start: term.start, invocant: term, method, arguments: values };
}
