/** `my`, `state` and `our` in an expression. */
import { checkListWithoutParentheses } from "./warnings/spelling.js";
import { noteDeclaredReference } from "./aliasing.js";
import { applyNow, parseAttributes } from "./attributes.js";
import { foldedTruth } from "./constants.js";
import { list } from "./nodes.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";
import type { Declaration, Expression, VariableUse } from "./syntax.js";
import { parseReferent } from "./variables.js";

export type Declarator = Declaration["declarator"];

export function isDeclarator(keyword: string | undefined): keyword is Declarator {
  return keyword === "my" || keyword === "our" || keyword === "state";
}

/** The class in `my Dog $spot`, which must exist. A constant may name it, which is only checked. */
export function takeClass(parser: Parser): string | undefined {
  const token = parser.peek("term");
  if (token.kind !== "word") return undefined;
  const { environment } = parser;
  const written = parser.name(token.index, token.end).replace(/::$/, "");
  const isSub = environment.findSub(written) !== undefined;
  if (written !== "__PACKAGE__" && !isSub && !parser.mayBePackage(written))
    parser.refuse(token.start, problems.noSuchClass(written));
  const constant = isSub ? environment.inspectSub(environment.resolve("&", written, token.start))?.constant : undefined;
  const name = written === "__PACKAGE__" ? environment.state.package : constant ? String(constant.value) : written;
  if (constant && !parser.mayBePackage(name)) parser.refuse(token.start, problems.noSuchClass(written));
  parser.take(token);
  return isSub && !parser.isPackage(written) ? undefined : name;
}

export function parseDeclaredVariable(parser: Parser, declarator: Declarator): VariableUse {
  const index = parser.next;
  const start = parser.nextOffset;
  const sigil = parser.text[index];
  if (sigil !== "$" && sigil !== "@" && sigil !== "%") return parser.unexpected();
  const referent = parseReferent(parser, index + 1);
  if (referent.kind !== "name" || referent.braces === "open")
    return parser.refuse(start, problems.cannotDeclare("scalar dereference", declarator));
  const { name } = referent;
  if (name.includes("::")) parser.refuse(start, problems.qualifiedDeclared(sigil + name, declarator));
  if (declarator !== "our" && !/^(?:[A-Za-z\x80-\uffff]|_.)/.test(name))
    parser.refuse(start, problems.globalDeclared(sigil + name, declarator));
  return { kind: "variable", start, sigil, variable: parser.environment.declare(declarator, sigil, name, start) };
}

/** What follows `my`: a variable or `undef`, a list, or a reference to either. */
type Declared = VariableUse | undefined | Declared[] | { readonly kind: "reference"; readonly operand: Declared };

function parseDeclared(parser: Parser, declarator: Declarator, inList: boolean): Declared {
  const start = parser.nextOffset;
  let declared: Declared;
  parser.descend();
  if (parser.accept("\\")) {
    noteDeclaredReference(parser, start);
    declared = { kind: "reference", operand: parseDeclared(parser, declarator, false) };
    if (parser.sees("**")) parser.refuse(start, problems.cannotDeclare("exponentiation (**)", declarator));
  } else if (parser.accept("(")) {
    declared = [];
    while (!parser.accept(")")) {
      declared.push(parseDeclared(parser, declarator, true));
      if (!parser.sees(")") && !parser.accept("=>")) parser.expect(",");
      while (parser.accept(","));
    }
  } else if (!inList || !parser.acceptWord("undef")) declared = parseDeclaredVariable(parser, declarator);
  parser.ascend();
  return declared;
}

function flattened(declared: Declared): Exclude<Declared, Declared[]>[] {
  return Array.isArray(declared) ? declared.flatMap(flattened) : [declared];
}

export function parseDeclaration(parser: Parser, declarator: Declarator, start: number): Expression {
  const className = takeClass(parser);
  const whole = parseDeclared(parser, declarator, false);
  const attributes = parseAttributes(parser, "variable");
  if (!Array.isArray(whole)) checkListWithoutParentheses(parser, declarator);
  const build = (declared: Declared): Expression => {
    const parenthesized = Array.isArray(declared);
    if (!parenthesized && declared?.kind === "reference")
      return { kind: "reference", start, operand: build(declared.operand) };
    const members = flattened(declared);
    const variables = members.filter((member): member is VariableUse | undefined => member?.kind !== "reference");
    if (variables.length < members.length) return list(start, members.map(build), true);
    const node: Declaration = {
      kind: "declaration",
      start,
      declarator,
      variables,
      parenthesized,
      attributes,
      className,
    };
    if (declarator !== "our" || attributes.length === 0) return node;
    for (const operand of variables)
      if (operand) applyNow(parser, { kind: "reference", start, operand }, attributes, className);
    return { ...node, attributes: [] };
  };
  return build(whole);
}

/** `my $x if 0` once made a static variable. `node` runs if `test` has this outcome. */
export function checkSkippedDeclaration(parser: Parser, test: Expression, outcome: boolean, node: Expression): void {
  if (node.kind === "declaration" && node.declarator === "my" && foldedTruth(parser, test) === !outcome)
    parser.refuse(node.start, problems.declaredInFalseCondition());
}
