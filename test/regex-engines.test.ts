import fc from "fast-check";
import { describe, expect, test } from "vitest";
import "../runtime/internal.js";
import { Compiled } from "../runtime/regex/compiled.js";
import { Pattern } from "../runtime/regex/pattern.js";
import { textOf, wide } from "../runtime/values/wide-string.js";

function compile(source, flags = "") {
  return new Pattern(new Compiled(source, { flags }), [], false);
}

function outline(match) {
  if (match === undefined) return undefined;
  const groups = Array.from({ length: match.groupCount + 1 }, (_, index) => [
    match.group(index) && textOf(match.group(index)),
    match.boundary(index, "start"),
    match.boundary(index, "end"),
  ]);
  return { groups, lastClosed: match.lastClosedGroup };
}

const ATOMS = String.raw`a a b b c s ss \n . \w \W \s \d [ab] [^a] [^\W\d] \xe9 \x{1F600} \R \h`.split(" ");
const ASSERTIONS = String.raw`^ $ \b \B \A \z \Z \K \1 \2`.split(" ");
const QUANTIFIERS = "* + ? *? +? ?? *+ ++ ?+ {2} {0,2} {1,2}? {1,2}+".split(" ");

const { alternatives } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { maxDepth: 3, depthIdentifier: "atom" },
    fc.constantFrom(...ATOMS),
    fc
      .tuple(fc.constantFrom("", "", "", "?:", "?:", "?>", "?=", "?!", "?<=", "?<!"), tie("alternatives"))
      .map(([kind, body]) => `(${kind}${body})`),
  ),
  piece: fc.oneof(
    { weight: 4, arbitrary: tie("atom") },
    { weight: 3, arbitrary: fc.tuple(tie("atom"), fc.constantFrom(...QUANTIFIERS)).map((parts) => parts.join("")) },
    { weight: 1, arbitrary: fc.constantFrom(...ASSERTIONS) },
  ),
  sequence: fc.array(tie("piece"), { maxLength: 3 }).map((pieces) => pieces.join("")),
  alternatives: fc.array(tie("sequence"), { minLength: 1, maxLength: 2 }).map((branches) => branches.join("|")),
}));

const subjects = fc
  .tuple(fc.array(fc.constantFrom(..."aaabbcAS1 \n\xe9\xdf😀"), { maxLength: 7 }), fc.boolean())
  .map(([characters, flagged]) =>
    flagged || characters.includes("😀") ? wide(characters.join("")) : characters.join(""),
  );

describe("the two pattern engines", () => {
  test("agree wherever the native one is used", () => {
    let compared = 0;
    const flagSets = fc.constantFrom("", "", "i", "m", "s", "u", "iu", "a");
    const agree = fc.property(alternatives, flagSets, fc.array(subjects, { minLength: 6 }), (source, flags, texts) => {
      let pattern;
      try {
        pattern = compile(source, flags);
      } catch (error) {
        expect(error.message).toMatch(/nonexistent group|Lookbehind longer|\\K/);
        return;
      }
      for (const subject of texts) {
        const variant = pattern.compiled.variantFor(subject);
        if (variant.native === undefined) continue;
        compared++;
        for (const earliestEnd of [0, 1, 0, 1]) {
          const backtracked = pattern.backtrack(variant, subject, 0, textOf(subject).length, 0, earliestEnd);
          expect(outline(pattern.search(subject, 0, 0, earliestEnd === 1))).toEqual(outline(backtracked));
          if (earliestEnd === 1) pattern.compiled.study();
        }
      }
    });
    fc.assert(agree, { seed: 536, numRuns: 700 });
    expect(compared).toBeGreaterThan(2000);
  });

  test.each([
    String.raw`^(\S+) - "(\w+) [^"]+" (\d{3})$`,
    String.raw`\G"((?:[^"\\]++|\\.)*)"`,
    "(a)?b\\Kc",
    "(['\"]).*?\\1",
  ])("run /%s/ natively", (source) => expect(compile(source).compiled.variantFor("").native).toBeDefined());

  test.each(["(?:(a)|b)+", "(a*)*", "(a)?\\1", "(a(?1)?)", "(?<=(a))", "a\\Gb", "(a+)+b"])(
    "leave /%s/ to the backtracker",
    (source) => expect(compile(source).compiled.variantFor("").native).toBeUndefined(),
  );

  test("skip the inside of a leading run only where that loses nothing", () => {
    const subject = `${"ab ".repeat(100)}key=1`;
    expect(
      compile(String.raw`(\w+)=`)
        .search(subject, 0, 0, false)
        .group(1),
    ).toBe("key");
    expect(
      compile(String.raw`(\w+)=`)
        .search(subject, 301, 301, false)
        .group(1),
    ).toBe("ey");
  });
});

describe("the backtracker", () => {
  test("needs no JavaScript stack for a long loop or a deep recursion", () => {
    const long = "ab".repeat(200_000);
    expect(compile("^(?:(a)|(b))*$").search(long, 0, 0, false).end).toBe(long.length);
    const deep = "(".repeat(50_000) + ")".repeat(50_000);
    expect(compile(String.raw`^(\((?1)?\))$`).search(deep, 0, 0, false).end).toBe(deep.length);
  });

  test("remembers where an ambiguous loop has failed", () => {
    expect(compile(String.raw`^"([^"\\]+|\\.)*"`).search(`"${"x".repeat(300)}`, 0, 0, false)).toBeUndefined();
  });
});
