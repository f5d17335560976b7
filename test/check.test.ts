import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { COMMAND, folderWith, node } from "./product.js";

const check = (cwd: string, ...args: string[]) => node([COMMAND, "check", ...args], { cwd, env: { PATH: "" } });

test.concurrent("it lists every obstacle with its place, and runs nothing", async () => {
  const cwd = folderWith({
    "bin/main.pl": `#!/usr/bin/perl -wT
BEGIN { open my $mark, ">", "began" } use lib "$FindBin::Bin/../vendor";
use Absent; use Wrapper; use Fallback; use List::Util; use threads;
sub start { fork; open my $child, "-|"; require Late; eval { require Native } }
use parent "Gone"; use Risky; dbmopen my %cache, "cache", 0644; B::main_root();`,
    "bin/broken.pl": "use Lost;\nmy $x = ;",
    "vendor/Wrapper.pm": "package Wrapper; use Native; 1;",
    "vendor/Native.pm": "package Native; require XSLoader; XSLoader::load(); 1;",
    "vendor/Fallback.pm": "package Fallback; eval { XSLoader::load() }; sub import { mkdir 'imported' } 1;",
    "vendor/Risky.pm": "package Risky;\nsub split_off { fork } 1;",
  });
  const { status, stdout } = await check(cwd, "--json", "bin");
  const result = JSON.parse(stdout);
  expect({ status, ...result }).toMatchObject({ status: 1, ok: false, files: ["bin/broken.pl", "bin/main.pl"] });
  expect(
    result.problems.map(
      ({ file, place, severity, code }) => `${file}:${place.line}:${place.column} ${severity} ${code}`,
    ),
  ).toEqual([
    "bin/broken.pl:1:1 error missing-module",
    "bin/broken.pl:2:9 error syntax-error",
    "bin/main.pl:1:17 warning taint-checks",
    "bin/main.pl:3:1 error missing-module",
    "bin/main.pl:3:13 error xs-module",
    "bin/main.pl:3:56 error outside-subset",
    "bin/main.pl:4:13 error outside-subset",
    "bin/main.pl:4:19 warning outside-subset",
    "bin/main.pl:4:41 warning missing-module",
    "bin/main.pl:4:62 warning xs-module",
    "bin/main.pl:5:1 error missing-module",
    "bin/main.pl:5:31 error outside-subset",
    "bin/main.pl:5:65 warning outside-subset",
    "vendor/Risky.pm:2:17 warning outside-subset",
  ]);
  expect(result.problems[4].cause).toBe("Native is an XS module (needed by Wrapper)");
  expect(readdirSync(cwd)).toEqual(["bin", "vendor"]);
});

test.concurrent("it ends with a summary, and warnings do not block", async () => {
  const cwd = folderWith({
    "lib/A.pm": "package A; use B2;\nsub late { require Late } 1;",
    "more/B2.pm": "package B2; XSLoader::load(); 1;",
    "more/auto/B2/B2.cjs": "throw 1",
  });
  expect(await check(cwd, "lib", "-I", "more")).toEqual({
    status: 0,
    stderr: "",
    stdout: `lib/A.pm:2:12: warning: Late is not found [missing-module]
  sub late { require Late } 1;
             ^
  Name its folder with -I or in PERL5LIB, or install the module.

Checked 1 file and 1 dependency: 0 errors, 1 warning. Nothing blocks the conversion.
`,
  });
  expect(await check(cwd, "nowhere")).toMatchObject({ status: 1, stdout: expect.stringContaining("unreadable-file") });
});

test.concurrent("a reader that goes away is no error", async () => {
  const cwd = folderWith({ "a.pl": "fork;\n".repeat(2000) });
  const pipeline = `require("child_process").execSync('"${process.execPath}" "${COMMAND}" check a.pl | head -1', { stdio: "inherit" })`;
  expect(await node(["-e", pipeline], { cwd })).toMatchObject({
    stderr: "",
    stdout: expect.stringMatching(/^a.pl:1:1.*\n$/),
  });
});
