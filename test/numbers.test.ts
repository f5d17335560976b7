import fc from "fast-check";
import { expect, test } from "vitest";
import "../runtime/internal.js";
import { agreesWithPerl, callCase, literal, SEED, type Case } from "./perl-oracle.js";
import { abs, int, rand, sqrt, srand } from "../runtime/math/index.js";
import {
  add,
  divide,
  integerArithmetic,
  modulo,
  multiply,
  negate,
  power,
  subtract,
} from "../runtime/ops/arithmetic.js";
import { bitAnd, bitNot, bitOr, bitXor, shiftLeft, shiftRight } from "../runtime/ops/bits.js";
import { compareNumbers } from "../runtime/ops/comparison.js";
import { hex, oct } from "../runtime/text/index.js";
import { looksLikeNumber } from "../runtime/values/coerce.js";
import { formatNumber, fromBigInt, parseNumber } from "../runtime/values/numbers.js";
import type { Value } from "../runtime/values/value.js";
import { byteStrings, finiteFloats, integers, numbers, smallIntegers, textFrom } from "./arbitrary-values.js";

type Operators = Record<string, (left: Value, right: Value) => Value>;

function binary(operators: Operators, lefts: fc.Arbitrary<Value>, rights = lefts, pragma = "") {
  return fc
    .tuple(fc.constantFrom(...Object.keys(operators)), lefts, rights)
    .map(([name, left, right]): Case => [
      `${pragma}${literal(left)} ${name} ${literal(right)}`,
      () => operators[name](left, right),
    ]);
}

function unary(functions: Record<string, (operand: Value) => Value>, operands: fc.Arbitrary<Value>) {
  return fc
    .tuple(fc.constantFrom(...Object.keys(functions)), operands)
    .map(([name, operand]) => callCase(name, functions[name], [operand]));
}

// Perl takes a lone sign before a blank for a number.
const numerals = textFrom("00123999..e-+ x", 22).filter((text) => !/^ *[-+] +$/.test(text));
const bitwise = { "&": bitAnd, "|": bitOr, "^": bitXor };
const underInteger = Object.fromEntries(
  (["+", "-", "*", "/", "%"] as const).map((name) => [
    name,
    (left: Value, right: Value) => integerArithmetic(name, left, right),
  ]),
);

agreesWithPerl("printing", unary({ "": (number) => number }, numbers));
agreesWithPerl("reading", unary({ "0 + ": (text) => add(0, text) }, numerals));
agreesWithPerl(
  "recognising",
  unary({ "use Scalar::Util; Scalar::Util::looks_like_number": looksLikeNumber }, numerals),
);
agreesWithPerl("sums and products", binary({ "+": add, "-": subtract, "*": multiply }, numbers));
agreesWithPerl("quotients and remainders", binary({ "/": divide, "%": modulo }, numbers));
agreesWithPerl("whole powers", binary({ "**": power }, smallIntegers, fc.integer({ min: 0, max: 17 })), 1000);
agreesWithPerl("order", binary({ "<=>": compareNumbers }, numbers));
agreesWithPerl("use integer", binary(underInteger, integers, integers, "use integer; "));
agreesWithPerl("bits of numbers", binary(bitwise, numbers));
agreesWithPerl("bits of strings", binary(bitwise, byteStrings), 1000);
agreesWithPerl("shifts", binary({ "<<": shiftLeft, ">>": shiftRight }, numbers, fc.integer({ min: -70, max: 70 })));
agreesWithPerl(
  "functions of one number",
  unary({ "-": negate, "~": (number) => bitNot(number), abs, int, sqrt }, numbers),
);
agreesWithPerl("hex and oct", unary({ hex, oct }, textFrom("000117ff_xbo 8", 20)));
agreesWithPerl(
  "seeded random numbers",
  integers.map((seed): Case => [`srand(${literal(seed)}), rand, rand 10`, () => [srand(seed), rand(), rand(10)]]),
  300,
);

test("a printed number reads back as one that prints the same", () => {
  fc.assert(
    fc.property(
      finiteFloats.filter((number) => Math.abs(number) < 1e308),
      (number) => {
        expect(formatNumber(Number(parseNumber(formatNumber(number))))).toBe(formatNumber(number));
      },
    ),
    { seed: SEED },
  );
});

test("sums are exact within 64 bits", () => {
  const halves = fc.bigInt(-(2n ** 62n), 2n ** 62n);
  fc.assert(
    fc.property(
      halves,
      halves,
      (left, right) => void expect(add(fromBigInt(left), fromBigInt(right))).toBe(fromBigInt(left + right)),
    ),
    { seed: SEED },
  );
});
