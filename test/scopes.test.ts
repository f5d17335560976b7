import { readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { convert, folderWith, node, run, succeeds, tsc } from "./product.js";

test("the examples of the manual pass tsc --strict and print what it shows", async () => {
  const examples = [...readFileSync("docs/scopes.md", "utf8").matchAll(/```ts\n(.*?)```\n\n```text\n(.*?)```/gs)];
  expect(examples).toHaveLength(2);
  const compilerOptions = { module: "nodenext", target: "es2023", skipLibCheck: true, types: [] };
  const project = folderWith({
    "package.json": '{ "type": "module" }',
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "node_modules/.keep": "",
    ...Object.fromEntries(examples.map(([, code], index) => [`example${index}.ts`, code])),
  });
  symlinkSync(resolve("."), join(project, "node_modules/perl2ts"));
  expect(await tsc(project)).toEqual(succeeds(""));
  for (const [index, [, , output]] of examples.entries())
    expect(await node([join(project, `example${index}.js`)])).toEqual(succeeds(output));
});

const LATE = `
  my $secret = 42;
  sub load { my $file = join "", "Pad", "Walker.pm"; require $file }
  load();
  print eval { \${ PadWalker::peek_my(0)->{'$secret'} } } // $@;
`;

test.concurrent("code that was translated before a module was loaded names the flag", async () => {
  const cwd = folderWith({ "late.pl": LATE });
  expect((await run(["late.pl"], { cwd })).stdout).toMatch(/^Can't look into .* late\.pl line 5, .* --reflective at/);
  expect(await run(["--reflective", "late.pl"], { cwd })).toEqual(succeeds("42"));
});

test.concurrent("only a program that needs it is reflective", async () => {
  const body = "sub f { my $x = 1; { g($x) } } 1;";
  const forms = {
    Guard: [],
    "Scope::Upper": ["asContext", "enterContext"],
    PadWalker: ["reflective", "named", "enterContext"],
  };
  for (const [module, expected] of Object.entries(forms)) {
    const cwd = folderWith({ "main.pl": `use ${module}; ${body}` });
    await convert(["main.pl", "-o", "out"], { cwd });
    const text = readFileSync(join(cwd, "out/main.ts"), "utf8");
    expect(text.match(/\b(asContext|enterContext|named|reflective)(?=\()/g) ?? []).toEqual(expected);
  }
});

test.concurrent(
  "code that keeps only its contexts names the flag too, and keeps its names on the next run",
  async () => {
    const cwd = folderWith({ "late.pl": `use Scope::Upper; ${LATE}` });
    expect((await run(["late.pl"], { cwd })).stdout).toMatch(/^Can't look into .* late\.pl line 5, .* --reflective at/);
    expect(await run(["late.pl"], { cwd })).toEqual(succeeds("42"));
  },
);

test.concurrent("a copy of Scope::Context wins over the built-in one", async () => {
  const cwd = folderWith({ "lib/Scope/Context.pm": "package Scope::Context; our $VERSION = 9; 1;" });
  const code = ["-e", "use Scope::Context; print $Scope::Context::VERSION"];
  expect(await run(["-Ilib", ...code], { cwd })).toEqual(succeeds("9"));
  expect(await run(code, { cwd })).toEqual(succeeds("0.03"));
});

test.concurrent("Devel::Hints reports $[, and refuses what is not there", async () => {
  const code = `use Devel::Hints ":all"; my @list = (5, 6);
    $[ = 1;
    print cop_arybase(), $list[1], "\\n";
    eval { cop_line(9) }; print $@;
    eval { cop_line(\\&cop_line) }; print $@;`;
  expect(await run(["-e", code])).toEqual(
    succeeds(
      "16\nThere is no block at level 9 at -e line 4.\n&Devel::Hints::cop_line has no statements at -e line 5.\n",
    ),
  );
});
