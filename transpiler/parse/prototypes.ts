/** Calls of user subs by name: how far the arguments reach, and what the prototype makes of each. */
import { checkEarlyCall } from "./warnings/functions.js";
import { Level, parseItems, parseList, parseOptionalExpression } from "./expressions.js";
import { matchAt } from "./fragment.js";
import { builtin, quotedName, sigilOf, variable, withoutParentheses } from "./nodes.js";
import { describe } from "./operations.js";
import type { Parser } from "./parser.js";
import { parseMatch } from "./patterns.js";
import * as problems from "./problems.js";
import { parseBlockAsSub } from "./subs.js";
import type { Call, Expression, SubName } from "./syntax.js";

const UNARY = /^;*(?:[$_*+]|\\.|\\\[[^\]]*\])$/;
/** Perl takes the slash of `f $x /2` for the start of a pattern, as after `print $handle`. */
const SCALAR_BEFORE_PATTERN = /\$\w+\s+(?=\/[^\s=/])/y;
const SLOT = /\\\[[^\]]*\]|\\?[^]/g;

/** The full name of a function that `use builtin` has made visible here; any other name as it is. */
export function meantSub({ environment }: Parser, name: string): string {
  const isImported = environment.state.hintHash.has(`builtin/${name}`) && !environment.findLexical("&", name);
  return isImported ? `builtin::${name}` : name;
}

export function subName(parser: Parser, name: string, start: number): SubName {
  return { kind: "subName", start, variable: parser.environment.resolve("&", meantSub(parser, name), start) };
}

/** Reads the arguments after the name. */
export function parseCall(parser: Parser, name: string, prototype: string | undefined, start: number): Call {
  const callee = subName(parser, name, start);
  const called = callee.variable.name;
  if (called.startsWith("builtin::") && prototype !== undefined)
    parser.environment.warn("experimental::builtin", `Built-in function '${called}' is experimental`, start);
  const compact = prototype?.replace(/\s+/g, "");
  const values = parseArguments(parser, compact);
  const shaped = compact === undefined ? values : applyPrototype(parser, callee, compact, values);
  const isConstant = prototype === "" && parser.environment.hasTrait(callee.variable, "constant");
  const node: Call = { kind: "call", start, callee, arguments: shaped, prototype, isConstant };
  if (prototype === undefined) checkEarlyCall(parser, node);
  return node;
}

/** A call of the sub that overrides an operator, whose arguments keep the operator's syntax. */
export function callOverride(parser: Parser, name: string, values: readonly Expression[], start: number): Call {
  const callee = subName(parser, name, start);
  if (values.length > 0 && parser.environment.prototypeOf(name) === "")
    parser.report(start, problems.tooManyArguments(callee.variable.name));
  return { kind: "call", start, callee, arguments: values.map(inScalarContext), prototype: undefined };
}

function parseArguments(parser: Parser, prototype: string | undefined): readonly Expression[] {
  if (parser.accept("(")) return parseItems(parser, ")");
  if (prototype === "") return [];
  const beforePattern = matchAt(SCALAR_BEFORE_PATTERN, parser.text, parser.next)?.[0];
  if (beforePattern !== undefined) {
    const start = parser.nextOffset;
    parseMatch(parser, "m", parser.next + beforePattern.length, start);
    parser.refuse(start, problems.syntaxError());
  }
  if (prototype === undefined) return parseList(parser);
  if (UNARY.test(prototype)) {
    const operand =
      prototype[0] === ";" && parser.sees("//") ? undefined : parseOptionalExpression(parser, Level.shift);
    return operand ? [operand] : [];
  }
  if (!/^;*&/.test(prototype) || !parser.sees("{")) return parseList(parser);
  const sub = parseBlockAsSub(parser);
  return [{ kind: "anonymousSub", start: sub.start, sub }, ...parseList(parser)];
}

function applyPrototype(
  parser: Parser,
  callee: SubName,
  prototype: string,
  values: readonly Expression[],
): Expression[] {
  const { start } = callee;
  const ownName = parser.environment.inspectSub(callee.variable)?.name;
  const name = ownName === undefined || ownName.endsWith("::__ANON__") ? callee.variable.name : ownName;
  const shaped: Expression[] = [];
  let optional = false;
  if (/_[^;@%_]/.test(prototype)) parser.refuse(start, problems.malformedPrototype(name, prototype));
  for (const slot of prototype.match(SLOT) ?? []) {
    if (slot === "@" || slot === "%") return shaped.concat(values.slice(shaped.length));
    const value = values.at(shaped.length);
    if (slot === ";") optional = true;
    else if (value) {
      const argument = shapeArgument(parser, slot, value, shaped.length + 1, name);
      shaped.push(argument ?? parser.refuse(start, problems.malformedPrototype(name, prototype)));
    } else if (slot === "_" && !optional) shaped.push(variable(parser, start, "$", "_"));
    else if (optional) break;
    else parser.refuse(start, problems.notEnoughArguments(name), parser.endOfCall);
  }
  if (values.length > shaped.length)
    parser.report(values[shaped.length].start, problems.tooManyArguments(name), parser.endOfCall);
  return shaped;
}

const SCALAR_KINDS: ReadonlySet<Expression["kind"]> = new Set([
  "number",
  "string",
  "version",
  "interpolation",
  "bareword",
  "element",
  "lastIndex",
  "glob",
  "globSlot",
  "unary",
  "increment",
  "comparisonChain",
  "anonymousArray",
  "anonymousHash",
  "anonymousSub",
  "quotedPattern",
] as const);

function inScalarContext(value: Expression): Expression {
  const isScalar =
    SCALAR_KINDS.has(value.kind) || sigilOf(value) === "$" || (value.kind === "binary" && value.operator !== "x");
  return isScalar ? value : builtin(value.start, "scalar", [value]);
}

const WANTED: Readonly<Record<string, string>> = {
  $: "scalar",
  "@": "array",
  "%": "hash",
  "&": "subroutine",
  "*": "symbol",
};

/** Whether a backslashed `$` takes the expression: any scalar that can be assigned to. */
function isAssignableScalar(value: Expression): boolean {
  if (value.kind === "builtin") return ["substr", "vec", "pos", "keys", "undef"].includes(value.name);
  if (value.kind === "assignment") return sigilOf(value.target) === "$";
  return ["lastIndex", "increment", "conditional", "call", "methodCall"].includes(value.kind);
}

/** Gives nothing for a slot that no prototype may have. */
function shapeArgument(
  parser: Parser,
  slot: string,
  value: Expression,
  position: number,
  name: string,
): Expression | undefined {
  const { start } = value;
  const inner = withoutParentheses(value);
  const sigil = inner.kind === "call" && !inner.arguments ? "&" : sigilOf(inner);
  const operand = inner.kind === "declaration" ? { ...inner, parenthesized: false } : inner;
  const reference: Expression = { kind: "reference", start, operand };
  const refuse = (wanted: string): never =>
    parser.refuse(start, problems.argumentType(position, name, wanted, describe(inner)), parser.endOfCall);
  switch (slot) {
    case "$":
    case "_":
      return inScalarContext(value);
    case "+":
      return sigil === "@" || sigil === "%" ? reference : inScalarContext(value);
    case "*":
      if (inner.kind === "bareword") return quotedName(start, inner.name);
      return sigil === "*" ? reference : inScalarContext(value);
    case "&": {
      const isCode =
        inner.kind === "anonymousSub" ||
        (inner.kind === "reference" && withoutParentheses(inner.operand).kind === "call");
      if (isCode || (inner.kind === "builtin" && inner.name === "undef")) return inner;
      return refuse(position === 1 ? "block or sub {}" : "sub {}");
    }
  }
  if (!/^\\(?:[$@%&*]|\[[$@%&*]+\])$/.test(slot)) return undefined;
  if (sigil !== undefined && slot.includes(sigil)) return reference;
  if (slot.includes("$") && isAssignableScalar(inner))
    return inner.kind === "call" || inner.kind === "methodCall"
      ? { ...reference, operand: inScalarContext(inner) }
      : reference;
  return refuse(WANTED[slot.slice(1)] ?? `one of ${slot.slice(1)}`);
}
