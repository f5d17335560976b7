/** Variables, elements and globs: as values, and as the containers themselves. */
import { qualify } from "../../runtime/internal.js";
import { aggregateSigil, unwrapped } from "../parse/children.js";
import type { Storage } from "../analyze/storage.js";
import { handedOn, isScalarVariable, yieldedBy } from "../analyze/yielded.js";
import type { Lexical, Variable } from "../parse/environment.js";
import type {
  Aggregate,
  BlockExpression,
  Dereference,
  Element,
  Expression,
  GlobSlot,
  GlobUse,
  LastIndex,
} from "../parse/syntax.js";
import { declaredUses, localContainer } from "./declarations.js";
import type { Context, Emitter } from "./emitter.js";
import { value } from "./expressions.js";
import { staticVariable } from "./lexicals.js";
import { eitherSide } from "./logic.js";
import { calledVariable, mayReturnVariable } from "./lvalue-subs.js";
import { argumentKind } from "./problems.js";
import { propertyKey, quoted } from "./quoting.js";
import { scalarTarget } from "./targets.js";
import { atom, infix, member, number, objectLiteral, send, type Code, type Type } from "./tree.js";

export const CONTAINER_TYPES: Readonly<Record<string, Type>> = {
  $: "scalar",
  "&": "scalar",
  "@": "array",
  "%": "hash",
};

export function storageOf(emitter: Emitter, variable: Variable): Storage {
  return variable.kind === "lexical" ? emitter.usage.factsOf(variable).storage : "cell";
}

/** A lexical's cell, or its value. */
export function lexical(emitter: Emitter, variable: Lexical): Code {
  const declared = declaredLexical(emitter, variable);
  return variable.isRebound ? emitter.call("aliased", [declared], declared.type) : declared;
}

/** The JavaScript variable of a lexical. */
export function declaredLexical(emitter: Emitter, variable: Lexical): Code {
  const { storage, kind, bound } = emitter.usage.factsOf(variable);
  const isNumber = storage === "counter" || bound < Infinity;
  const type = storage === "cell" ? CONTAINER_TYPES[variable.sigil] : isNumber ? "number" : kind;
  // A named sub sees the first of the variables that a repeated declaration makes.
  const isFromOutside = emitter.names.bindingOf(variable).level < emitter.current.staticLevel;
  const own = isFromOutside ? undefined : emitter.locals.get(variable);
  return atom(own ?? staticVariable(emitter, variable), type, storage !== "plain");
}

/** The `Scalar`, `PerlArray` or `PerlHash` of a variable. */
export function containerOf(emitter: Emitter, variable: Variable, sigil: string): Code {
  if (variable.kind === "global") {
    if (sigil === "@" && variable.name === "main::_") return emitter.args;
    return member(
      emitter.glob(variable.name),
      sigil === "$" ? "scalar" : sigil === "@" ? "array" : "hash",
      CONTAINER_TYPES[sigil],
    );
  }
  if (storageOf(emitter, variable) !== "cell")
    throw new Error(`The analysis missed that $${variable.name} needs a cell`);
  return lexical(emitter, variable);
}

export function scalarValue(emitter: Emitter, variable: Variable): Code {
  if (variable.kind === "lexical") {
    const code = lexical(emitter, variable);
    return code.type === "scalar" ? member(code, "value", "value") : code;
  }
  const group = /^main::([1-9]\d*)$/.exec(variable.name);
  return group === null
    ? member(emitter.glob(variable.name), "value", "value")
    : emitter.call("capture", [number(Number(group[1]))], "plain");
}

const ACCESSORS = { $: ["scalar", "scalarOf"], "@": ["array", "arrayOf"], "%": ["hash", "hashOf"] } as const;

/** `@{ ...; $x }` vivifies inside its block, as `@{ ...; \@$x }` does. */
function vivifying(node: BlockExpression, dereference: Dereference): Expression {
  const { statements } = node.block;
  const last = statements.at(-1);
  if (last?.kind !== "expression" || !isScalarVariable(unwrapped(last.expression))) return node;
  if (statements.some(({ labels }) => labels.length > 0)) return node;
  const operand = { ...dereference, reference: last.expression };
  const expression: Expression = { kind: "reference", operand, start: last.start };
  return { ...node, block: { ...node.block, statements: statements.with(-1, { ...last, expression }) } };
}

/** What a dereference leads to. With `vivify`, an undefined variable or element gets a new one. */
export function dereferenced(emitter: Emitter, node: Dereference, vivify: boolean): Code {
  const written = handedOn(node.reference);
  const reference: Expression =
    written.kind === "bareword"
      ? { kind: "glob", name: qualify(written.name, emitter.state.package), start: written.start }
      : written;
  if (node.sigil === "*") return emitter.call("globOf", [value(emitter, reference)], "glob");
  const [accessor, converter] = ACCESSORS[node.sigil];
  const type = CONTAINER_TYPES[node.sigil];
  if (vivify && reference.kind === "element" && node.sigil !== "$")
    return elementCall(emitter, reference, `${accessor}At`, type);
  if (vivify && reference.kind === "conditional" && yieldedBy(reference).some(isScalarVariable)) {
    return eitherSide(emitter, reference, (operand) => dereferenced(emitter, { ...node, reference: operand }, true));
  }
  if (vivify && mayReturnVariable(emitter, reference))
    return send(calledVariable(emitter, reference), accessor, [], type);
  if (vivify && node.reference.kind === "doBlock" && reference.kind === "doBlock")
    return emitter.call(converter, [value(emitter, vivifying(reference, node))], type);
  if (vivify && isScalarVariable(reference)) return send(scalarTarget(emitter, reference), accessor, [], type);
  return emitter.call(converter, [value(emitter, reference)], type);
}

/** The array or hash that an expression names. */
export function aggregate(emitter: Emitter, written: Expression, vivify: boolean = true): Code {
  const node = unwrapped(written);
  if (aggregateSigil(node) === undefined) emitter.refuse(node, argumentKind("Type of arg 1 must be hash or array"));
  if (node.kind === "declaration") return aggregate(emitter, declaredUses(emitter, node)[0]!);
  if (node.kind === "local") return localContainer(emitter, node.target);
  if (node.kind === "dereference") return dereferenced(emitter, node, vivify);
  return node.kind === "variable" ? containerOf(emitter, node.variable, node.sigil) : value(emitter, node);
}

/** An array or hash in a context. */
export function contents(emitter: Emitter, container: Code, context: Context): Code {
  if (context === "void") return container;
  if (context === "dynamic") return emitter.call("contentsIn", [emitter.want, container], "result");
  if (context === "scalar")
    return container.type === "array" ? member(container, "length", "number") : send(container, "scalar", [], "value");
  if (context === "alias") return send(container, container.type === "array" ? "aliases" : "aliasedPairs", [], "items");
  return send(container, container.type === "array" ? "values" : "pairs", [], "values");
}

export function variable(emitter: Emitter, node: Aggregate, context: Context): Code {
  if (node.sigil !== "$") return contents(emitter, aggregate(emitter, node, context === "alias"), context);
  if (context === "alias") return scalarTarget(emitter, node);
  const marks = emitter.usage.numeric.marks(node);
  if (node.kind === "dereference")
    return member(dereferenced(emitter, node, false), marks ? "numeric" : "value", "value");
  const code = scalarValue(emitter, node.variable);
  if (!marks || code.form === "call") return code;
  if (code.form === "member") return member(containerOf(emitter, node.variable, "$"), "numeric", "value");
  return infix(code, "=", emitter.call("numeric", [code], code.type), code.type);
}

export function containerAndKey(emitter: Emitter, node: Element): Code[] {
  return emitter.inOrder([() => aggregate(emitter, node.container), () => value(emitter, node.key)]);
}

export function elementCall(emitter: Emitter, node: Element, name: string, type: Type): Code {
  const [container, key] = containerAndKey(emitter, node);
  return send(container, name, [key], type);
}

export function element(emitter: Emitter, node: Element, context: Context): Code {
  return context === "alias"
    ? elementCall(emitter, node, "argument", "scalar")
    : elementCall(emitter, node, emitter.usage.numeric.marks(node) ? "numeric" : "get", "value");
}

export function lastIndex(emitter: Emitter, node: LastIndex): Code {
  return infix(member(aggregate(emitter, node.array), "length", "number"), "-", number(1), "number");
}

export function isGlobNode(node: Expression): node is GlobUse | Dereference {
  return node.kind === "glob" || (node.kind === "dereference" && node.sigil === "*");
}

/** The `Glob` that `*name` or `*{...}` names. */
export function globItself(emitter: Emitter, node: GlobUse | Dereference): Code {
  return node.kind === "glob" ? emitter.glob(node.name) : dereferenced(emitter, node, false);
}

export function globExpression(emitter: Emitter, node: GlobUse | Aggregate, context: Context): Code {
  const glob = node.kind === "variable" ? value(emitter, node) : globItself(emitter, node);
  return context === "void"
    ? glob
    : context === "alias"
      ? send(glob, "asScalar", [], "scalar")
      : send(glob, "copy", [], "value");
}

export function globSlot(emitter: Emitter, node: GlobSlot): Code {
  const [glob, slot] = emitter.inOrder([() => globItself(emitter, node.glob), () => value(emitter, node.slot)]);
  return send(glob, "slot", [slot], "value");
}

/** What code that is compiled at run time can see. */
export function visibleVariables(emitter: Emitter, visible: ReadonlyMap<string, Variable>): Code {
  const entries = [...visible].map(
    ([name, seen]) =>
      [propertyKey(name), seen.kind === "global" ? quoted(seen.name) : containerOf(emitter, seen, name[0])] as const,
  );
  return objectLiteral([['"@_"', emitter.args], ...entries]);
}
