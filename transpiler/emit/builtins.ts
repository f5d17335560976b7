/** Calls of the functions that the runtime declares, with arguments shaped by their prototypes. */
import { builtinDeclaration, parameterLetters, qualify, type BuiltinDeclaration } from "../../runtime/internal.js";
import { aggregateSigil, membersOf, unwrapped } from "../parse/children.js";
import { takesVariables } from "../analyze/format-variables.js";
import { isSingle } from "../analyze/single.js";
import { kindReturned } from "../analyze/value-kinds.js";
import type { Builtin, Expression } from "../parse/syntax.js";
import { argument, formatOperand, loopItems } from "./aliases.js";
import type { Context, Emitter } from "./emitter.js";
import { expression, operands, value } from "./expressions.js";
import { handleFunction } from "./handle-functions.js";
import { byWant, spliced } from "./lists.js";
import { argumentCount, argumentKind, notAssignable } from "./problems.js";
import { quoted } from "./quoting.js";
import { specialForm } from "./special-forms.js";
import { scalarOrTemporary, scalarTarget } from "./targets.js";
import { apply, boolean, infix, member, send, type Code, type Type } from "./tree.js";
import { aggregate, containerAndKey, containerOf, globItself, isGlobNode, storageOf } from "./variables.js";

export function topic(emitter: Emitter, start: number): Expression {
  return { kind: "variable", sigil: "$", variable: emitter.names.global("main::_"), start };
}

/** An expression where a handle is expected: a bareword is a glob. */
export function handle(emitter: Emitter, written: Expression): Code {
  const node = unwrapped(written);
  if (node.kind === "bareword") return emitter.glob(qualify(node.name, emitter.state.package));
  return isGlobNode(node) ? globItself(emitter, node) : value(emitter, node);
}

/** The handle of `open`, which is made if the variable is undefined. */
export function newHandle(emitter: Emitter, written: Expression): Code {
  const node = unwrapped(written);
  const use = node.kind === "declaration" ? node.variables[0] : node;
  const isVariable = (use?.kind === "variable" || use?.kind === "dereference") && use.sigil === "$";
  if (!isVariable && use?.kind !== "element" && !(use?.kind === "local" && !isGlobNode(use.target)))
    return handle(emitter, node);
  return send(scalarTarget(emitter, node), "handle", [quoted(handleName(use))], "value");
}

/** What messages call a handle that was opened in this place. */
function handleName(node: Expression): string {
  if (node.kind === "local") return handleName(unwrapped(node.target));
  if (node.kind === "variable") return `$${node.variable.name.replace(/.*::/, "")}`;
  if (node.kind !== "element" || node.container.kind !== "variable") return "__ANONIO__";
  return handleName(node.container) + (node.container.sigil === "%" ? "{...}" : "[...]");
}

function container(emitter: Emitter, name: string, letter: string, written: Expression): Code {
  const node = unwrapped(written);
  const sigil = aggregateSigil(node);
  if (sigil !== undefined && letter.includes(sigil)) return aggregate(emitter, node);
  if (letter.includes("*") && (isGlobNode(node) || node.kind === "bareword")) return handle(emitter, node);
  if (letter.includes("$")) return scalarOrTemporary(emitter, node);
  return emitter.refuse(
    node,
    argumentKind(`Type of arg 1 to ${name} must be ${letter.includes("@") ? "array" : "hash"}`),
  );
}

/** The variable whose `pos` is meant. */
function positioned(emitter: Emitter, written: Expression): Code {
  const node = unwrapped(written);
  const sigil = aggregateSigil(node);
  if (sigil !== undefined)
    emitter.refuse(node, notAssignable(`${sigil === "@" ? "array" : "hash"} dereference in match position`));
  return scalarOrTemporary(emitter, node);
}

/** These read a long string faster from its variable than from its value. */
const READ_FROM_VARIABLE = new Set(["vec", "substr"]);

/** The `$_` that these take by default remembers its use as a number. */
const OF_A_NUMBER = new Set(["abs", "int", "sqrt", "log", "exp", "sin", "cos", "chr"]);

/** With `changesFirst`, the first argument is a variable whatever the prototype says. */
export function declaredArguments(
  emitter: Emitter,
  node: Builtin,
  declaration: BuiltinDeclaration,
  changesFirst: boolean = false,
): Code[] {
  const letters = parameterLetters(declaration);
  const listFrom = letters.indexOf("@");
  const written =
    listFrom < 0
      ? [...node.arguments]
      : [...node.arguments.slice(0, listFrom), ...membersOf(node.arguments.slice(listFrom))];
  const missing = node.arguments.length;
  if (letters[missing] === "_" || declaration.topicAt === missing) written.push(topic(emitter, node.start));
  const required = parameterLetters({ prototype: declaration.prototype.split(";")[0] }).filter(
    (letter) => letter !== "@",
  ).length;
  if (written.length < required) emitter.refuse(node, argumentCount(node.name, "Not enough"));
  if (listFrom < 0 && written.length > letters.length) emitter.refuse(node, argumentCount(node.name, "Too many"));
  const codes = operands(emitter, written, (operand, index) => {
    const letter = letters[Math.min(index, letters.length - 1)];
    if (index === missing && OF_A_NUMBER.has(node.name))
      return member(scalarTarget(emitter, operand), "numeric", "value");
    if (index === 0 && node.name === "pos") return positioned(emitter, operand);
    // With a replacement, `substr` makes a missing element only when it stores there.
    if (index === 0 && changesFirst && written.length === 4 && unwrapped(operand).kind === "element")
      return expression(emitter, operand, "alias");
    if (index === 0 && changesFirst) return scalarOrTemporary(emitter, operand);
    if (letter === "*")
      return index < (declaration.makesHandles ?? 0) ? newHandle(emitter, operand) : handle(emitter, operand);
    if (letter.startsWith("\\")) return container(emitter, node.name, letter, operand);
    if (
      (index === 0 ? READ_FROM_VARIABLE.has(node.name) : node.name === "join") &&
      operand.kind === "variable" &&
      operand.sigil === "$"
    ) {
      const isCell = operand.variable.kind === "lexical" && storageOf(emitter, operand.variable) === "cell";
      if (isCell) return containerOf(emitter, operand.variable, "$");
    }
    if (takesVariables(node)) return argument(emitter, operand, true);
    if (node.name === "open" && index === 2 && operand.kind === "bareword") return handle(emitter, operand);
    if (node.name === "tie" && index === 1 && operand.kind === "bareword") return quoted(operand.name);
    if (letter !== "@") return value(emitter, operand);
    if (node.name === "sprintf") return formatOperand(emitter, operand);
    return declaration.aliases ? loopItems(emitter, [operand], "write") : expression(emitter, operand, "list");
  });
  return listFrom < 0 ? codes : [...codes.slice(0, listFrom), ...spliced(codes.slice(listFrom))];
}

function typeReturned(declaration: BuiltinDeclaration): Type {
  return declaration.returns === "boolean" || declaration.returns === "number"
    ? declaration.returns
    : kindReturned(declaration);
}

export function declaredCall(emitter: Emitter, node: Builtin, declaration: BuiltinDeclaration, context: Context): Code {
  const codes = declaredArguments(emitter, node, declaration);
  if (declaration.list !== undefined && (context === "list" || context === "alias"))
    return apply(emitter.imported(declaration.list), codes, "values");
  const inScalar = emitter.imported(declaration.as ?? node.name);
  if (declaration.list === undefined || context !== "dynamic") return apply(inScalar, codes, typeReturned(declaration));
  return apply(byWant(emitter, emitter.imported(declaration.list), inScalar), codes, "result");
}

/** Perl does not read a variable as the separator of one scalar. */
function joinsNothing({ arguments: [separator, ...list] }: Builtin): boolean {
  if (separator?.kind !== "variable" || list.length !== 1 || !isSingle(list[0])) return false;
  return !["list", "logical", "conditional"].includes(list[0].kind);
}

export function builtin(emitter: Emitter, node: Builtin, context: Context): Code {
  const special = specialForm(emitter, node, context) ?? handleFunction(emitter, node, context);
  if (special !== undefined) return special;
  const declaration = builtinDeclaration(node.name);
  if (declaration === undefined) return emitter.unsupported(node, `The ${node.name} function`);
  if (node.name === "substr" && node.arguments.length === 4) {
    return emitter.call("substrReplace", declaredArguments(emitter, node, { prototype: "$$$$" }, true), "plain");
  }
  if (node.name === "join" && joinsNothing(node))
    return emitter.call("join", [quoted(""), value(emitter, node.arguments[1])], "defined");
  if (context === "alias" && (node.name === "substr" || node.name === "vec"))
    return emitter.call(`${node.name}Argument`, declaredArguments(emitter, node, declaration), "item");
  const code = declaredCall(emitter, node, declaration, context);
  // What `ref` gives for no reference is false, and so a number too.
  return node.name === "ref" && emitter.usage.numeric.isNumeric(node)
    ? infix(code, "||", boolean(false), "defined")
    : code;
}

/** `substr`, `vec`, `pos` and `keys` can be assigned to. */
export function builtinTarget(emitter: Emitter, node: Builtin): Code | undefined {
  if ((node.name === "scalar" || node.name === "lock") && node.arguments.length === 1)
    return scalarOrTemporary(emitter, node.arguments[0]);
  if (node.name === "shift" || node.name === "pop")
    return emitter.call("scalarFor", [builtin(emitter, node, "alias")], "scalar");
  const removed = node.name === "delete" ? unwrapped(node.arguments[0]) : undefined;
  if (removed?.kind === "element") return emitter.call("deleteVariable", containerAndKey(emitter, removed), "scalar");
  // Presizing a hash changes nothing that a program can see.
  if (node.name === "keys") return emitter.call("scalarFor", [value(emitter, node)], "scalar");
  const declaration = builtinDeclaration(node.name);
  if (declaration?.lvalue === undefined || node.arguments.length > 3) return undefined;
  return apply(emitter.imported(declaration.lvalue), declaredArguments(emitter, node, declaration, true), "scalar");
}
