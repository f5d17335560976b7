/** The code by which a source of undefined values tells that it was the one: `x ?? unset(1)`. */
import type { Element, Expression } from "../parse/syntax.js";
import type { Emitter } from "./emitter.js";
import { evaluated } from "./expressions.js";
import { hasVariables, infix, isList, number, type Code } from "./tree.js";
import { aggregate } from "./variables.js";

export interface Mark {
  readonly number: number;
  /** Their keys are variables, which can be read again. */
  readonly elements: readonly Element[];
  /** The code that has it, once there is some. */
  code: Code | undefined;
}

/** TypeScript rejects a `??` whose left side it can see to be always, or never, undefined. */
function isOpaque(code: Code): boolean {
  if (code.form === "infix") return code.operator === "=" || code.operator === "??" ? isOpaque(code.right) : false;
  return code.form !== "choice" && (code.form !== "atom" || code.text !== "undefined");
}

export function marked(emitter: Emitter, node: Expression, code: Code): Code {
  const mark = emitter.site?.marks?.get(node);
  if (mark === undefined || mark.code === code) return code;
  const { type, isLate } = code;
  if (["boolean", "number", "defined", "array", "hash", "glob", "other"].includes(type)) return code;
  const operands = [
    number(mark.number),
    ...mark.elements.flatMap(({ container, key }) => [
      aggregate(emitter, container),
      evaluated(emitter, key, "scalar"),
    ]),
  ];
  const isValue = !hasVariables(type) && !isList(type) && type !== "result" && isOpaque(code);
  const noting = isValue
    ? infix(code, "??", emitter.call("unset", operands, type), type)
    : emitter.call("traced", [code, ...operands], type);
  return (mark.code = { ...noting, isLate });
}
