/** Arithmetic, string, bit and comparison operators. */
import { HINT_INTEGER } from "../../runtime/internal.js";
import { boundOf } from "../analyze/bounds.js";
import { concatenated } from "../analyze/late-reads.js";
import { isSingle } from "../analyze/single.js";
import { isWholeFloat } from "../parse/numbers.js";
import { isScalarVariable } from "../analyze/yielded.js";
import type {
  Binary,
  BinaryOperator,
  ComparisonChain,
  ComparisonOperator,
  Expression,
  NumberLiteral,
  Unary,
} from "../parse/syntax.js";
import { argument, asVariables } from "./aliases.js";
import type { Context, Emitter } from "./emitter.js";
import { expression, operands, value, values } from "./expressions.js";
import { joined, toArray } from "./lists.js";
import { string } from "./literals.js";
import { both, condition, truth } from "./logic.js";
import { quoted } from "./quoting.js";
import { smartmatch } from "./switch.js";
import { atom, infix, isPlain, negation, number, type Code, type Type } from "./tree.js";

const FUNCTIONS = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  "%": "modulo",
  "**": "power",
  "&": "bitAnd",
  "|": "bitOr",
  "^": "bitXor",
  "<<": "shiftLeft",
  ">>": "shiftRight",
  ".": "concat",
  x: "repeat",
  "&.": undefined,
  "|.": undefined,
  "^.": undefined,
} as const;

const TESTS = {
  "==": "isEqual",
  "!=": "isUnequal",
  "<": "isLess",
  ">": "isGreater",
  "<=": "isAtMost",
  ">=": "isAtLeast",
  eq: "eq",
  ne: "ne",
  lt: undefined,
  gt: undefined,
  le: undefined,
  ge: undefined,
} as const;

export function isComparison(operator: string): operator is ComparisonOperator {
  return Object.hasOwn(TESTS, operator);
}

function resultType(...codes: Code[]): Type {
  return codes.every((code) => isPlain(code.type)) ? "defined" : "value";
}

function usesIntegers(emitter: Emitter): boolean {
  return (emitter.state.hints & HINT_INTEGER) !== 0;
}

export function applyOperator(emitter: Emitter, operator: BinaryOperator, left: Code, right: Code): Code {
  const type = resultType(left, right);
  const name = FUNCTIONS[operator];
  if (usesIntegers(emitter) && !/[.x]|\*\*/.test(operator))
    return emitter.call("operateOnIntegers", [left, quoted(operator), right], type);
  return name === undefined
    ? emitter.call("operate", [left, quoted(operator), right], type)
    : emitter.call(name, [left, right], type);
}

function concatenation(emitter: Emitter, node: Binary): Code {
  const parts = concatenated(node);
  const codes = values(emitter, parts);
  return emitter.call("concat", codes, resultType(...codes));
}

function repeatedList(emitter: Emitter, node: Binary, context: Context): Code {
  const [list, count] = emitter.inOrder([
    () =>
      toArray(emitter, [
        context === "alias"
          ? argument(emitter, node.left, true)
          : expression(emitter, node.left, context === "dynamic" ? context : "list"),
      ]),
    () => value(emitter, node.right),
  ]);
  if (context === "alias") return emitter.call("repeatList", [asVariables(emitter, list), count], "items");
  if (context !== "dynamic") return joined(emitter, emitter.call("repeatList", [list, count], "values"), context);
  return emitter.call("repeatIn", [emitter.want, list, count], "result");
}

export function binary(emitter: Emitter, node: Binary, context: Context): Code {
  const { operator } = node;
  if (isComparison(operator)) return comparison(emitter, node, operator, false);
  switch (operator) {
    case ".":
      return concatenation(emitter, node);
    case "~~":
      return smartmatch(emitter, node);
    case "xor": {
      const [left, right] = emitter.inOrder([
        () => condition(emitter, node.left),
        () => condition(emitter, node.right),
      ]);
      return emitter.call("xor", [left, right], "boolean");
    }
    case "isa": {
      const named = (operand: Expression): Code =>
        operand.kind === "bareword" ? string(emitter, operand.name) : value(emitter, operand);
      return emitter.call("isa", operands(emitter, [node.left, node.right], named), "boolean");
    }
    case "<=>":
    case "cmp": {
      const codes = values(emitter, [node.left, node.right]);
      const type = resultType(...codes);
      if (operator === "cmp") return emitter.call("compareStrings", codes, type);
      return emitter.call(
        "compareNumbers",
        codes.map((code) => wholeIfIntegers(emitter, code)),
        type === "value" ? type : "plain",
      );
    }
    default: {
      if (context !== "scalar" && context !== "void" && !isSingle(node)) return repeatedList(emitter, node, context);
      const [left, right] = values(emitter, [node.left, node.right]);
      const isSmall = boundOf(node, (variable) => emitter.usage.factsOf(variable).bound) < Infinity;
      return isSmall ? infix(left, operator, right, "number") : applyOperator(emitter, operator, left, right);
    }
  }
}

function wholeIfIntegers(emitter: Emitter, code: Code): Code {
  return usesIntegers(emitter) ? emitter.call("asWhole", [code], code.type === "number" ? "defined" : code.type) : code;
}

function compared(emitter: Emitter, operator: ComparisonOperator, codes: Code[], asCondition: boolean): Code {
  const [left, right] = /^[a-z]/.test(operator) ? codes : codes.map((code) => wholeIfIntegers(emitter, code));
  if (left.type === "number" && right.type === "number" && /^[<>]=?$/.test(operator))
    return infix(left, operator, right, "boolean");
  const name = TESTS[operator];
  const isBoolean = asCondition || resultType(left, right) !== "value";
  if (name !== undefined && isBoolean) return emitter.call(name, [left, right], "boolean");
  const general = emitter.call("compare", [left, quoted(operator), right], "value");
  return isBoolean ? truth(emitter, general) : general;
}

export function comparison(emitter: Emitter, node: Binary, operator: ComparisonOperator, asCondition: boolean): Code {
  return compared(emitter, operator, values(emitter, [node.left, node.right]), asCondition);
}

/** Each inner operand is evaluated once. */
export function comparisonChain(emitter: Emitter, { operators, operands: nodes }: ComparisonChain): Code {
  const link = (left: Code, index: number): Code => {
    const isLast = index === operators.length - 1;
    // The next link finds that this one has used a string as a number.
    const isSpared =
      /^[a-z]/.test(operators[index]) ||
      (emitter.usage.numeric.marks(nodes[index + 1]) && isScalarVariable(nodes[index + 1]));
    const inner = (code: Code): Code =>
      isSpared || code.type === "number" || code.type === "boolean" ? code : emitter.call("numeric", [code], code.type);
    const [first, second] = emitter.inOrder([
      () => left,
      () => (isLast ? value(emitter, nodes[index + 1]) : emitter.spill(inner(value(emitter, nodes[index + 1])))),
    ]);
    const test = compared(emitter, operators[index], [first, second], true);
    return isLast ? test : both(emitter, test, "&&", () => link(second, index + 1));
  };
  return link(value(emitter, nodes[0]), 0);
}

/** `3.0` is a float, unless it only goes into arithmetic. `node` is the literal, or its negation. */
export function asWritten(emitter: Emitter, node: Expression, written: NumberLiteral, code: Code): Code {
  return isWholeFloat(written) && !emitter.usage.numeric.isNumeric(node)
    ? emitter.call("float", [code], "defined")
    : code;
}

export function unary(emitter: Emitter, node: Unary): Code {
  const { operator, operand } = node;
  if (operator === "!") {
    const isTest =
      operand.kind === "binary" ? isComparison(operand.operator) : operand.kind === "unary" && operand.operator === "!";
    if (isTest) return negation(condition(emitter, operand));
    const code = value(emitter, operand);
    return isPlain(code.type) ? negation(truth(emitter, code)) : emitter.call("not", [code], "value");
  }
  const code = value(emitter, operand);
  if (operator !== "-") {
    const kind = operator === "~." ? [quoted("string")] : usesIntegers(emitter) ? [quoted("integer")] : [];
    return emitter.call("bitNot", [code, ...kind], resultType(code));
  }
  if (
    operand.kind === "number" &&
    code.form === "atom" &&
    typeof operand.value === "number" &&
    (!usesIntegers(emitter) || boundOf(operand, () => Infinity) < Infinity)
  ) {
    if (operand.value === 0 && !isWholeFloat(operand)) return number(0);
    return asWritten(emitter, node, operand, atom(`-${code.text}`, "number"));
  }
  return emitter.call("negate", [wholeIfIntegers(emitter, code)], resultType(code));
}
