/** The functions on handles, files and programs whose syntax no prototype describes. */
import { membersOf, unwrapped } from "../parse/children.js";
import type { Builtin, Expression } from "../parse/syntax.js";
import { formatOperand } from "./aliases.js";
import { handle, newHandle, topic } from "./builtins.js";
import type { Context, Emitter, RuntimeName } from "./emitter.js";
import { expression, operands, value } from "./expressions.js";
import { hiddenScalar } from "./lexicals.js";
import { byWant, spliced } from "./lists.js";
import { quoted } from "./quoting.js";
import { scalarOrTemporary } from "./targets.js";
import { apply, boolean, retyped, type Code } from "./tree.js";

const WITH_INDIRECT = {
  print: ["print", "printTo"],
  say: ["say", "sayTo"],
  printf: ["printf", "printfTo"],
  system: ["system", "systemAs"],
  exec: ["exec", "execAs"],
} as const;

function hasIndirect(name: string): name is keyof typeof WITH_INDIRECT {
  return Object.hasOwn(WITH_INDIRECT, name);
}

function listFunction(emitter: Emitter, node: Builtin, name: keyof typeof WITH_INDIRECT): Code {
  const { indirect } = node;
  const list =
    node.arguments.length === 0 && name !== "system" && name !== "exec"
      ? [topic(emitter, node.start)]
      : membersOf(node.arguments);
  const nodes = indirect === undefined ? list : [indirect, ...list];
  const codes = operands(emitter, nodes, (operand) =>
    operand === indirect
      ? handle(emitter, operand)
      : name === "printf"
        ? formatOperand(emitter, operand)
        : expression(emitter, operand, "list"),
  );
  return emitter.call(WITH_INDIRECT[name][indirect === undefined ? 0 : 1], spliced(codes), "value");
}

function isFileTest(node: Expression): node is Builtin {
  return node.kind === "builtin" && /^-\w$/.test(node.name);
}

function fileTest(emitter: Emitter, node: Builtin): Code {
  const letter = quoted(node.name[1]);
  const implied: Expression =
    node.name === "-t" ? { kind: "bareword", name: "STDIN", start: node.start } : topic(emitter, node.start);
  const operand = node.arguments[0] ?? implied;
  if (isFileTest(operand)) return emitter.call("stackedFileTest", [letter, fileTest(emitter, operand)], "value");
  const subject = unwrapped(operand);
  const isBareHandle = node.name === "-l" && subject.kind === "bareword" && subject.name !== "_";
  return emitter.call(
    "fileTest",
    [letter, handle(emitter, subject), ...(isBareHandle ? [boolean(true)] : [])],
    "value",
  );
}

function byContext(
  emitter: Emitter,
  [inScalar, inList]: readonly [RuntimeName, RuntimeName],
  codes: readonly Code[],
  context: Context,
): Code {
  if (context === "dynamic")
    return apply(byWant(emitter, emitter.runtime(inList), emitter.runtime(inScalar)), codes, "result");
  return context === "list" || context === "alias"
    ? emitter.call(inList, codes, "values")
    : emitter.call(inScalar, codes, "value");
}

function select(emitter: Emitter, node: Builtin, context: Context): Code {
  if (node.arguments.length < 4)
    return emitter.call(
      "select",
      node.arguments.slice(0, 1).map((operand) => newHandle(emitter, operand)),
      "value",
    );
  const codes = operands(emitter, node.arguments, (operand, index) =>
    index < 3 ? scalarOrTemporary(emitter, operand) : value(emitter, operand),
  );
  return byContext(emitter, ["selectReady", "selectReadyList"], codes, context);
}

function fileGlob(emitter: Emitter, node: Builtin, context: Context): Code {
  const written = value(emitter, node.arguments[0] ?? topic(emitter, node.start));
  if (context === "list" || context === "alias") return emitter.call("globList", [written], "values");
  const pattern = context === "dynamic" ? emitter.spill(written) : written;
  const next = emitter.call("globNext", [pattern, hiddenScalar(emitter, "globIterator")], "value");
  return context === "dynamic"
    ? retyped(byWant(emitter, emitter.call("globList", [pattern], "values"), next), "result")
    : next;
}

const NEVER_UNDEFINED = new Set(["string", "interpolation", "reference", "bareword", "glob", "binary"]);

/** Whether the runtime could take the third argument for the literal `undef` that asks for a temporary file. */
function mayPassForTemporary([, mode, target]: readonly Expression[]): boolean {
  if (NEVER_UNDEFINED.has(unwrapped(target).kind)) return false;
  return mode.kind !== "string" || /^\s*(?:\+<|\+?>>?)\s*(?::|$)/.test(mode.value);
}

function isLiteralUndef(expression: Expression): boolean {
  const node = unwrapped(expression);
  return node.kind === "builtin" && node.name === "undef" && node.arguments.length === 0;
}

function openNameless(emitter: Emitter, node: Builtin): Code {
  const fileAndMode = operands(emitter, node.arguments.slice(0, 2), (operand, index) =>
    index === 0 ? newHandle(emitter, operand) : value(emitter, operand),
  );
  return emitter.call("openNameless", fileAndMode, "value");
}

function openByName(emitter: Emitter, node: Builtin): Code {
  const [file, mode, name] = operands(emitter, node.arguments, (operand, index) => {
    if (index === 0) return newHandle(emitter, operand);
    return index === 1 ? value(emitter, operand) : expression(emitter, operand, "list");
  });
  return emitter.call("open", [file, mode, emitter.call("fileName", spliced([name]), "values")], "value");
}

export function handleFunction(emitter: Emitter, node: Builtin, context: Context): Code | undefined {
  const { name } = node;
  if (hasIndirect(name)) return listFunction(emitter, node, name);
  if (name === "open" && node.arguments.length === 3) {
    if (isLiteralUndef(node.arguments[2])) return openNameless(emitter, node);
    if (mayPassForTemporary(node.arguments)) return openByName(emitter, node);
  }
  if (name === "select") return select(emitter, node, context);
  if (name === "glob") return fileGlob(emitter, node, context);
  if (name === "<<>>") return byContext(emitter, ["readArguments", "readArgumentsList"], [], context);
  if (name === "eof()") return emitter.call("eofOfArguments", [], "value");
  return isFileTest(node) ? fileTest(emitter, node) : undefined;
}
