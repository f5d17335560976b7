import { expect, test } from "vitest";
import "../runtime/internal.js";
import { checkPattern } from "../runtime/regex/check.js";

test.each([
  ["a(b", "Unmatched (", "a("],
  ["a)b", "Unmatched )", "a)"],
  ["x[ab", "Unmatched [", "x["],
  ["*a", "Quantifier follows nothing", "*"],
  ["a+*", "Nested quantifiers", "a+*"],
  ["[z-a]", 'Invalid [] range "z-a"', "[z-a"],
  ["(a)\\2", "Reference to nonexistent group", "(a)\\2"],
  ["\\k<who>", "Reference to nonexistent named group", "\\k<who"],
  ["(?z)", "Sequence (?z...) not recognized", "(?z"],
  ["[[:vowel:]]", "POSIX class [:vowel:] unknown", "[[:vowel:]"],
  ["\\p{Vowel}", 'Can\'t find Unicode property definition "Vowel"', "\\p{Vowel}"],
])("/%s/ is refused at the place of its fault", (source, problem, before) => {
  const marked = `m/${before} <-- HERE ${source.slice(before.length)}/`;
  expect(checkPattern(source, "")).toBe(`${problem} in regex; marked by <-- HERE in ${marked}`);
});

test("modifiers decide what is a fault", () => {
  expect(checkPattern("a # (", "x")).toBeUndefined();
  expect(checkPattern("a # (", "")).toMatch(/^Unmatched \(/);
});

test("a code block, and a property that a sub may define later, pass", () => {
  expect(checkPattern("a(?{ $seen{')'}++ })\\p{IsVowel}", "")).toBeUndefined();
});
