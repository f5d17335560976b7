/** Calls that are unlikely to do what their author meant. */
import { isArguments, isCompileTime, operandsOf } from "../children.js";
import { builtinDeclaration, parameterLetters } from "../../../runtime/internal.js";
import { withoutParentheses, writtenName } from "../nodes.js";
import { describe } from "../operations.js";
import type { Parser } from "../parser.js";
import type { Block, Builtin, Call, Expression, Sort, Statement } from "../syntax.js";
import { takeOperandsAsScalars } from "./contexts.js";

function checkOperand(parser: Parser, { name, arguments: values }: Builtin, first: Expression): void {
  const sigil = first.kind === "variable" || first.kind === "dereference" ? first.sigil : undefined;
  const variable = first.kind === "variable" ? writtenName(first) : undefined;
  if (name === "length" && (sigil === "@" || sigil === "%")) {
    const shown = sigil + (variable ?? (sigil === "@" ? "array" : "hash"));
    parser.warn(
      "syntax",
      `length() used on ${shown} (did you mean "scalar(${sigil === "%" ? "keys " : ""}${shown})"?)`,
    );
  } else if ((name === "stat" || name === "lstat") && sigil === "@") {
    const hint = variable === undefined ? "" : ` (did you want stat $${variable}[0]?)`;
    parser.warn("syntax", `Array passed to stat will be coerced to a scalar${hint}`);
  } else if ((name === "push" || name === "unshift") && values.length === 1) {
    parser.warn("syntax", `Useless use of ${name} with no values`);
  } else if (name === "each" && first.kind === "dereference" && /^anonymous[AH]/.test(first.reference.kind)) {
    const container = sigil === "@" ? "array" : "hash";
    parser.warn("syntax", `each on anonymous ${container} will always start from the beginning`);
  } else if (first.kind === "match" && first.target === undefined) {
    const { parts, flags } = first.pattern;
    const text = parts.length === 1 && parts[0].kind === "string" ? parts[0].value : "STRING";
    if (name === "join") parser.warn("syntax", `/${text}/ should probably be written as "${text}"`);
    if (name === "split" && flags.includes("g")) parser.warn("regexp", "Use of /g modifier is meaningless in split");
  }
}

function mentionHandles(parser: Parser, { name, indirect, arguments: values }: Builtin): void {
  const declaration = builtinDeclaration(name);
  const letters = declaration === undefined ? [] : parameterLetters(declaration);
  // Perl looks the handle of these up twice.
  if (name === "readline" || name === "truncate" || name === "chdir") return;
  for (const value of [indirect, ...values.filter((_, index) => letters[index] === "*" || name[0] === "-")])
    if (value?.kind === "bareword") parser.environment.mentionHandle(value.name, value.start);
}

/** For a call of one of perl's own functions that has just been read. */
export function checkFunction(parser: Parser, node: Builtin): Builtin {
  const first = node.arguments.at(0);
  const operand = first && withoutParentheses(first);
  if (operand) checkOperand(parser, node, (operand.kind === "declaration" && operand.variables[0]) || operand);
  if (first?.kind === "bareword" || node.indirect?.kind === "bareword") mentionHandles(parser, node);
  takeOperandsAsScalars(parser, node);
  return node;
}

export function checkKeywordCall(parser: Parser, keyword: string, start: number): void {
  const { environment } = parser;
  if (keyword === "lock" || keyword === "glob" || !environment.warns("ambiguous", environment.state)) return;
  const sub = environment.inspectSub({ kind: "global", name: `${environment.state.package}::${keyword}` });
  if (sub !== undefined && !sub.isMethod)
    parser.warn("ambiguous", `Ambiguous call resolved as CORE::${keyword}(), qualify as such or use &`, start);
}

/** For a call by name to which no prototype applied. */
export function checkEarlyCall(parser: Parser, { callee }: Call): void {
  if (callee.kind !== "subName" || callee.variable.kind !== "global") return;
  const { variable } = callee;
  parser.warnAfterSub("prototype", () =>
    parser.environment.inspectSub(variable)?.prototype === undefined
      ? undefined
      : `${variable.name}() called too early to check prototype`,
  );
}

export function checkSort(parser: Parser, { comparator }: Sort): void {
  const last = comparator?.kind === "block" ? comparator.statements.at(-1) : undefined;
  const test = last?.kind === "expression" ? withoutParentheses(last.expression) : undefined;
  if (test?.kind !== "binary" || (test.operator !== "<=>" && test.operator !== "cmp")) return;
  for (const operand of [test.left, test.right]) {
    const variable = operand.kind === "variable" && operand.sigil === "$" ? operand.variable : undefined;
    if (variable?.kind === "lexical" && /^[ab]$/.test(variable.name))
      parser.warn("syntax", `"${variable.declarator} $${variable.name}" used in sort comparison`);
  }
}

function functionOf(statement: Statement | undefined): string | undefined {
  return statement?.kind === "expression" && statement.expression.kind === "builtin"
    ? statement.expression.name
    : undefined;
}

export function checkAfterExec(parser: Parser, { statements }: Block): void {
  for (const [index, statement] of statements.entries()) {
    if (functionOf(statement) !== "exec") continue;
    const next = statements.slice(index + 1).find((each) => !isCompileTime(each));
    if (next === undefined || /^(?:die|warn|exit)$/.test(functionOf(next) ?? "")) continue;
    parser.warnAfterSub("exec", () => "Statement unlikely to be reached", next);
    parser.warnAfterSub("exec", () => "\t(Maybe you meant system() when you said exec()?)\n", next);
  }
}

function usesOfArguments(node: Expression, user: string): string[] {
  if (isArguments(node)) return [`Use of @_ in ${user}`];
  if (node.kind === "builtin" && /^(?:shift|pop)$/.test(node.name) && node.arguments.length === 0)
    return [`Implicit use of @_ in ${node.name}`];
  if (node.kind === "call" && node.arguments === undefined && /^(?:goto|line sequence|return)$/.test(user))
    return [`Implicit use of @_ in ${user === "goto" ? user : describe(node)}`];
  return operandsOf(node).flatMap((operand) => usesOfArguments(operand, node.kind === "list" ? user : describe(node)));
}

/** For each expression that a statement holds, in a sub with a signature. */
export function checkUseOfArguments(parser: Parser, node: Expression): void {
  for (const use of usesOfArguments(node, "line sequence")) {
    const message = `${use} with signatured subroutine is experimental`;
    parser.warnAfterSub("experimental::args_array_with_signatures", () => message);
  }
}
