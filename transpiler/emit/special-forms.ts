/** The functions whose arguments are not values: those that work on a variable, an element or the source itself. */
import { modulePath } from "../../runtime/internal.js";
import { aggregateSigil, unwrapped } from "../parse/children.js";
import { isSingle } from "../analyze/single.js";
import { countedAggregate } from "../analyze/yielded.js";
import type { Builtin, Expression } from "../parse/syntax.js";
import { scalarAssignment } from "./assignments.js";
import { topic } from "./builtins.js";
import { callee, codeItself, fromResult } from "./calls.js";
import type { Context, Emitter } from "./emitter.js";
import { expression, value } from "./expressions.js";
import { containerAndKeys, counted, joined, listExpression, spliced } from "./lists.js";
import { string } from "./literals.js";
import { split } from "./patterns.js";
import { argumentCount, argumentKind } from "./problems.js";
import { quoted } from "./quoting.js";
import { referenceToVariable } from "./references.js";
import { switchJump } from "./switch.js";
import { atom, infix, member, number, perform, send, UNDEFINED, type Code } from "./tree.js";
import { aggregate, containerAndKey, contents, elementCall, globItself, isGlobNode } from "./variables.js";
import { yieldedList } from "./yielded.js";

type Form = (emitter: Emitter, node: Builtin, context: Context) => Code | undefined;

function first(emitter: Emitter, node: Builtin): Expression {
  return unwrapped(node.arguments[0] ?? emitter.refuse(node, argumentCount(node.name, "Not enough")));
}

function firstOrTopic(emitter: Emitter, node: Builtin): Expression {
  return unwrapped(node.arguments[0] ?? topic(emitter, node.start));
}

const defined: Form = (emitter, node) => {
  const operand = firstOrTopic(emitter, node);
  if (operand.kind === "call" && operand.arguments === undefined)
    return emitter.call("isSubDefined", [callee(emitter, operand.callee)], "boolean");
  if (operand.kind === "dereference" && operand.sigil === "*")
    return emitter.call("isGlobDefined", [value(emitter, operand.reference)], "boolean");
  const sigil = aggregateSigil(operand);
  if (sigil !== undefined) {
    emitter.refuse(
      node,
      argumentKind(
        `Can't use 'defined(${sigil}${sigil === "@" ? "array" : "hash"})' (Maybe you should just omit the defined()?)`,
      ),
    );
  }
  return infix(value(emitter, operand), "!==", UNDEFINED, "boolean");
};

const exists: Form = (emitter, node) => {
  const operand = first(emitter, node);
  if (operand.kind === "element") return elementCall(emitter, operand, "has", "boolean");
  if (operand.kind === "call" && operand.arguments !== undefined)
    emitter.refuse(node, argumentKind("exists argument is not a subroutine name"));
  if (operand.kind === "call") return emitter.call("isSubDeclared", [callee(emitter, operand.callee)], "boolean");
  return emitter.refuse(node, argumentKind("exists argument is not a HASH or ARRAY element or a subroutine"));
};

const remove: Form = (emitter, node, context) => {
  const written = first(emitter, node);
  const isLocal = written.kind === "local";
  const operand = isLocal ? unwrapped(written.target) : written;
  if (isLocal) emitter.needScope();
  if (operand.kind === "element") {
    return isLocal
      ? emitter.call("deleteLocal", containerAndKey(emitter, operand), "value")
      : elementCall(emitter, operand, context === "void" ? "remove" : "delete", "value");
  }
  if (operand.kind !== "slice")
    return emitter.refuse(node, argumentKind("delete argument is not a HASH or ARRAY element or slice"));
  if (context === "void" && !isLocal) return emitter.call("removeSlice", containerAndKeys(emitter, operand), "other");
  const name = isLocal ? "deleteLocalSlice" : operand.pairs ? "deletePairs" : "deleteSlice";
  return joined(emitter, emitter.call(name, containerAndKeys(emitter, operand), "values"), context);
};

const undefine: Form = (emitter, node) => {
  if (node.arguments.length === 0) return UNDEFINED;
  const operand = first(emitter, node);
  let code: Code;
  const mayBePackage =
    operand.kind === "variable" ? operand.variable.name.endsWith("::") : operand.kind === "dereference";
  if (aggregateSigil(operand) === "%" && mayBePackage)
    code = emitter.call("undefineHash", [aggregate(emitter, operand)], "other");
  else if (aggregateSigil(operand) !== undefined) code = send(aggregate(emitter, operand), "assign", [], "other");
  else if (operand.kind === "call" && operand.arguments === undefined)
    code = emitter.call("undefineSub", [codeItself(emitter, operand)], "other");
  else if (isGlobNode(operand)) code = send(globItself(emitter, operand), "undefine", [], "other");
  else code = scalarAssignment(emitter, operand, { ...node, arguments: [] }, "void");
  emitter.add(perform(code));
  return UNDEFINED;
};

const scalar: Form = (emitter, node, context) => {
  const made = context === "alias" ? countedAggregate(node) : undefined;
  if (made !== undefined) return contents(emitter, aggregate(emitter, made), "scalar");
  const keepsVariable = context === "alias" && node.arguments.length === 1 && isSingle(node.arguments[0]);
  return listExpression(emitter, node.arguments, keepsVariable ? "alias" : "scalar");
};

const takeOne: Form = (emitter, node, context) => {
  const implied = (): Code =>
    emitter.sub.hasOwnArguments ? emitter.args : member(emitter.glob("main::ARGV"), "array", "array");
  const array = node.arguments.length === 0 ? implied() : aggregate(emitter, first(emitter, node));
  return context === "alias"
    ? send(array, "takeItem", [quoted(node.name)], "item")
    : send(array, node.name, [], "value");
};

const addMany: Form = (emitter, node, context) => {
  const [array, list] = emitter.inOrder([
    () => aggregate(emitter, first(emitter, node)),
    () => listExpression(emitter, node.arguments.slice(1), "list"),
  ]);
  const changed = send(array, node.name, spliced([list]), "array");
  return context === "void" ? changed : member(changed, "length", "number");
};

const keysOrValues: Form = (emitter, node, context) => {
  let container = aggregate(emitter, first(emitter, node));
  if (container.type === "hash" && context === "scalar") return member(container, "size", "number");
  if (container.type === "hash" && context === "void") return send(container, "restart", [], "other");
  if (node.name === "values") {
    if (container.type === "array") container = emitter.call("restarted", [container], "array");
    return context === "alias"
      ? send(container, "aliases", [], "items")
      : counted(emitter, send(container, "values", [], "values"), context);
  }
  return counted(
    emitter,
    container.type === "hash"
      ? send(container, "keys", [], "values")
      : emitter.call("indexesOf", [container], "values"),
    context,
  );
};

const each: Form = (emitter, node, context) => {
  const container = aggregate(emitter, first(emitter, node));
  if (container.type === "hash" && context === "scalar") return send(container, "nextKey", [], "plain");
  const pair =
    container.type === "hash"
      ? send(container, "nextPair", [], "values")
      : emitter.call("nextElement", [container], "values");
  if (context === "scalar") return { form: "index", object: pair, index: 0, type: "value" };
  return context === "dynamic" ? emitter.call("firstIn", [emitter.want, pair], "result") : pair;
};

const require: Form = (emitter, node) => {
  const operand = firstOrTopic(emitter, node);
  const path =
    operand.kind === "bareword" ? modulePath(operand.name) : operand.kind === "string" ? operand.value : undefined;
  if (path !== undefined && !emitter.requires.has(path)) emitter.requires.set(path, node.start);
  return operand.kind === "bareword"
    ? emitter.call("requireModule", [string(emitter, operand.name)], "value")
    : emitter.call("requireFile", [value(emitter, operand)], "value");
};

/** It passes variables on, as `for (reverse @list)` needs. */
const reverse: Form = (emitter, node, context) =>
  context === "alias" ? send(yieldedList(emitter, node.arguments), "toReversed", [], "items") : undefined;

const currentFile: Form = (emitter, node) => {
  const { file } = emitter.source.placeAt(node.start);
  if (file !== emitter.source.file) return string(emitter, file);
  emitter.usesFile = true;
  return atom("file", "defined");
};

const FORMS: Readonly<Record<string, Form | undefined>> = {
  defined,
  exists,
  scalar,
  each,
  require,
  reverse,
  split,
  break: switchJump,
  continue: switchJump,
  delete: remove,
  undef: undefine,
  shift: takeOne,
  pop: takeOne,
  push: addMany,
  unshift: addMany,
  keys: keysOrValues,
  values: keysOrValues,
  lock: (emitter, node, context) => {
    const operand = first(emitter, node);
    const isContainer =
      aggregateSigil(operand) !== undefined || (operand.kind === "call" && operand.arguments === undefined);
    return isContainer ? referenceToVariable(emitter, operand) : expression(emitter, operand, context);
  },
  "dual version": (emitter, node) => emitter.call("dualVersion", [value(emitter, first(emitter, node))], "defined"),
  wantarray: (emitter) => emitter.call("wantarray", [emitter.want], "plain"),
  do: (emitter, node, context) =>
    fromResult(
      emitter,
      emitter.call("doFile", [emitter.wantIn(context), value(emitter, first(emitter, node))], "result"),
      context,
    ),
  __PACKAGE__: (emitter) => string(emitter, emitter.state.package),
  __LINE__: (emitter, node) => number(emitter.source.placeAt(node.start).line),
  __FILE__: currentFile,
  __SUB__: (emitter) => emitter.call("currentSub", [], "value"),
};

export function specialForm(emitter: Emitter, node: Builtin, context: Context): Code | undefined {
  return Object.hasOwn(FORMS, node.name) ? FORMS[node.name]!(emitter, node, context) : undefined;
}
