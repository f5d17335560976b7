import fc from "fast-check";
import { expect, test } from "vitest";
import "../runtime/internal.js";
import { characterOf, codePointOf, comesBefore } from "../runtime/values/code-points.js";
import { decodeExtendedUtf8, decodeUtf8, encodeUtf8 } from "../runtime/values/utf8.js";
import { wide } from "../runtime/values/wide-string.js";

const codes = fc
  .tuple(fc.bigInt(0x110000n, 2n ** 63n - 1n), fc.bigInt(0n, 50n))
  .map(([code, shift]) => code >> shift)
  .filter((code) => (code < 0xd800n || code > 0xdfffn) && (code < 0x10f800n || code > 0x10fbffn));

test("a real private use character is never lent, and one that is lent cannot enter", () => {
  const real = wide("\u{10fbff}").text;
  const standIn = characterOf(0x110000);
  expect([codePointOf(real), codePointOf(standIn)]).toEqual([0x10fbff, 0x110000]);
  expect(() => wide(standIn)).toThrow();
  expect(() => characterOf(standIn.codePointAt(0)!)).toThrow();
  expect(() => decodeUtf8(Buffer.from(standIn).toString("latin1"))).toThrow();
});

test("any code point survives UTF-8 and keeps its order", () => {
  const property = fc.property(codes, codes, (first, second) => {
    const [one, other] = [characterOf(first), characterOf(second)];
    expect(BigInt(codePointOf(one))).toBe(first);
    expect(decodeExtendedUtf8(encodeUtf8(`${one}a${other}`))).toBe(`${one}a${other}`);
    if (first !== second) expect(comesBefore(one, other)).toBe(first < second);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("standard decoding stays within Unicode, and none takes an overlong form", () => {
  expect(decodeUtf8("\xf4\x90\x80\x80")).toBeUndefined();
  expect(decodeExtendedUtf8("\xf8\x80\x80\x80\x80")).toBeUndefined();
});

test("it dies when the stand-ins run out", () => {
  expect(() => Array.from({ length: 1025 }, (_, index) => characterOf(0x200000 + index))).toThrow();
});
