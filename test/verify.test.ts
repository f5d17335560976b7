import { expect, test } from "vitest";
import { COMMAND, folderWith, hasLibrary, node } from "./product.js";

if (!hasLibrary) console.warn("Skipped the tests of verify that compare: they need perl 5.36");

// `$^X` is the one thing here that perl and the conversion must disagree on.
const IS_CONVERTED = "$^X =~ /cjs$/";
const cwd = folderWith({
  "lib/Sum.pm": "package Sum; sub of { $_[0] + $_[1] } 1;",
  "t/same.t":
    '#!perl -T\nuse Sum; print "1..2\\nok 1\\n", Sum::of(1, 2) == 3 ? "ok 2" : "not ok 2", " - ", [], "\\n"; 1;',
  "t/deeper/same.t": `print "1..2\\nok 1\\n";\nif (${IS_CONVERTED}) { warn "off"; print "not " } print "ok 2\\n";`,
  "t/helper.pl": "sub help { }\n1;\n",
  "t/refused.t": "fork if 0;",
  "t/skips.t": 'BEGIN { print "1..0 # SKIP\\n"; exit }',
  "status.pl": `exit(${IS_CONVERTED} ? 3 : 0)`,
  "slow.pl": `sleep 100 if ${IS_CONVERTED}`,
});
const verify = (...args: string[]) => node([COMMAND, "verify", ...args], { cwd });

test.skipIf(!hasLibrary).concurrent("it shows a table and each first difference", async () => {
  expect(await verify("-I", "lib", "t", "status.pl", "--jobs", "1")).toEqual({
    status: 1,
    stderr: expect.stringMatching(/^t\/refused.t:1:1: error: The fork function/),
    stdout: `File             perl    converted  Result
t/deeper/same.t  2/2 ok  1/2 ok     different
t/refused.t      exit 0  -          not-converted
t/same.t         2/2 ok  2/2 ok     same
t/skips.t        0/0 ok  -          skipped
status.pl        exit 0  exit 3     different

t/deeper/same.t: first difference in line 3 of stdout, test 2, at t/deeper/same.t line 2
  perl:      "ok 2\\n"
  converted: "not ok 2\\n"
  stderr:    off at t/deeper/same.t line 2.

status.pl: first difference in the exit status
  perl:      0
  converted: 3

5 files: 1 same, 1 skipped, 2 different, 1 not converted. 2 tests agree.
`,
  });
});

test.skipIf(!hasLibrary).concurrent("it gives JSON, and ends a file that takes too long", async () => {
  const { status, stdout } = await verify("--json", "--timeout", "3", "slow.pl");
  expect({ status, ...JSON.parse(stdout) }).toMatchObject({
    status: 1,
    ok: false,
    files: [{ file: "slow.pl", result: "unfinished", perl: { status: 0 }, converted: { stopped: "time" } }],
  });
});

test.skipIf(!hasLibrary).concurrent("it succeeds when all is the same", async () => {
  expect(await verify("-Ilib", "t/same.t")).toMatchObject({ status: 0, stderr: "" });
});

test.concurrent("it says what it cannot do", async () => {
  const withoutPerl = await node([COMMAND, "verify", "t"], { cwd, env: { PATH: "" } });
  expect(withoutPerl).toMatchObject({ status: 1, stderr: expect.stringContaining("[no-perl]") });
  expect(await verify("lib/Sum.pm")).toMatchObject({ status: 1, stderr: expect.stringContaining("[not-a-program]") });
  expect(await verify("--jobs", "0", "t")).toMatchObject({ status: 2 });
});
