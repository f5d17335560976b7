/** The small tree of TypeScript that the emitter builds. */
import type { ValueKind } from "../analyze/value-kinds.js";

/**
 * What an expression gives. `values` and `items` are lists; `result` is a value or a list of them, and `mixed` the
 * same with variables.
 */
export type Type =
  | ValueKind
  | "boolean"
  | "number"
  | "item"
  | "values"
  | "items"
  | "result"
  | "mixed"
  | "scalar"
  | "array"
  | "hash"
  | "glob"
  | "other";

interface Typed {
  readonly type: Type;
  /** It reads a variable, which must wait until the other operands have been evaluated. */
  readonly isLate?: boolean;
}

export type Code = Typed &
  /** `fixed` if it has the same value whenever it is evaluated. */
  (
    | { readonly form: "atom"; readonly text: string; readonly fixed: boolean }
    | { readonly form: "call"; readonly callee: Code; readonly operands: readonly Code[] }
    | { readonly form: "member"; readonly object: Code; readonly name: string }
    | { readonly form: "index"; readonly object: Code; readonly index: number }
    | { readonly form: "prefix"; readonly operator: "!" | "..." | "-" | "void "; readonly operand: Code }
    | { readonly form: "infix"; readonly operator: string; readonly left: Code; readonly right: Code }
    | { readonly form: "choice"; readonly condition: Code; readonly whenTrue: Code; readonly whenFalse: Code }
    | { readonly form: "array"; readonly members: readonly Code[] }
    | { readonly form: "object"; readonly entries: readonly (readonly [string, Code])[] }
    | { readonly form: "arrow"; readonly parameters: readonly string[]; readonly body: readonly Line[] }
    /** The pieces are already escaped. */
    | {
        readonly form: "template";
        readonly tag: string;
        readonly pieces: readonly string[];
        readonly values: readonly Code[];
      }
  );

/** A Perl block. Whether it needs `enter` and `leave` is known only when all of it has been emitted. */
export interface Scope {
  isUsed: boolean;
  /** Something else opens and closes it: a call, or a step of a loop. */
  readonly isImplied: boolean;
}

export type Line =
  | { readonly form: "do"; readonly code: Code }
  | {
      readonly form: "declare";
      readonly keyword: "const" | "let";
      readonly name: string;
      readonly annotation?: string;
      readonly value?: Code;
    }
  | {
      readonly form: "if";
      readonly condition: Code;
      readonly then: readonly Line[];
      readonly otherwise: readonly Line[];
      readonly braces?: boolean;
    }
  | {
      readonly form: "for";
      readonly start: readonly Line[];
      readonly condition?: Code;
      readonly steps: readonly Code[];
      readonly body: readonly Line[];
    }
  | { readonly form: "forOf"; readonly name: string; readonly list: Code; readonly body: readonly Line[] }
  | { readonly form: "doWhile"; readonly condition: Code; readonly body: readonly Line[] }
  | { readonly form: "block"; readonly body: readonly Line[] }
  | { readonly form: "label"; readonly label: string; readonly line: Line }
  | { readonly form: "jump"; readonly keyword: "break" | "continue"; readonly label: string | undefined }
  | { readonly form: "return"; readonly value: Code | undefined }
  | { readonly form: "try"; readonly body: readonly Line[]; readonly name: string; readonly handler: readonly Line[] }
  | { readonly form: "switch"; readonly subject: Code; readonly cases: readonly (readonly [string, readonly Line[]])[] }
  | { readonly form: "enter"; readonly scope: Scope; readonly name: "enter" | "enterIteration" }
  | { readonly form: "leave"; readonly scopes: readonly Scope[] }
  /** One Perl statement. */
  | { readonly form: "group"; readonly lines: readonly Line[]; readonly comment?: string }
  | { readonly form: "comment"; readonly lines: readonly string[]; readonly isDocumentation: boolean }
  | { readonly form: "blank" };

export function atom(text: string, type: Type, fixed: boolean = true): Code {
  return { form: "atom", text, type, fixed };
}

export const UNDEFINED = atom("undefined", "plain");

export function number(value: number): Code {
  return atom(String(value), "number");
}

export function boolean(value: boolean): Code {
  return atom(String(value), "boolean");
}

export function apply(callee: Code, operands: readonly Code[], type: Type): Code {
  return { form: "call", callee, operands, type };
}

export function member(object: Code, name: string, type: Type): Code {
  return { form: "member", object, name, type };
}

export function send(object: Code, name: string, operands: readonly Code[], type: Type): Code {
  return apply(member(object, name, "other"), operands, type);
}

export function infix(left: Code, operator: string, right: Code, type: Type): Code {
  return { form: "infix", operator, left, right, type };
}

const OPPOSITES: Readonly<Record<string, string | undefined>> = { "===": "!==", "!==": "===" };

export function negation(condition: Code): Code {
  if (condition.form === "prefix" && condition.operator === "!") return condition.operand;
  const isSizeTest =
    condition.form === "infix" &&
    condition.operator === ">" &&
    condition.left.form === "member" &&
    condition.left.name === "length";
  if (isSizeTest && condition.right.form === "atom" && condition.right.text === "0")
    return { ...condition, operator: "===" };
  const opposite = condition.form === "infix" ? OPPOSITES[condition.operator] : undefined;
  if (condition.form === "infix" && opposite !== undefined) return { ...condition, operator: opposite };
  return { form: "prefix", operator: "!", operand: condition, type: "boolean" };
}

export function choice(condition: Code, whenTrue: Code, whenFalse: Code): Code {
  return { form: "choice", condition, whenTrue, whenFalse, type: commonType(whenTrue.type, whenFalse.type) };
}

export function arrayLiteral(members: readonly Code[], type: Type = "values"): Code {
  return { form: "array", members, type };
}

export function objectLiteral(entries: readonly (readonly [string, Code | undefined])[]): Code {
  return {
    form: "object",
    entries: entries.filter((entry): entry is [string, Code] => entry[1] !== undefined),
    type: "other",
  };
}

export function arrow(parameters: readonly string[], body: readonly Line[]): Code {
  return { form: "arrow", parameters, body, type: "other" };
}

export function retyped(code: Code, type: Type): Code {
  return { ...code, type };
}

export function perform(code: Code): Line {
  return { form: "do", code };
}

export function when(condition: Code, then: readonly Line[], otherwise: readonly Line[] = []): Line {
  return { form: "if", condition, then, otherwise };
}

export function isList(type: Type): boolean {
  return type === "values" || type === "items";
}

export function hasVariables(type: Type): boolean {
  return type === "scalar" || type === "item" || type === "items" || type === "mixed";
}

/** Whether it is surely no reference. */
export function isPlain(type: Type): boolean {
  return type === "boolean" || type === "number" || type === "defined" || type === "plain";
}

export function commonType(first: Type, second: Type): Type {
  if (first === second) return first;
  if (isPlain(first) && isPlain(second)) return first === "plain" || second === "plain" ? "plain" : "defined";
  const variables = hasVariables(first) || hasVariables(second);
  if (isList(first) && isList(second)) return "items";
  const isMany = [first, second].some((type) => isList(type) || type === "result" || type === "mixed");
  return isMany ? (variables ? "mixed" : "result") : variables ? "item" : "value";
}

export function isFixed(code: Code): boolean {
  return code.form === "atom"
    ? code.fixed
    : code.form === "arrow" || (code.form === "array" && code.members.every(isFixed));
}

/** Whether control never reaches the end of these lines. */
export function neverEnds(lines: readonly Line[]): boolean {
  const last = lines.findLast(({ form }) => form !== "comment" && form !== "blank" && form !== "leave");
  if (last?.form === "group") return neverEnds(last.lines);
  if (last?.form === "if") return neverEnds(last.then) && neverEnds(last.otherwise);
  return last?.form === "return" || last?.form === "jump";
}

/** How deep the code nests on its left, which is where a chain of operators or of method calls grows. */
export function leftDepth(code: Code): number {
  switch (code.form) {
    case "call":
      return 1 + leftDepth(code.callee.form === "atom" ? (code.operands[0] ?? code.callee) : code.callee);
    case "member":
    case "index":
      return 1 + leftDepth(code.object);
    case "choice":
      return 1 + leftDepth(code.condition);
    case "infix":
      return 1 + leftDepth(code.left);
    case "prefix":
      return 1 + leftDepth(code.operand);
    default:
      return 0;
  }
}
