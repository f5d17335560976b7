import fc from "fast-check";
import { expect, test } from "vitest";
import { NESTING_LIMIT, OPERAND_LIMIT } from "../transpiler/parse/parser.js";
import { diagnosticOf } from "./parse-outline.js";

test.each([
  ["1;\n$a $b", "syntax error", "2:4"],
  ["1 +", "syntax error", "1:4"],
  ["$a <=> $b <=> $c", "syntax error", "1:11"],
  ["1 .. 2 .. 3", "syntax error", "1:8"],
  ["f(1)[0]", "syntax error", "1:5"],
  ["say 1", "syntax error", "1:5"],
  ["use v5.36; new Foo", "syntax error", "1:16"],
  ['map { "a" => 1 } @a', "syntax error", "1:18"],
  ['1;\n"a\n$b[1 2]"', "syntax error", "3:6"],
  ["<<~A\n  a\n  @{[ 1 2 ]}\n  A\n", "syntax error", "3:9"],
  ["if (1) {\n", "Missing right curly or square bracket", "1:9"],
  ["1 }", "Unmatched right curly bracket", "1:3"],
  ['1;\n"a', `Can't find string terminator '"' anywhere before EOF`, "2:1"],
  ["<<A;\na\n", `Can't find string terminator "A" anywhere before EOF`, "1:1"],
  ["<<~A;\na\n A\n", "Indentation on line 1 of here-doc doesn't match delimiter", "1:1"],
  ["s/a/b", "Substitution replacement not terminated", "1:4"],
  ["/a/z", 'Unknown regexp modifier "/z"', "1:4"],
  ['"a$"', "Final $ should be \\$ or $name", "1:3"],
  ["089", "Illegal octal digit '8'", "1:1"],
  ["sub f($); f(1, 2)", "Too many arguments for main::f", "1:16"],
  ["sub f($$); f((1, 2))", "Not enough arguments for main::f", "1:12"],
  ["sub f(\\@); my $x; f $x", "Type of arg 1 to main::f must be array (not private variable)", "1:21"],
  ["sub f(&); f(1)", "Type of arg 1 to main::f must be block or sub {} (not constant item)", "1:13"],
  ["substr 1", "Not enough arguments for substr", "1:1"],
  ["print FH, 1", "No comma allowed after filehandle", "1:7"],
  ["package A 1.2.3;", "Invalid version format (dotted-decimal versions must begin with 'v')", "1:11"],
  ["grep $x (1, 2)", "Missing comma after first argument to grep function", "1:1"],
  ["foo::$bar", "Bad name after foo::", "1:1"],
  [`$${"n".repeat(252)}`, "Identifier too long", "1:2"],
  ["sub f(_$); f(1, 2)", "Malformed prototype for main::f: _$", "1:12"],
  ["keys 1", "Type of arg 1 to keys must be hash or array (not constant item)", "1:6"],
  ["my $_", `Can't use global $_ in "my"`, "1:4"],
  ["use v5.36; sub f($a = 1, $b) {}", "Mandatory parameter follows optional parameter", "1:26"],
  ["1 \xe9", "Unrecognized character \\xE9; marked by <-- HERE after 1 <-- HERE near column 3", "1:3"],
  ["use utf8; '\xe9'", "Malformed UTF-8 character (fatal)", "1:11"],
])("refuses %j", (perl, cause, place) => {
  const found = diagnosticOf(perl);
  expect([found?.cause, `${found?.line}:${found?.column}`]).toEqual([cause, place]);
});

test.each([
  ["(", ")", OPERAND_LIMIT],
  ["f(", ")", OPERAND_LIMIT],
  ["$x{", "}", OPERAND_LIMIT],
  ["!", "", OPERAND_LIMIT],
  ["sub {", "}", NESTING_LIMIT],
  ["if (1) {", "}", NESTING_LIMIT],
  ["qq{@{[", "]}}", NESTING_LIMIT],
  ["s{a}{", "}e", NESTING_LIMIT],
])("limits the nesting of %s", (opener, closer, limit) => {
  const nested = (depth) => `${opener.repeat(depth)}1${closer.repeat(depth)}`;
  expect(diagnosticOf(nested(NESTING_LIMIT / 5))).toBeUndefined();
  expect(diagnosticOf(nested(limit + 1))?.code).toBe("nested-too-deeply");
});

test.each([" . $a", " || $a", ", $a", "->a", "->[0]"])("takes 5,000 of %j in a row", (link) => {
  expect(diagnosticOf(`$a${link.repeat(5000)}`)).toBeUndefined();
});

test("any run of tokens gives a tree or a diagnostic", () => {
  const pieces =
    "$a @ % & * $ $# { } ( ) [ ] , ; => -> / < <<A A \n \" ' \\ - + ? : = . 1 x s y q qw sub my if for print map sort use format # ::";
  const tokens = fc.array(fc.constantFrom(" ", ...pieces.split(" ")), { maxLength: 12 });
  fc.assert(
    fc.property(tokens, (run) => {
      expect(() => diagnosticOf(run.join(""))).not.toThrow();
    }),
    { seed: 1, numRuns: 1000 },
  );
});
