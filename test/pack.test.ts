import fc from "fast-check";
import { expect, test } from "vitest";
import "../runtime/internal.js";
import { agreesWithPerl, callCase, SEED } from "./perl-oracle.js";
import { pack, unpack, unpackList } from "../runtime/text/index.js";
import { asCreated } from "../runtime/values/remembered.js";
import { fromBigInt } from "../runtime/values/numbers.js";
import type { Value } from "../runtime/values/value.js";
import { byteStrings, finiteFloats, integers, numbers, smallIntegers, strings, textFrom } from "./arbitrary-values.js";

const INTEGERS = "c C s S s> S< i I> l L l> l! L!> q Q q> j J n N v V n! V!".split(" ");
const FLOATS = "f d F f> d> F<".split(" ");
const STRINGS = "a A Z b B h H".split(" ");
const MOVES = "x X @ x! X! @!".split(" ");
const COUNTS = ["", "", "0", "1", "2", "3", "5", "*", "[2]", "[n]"];

function templates(codes: string[], grouped: boolean = true) {
  const count = fc.constantFrom(...COUNTS);
  const field = fc.tuple(fc.constantFrom(...codes), count).map((parts) => parts.join(""));
  const sequence = (member: fc.Arbitrary<string>) =>
    fc.array(member, { minLength: 1, maxLength: 3 }).map((fields) => fields.join(" "));
  const group = fc
    .tuple(sequence(field), fc.constantFrom("", "2", "0"))
    .map(([inside, times]) => `(${inside})${times}`);
  return sequence(grouped ? fc.oneof(field, field, group) : field);
}

function packing(template: fc.Arbitrary<string>, value: fc.Arbitrary<Value>) {
  return fc
    .tuple(template, fc.array(value, { maxLength: 4 }))
    .map(([text, values]) => callCase("pack", pack, [text, ...values]));
}

/** A template that is known already is read in another way. */
function again(run: typeof unpack | typeof unpackList) {
  return (template: Value, data: Value) => {
    const [first, second] = [run(template, data), run(template, data)];
    expect(second).toEqual(first);
    return second;
  };
}

function unpacking(template: fc.Arbitrary<string>, data: fc.Arbitrary<Value>) {
  return fc
    .tuple(template, data, fc.boolean())
    .map(([text, value, inList]) =>
      inList
        ? callCase("unpack", again(unpackList), [text, value])
        : callCase("scalar unpack", again(unpack), [text, value]),
    );
}

const binary = fc.uint8Array({ maxLength: 24 }).map((bytes) => Buffer.from(bytes).toString("latin1"));
const prefixed = fc
  .tuple(
    fc.constantFrom("C", "n", "w", "A2", "Z3", "a"),
    fc.constantFrom("a", "a*", "A3", "Z", "Z*", "C", "n*", "C2", "(a C)"),
  )
  .map(([count, field]) => `${count}/${field} a`);

agreesWithPerl("packing integers", packing(templates(INTEGERS), numbers));
agreesWithPerl("packing floats", packing(templates(FLOATS), fc.oneof(integers, finiteFloats)));
agreesWithPerl("packing strings", packing(templates([...STRINGS, ...MOVES]), strings));
agreesWithPerl("packing characters", packing(templates(["U", "W", "a", "x"]), fc.constantFrom(0, 65, 127)));
agreesWithPerl(
  "packing wide characters",
  packing(
    templates(["U"]).map((rest) => `W ${rest}`),
    fc.constantFrom(65, 233, 0x20ac, 0x1f600),
  ),
  500,
);
agreesWithPerl("packing positions", packing(templates([".", "a", "N", "@"]), smallIntegers));
agreesWithPerl("packing counts", packing(prefixed, fc.oneof(textFrom("12"), smallIntegers)), 1000);
agreesWithPerl("compressing", packing(fc.constantFrom("w", "w*"), fc.oneof(integers, textFrom("0189", 30))), 1000);
agreesWithPerl("uuencoding", packing(templates(["u"]), binary), 500);
agreesWithPerl("unpacking numbers", unpacking(templates([...INTEGERS, ...FLOATS, "w", "W"]), binary));
agreesWithPerl("unpacking strings", unpacking(templates([...STRINGS, "W", "C"]), strings));
agreesWithPerl("unpacking positions", unpacking(templates([...MOVES, "a", "."], false), byteStrings));
agreesWithPerl(
  "unpacking characters",
  unpacking(
    templates(["W", "C"], false).map((rest) => `U2 ${rest}`),
    strings,
  ),
  1000,
);
agreesWithPerl("unpacking counts", unpacking(prefixed, textFrom("\0\x01\x0212 ", 12)), 1000);
agreesWithPerl(
  "checksums",
  unpacking(
    fc
      .tuple(fc.constantFrom("%", "%3", "%32", "%64", "%65"), templates(["C", "c", "W", "n", "l", "b", "B"], false))
      .map((parts) => parts.join("")),
    binary,
  ),
);

test.each([
  [
    "q> Q",
    fc.tuple(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(fromBigInt), fc.bigInt(0n, 2n ** 64n - 1n).map(fromBigInt)),
  ],
  [
    "d D> w",
    fc.tuple(
      finiteFloats,
      finiteFloats.filter((number) => Math.abs(number) > 1e-300),
      fc.nat(),
    ),
  ],
  ["N/a P0 u", fc.tuple(binary, fc.constant(undefined), binary)],
  ["U*", fc.array(fc.integer({ min: 0xe000, max: 0x10ffff }))],
] as [string, fc.Arbitrary<Value[]>][])("unpack undoes pack with %s", (template, lists) => {
  fc.assert(
    fc.property(
      lists,
      (values) => void expect(unpackList(template, pack(template, [...values])).map(asCreated)).toEqual([...values]),
    ),
    { seed: SEED },
  );
});
