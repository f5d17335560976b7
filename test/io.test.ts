import { constants } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import "../runtime/internal.js";
import type { Device } from "../runtime/io/device.js";
import { readCharacters, readRecord } from "../runtime/io/records.js";
import { applyLayers, parseLayers } from "../runtime/io/layers.js";
import { openScalar, openTemporary } from "../runtime/io/sources.js";
import { Stream } from "../runtime/io/stream.js";
import { commandFrom } from "../runtime/system/spawn.js";
import { universalFields } from "../runtime/host/dates.js";
import { toText } from "../runtime/values/coerce.js";
import { newScalar } from "../runtime/values/scalar.js";
import { encodeUtf8 } from "../runtime/values/utf8.js";

const seeded = { seed: 5036, numRuns: 300 };

/** A stream whose input arrives `size` bytes at a time. */
function trickle(bytes: string, size: number, layers = "") {
  let position = 0;
  const device: Device = {
    descriptor: -1,
    read: () => bytes.slice(position, (position += size)),
    write: () => undefined,
    seek: () => undefined,
    close: () => true,
  };
  const stream = new Stream(device, true, false);
  applyLayers(stream, parseLayers(layers)!);
  return stream;
}

function records(stream: Stream, separator: string) {
  const found = [];
  for (let record; (record = readRecord(stream, separator)) !== undefined;) found.push(toText(record));
  return found;
}

const textOf = (units: string[], minLength = 0) =>
  fc.string({ unit: fc.constantFrom(...units), minLength, maxLength: 30 });
const sizes = fc.integer({ min: 1, max: 9 });

describe("reading", () => {
  it("finds a separator however the input is cut", () => {
    const separators = fc.constantFrom("a", "ab", "aab", "abab", "\n");
    const property = fc.property(textOf(["a", "b", "\n"]), separators, sizes, (text, separator, size) => {
      const expected = text.match(new RegExp(`[^]*?${separator}|[^]+`, "g")) ?? [];
      expect(records(trickle(text, size), separator)).toEqual([...expected]);
    });
    fc.assert(property, seeded);
  });

  it("counts characters under :utf8", () => {
    const property = fc.property(textOf(["a", "é", "€", "😀"]), sizes, sizes, (text, count, size) => {
      const read = readCharacters(trickle(encodeUtf8(text), size, ":utf8"), count);
      expect(toText(read)).toBe([...text].slice(0, count).join(""));
    });
    fc.assert(property, seeded);
  });

  it.each([":crlf:utf8", ":encoding(UTF-16)", ":encoding(UTF-16LE):crlf", ":encoding(UTF-32BE)"])(
    "undoes %s",
    (layers) => {
      const property = fc.property(textOf(["a", "\n", "\u0a05", "\u010a", "😀", "\u{1f60a}"]), sizes, (text, size) => {
        const file = newScalar("");
        const writer = openScalar(file, constants.O_WRONLY)!;
        applyLayers(writer, parseLayers(layers)!);
        writer.write(encodeUtf8(text));
        writer.flush();
        expect(records(trickle(toText(file.value), size, layers), "\n").join("")).toBe(text);
      });
      fc.assert(property, seeded);
    },
  );
});

it("mixes reads, writes and seeks on a file as on a string", () => {
  const step = fc.tuple(fc.constantFrom("read", "write", "seek"), fc.nat(20_000));
  const property = fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
    const stream = openTemporary(0)!;
    let [model, position] = ["", 0];
    for (const [index, [action, amount]] of steps.entries()) {
      if (action === "seek") {
        stream.seek((position = amount), 0);
      } else if (action === "read") {
        const expected = model.slice(position, position + amount);
        expect(stream.take(amount) === expected).toBe(true);
        position += expected.length;
      } else if (amount > 0) {
        const bytes = String.fromCharCode(200 + index).repeat(amount);
        stream.write(bytes);
        model = model.slice(0, position).padEnd(position, "\0") + bytes + model.slice((position += amount));
      }
      expect(stream.tell()).toBe(position);
    }
    stream.close();
  });
  fc.assert(property, seeded);
});

it("uses a shell only for one string that needs it", () => {
  expect(commandFrom(["echo a  b"]).words).toEqual(["echo", "a", "b"]);
  expect(commandFrom(["echo $HOME"]).words).toEqual(["sh", "-c", "echo $HOME"]);
  expect(commandFrom(["echo", "$HOME; x"])).toEqual({ file: "echo", words: ["echo", "$HOME; x"] });
});

it("knows the calendar before 1970 and beyond the range of Date", () => {
  expect(universalFields(-1)).toEqual([59, 59, 23, 31, 11, 69, 3, 364, 0]);
  expect(universalFields(146_097 * 86_400 * 1000)).toEqual([0, 0, 0, 1, 0, 400_070, 4, 0, 0]);
});
