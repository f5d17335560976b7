/** Builds the nodes that several constructs share, and answers simple questions about nodes. */
import type { Parser } from "./parser.js";
import type { Builtin, Dereference, Expression, List, Sigil, StringLiteral, VariableUse } from "./syntax.js";

export function string(start: number, value: string, wide: boolean = false): StringLiteral {
  return { kind: "string", start, value, wide };
}

/** A name as a string. Names beyond ASCII exist only in decoded source. */
export function quotedName(start: number, name: string): StringLiteral {
  return string(start, name, /[^\0-\x7f]/.test(name));
}

export function builtin(start: number, name: string, values: readonly Expression[], indirect?: Expression): Builtin {
  return { kind: "builtin", start, name, indirect, arguments: values };
}

export function list(start: number, items: readonly Expression[], parenthesized: boolean): List {
  return { kind: "list", start, items, parenthesized };
}

export function variable(parser: Parser, start: number, sigil: Sigil, name: string): VariableUse {
  return { kind: "variable", start, sigil, variable: parser.environment.resolve(sigil, name, start) };
}

export function dereference(start: number, sigil: Sigil | "*", reference: Expression): Dereference {
  return { kind: "dereference", start, sigil, reference };
}

/** The items of a comma list that has no parentheses of its own; anything else is one item. */
export function itemsOf(expression: Expression | undefined): readonly Expression[] {
  if (!expression) return [];
  return expression.kind === "list" && !expression.parenthesized ? expression.items : [expression];
}

export function withoutParentheses(expression: Expression): Expression {
  let inner = expression;
  while (inner.kind === "list" && inner.items.length === 1) inner = inner.items[0];
  return inner;
}

/** The sigil of a whole variable or glob, or `$` for an element. */
export function sigilOf(expression: Expression): Sigil | "*" | undefined {
  switch (expression.kind) {
    case "variable":
    case "dereference":
      return expression.sigil;
    case "element":
      return "$";
    case "glob":
      return "*";
    case "local":
      return sigilOf(withoutParentheses(expression.target));
    case "declaration":
      return expression.variables.length === 1 ? expression.variables[0]?.sigil : undefined;
    default:
      return undefined;
  }
}

/** Without its sigil, and with a package only if that is not `main`. */
export function writtenName({ variable: { name } }: VariableUse): string {
  return name.replace(/^main::/, "");
}
