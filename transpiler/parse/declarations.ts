/** `my`, `state` and `our` in an expression. */
import { checkListWithoutParentheses } from "../warnings/spelling.js";
import { foldedTruth } from "./constants.js";
import { list } from "./nodes.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";
import { parseAttributes } from "./subs.js";
import type { Declaration, Expression, VariableUse } from "./syntax.js";
import { parseReferent } from "./variables.js";

export type Declarator = Declaration["declarator"];

export function isDeclarator(keyword: string | undefined): keyword is Declarator {
  return keyword === "my" || keyword === "our" || keyword === "state";
}

/** The class in `my Dog $spot`, which means nothing but must exist. */
export function skipClass(parser: Parser): void {
  const token = parser.peek("term");
  if (token.kind !== "word") return;
  const name = parser.name(token.index, token.end).replace(/::$/, "");
  const { environment } = parser;
  if (name !== "__PACKAGE__" && !environment.isPackage(name) && !environment.findSub(name))
    parser.refuse(token.start, problems.noSuchClass(name));
  parser.take(token);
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

interface Declared {
  readonly variable: VariableUse | undefined;
  /** `my (\$x)`. */
  readonly referenced: boolean;
}

function acceptBackslash(parser: Parser): boolean {
  if (!parser.sees("\\")) return false;
  if (!parser.environment.hasFeature("declared_refs"))
    parser.refuse(parser.nextOffset, problems.featureOff("declared_refs", "declared_refs"));
  return parser.accept("\\");
}

function parseDeclaredList(parser: Parser, declarator: Declarator): Declared[] {
  const declared: Declared[] = [];
  parser.descend();
  while (!parser.accept(")")) {
    const referenced = acceptBackslash(parser);
    if (parser.accept("(")) {
      for (const inner of parseDeclaredList(parser, declarator))
        declared.push({ variable: inner.variable, referenced: referenced || inner.referenced });
    } else {
      const variable = parser.acceptWord("undef") ? undefined : parseDeclaredVariable(parser, declarator);
      declared.push({ variable, referenced });
    }
    if (!parser.sees(")") && !parser.accept("=>")) parser.expect(",");
    while (parser.accept(","));
  }
  parser.ascend();
  return declared;
}

export function parseDeclaration(parser: Parser, declarator: Declarator, start: number): Expression {
  skipClass(parser);
  const referenced = acceptBackslash(parser);
  const parenthesized = parser.accept("(");
  const declared = parenthesized
    ? parseDeclaredList(parser, declarator)
    : [{ variable: parseDeclaredVariable(parser, declarator), referenced: false }];
  const attributes = parseAttributes(parser, "variable");
  if (!parenthesized) checkListWithoutParentheses(parser, declarator);
  const variables = declared.map((item) => item.variable);
  const declaration: Declaration = { kind: "declaration", start, declarator, variables, parenthesized, attributes };
  const separately = (item: Declared): Expression => {
    const operand: Declaration = { ...declaration, variables: [item.variable], parenthesized: false };
    return item.referenced ? { kind: "reference", start, operand } : operand;
  };
  const whole = declared.some((item) => item.referenced) ? list(start, declared.map(separately), true) : declaration;
  return referenced ? { kind: "reference", start, operand: whole } : whole;
}

/** `my $x if 0` once made a static variable. `node` runs if `test` has this outcome. */
export function checkSkippedDeclaration(parser: Parser, test: Expression, outcome: boolean, node: Expression): void {
  if (node.kind === "declaration" && node.declarator === "my" && foldedTruth(parser, test) === !outcome)
    parser.refuse(node.start, problems.declaredInFalseCondition());
}
