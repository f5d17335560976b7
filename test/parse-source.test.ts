import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { parseProgram } from "../transpiler/parse/program.js";
import { StaticEnvironment } from "../transpiler/parse/static-environment.js";
import { StaticLibrary } from "../transpiler/parse/static-library.js";
import { Source } from "../transpiler/source.js";
import { diagnosticOf, last, outline, parse } from "./parse-outline.js";

const bytes = (text) => Buffer.from(text).toString("latin1");

test("comments and POD go to their statements", () => {
  const { body } = parse(
    "#!perl\n# one\nf(1, # two\n  sub {\n    2; # three\n    # four\n  }); # five\n\n=pod\n\nsix\n\n=cut\n3;\n# seven\n",
  );
  const [first, second] = body.statements;
  const inner = first.expression.arguments[1].sub.body;
  expect(first).toMatchObject({ comments: [" one", " two"], trailingComment: " five", blankLineBefore: false });
  expect(inner).toMatchObject({
    statements: [{ comments: [], trailingComment: " three" }],
    closingComments: [" four"],
  });
  expect(second).toMatchObject({ comments: ["=pod", "", "six"], blankLineBefore: true });
  expect(body.closingComments).toEqual([" seven"]);
});

test("compile-time statements act once, in order, and before a later error", () => {
  const environment = new StaticEnvironment();
  const perform = vi.spyOn(environment, "perform");
  expect(diagnosticOf('use A; "@{[ do { use B; 1 } ]}"; sub f { BEGIN { 1 } } 1 1; use C;', environment)?.cause).toBe(
    "syntax error",
  );
  expect(perform.mock.calls.map(([statement]) => statement.module ?? statement.kind)).toEqual([
    "A",
    "B",
    "phase",
    "subDefinition",
  ]);
});

test("a statement has the state of its start", () => {
  const { statements } = parse("package A; { package B; } 1").body;
  expect(statements.map((statement) => statement.state.package)).toEqual(["main", "A", "A"]);
});

test("a lexical is hidden until its statement ends", () => {
  const [first, second] = parse("my $x = $x; $x").body.statements;
  expect([first.expression.value.variable.kind, second.expression.variable.kind]).toEqual(["global", "lexical"]);
});

test("`use utf8` decodes literals and names", () => {
  expect(last(bytes("'é'"))).toBe('"Ã©"');
  expect(last(bytes('use utf8; "$a…"'))).toBe('(interpolation $a u"…")');
  expect(last(bytes("use utf8; ('é', 'e', \"$é\\xe9\", é => q«a«)"))).toBe(
    '[u"é" "e" (interpolation $é "é") u"é" "a"]',
  );
  expect(outline(parseProgram(new Source("(eval 1)", "'é'", true), new StaticEnvironment()).body)).toBe('{u"é"}');
});

test("a byte order mark and carriage returns are dropped", () => {
  expect(last("\xef\xbb\xbf('a\r\nb', <<A);\r\nc\r\nA\r\n")).toBe('["a\\nb" "c\\n"]');
});

test("`#line` moves the place that perl reports", () => {
  expect(diagnosticOf('1;\n#line 50 "other"\n\n1 1')?.perlMessage).toMatch(/^syntax error at other line 51/);
});

test("data starts below its marker", () => {
  const text = "<<A;\n__END__\nA\npackage B;\n__DATA__\n} x\n";
  const { data } = parse(text);
  expect([data.marker, text.slice(data.start), data.state.package]).toEqual(["__DATA__", "} x\n", "B"]);
});

const asked = spawnSync("perl", ["-MConfig", "-e", 'print join "\\n", $Config{privlib}, @INC'], { encoding: "utf8" });

test.skipIf(asked.status !== 0)("every module of perl's library parses (needs perl)", { timeout: 60_000 }, () => {
  const [privlib, ...folders] = asked.stdout.split("\n");
  const library = new StaticLibrary(folders);
  const modules = readdirSync(privlib, { recursive: true }).filter((name) => name.endsWith(".pm"));
  const refused = modules.filter((name) =>
    diagnosticOf(readFileSync(join(privlib, name), "latin1"), new StaticEnvironment(library)),
  );
  expect(modules.length).toBeGreaterThan(10);
  expect(refused).toEqual([]);
});
