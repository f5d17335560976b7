import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { call } from "../runtime/control/call.js";
import { attempt } from "../runtime/control/eval.js";
import { compareVersions } from "../runtime/modules/version.js";
import { glob } from "../runtime/symbols/glob.js";
import { builtinModuleNames, isBuiltinModule } from "../runtime/units/parts.js";
import { requireModule } from "../runtime/units/require.js";
import { newArray, PerlArray } from "../runtime/values/array.js";
import { admitText } from "../runtime/values/code-points.js";
import { isWide, toText } from "../runtime/values/coerce.js";
import { newHash, PerlHash } from "../runtime/values/hash.js";
import type { Value } from "../runtime/values/value.js";
import { fromText } from "../runtime/values/wide-string.js";
import { integers } from "./arbitrary-values.js";
import "../runtime/internal.js";

const SEEDED = { seed: 536, numRuns: 200 };

test("every whole module loads without perl's library", () => {
  const names = builtinModuleNames().filter((name) => isBuiltinModule(`${name.replaceAll("::", "/")}.pm`));
  expect(names).toContain("Carp");
  for (const name of names) expect(toText(attempt(() => requireModule(name))?.value), name).toBe("");
});

test("a decimal version equals the dotted one with the same parts", () => {
  const part = fc.integer({ min: 0, max: 999 });
  fc.assert(
    fc.property(part, part, part, (major, minor, patch) => {
      const decimal = `${major}.${`${minor}`.padStart(3, "0")}${`${patch}`.padStart(3, "0")}`;
      expect(compareVersions(decimal, `v${major}.${minor}.${patch}`)).toBe(0);
      expect(compareVersions(decimal, `v${major}.${minor}.${patch}.1`)).toBe(-1);
    }),
    SEEDED,
  );
});

describe("Storable", () => {
  const text = fc.string({ unit: "binary", maxLength: 300 }).map((outside) => fromText(admitText(outside)));
  const { array } = fc.letrec<{ value: Value; array: Value; hash: Value }>((of) => ({
    value: fc.oneof({ maxDepth: 3 }, fc.constant(undefined), integers, fc.double(), text, of("array"), of("hash")),
    array: fc.array(of("value"), { maxLength: 4 }).map((values) => newArray([...values])),
    hash: fc.array(fc.tuple(text, of("value")), { maxLength: 4 }).map((pairs) => newHash(pairs.flat())),
  }));

  function outline(value: Value): unknown {
    if (value instanceof PerlArray) return value.values().map(outline);
    if (value instanceof PerlHash) return { pairs: value.pairs().map(outline) };
    return value === undefined ? value : [toText(value), isWide(value)];
  }

  function storable(name: string, argument: Value): Value {
    requireModule("Storable");
    return call(glob(`Storable::${name}`), argument);
  }

  test.each(["freeze", "nfreeze"])("thaw undoes %s", (name) => {
    fc.assert(
      fc.property(array, (data) => void expect(outline(storable("thaw", storable(name, data)))).toEqual(outline(data))),
      SEEDED,
    );
  });

  test("an image that is cut short after its header thaws to undef", () => {
    fc.assert(
      fc.property(array, fc.nat(), (data, cut) => {
        const image = toText(storable("freeze", data));
        const header = 15;
        expect(storable("thaw", image.slice(0, header + (cut % (image.length - header))))).toBeUndefined();
      }),
      SEEDED,
    );
  });
});
