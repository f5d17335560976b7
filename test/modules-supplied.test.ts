import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { convert, folderWith, node, run, succeeds, tsc, writeFiles } from "./product.js";

const [, example] = /```ts\n([^]*?)```/.exec(readFileSync("docs/native-modules.md", "utf8"))!;
const HALF = "lib/auto/Text/Count/Count";

const program = {
  "lib/Text/Count.pm": "package Text::Count;\nrequire XSLoader;\nXSLoader::load();\n1;\n",
  "main.pl": `use Text::Count qw(words shorten each_word LIMIT);
    my $text = "one two three";
    print scalar(words $text), " ", join("|", words $text), " ", LIMIT + 1, "\\n";
    shorten($text, 7);
    each_word { print "<$_[0]>" } $text;
    eval { shorten() }; print $@;`,
};
const OUTPUT = "3 one|two|three 81\n<one><two>Usage: shorten(text, length) at main.pl line 6.\n";

const withHalf = (module: ts.ModuleKind, ending: string) =>
  folderWith({ ...program, [HALF + ending]: ts.transpile(example, { module, target: ts.ScriptTarget.ES2022 }) });

test.skipIf(!process.features.require_module)("the manual's module runs as an ES module", async () => {
  const cwd = withHalf(ts.ModuleKind.ES2022, ".mjs");
  expect(await run(["-Ilib", "main.pl"], { cwd })).toEqual(succeeds(OUTPUT));
});

test("it passes the type check, and serves a converted program without its Perl sources", async () => {
  const cwd = withHalf(ts.ModuleKind.CommonJS, ".cjs");
  expect((await convert(["main.pl", "-I", "lib", "-o", "out"], { cwd })).status).toBe(0);
  writeFiles(cwd, { "out/half.ts": example });
  expect(await tsc(join(cwd, "out"))).toEqual(succeeds(""));
  rmSync(join(cwd, "lib/Text"), { recursive: true });
  expect(await node(["out/dist/main.js"], { cwd })).toEqual(succeeds(OUTPUT));
}, 60_000);

test.each([
  ["exports.other = 1", "its default export is not a function"],
  ["exports.default = () => {}", "its function returned no definition"],
  ["exports.default = () => ({ subs: { words: 1 } })", "its sub words is neither"],
  ["throw new Error('out of order')", "out of order"],
])("a broken half is an error that names the file: %s", async (source, cause) => {
  const cwd = folderWith({ ...program, [`${HALF}.cjs`]: source });
  const { stdout } = await run(["-Ilib", "-e", "eval { require Text::Count }; print $@"], { cwd });
  expect(stdout).toContain(`Count.cjs' for module Text::Count: ${cause}`);
});

test("a missing half says where it would go", async () => {
  const { status, stderr } = await run(["-Ilib", "main.pl"], { cwd: folderWith(program) });
  expect(status).not.toBe(0);
  expect(stderr).toContain("auto/Text/Count/Count.js");
});
