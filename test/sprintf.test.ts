import fc from "fast-check";
import { expect, test } from "vitest";
import "../runtime/internal.js";
import { agreesWithPerl, callCase, SEED } from "./perl-oracle.js";
import { sprintf } from "../runtime/text/sprintf.js";
import type { Value } from "../runtime/values/value.js";
import { finiteFloats, integers, numbers, smallIntegers, strings, textFrom } from "./arbitrary-values.js";

function directives(letters: string, sizes: string[] = [""]) {
  const width = fc.constantFrom("", "", "1", "7", "24");
  const precision = fc.constantFrom("", "", ".", ".0", ".1", ".2", ".5", ".15", ".17", ".40", ".120");
  return fc
    .tuple(textFrom("-+ 0#", 3), width, precision, fc.constantFrom(...sizes), fc.constantFrom(...letters))
    .map((parts) => parts.join(""));
}

function formats(format: fc.Arbitrary<Value>, ...values: fc.Arbitrary<Value>[]) {
  return fc.tuple(format, ...values).map((all) => callCase("sprintf", sprintf, all));
}

const framed = (directive: string) => `[%${directive}]`;

agreesWithPerl("integers", formats(directives("diuoxXbBDUO", ["", "", "l", "h", "hh", "q"]).map(framed), numbers));
agreesWithPerl("floats", formats(directives("eEfFgG").map(framed), numbers));
// Decimal fractions lie at or next to a half when they lose a digit.
const decimals = fc
  .tuple(fc.oneof(fc.integer({ min: -2000, max: 2000 }), fc.maxSafeInteger()), fc.integer({ min: 0, max: 20 }))
  .map(([digits, places]) => Number(`${digits}e-${places}`));
const everyday = fc.constantFrom(
  ..."s d 05d -4d 3s 05s x 04X f .0f .1f 8.2f 07.3f g .2g .15g .0g e .1e .14e".split(" "),
);
agreesWithPerl(
  "everyday directives",
  formats(
    everyday.map((directive) => `%%[%${directive}]%%`),
    fc.oneof(decimals, decimals, numbers, textFrom("0159.", 6)),
  ),
  10000,
);
agreesWithPerl("hexadecimal floats", formats(directives("aA").map(framed), numbers));
agreesWithPerl("strings", formats(directives("s%").map(framed), fc.oneof(strings, numbers)));
// Perl cuts a wide character to a precision by bytes, which leaves a malformed string.
agreesWithPerl(
  "characters",
  formats(
    directives("c")
      .filter((directive) => !/\.[12]/.test(directive))
      .map(framed),
    fc.constantFrom(0, 65, 233, 256, 0x1f600, NaN),
  ),
  500,
);
agreesWithPerl(
  "vectors",
  formats(
    textFrom("-+ 0#", 2).chain((flags) =>
      textFrom("03.", 2).chain((size) => textFrom("dxbos", 1).map((letter) => `%${flags}v${size}${letter}`)),
    ),
    strings,
  ),
);
agreesWithPerl(
  "explicit arguments and malformed directives",
  formats(textFrom("%%%%**$$120.-vlhdsfy", 7), smallIntegers, smallIntegers, smallIntegers),
  10000,
);

test("%.17g reads back as the same float", () => {
  fc.assert(
    fc.property(finiteFloats, (number) => void expect(Number(sprintf("%.17g", number))).toBe(number)),
    { seed: SEED },
  );
});

test("%x reads back as the same 64 bits", () => {
  const fitting = integers.filter((integer) => integer > -(2 ** 63) && integer < 2 ** 64);
  fc.assert(
    fc.property(fitting, (integer) => {
      expect(BigInt(`0x${sprintf("%x", integer)}`)).toBe(BigInt.asUintN(64, BigInt(integer)));
    }),
    { seed: SEED },
  );
});
