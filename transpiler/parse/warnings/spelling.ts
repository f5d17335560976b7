/** Warnings about how code is written rather than what it does. Each looks at the text around the parser's place. */
import { lineEnd, matchAt } from "../fragment.js";
import { keywordOf } from "../keywords.js";
import type { Parser } from "../parser.js";

/** What may follow a call whose author knew that the parentheses end it: its end, a modifier, or a test of its result. */
const AFTER_WHOLE_CALL = /^\s*(?:[;)\]}]|&&|\|\||\/\/|[=!]=|(?:and|or|eq|if|unless|while|until|for|foreach|when)\b)/;

/** The text after the group that `text` starts with; none if the group does not end. */
function afterGroup(text: string): string {
  let depth = 0;
  for (const { 0: parenthesis, index } of text.matchAll(/[()]/g))
    if ((depth += parenthesis === "(" ? 1 : -1) === 0) return text.slice(index + 1);
  return "";
}

/** After `print`, `printf`, `say` or `sort`. In a file, a call that does not end on its line is doubted too. */
export function checkSpaceBeforeParentheses(parser: Parser, name: string, start: number): void {
  const { text, position } = parser;
  if (!text.startsWith(" (", position)) return;
  const rest = parser.source.isEval ? `${text.slice(position)};` : text.slice(position, lineEnd(text, position));
  if (!AFTER_WHOLE_CALL.test(afterGroup(rest))) parser.warn("syntax", `${name} (...) interpreted as function`, start);
}

const MORE_VARIABLES = /,[, \t\n]*(?:[$@%]\w+[, \t\n]*)+[;=]/y;
const MORE_VARIABLES_OR_GLOBS = /,[, \t\n]*(?:[$@%*]\w+[, \t\n]*)+[;=]/y;

/** After the lone variable of `my` or its like. */
export function checkListWithoutParentheses(parser: Parser, declarator: string): void {
  const more = matchAt(declarator === "local" ? MORE_VARIABLES_OR_GLOBS : MORE_VARIABLES, parser.text, parser.next);
  if (more && (parser.source.isEval || !more[0].includes("\n")))
    parser.warn("parenthesis", `Parentheses missing around "${declarator}" list`);
}

export function checkWordList(parser: Parser, body: string): void {
  const marks = new Set(body.match(/[,#]/g));
  const offset = parser.fragment.offsetOf(parser.position);
  for (const mark of marks) {
    const attempt = mark === "," ? "separate words with commas" : "put comments in qw() list";
    parser.warn("qw", `Possible attempt to ${attempt}`, offset);
  }
}

const REVERSED = /[-+*%&]\s/y;

/** After the `=` of an assignment. */
export function checkReversedOperator(parser: Parser): void {
  const found = matchAt(REVERSED, parser.text, parser.position);
  if (found) parser.warn("syntax", `Reversed ${found[0][0]}= operator`);
}

const SIGN_BETWEEN_SPACES = /\s+[-+]\s|\+\S/y;

/** After a named operator whose operand may be left out. */
export function checkSignAfterOperator(parser: Parser, name: string, start: number): void {
  if (!matchAt(SIGN_BETWEEN_SPACES, parser.text, parser.position) || parser.sees("++")) return;
  const message = `Warning: Use of "${name}" without parentheses is ambiguous`;
  parser.environment.warn("ambiguous", message, start, { isSevere: true });
}

const HANDLE_BEFORE_OR = /\s*(\w+)\s*\|\|/y;

/** After `open`. */
export function checkOpenPrecedence(parser: Parser, start: number): void {
  const name = matchAt(HANDLE_BEFORE_OR, parser.text, parser.position)?.[1];
  if (name === undefined || keywordOf(name, parser.environment)) return;
  const message = `Precedence problem: open ${name} should be open(${name})`;
  parser.environment.warn("precedence", message, start, { isSevere: true });
}

/** After a bareword. */
export function checkUnquoted(parser: Parser, name: string, start: number): void {
  const isExempt =
    parser.text[parser.position - name.length - 1] === "-" || !/^[a-z]+$/.test(name) || parser.sees("->");
  if (!isExempt && !parser.mayBePackage(name))
    parser.warn("reserved", `Unquoted string "${name}" may clash with future reserved word`, start);
}

/** For `${name}` outside a string. */
export function checkBracedName(parser: Parser, sigil: string, name: string, start: number): void {
  const { environment } = parser;
  if (parser.outer || name.includes("::") || !environment.warns("ambiguous", environment.state)) return;
  const variable = { kind: "global", name: `${environment.state.package}::${name}` } as const;
  if (keywordOf(name, environment) || (sigil !== "&" && sigil !== "*" && environment.inspectSub(variable)))
    parser.warn("ambiguous", `Ambiguous use of ${sigil}{${name}} resolved to ${sigil}${name}`, start);
}

const SEVERAL_INDEXES = /\[\s*(?:\$\w+|\d+)\s*,[^\]\n]*\]/y;

/** Before the subscript of `$name[...]`. */
export function checkSeveralIndexes(parser: Parser, name: string, start: number): void {
  const found = parser.outer ? null : matchAt(SEVERAL_INDEXES, parser.text, parser.next);
  if (found) parser.warn("syntax", `Multidimensional syntax $${name}${found[0]} not supported`, start);
}

/** For a variable in a string, as it is written there. */
export function checkInterpolated(parser: Parser, written: string, start: number): void {
  if (!/^[$@]\w+(?:::\w+)*'\w/.test(written)) return;
  parser.warn("syntax", "Old package separator used in string", start);
  parser.warn("syntax", `\t(Did you mean "${written.replaceAll("'", "\\'")}" instead?)\n`, start);
}
