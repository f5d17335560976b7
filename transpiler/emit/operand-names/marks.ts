/** The code by which a source of undefined values tells that it was the one: `x ?? unset(1)`. */
import { unwrapped } from "../../parse/children.js";
import type { Element, Expression, VariableUse } from "../../parse/syntax.js";
import type { Emitter } from "../emitter.js";
import { evaluated } from "../expressions.js";
import { keptConstant } from "../numeric-constants.js";
import { hasVariables, infix, isList, number, send, UNDEFINED, type Code } from "../tree.js";
import { aggregate, containerOf } from "../variables.js";

export interface Mark {
  /** Without one, this is a member of a loop's list that can be perl's own `undef`, and must show as that. */
  readonly number: number | undefined;
  /** Elements whose keys are variables, and perhaps the variable of a loop. The runtime gets to look at them. */
  readonly shown: readonly (Element | VariableUse)[];
  state: "planned" | "open" | "emitted";
}

/** TypeScript rejects a `??` whose left side it can see to be always, or never, undefined. */
function isOpaque(code: Code): boolean {
  if (code.form === "infix") return code.operator === "=" || code.operator === "??" ? isOpaque(code.right) : false;
  return code.form !== "choice" && (code.form !== "atom" || code.text !== "undefined");
}

function withImmortals(emitter: Emitter, code: Code): Code {
  if (isList(code.type)) return send(code, "map", [emitter.runtime("orImmortal")], "items");
  if (code === UNDEFINED) return emitter.call("immortal", [code], "scalar");
  return ["plain", "value", "item"].includes(code.type) ? emitter.call("orImmortal", [code], "item") : code;
}

function withNote(emitter: Emitter, code: Code, mark: number, shown: Mark["shown"]): Code {
  const { type } = code;
  const operands = shown.flatMap((node) =>
    node.kind === "variable"
      ? containerOf(emitter, node.variable, "$")
      : [aggregate(emitter, node.container), evaluated(emitter, node.key, "scalar")],
  );
  return !hasVariables(type) && !isList(type) && type !== "result" && isOpaque(code)
    ? infix(code, "??", emitter.call("unset", [number(mark), ...operands], type), type)
    : emitter.call("traced", [code, number(mark), ...operands], type);
}

/** The code of an expression, with its mark if it has one. Of nested calls for one expression, the outermost adds it. */
export function withMark(emitter: Emitter, node: Expression, emit: () => Code): Code {
  const kept = keptConstant(emitter, node, (inner) => evaluated(emitter, inner, "list"));
  if (kept !== undefined) return kept;
  const marks = emitter.site?.marks;
  const mark = marks === undefined || marks.size === 0 ? undefined : marks.get(unwrapped(node));
  if (mark === undefined || mark.state === "open") return emit();
  mark.state = "open";
  const code = emit();
  mark.state = "emitted";
  if (["boolean", "number", "defined", "array", "hash", "glob", "other"].includes(code.type)) return code;
  const changed =
    mark.number === undefined ? withImmortals(emitter, code) : withNote(emitter, code, mark.number, mark.shown);
  return { ...changed, isLate: code.isLate };
}
