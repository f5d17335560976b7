/** Named and anonymous subs, phase blocks, and their prototypes, attributes and signatures. */
import { handleClosureAttributes, parseAttributes } from "./attributes.js";
import { parseBlock } from "./blocks.js";
import { parseImplicitLexical } from "./compound.js";
import { constantResult } from "./constants.js";
import type { Declarator } from "./declarations.js";
import { takeDelimited } from "./delimited.js";
import type { SubKind } from "./environment.js";
import { Level, parseOptionalExpression } from "./expressions.js";
import { closeStatement, expectTerminator, type Opening, seesEnd } from "./frame.js";
import { takeName } from "./modules.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";
import { checkPrototype } from "./prototype-warnings.js";
import type { AnonymousSub, Parameter, Phase, Statement, Sub, SubDeclaration, SubDefinition } from "./syntax.js";

const PHASES: readonly Phase["phase"][] = ["BEGIN", "UNITCHECK", "CHECK", "INIT", "END"];

/** Whether a sub of this name may be defined without the word `sub`. */
export function isSpecialSub(name: string): boolean {
  return name === "AUTOLOAD" || name === "DESTROY" || PHASES.some((phase) => phase === name);
}

interface Heading {
  readonly prototype: Sub["prototype"];
  attributes: Sub["attributes"];
}

/** `name` is what warnings call the sub. An anonymous one has none. */
function parseHeading(parser: Parser, name?: string): Heading {
  const { environment } = parser;
  const start = parser.nextOffset;
  let prototype: string | undefined;
  if (parser.sees("(") && !parser.environment.hasFeature("signatures")) {
    prototype = parser.decode(
      takeDelimited(parser, parser.next, { unterminated: problems.unterminated("Prototype") }).body.text,
      start,
    );
    checkPrototype(parser, prototype, name ?? "?", start);
  }
  const all = parseAttributes(parser, "sub");
  if (all.includes("const")) {
    parser.warn("experimental::const_attr", ":const is experimental", start);
    if (name !== undefined) parser.report(start, problems.namedConst(), start);
  }
  const attributes = all.filter((attribute) => !attribute.startsWith("prototype("));
  const overrides = all.filter((attribute) => !attributes.includes(attribute));
  for (const later of overrides.slice(1))
    environment.warn("misc", `Attribute ${later} discards earlier prototype attribute in same sub`, start);
  const override = overrides.at(-1)?.slice("prototype(".length, -1);
  if (override === undefined) return { prototype, attributes };
  const fullName = name ?? `${environment.state.package}::__ANON__`;
  checkPrototype(parser, override, fullName, start);
  if (prototype !== undefined) {
    const message = `Prototype '${prototype}' overridden by attribute 'prototype(${override})' in ${fullName}`;
    environment.warn("prototype", message, start);
  }
  return { prototype: override, attributes };
}

function parseParameter(parser: Parser, earlier: readonly Parameter[]): Parameter {
  const index = parser.next;
  const start = parser.nextOffset;
  const sigil = parser.text[index];
  const refuse = (cause: string): never => parser.refuse(start, problems.badSignature(cause));
  if (sigil !== "$" && sigil !== "@" && sigil !== "%")
    return refuse("A signature parameter must start with '$', '@' or '%'");
  if (parser.text[index + 1] === "#") refuse("'#' not allowed immediately following a sigil in a subroutine signature");
  const nameStart = parser.trivia.skip(index + 1);
  const variable = parser.nameEnd(nameStart) > nameStart ? parseImplicitLexical(parser) : undefined;
  if (!variable) parser.position = index + 1;
  const optional = parser.accept("=");
  if (optional && sigil !== "$") refuse("A slurpy parameter may not have a default value");
  if (!optional && !parser.sees(",") && !parser.sees(")"))
    refuse("Illegal operator following parameter in a subroutine signature");
  if (optional && variable && (parser.sees(",") || parser.sees(")")))
    refuse("Optional parameter lacks default expression");
  const defaultValue = optional ? parseOptionalExpression(parser, Level.assignment) : undefined;
  const last = earlier.at(-1);
  if (last && last.sigil !== "$")
    refuse(sigil === "$" ? "Slurpy parameter not last" : "Multiple slurpy parameters not allowed");
  if (last?.optional && !optional && sigil === "$") refuse("Mandatory parameter follows optional parameter");
  parser.environment.introduce();
  return { start, sigil, variable, optional, defaultValue };
}

function parseSignature(parser: Parser): Parameter[] {
  const parameters: Parameter[] = [];
  while (!parser.accept(")")) {
    parameters.push(parseParameter(parser, parameters));
    if (!parser.sees(")")) parser.expect(",");
    while (parser.accept(","));
  }
  if (parser.sees(":"))
    parser.refuse(parser.nextOffset, problems.badSignature("Subroutine attributes must come before the signature"));
  return parameters;
}

/** Reads a sub, and hands it to `finish` before the warnings that wait for its end. */
function parseSubAnd<Result>(
  parser: Parser,
  kind: SubKind,
  start: number,
  heading: Heading,
  finish: (sub: Sub) => Result,
): Result {
  const { environment, around } = parser;
  const outer = { ...around };
  around.afterSub = [];
  environment.enterSub(kind);
  const signature = environment.hasFeature("signatures") && parser.accept("(") ? parseSignature(parser) : undefined;
  around.hasSignature = signature !== undefined;
  const body = parseBlock(parser);
  parser.lineFrom = parser.position;
  const constant =
    heading.prototype === "" && !heading.attributes.includes("lvalue") ? constantResult(body) : undefined;
  const sub = { start, ...heading, signature, body, constant };
  const captures = environment.leaveSub(sub);
  if (kind === "closure" && captures.length > 0) sub.attributes = handleClosureAttributes(parser, sub);
  const result = finish(sub);
  for (const warn of around.afterSub) warn();
  Object.assign(around, outer);
  return result;
}

function parseSub(parser: Parser, kind: SubKind, start: number, heading: Heading): Sub {
  return parseSubAnd(parser, kind, start, heading, (sub) => sub);
}

/** The block of `first { ... } @list`, or of `(?{ ... })`. */
export function parseBlockAsSub(parser: Parser): Sub {
  return parseSub(parser, "closure", parser.nextOffset, { prototype: undefined, attributes: [] });
}

/** Reads from after the word `sub`. */
export function parseAnonymousSub(parser: Parser, start: number): AnonymousSub {
  if (parser.peek("term").kind === "word") parser.unexpected();
  const heading = parseHeading(parser);
  if (!parser.sees("{") && !parser.sees("(")) parser.refuse(start, problems.illegalSub(undefined));
  return { kind: "anonymousSub", start, sub: parseSub(parser, "closure", start, heading) };
}

/** Reads from the sub's name. */
export function parseNamedSub(parser: Parser, opening: Opening, declarator: Declarator | undefined): Statement {
  const { environment } = parser;
  const start = parser.nextOffset;
  if (declarator && parser.peek("term").kind !== "word") parser.refuse(start, problems.missingSubName(declarator));
  const name = takeName(parser);
  if (declarator && name.includes("::")) parser.refuse(start, problems.qualifiedDeclared(`&${name}`, declarator));
  const isQualified = name.includes("::") || declarator === "my" || declarator === "state";
  const heading = parseHeading(parser, isQualified ? name : `${environment.state.package}::${name}`);
  const hasBody = parser.sees("{") || parser.sees("(");
  const phase =
    declarator === "my" || declarator === "state" ? undefined : PHASES.find((each) => each === name.split("::").at(-1));
  const performed = (statement: Phase | SubDefinition | SubDeclaration): Statement => {
    environment.perform(statement);
    return statement;
  };
  if (phase && hasBody) {
    const sub = parseSub(parser, "once", opening.start, heading);
    return performed({ kind: "phase", ...closeStatement(parser, opening), phase, sub });
  }
  const variable = declarator
    ? environment.declare(declarator, "&", name, start)
    : environment.resolve("&", name, start);
  if (declarator === "our") parser.ourSubs.add(name);
  if (hasBody) {
    const isDeclared = parser.lvalueSubs.has(variable.name) && parser.lvalueSubs.get(variable.name) === undefined;
    if (isDeclared && environment.hasTrait(variable, "lvalue"))
      heading.attributes = [...new Set([...heading.attributes, "lvalue"])];
    return parseSubAnd(parser, variable.kind === "lexical" ? "closure" : "named", opening.start, heading, (sub) => {
      const last = sub.attributes.includes("lvalue") ? sub.body.statements.at(-1) : undefined;
      if (last?.kind === "expression") parser.lvalueSubs.set(variable.name, last.expression);
      return performed({ kind: "subDefinition", ...closeStatement(parser, opening), variable, sub });
    });
  }
  if (!parser.sees(";") && !seesEnd(parser)) parser.refuse(start, problems.illegalSub(variable.name));
  expectTerminator(parser);
  if (heading.attributes.includes("lvalue")) parser.lvalueSubs.set(variable.name, undefined);
  return performed({ kind: "subDeclaration", ...closeStatement(parser, opening), variable, ...heading });
}
