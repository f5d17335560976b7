import fc from "fast-check";
import { expect, test } from "vitest";
import "../runtime/internal.js";
import { newHash } from "../runtime/values/hash.js";

const key = fc.oneof(
  fc.integer({ min: -2, max: 30 }),
  fc.integer({ min: -2, max: 30 }).map(String),
  fc.constantFrom("", "00", "01", "1.0", 1.5, "a", "b", "ab", 2 ** 40, `${2 ** 40}`, "1234567890123456789"),
);
const step = fc.tuple(fc.constantFrom("set", "element", "delete"), key, fc.option(fc.nat(), { nil: undefined }));

test("a hash agrees with a Map of strings, order included", () => {
  const pairs = fc.array(fc.tuple(key, fc.nat()), { maxLength: 20, size: "max" });
  fc.assert(
    fc.property(pairs, fc.array(step, { maxLength: 60, size: "max" }), (initial, steps) => {
      const hash = newHash(initial.flat());
      const model = new Map<string, number | undefined>(initial.map(([name, value]) => [`${name}`, value]));
      for (const [action, name, value] of steps) {
        expect([hash.has(name), hash.get(name)]).toEqual([model.has(`${name}`), model.get(`${name}`)]);
        if (action === "set") hash.set(name, value);
        else if (action === "element") hash.element(name).set(value);
        else expect(hash.delete(name)).toBe(model.get(`${name}`));
        if (action === "delete") model.delete(`${name}`);
        else model.set(`${name}`, value);
      }
      expect(hash.pairs()).toEqual([...model].flat());
      expect(Array.from({ length: hash.size + 1 }, () => hash.nextPair())).toEqual([...model, []]);
    }),
    { seed: 7, numRuns: 100 },
  );
});
