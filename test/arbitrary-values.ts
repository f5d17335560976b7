/** Generators of Perl values, rich in the edges of each kind. */
import fc from "fast-check";
import { fromBigInt } from "../runtime/values/numbers.js";
import type { Numeric, PerlString } from "../runtime/values/value.js";
import { wide } from "../runtime/values/wide-string.js";

const EDGES = [2n ** 31n, 2n ** 32n, 10n ** 15n, 2n ** 53n, 2n ** 63n, 2n ** 64n];

export const smallIntegers: fc.Arbitrary<number> = fc.integer({ min: -12, max: 12 });

export const integers: fc.Arbitrary<Numeric> = fc.oneof(
  smallIntegers,
  fc.integer({ min: -300, max: 300 }),
  fc.integer(),
  fc
    .oneof(
      fc.bigInt({ min: -(2n ** 63n), max: 2n ** 64n - 1n }),
      fc
        .tuple(fc.constantFrom(...EDGES), fc.constantFrom(1n, -1n), fc.bigInt({ min: -2n, max: 2n }))
        .map(([edge, sign, step]) => edge * sign + step),
    )
    .map(fromBigInt),
);

export const finiteFloats: fc.Arbitrary<number> = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.tuple(fc.integer({ min: -99999, max: 99999 }), fc.constantFrom(2, 8, 64, 10, 1000, 7)).map(([a, b]) => a / b),
  fc.tuple(fc.integer(), fc.integer({ min: -25, max: 15 })).map(([digits, power]) => Number(`${digits}e${power}`)),
);

export const numbers: fc.Arbitrary<Numeric> = fc.oneof(
  { arbitrary: integers, weight: 10 },
  { arbitrary: finiteFloats, weight: 10 },
  { arbitrary: fc.constantFrom(Infinity, -Infinity, NaN), weight: 1 },
);

export function textFrom(alphabet: string, maxLength: number = 8): fc.Arbitrary<string> {
  return fc.string({ unit: fc.constantFrom(...alphabet), maxLength });
}

export const byteStrings: fc.Arbitrary<string> = textFrom("abZ01f \n\0\x7f\x80\xa0\xe9\xff");

export const strings: fc.Arbitrary<PerlString> = fc.oneof(
  byteStrings,
  textFrom("ab1 \0\xe9\xa0\u0100\u20ac\ufb00\u{1f600}").map(wide),
);
