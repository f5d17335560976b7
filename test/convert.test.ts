import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { convert, folderWith, hasLibrary, node, succeeds, tsc, writeFiles } from "./product.js";

const read = (...path: string[]) => readFileSync(join(...path), "utf8");

async function buildAndRun(cwd: string, script: string, args: string[] = []) {
  expect(await tsc(join(cwd, "out"))).toEqual(succeeds(""));
  return node([`out/dist/${script}.js`, ...args], { cwd, env: { PATH: "" } });
}

test("a project runs without perl and without its sources", async () => {
  const cwd = folderWith({
    "bin/main.pl": `#!perl -l
      use Used; BEGIN { print "begin"; eval "require Hid" . "den" } END { print "end" }
      require Late; eval { require Absent }; require "shared.pl";
      my $name = "Plugin/$ARGV[0].pm"; require $name;
      sub depth { $_[0] ? 1 + depth($_[0] - 1) : 0 }
      print join " ", $0, Used::name(), Late::name(), Hidden::name(), Plugin::One::name(), shared(), depth(100_000);`,
    "lib/Plugin/One.pm": "package Plugin::One; sub name { __FILE__ } 1;",
    "lib/shared.pl": "sub shared { 'shared' }\n1;\n",
    "vendor/Used.pm": "package Used; sub name { 'used' } 1;",
    "vendor/Late.pm": "package Late; use Later; sub name { Later::name() } 1;",
    "vendor/Later.pm": "package Later; sub name { 'later' } 1;",
    "vendor/Hidden.pm": "package Hidden; sub name { 'hidden' } 1;",
  });
  const converted = await convert(["bin/main.pl", "lib", "-I", "vendor", "-o", "out"], { cwd });
  expect(converted).toMatchObject({ status: 0, stderr: "" });
  expect(converted.stdout).toMatch(/^Wrote .*\n.*perl2ts.cjs build out\n {2}node out\/dist\/main.js\n/);
  for (const name of ["Plugin/One.ts", "deps/Later.ts"]) expect(existsSync(join(cwd, "out", name))).toBe(true);
  for (const folder of ["bin", "lib", "vendor"]) rmSync(join(cwd, folder), { recursive: true });
  const copies = join(cwd, "out/perl-files");
  expect(await buildAndRun(cwd, "main", ["One"])).toEqual(
    succeeds(`begin\n${copies}/bin/main.pl used later hidden ${copies}/lib/Plugin/One.pm shared 100000\nend\n`),
  );
});

test("every file's problem is reported, and the files that are fine are written", async () => {
  const cwd = folderWith({
    "a-exits.pl": "BEGIN { exit 0 }",
    "a-quits.pl": "use POSIX; BEGIN { POSIX::_exit(0) }",
    "b-spoils.pl": "BEGIN { chdir '/'; @INC = (); $ENV{SPOILED} = 1; *CORE::GLOBAL::hex = sub { 0 } }",
    "c-fine.pl": "BEGIN { die if $ENV{SPOILED} } use Fine; print hex 'ff'; END { open my $mark, '>', 'ended' }",
    "missing.pl": "\nuse Absent;",
    "syntax.pl": "my $x = ;",
    "user.pl": "use Native;",
    "Fine.pm": "package Fine; 1;",
    "Unused.pm": "package Unused; my $y = ;",
    ".hidden/Native.pm": "package Native; require XSLoader; XSLoader::load();",
  });
  const { status, stderr } = await convert([".", "nowhere.pl", "-I.hidden", "-o", "out"], { cwd });
  expect(status).toBe(1);
  for (const start of [
    "a-exits.pl:",
    "a-quits.pl:",
    "missing.pl:2:1:",
    "syntax.pl:1:9:",
    "user.pl:1:1:",
    "Unused.pm:1:25:",
    "nowhere.pl:",
  ])
    expect(`\n${stderr}`).toContain(`\n${start} error: `);
  for (const name of ["out/syntax.ts", "out/missing.ts", "ended"]) expect(existsSync(join(cwd, name))).toBe(false);
  expect(await buildAndRun(cwd, "c-fine")).toEqual(succeeds("255"));
});

test("the output is the same every time, and only --force overwrites other people's work", async () => {
  const cwd = folderWith({ "a.pl": "print 1", "b.pl": "print 2" });
  const again = (...more: string[]) => convert(["a.pl", ...more, "-o", "out"], { cwd });
  await again();
  const first = [read(cwd, "out/a.ts"), read(cwd, "out/.perl2ts.json")];
  expect((await again()).status).toBe(0);
  expect([read(cwd, "out/a.ts"), read(cwd, "out/.perl2ts.json")]).toEqual(first);
  writeFiles(cwd, { "a.pl": "print 3" });
  expect((await again()).status).toBe(0);
  writeFiles(cwd, { "out/a.ts": "// edited", "out/b.ts": "// mine" });
  expect(await again("b.pl")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/edited-file[^]*foreign-file/),
  });
  expect([read(cwd, "out/a.ts"), read(cwd, "out/b.ts")]).toEqual(["// edited", "// mine"]);
  expect((await again("b.pl", "--force")).status).toBe(0);
  expect(read(cwd, "out/a.ts")).toContain("print(3)");
});

test("the API gives problems as data", async () => {
  const cwd = folderWith({ "good.pl": "1", "bad.pl": "use Absent;" });
  const options = JSON.stringify({ inputs: [cwd], output: join(cwd, "out") });
  const program = `import { convert } from "perl2ts"; console.log(JSON.stringify(await convert(${options})));`;
  expect(JSON.parse((await node(["--input-type=module", "-e", program], { cwd: "." })).stdout)).toMatchObject({
    ok: false,
    files: [join(cwd, "out/good.ts")],
    problems: [{ severity: "error", code: "missing-module", place: { line: 1, column: 1, sourceLine: "use Absent;" } }],
  });
});

if (!hasLibrary) console.warn("Skipped the conversion of perl's own modules: it needs the library of perl 5.36");

test.skipIf(!hasLibrary)("Test::More, JSON::PP, Getopt::Long and Text::Wrap convert, type-check and run", async () => {
  const cwd = folderWith({
    "main.pl": `use Test::More; use JSON::PP; use Getopt::Long; use Text::Wrap;
      GetOptions("columns=i" => \\$Text::Wrap::columns);
      is wrap("", "", "aa bb cc"), "aa bb\\ncc";
      is_deeply decode_json('{"a":[1,null]}'), { a => [1, undef] };
      done_testing;`,
  });
  expect(await convert(["main.pl", "-o", "out"], { cwd })).toMatchObject({ status: 0 });
  // Without the folders of the library, only converted files can be found.
  writeFiles(cwd, {
    "out/main.ts": read(cwd, "out/main.ts").replace(/runIfMain\([^]*/, "runIfMain(import.meta.url, perl);"),
  });
  expect(await buildAndRun(cwd, "main", ["--columns", "6"])).toEqual(succeeds("ok 1\nok 2\n1..2\n"));
});
