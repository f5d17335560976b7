/** The values of number literals. */
import { string } from "./nodes.js";
import type { Parser } from "./parser.js";
import { callOverride } from "./prototypes.js";
import type { Expression, NumberLiteral, VersionLiteral } from "./syntax.js";
import type { Token } from "./tokens.js";
import * as problems from "./problems.js";

const BASES = {
  x: { name: "hexadecimal", bits: 4, illegal: /[^\da-f]/, limit: "Hexadecimal number > 0xffffffff" },
  b: { name: "binary", bits: 1, illegal: /[^01]/, limit: `Binary number > 0b${"1".repeat(32)}` },
  o: { name: "octal", bits: 3, illegal: /[^0-7]/, limit: "Octal number > 037777777777" },
} as const;

export function integer(value: bigint): number | bigint {
  return value >= 10n ** 15n && value < 2n ** 64n ? value : Number(value);
}

function checkFloat(parser: Parser, digits: bigint, exponent: number, start: number): void {
  const warn = (fault: string): void => parser.warn("overflow", `Hexadecimal float: ${fault}`, start);
  if (digits.toString(2).replace(/(?<=1)0{1,3}$/, "").length > 53) warn("mantissa overflow");
  if (exponent > 1023 || exponent < -1022) warn(`exponent ${exponent > 0 ? "overflow" : "underflow"}`);
}

/** Hexadecimal, binary and octal, with a fraction and a binary exponent if any. */
function inBase(parser: Parser, plain: string, start: number): number | bigint {
  const prefix = plain[1] === "x" || plain[1] === "b" ? plain[1] : "o";
  const base = BASES[prefix];
  const [mantissa, exponent] = plain.slice(plain[1] === prefix ? 2 : 1).split("p");
  const [whole, fraction = ""] = mantissa.split(".");
  const illegal = base.illegal.exec(whole + fraction);
  if (illegal) parser.refuse(start, problems.illegalDigit(base.name, illegal[0]));
  if (whole + fraction === "" && plain[1] === prefix) parser.report(start, problems.noDigits(base.name), start);
  const digits = BigInt(`0${prefix}0${whole}${fraction}`);
  if (exponent !== undefined) {
    checkFloat(parser, digits, Number(exponent), start);
    // In two steps, since the whole factor may be out of range when the result is not.
    const power = Number(exponent) - fraction.length * base.bits;
    return Number(digits) * 2 ** Math.ceil(power / 2) * 2 ** Math.floor(power / 2);
  }
  // A handler gets the digits themselves.
  if ((parser.environment.state.hints & HANDLER_HINTS.binary) !== 0) return integer(digits);
  if (digits >= 2n ** 64n) parser.environment.warn("overflow", `Integer overflow in ${base.name} number`, start);
  if (digits >= 2n ** 32n) parser.warn("portable", `${base.limit} non-portable`, start);
  return integer(digits);
}

export function parseNumber(parser: Parser, token: Token): NumberLiteral | VersionLiteral {
  const { text, start } = token;
  parser.take(token);
  if (text.indexOf(".") !== text.lastIndexOf(".")) return { kind: "version", start, text };
  if (/__|_$|_\.|\._/.test(text)) parser.environment.warn("syntax", "Misplaced _ in number", start);
  const plain = text.replaceAll("_", "").toLowerCase();
  if (/^0[\dxbo]/.test(plain)) return { kind: "number", start, text, value: inBase(parser, plain, start) };
  return { kind: "number", start, text, value: /^\d{16,}$/.test(plain) ? integer(BigInt(plain)) : Number(plain) };
}

/** The bits of `$^H` that `overload::constant` sets. */
const HANDLER_HINTS = { integer: 0x1000, float: 0x2000, binary: 0x4000 } as const;

/** Under `use bigint` and its like, a literal is what a handler makes of it. */
export function withConstantOverloading(parser: Parser, literal: NumberLiteral | VersionLiteral): Expression {
  const { start, text } = literal;
  const kind = /^0[\d_xbo]/i.test(text) ? "binary" : /[.e]/i.test(text) ? "float" : "integer";
  if (literal.kind === "version" || (parser.environment.state.hints & HANDLER_HINTS[kind]) === 0) return literal;
  const source = kind === "binary" ? text : text.replaceAll("_", "");
  return callOverride(parser, "overload::_literal", [string(start, kind), string(start, source), literal], start);
}

export function isWholeFloat({ value, text }: NumberLiteral): boolean {
  return Number.isInteger(value) && /^[\d_]*[.e]|^0[xb0-7].*p/i.test(text);
}
