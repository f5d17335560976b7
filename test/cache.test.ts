import { chmodSync, mkdirSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, folderWith, node, run, succeeds, writeFiles } from "./product.js";

/** Says on stderr whether the process loaded the translator. */
const WATCH = `const fs = require("fs"), { readFileSync } = fs;
fs.readFileSync = (path, ...rest) => {
  if (/translator\\.c?js$/.test(path)) process.on("exit", () => fs.writeSync(2, "translated"));
  return readFileSync(path, ...rest);
};`;

function setUp(files: Record<string, string>) {
  const cwd = folderWith({ ...files, "watch.cjs": WATCH });
  const cache = join(cwd, "cache");
  const start = () =>
    node(["-r", "./watch.cjs", COMMAND, "run", "-I.", "main.pl"], { cwd, env: { PERL2TS_CACHE: cache } });
  const units = () => {
    const folder = join(
      cache,
      readdirSync(cache).find((name) => name.startsWith("units-"))!,
    );
    return readdirSync(folder).map((name) => join(folder, name));
  };
  return { cwd, cache, start, units };
}

const translates = (stdout: string) => ({ status: 0, stdout, stderr: "translated" });

test("a second run translates nothing, and an edit is seen", async () => {
  const { cwd, start } = setUp({ "main.pl": "use One; print One::one(), eval '2'", "One.pm": "sub One::one { 1 } 1" });
  expect(await start()).toEqual(translates("12"));
  expect(await start()).toEqual(succeeds("12"));
  writeFiles(cwd, { "One.pm": "sub One::one { 3 } 1" });
  expect(await start()).toEqual(translates("32"));
});

test("a changed prototype in a dependency translates again, and no BEGIN runs twice", async () => {
  const count = (prototype: string) => `BEGIN { print "dependency " } sub main::count ${prototype} { scalar @_ } 1`;
  const { cwd, start } = setUp({
    "main.pl":
      'my $kept; BEGIN { print "first "; $kept = 7 } use Count; BEGIN { print "last " } print $kept, count 5, 6',
    "Count.pm": count(""),
  });
  expect(await start()).toEqual(translates("first dependency last 72"));
  writeFiles(cwd, { "Count.pm": count("($)") });
  expect(await start()).toEqual(translates("first dependency last 716"));
  expect(await start()).toEqual(succeeds("first dependency last 716"));
});

test("a damaged entry is replaced", async () => {
  const { start, units } = setUp({ "main.pl": "print 'fine'" });
  await start();
  const flip = (bytes: Buffer) => bytes.map((byte, index) => (index === bytes.length - 40 ? ~byte : byte));
  for (const damage of [flip, (bytes: Buffer) => bytes.subarray(0, 100), () => ""]) {
    for (const path of units()) writeFileSync(path, damage(readFileSync(path)));
    expect(await start()).toEqual(translates("fine"));
  }
  expect(await start()).toEqual(succeeds("fine"));
});

test("a cache that cannot be written breaks nothing", async () => {
  const cwd = folderWith({ file: "" });
  expect(await run(["-e", "print 1"], { cwd, env: { PERL2TS_CACHE: "file/cache" } })).toEqual(succeeds("1"));
});

test("a second run translates none of many evals", async () => {
  const { start } = setUp({ "main.pl": "my $sum; $sum += eval for 1 .. 1200; print $sum" });
  expect(await start()).toEqual(translates("720600"));
  expect(await start()).toEqual(succeeds("720600"));
});

test("made-up evals do not fill the disk", async () => {
  const { start, units } = setUp({ "main.pl": "print eval '1 #' . 'x' x 100_000 . $_ for 1 .. 100" });
  expect((await start()).stdout).toBe("1".repeat(100));
  expect(units().reduce((bytes, path) => bytes + statSync(path).size, 0)).toBeLessThan(8_000_000);
});

test("the entries of old builds go, and nothing else does", async () => {
  const { cache, start } = setUp({ "main.pl": "1" });
  const old = Array.from({ length: 16 }, (_, index) => `units-${index.toString(16).repeat(16)}`);
  for (const [index, name] of ["other", ...old].entries()) {
    mkdirSync(join(cache, name), { recursive: true });
    utimesSync(join(cache, name), index, index);
  }
  await start();
  expect(readdirSync(cache)).toEqual(expect.arrayContaining(["other", old[15]]));
  expect(readdirSync(cache)).not.toContain(old[0]);
});

test("a cache that others can write to is neither read nor written, and one line says so", async () => {
  const { cwd, cache, start, units } = setUp({ "main.pl": "print 1, eval '2'" });
  await start();
  const before = units();
  for (const mode of [0o777, 0o770, 0o1777]) {
    chmodSync(cache, mode);
    const { stdout, stderr } = await start();
    expect(stdout).toBe("12");
    expect(stderr).toMatch(/^perl2ts: the cache \S+ is not used, since another user can write to it.*\ntranslated$/);
  }
  writeFiles(cwd, { "main.pl": "print 'other'" });
  expect((await start()).stdout).toBe("other");
  expect(units()).toEqual(before);
});

test("another release of Node gets none of this one's compiled code, and makes its own", async () => {
  const pretend = `Object.defineProperty(process, "version", { value: "v99.0.0" });
    const vm = require("vm"), { Script } = vm;
    vm.Script = function (code, options) {
      if (options.cachedData) require("fs").writeSync(1, require("path").basename(options.filename) + " ");
      return new Script(code, options);
    };`;
  const { cwd, cache, start } = setUp({ "main.pl": "1", "pretend.cjs": pretend });
  await start();
  const other = () =>
    node(["-r", "./pretend.cjs", COMMAND, "run", "-I.", "main.pl"], { cwd, env: { PERL2TS_CACHE: cache } });
  expect(await other()).toEqual(succeeds(""));
  expect((await other()).stdout.split(" ")).toEqual(expect.arrayContaining(["runtime.js", "cli.js", "main.pl"]));
  expect(await start()).toEqual(succeeds(""));
});

test("a changed alias of a character translates its users again", async () => {
  const names = (code: number) =>
    `use charnames (); sub Names::import { charnames->import(":alias", { MARK => ${code} }) } 1`;
  const { cwd, start } = setUp({
    "main.pl": 'use Names; print "\\N{MARK}", eval q("\\N{MARK}")',
    "Names.pm": names(65),
  });
  expect((await start()).stdout).toBe("AA");
  writeFiles(cwd, { "Names.pm": names(66) });
  expect((await start()).stdout).toBe("BB");
});
