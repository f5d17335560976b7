/** The `Buffer` of browsers against Node's. */
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BrowserBuffer } from "../runtime/host/browser-buffer.js";

const Own = BrowserBuffer as unknown as typeof Buffer;
const encoding = fc.constantFrom<BufferEncoding>("latin1", "utf8", "hex", "base64");
const text = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.string({ unit: fc.constantFrom(..."0aF9z+/\n \ufeff\xe9", "\ud800") }),
);
const small = fc.nat(12);

function agree<Inputs>(inputs: fc.Arbitrary<Inputs>, use: (kind: typeof Buffer, inputs: Inputs) => unknown) {
  const property = fc.property(inputs, (each) => void expect(use(Own, each)).toEqual(use(Buffer, each)));
  fc.assert(property, { seed: 1, numRuns: 400 });
}

test("bytes become the same text", () => {
  const bytes = fc.oneof(
    fc.uint8Array(),
    text.map((each) => Buffer.from(each)),
  );
  agree(fc.tuple(bytes, encoding, small, small), (kind, [each, form, start, end]) => [
    kind.from(each).toString(form),
    kind.from(each).subarray(1).toString(form, start, end),
  ]);
  expect(Own.alloc(200_000).fill(0x80).toString("latin1")).toBe("\x80".repeat(200_000));
});

test("text becomes the same bytes", () => {
  agree(fc.tuple(text, fc.constantFrom<BufferEncoding>("latin1", "utf8"), small), (kind, [each, form, length]) => {
    const [whole, part] = [kind.alloc(9), kind.alloc(16)];
    const written = [whole.write(each, form), part.write(each, 3, length, form), kind.from(each).copy(part, 14)];
    return [written, kind.byteLength(each), ...kind.concat([kind.from(each, form), whole, part])];
  });
  const digits = fc.tuple(fc.string({ unit: fc.constantFrom(..."0aF9z+/-\n") }), fc.constantFrom("", "=", "=="));
  agree(fc.tuple(digits, encoding), (kind, [each, form]) => [...kind.from(each.join(""), form)]);
});

test("it has each function and each kind of number that the runtime names", () => {
  const paths = readdirSync("runtime", { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".ts"));
  const source = paths.map((path) => readFileSync(`runtime/${path}`, "utf8")).join("");
  expect(Object.keys(Own)).toEqual(expect.arrayContaining(source.match(/(?<=\bBuffer\.)\w+(?=\()/g)!));
  const kinds = new Set(source.match(/(?<=\.(?:read|write))(?:U?Int|Big|Double|Float)\w*(?=\()/g));
  agree(fc.tuple(fc.uint8Array({ minLength: 12 }), fc.constantFrom(...kinds)), (kind, [bytes, name]) => {
    const [from, to] = [kind.from(bytes).subarray(1), kind.alloc(12)];
    const number = Reflect.get(from, `read${name}`).call(from, 2);
    return Number.isNaN(number) || [number, Reflect.get(to, `write${name}`).call(to, number, 1), ...to];
  });
});
