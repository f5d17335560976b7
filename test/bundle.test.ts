/** Converted code through bundlers, and through `build --bundle`. */
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { build as esbuild, type BuildOptions } from "esbuild";
import { build as vite } from "vite";
import { beforeAll, describe, expect, test } from "vitest";
import { COMMAND, convert, folderWith, hasLibrary, node, succeeds, writeFiles } from "./product.js";

const read = (...path: string[]) => readFileSync(join(...path), "utf8");
const build = (cwd: string, ...flags: string[]) => node([COMMAND, "build", "out", ...flags], { cwd });

async function converted(files: Record<string, string>, ...args: string[]) {
  const cwd = folderWith(files);
  expect(await convert([...args, "-o", "out"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  return cwd;
}

/** In a folder of its own, unless it must find perl2ts. */
async function throughEsbuild(cwd: string, entry: string, options: BuildOptions = {}) {
  const home = options.packages === "external" ? join(cwd, "out") : folderWith();
  const outfile = join(home, `${entry.replace(/\W/g, "-")}.${(options.format ?? "esm") === "esm" ? "mjs" : "cjs"}`);
  const entryPoints = [join(cwd, "out", entry)];
  await esbuild({ entryPoints, outfile, bundle: true, platform: "node", format: "esm", logLevel: "error", ...options });
  return outfile;
}

test("the lists of what a bundle can lack are those of the registry", async () => {
  const from = (path: string) => `await import(${JSON.stringify(resolve("dist/esm/runtime", path))})`;
  const script = `${from("internal.js")}; const parts = ${from("units/parts.js")}, lists = ${from("units/lacking.js")};
    const known = [parts.wholeModules, parts.nativeHalves].map((table) => [...table.keys()].sort());
    console.log(JSON.stringify([known, [lists.WHOLE_MODULES, lists.NATIVE_HALVES].map((list) => list.split(" ").sort())]));`;
  const [known, listed] = JSON.parse((await node(["--input-type=module", "-e", script])).stdout);
  expect(listed).toEqual(known);
});

test("a file names what it needs, and nothing more", async () => {
  const cases: Record<string, [source: string, needs: string | undefined]> = {
    nothing: ["use strict; use warnings; binmode STDOUT, ':encoding(UTF-8)'; eval { require Absent }", undefined],
    constant: ["use List::Util 'sum'; sub later { require POSIX }", "builtIn.List_Util, builtIn.POSIX"],
    loaded: ["use parent 'Storable';", "builtIn.Storable, builtIn.parent"],
    attributes: ["sub f :method {}", "builtIn.attributes"],
    core: ["my $lc = \\&CORE::lc", "builtIn.CORE"],
    layer: ["binmode STDOUT, ':encoding(latin1)'", "builtIn.PerlIO_encoding"],
    property: ["print /\\p{Greek}/", "builtIn.unicodeProperties"],
    evaluated: ["use POSIX; eval $ARGV[0]", "translator"],
    twice: ["s/a/$_/ee", "translator"],
    settings: ["do './settings.pl'", "translator"],
    computed: ["require $ARGV[0]", "translator"],
  };
  const files = Object.fromEntries(Object.entries(cases).map(([name, [source]]) => [`${name}.pl`, source]));
  const cwd = await converted(files, ".");
  for (const [name, [, needs]] of Object.entries(cases))
    expect(/needs: \[(.*)\]/.exec(read(cwd, `out/${name}.ts`))?.[1], name).toBe(needs);
  expect(read(cwd, "out/nothing.ts").match(/ from "/g)).toHaveLength(1);
});

describe("other bundlers", () => {
  let cwd: string;
  beforeAll(async () => {
    cwd = await converted(
      {
        "main.pl": `use Counter; require "shared.pl"; print Counter->new->add(1, 2), shared(), eval "6 * 7";`,
        "lib/shared.pl": "print 'loaded '; sub shared { ' shared ' }\n1;\n",
        "lib/Counter.pm": `package Counter; use List::Util 'sum'; sub new { bless {}, shift } sub add { shift; sum @_ } 1;`,
        "lib/Dates.pm": "package Dates; use POSIX 'strftime'; sub year { strftime '%Y', gmtime shift } 1;",
        "lacking.pl": `eval { require Fcntl }; print "went on"`,
      },
      "main.pl",
      "lacking.pl",
      "lib",
    );
    writeFiles(cwd, {
      "out/own.ts": 'import "./main.js"; import Counter from "./Counter.js"; console.log(Counter.new().add(4, 5));',
      "out/small.ts": 'import Counter from "./Counter.js"; console.log(Counter.new().add(4, 5));',
      "out/lacking.ts": read(cwd, "out/lacking.ts").replace("builtIn.Fcntl", ""),
    });
  });

  test.for<BuildOptions>([
    { format: "esm", minify: true },
    { format: "cjs", minify: true },
    { format: "esm", packages: "external" },
    { format: "cjs", packages: "external" },
  ])("esbuild with %j runs a script only as the entry", async (options) => {
    expect(await node([await throughEsbuild(cwd, "main.ts", options)])).toEqual(succeeds("loaded 3 shared 42"));
    expect(await node([await throughEsbuild(cwd, "own.ts", options)])).toEqual(succeeds("9\n"));
  });

  test("a script that cannot be known for the entry says so, and an unbundled one needs no export", async () => {
    const iife = await throughEsbuild(cwd, "main.ts", { format: "iife", packages: "external" });
    expect((await node([iife])).stderr).toContain("main.pl was not run");
    const own = await converted({ "one.pl": "print 1" }, "one.pl");
    writeFiles(own, { "out/one.ts": read(own, "out/one.ts").replace("export const perl", "const perl") });
    await build(own);
    expect(await node(["out/dist/one.js"], { cwd: own })).toEqual(succeeds("1"));
  });

  test.runIf(hasLibrary)("FindBin finds the bundle, where the Perl file is gone", async () => {
    const cwd = await converted({ "where.pl": "use FindBin; print $FindBin::Script" }, "where.pl");
    const folder = folderWith({ "shipped.mjs": read(await throughEsbuild(cwd, "where.ts")) });
    expect(await node(["shipped.mjs"], { cwd: folder })).toEqual(succeeds("shipped.mjs"));
  });

  test("Vite", async () => {
    const root = join(cwd, "out");
    await vite({ root, configFile: false, logLevel: "error", build: { ssr: "main.ts", outDir: "vite" } });
    expect(await node([join(root, "vite/main.js")])).toEqual(succeeds("loaded 3 shared 42"));
  });

  test("a module brings neither its project's other modules nor theirs", async () => {
    const bundle = await throughEsbuild(cwd, "small.ts");
    expect(await node([bundle])).toEqual(succeeds("9\n"));
    expect(read(bundle)).not.toMatch(/Dates|modules\/posix|transpiler\//);
  });

  test("what a bundle lacks ends the program, past any eval", async () => {
    expect(await node([await throughEsbuild(cwd, "lacking.ts")])).toEqual({
      status: 255,
      stdout: "",
      stderr: expect.stringMatching(/without the built-in module Fcntl at lacking.pl line 1\.\nImport `Fcntl` from/),
    });
  });

  test("the output's manifest builds it, and exports its modules", async () => {
    execFileSync("npm", ["run", "--silent", "build"], { cwd: join(cwd, "out") });
    const user = folderWith({
      "user.mjs": 'import Counter from "shop/Counter"; console.log(Counter.new().add(1, 1));',
    });
    cpSync(join(cwd, "out"), join(user, "node_modules/shop"), { recursive: true });
    expect(await node(["user.mjs"], { cwd: user })).toEqual(succeeds("2\n"));
  });
});

describe("build --bundle", () => {
  /** Gives the folder, moved away from its project, which is gone. */
  async function shipped(cwd: string) {
    expect(await build(cwd, "--bundle")).toMatchObject({ status: 0, stderr: "" });
    const folder = join(folderWith(), "a b");
    cpSync(join(cwd, "out/bundle"), folder, { recursive: true });
    rmSync(cwd, { recursive: true });
    return folder;
  }
  const start = (folder: string, name: string) => node([join(folder, name)], { env: { PATH: "" } });

  test("a simple program is one small file", async () => {
    const source = "use List::Util 'sum'; sub total { sum @_ } sub show { print total(@_) } show(1, 2)";
    const folder = await shipped(await converted({ "sum.pl": source }, "sum.pl"));
    expect(readdirSync(folder).filter((name) => !name.startsWith("."))).toEqual(["sum.mjs"]);
    expect(statSync(join(folder, "sum.mjs")).size).toBeLessThan(700_000);
    expect(await start(folder, "sum.mjs")).toEqual(succeeds("3"));
  });

  test.runIf(hasLibrary)("it carries what the programs can need", async () => {
    const files = {
      "bin/deep.pl": "sub depth { $_[0] ? 1 + depth($_[0] - 1) : 0 } print depth(50_000)",
      "bin/data.pl": `use FindBin; open my $file, "<:encoding(koi8-r)", "$FindBin::Bin/words.txt" or die $!;
        STDOUT->printf("%x", ord $file->getline)`,
      "bin/words.txt": "\u00d0",
      "bin/half.pl": "use Count; print Count::one()",
      "bin/stale.pl": `use if $ENV{PATH} eq "", "integer"; print eval("7"), 7 / 2`,
      "bin/child.pl": `system $^X, "-e", "print 6 * 7"`,
      "lib/Count.pm": "package Count; require XSLoader; XSLoader::load(); 1;",
      "lib/auto/Count/Count.cjs": "exports.default = () => ({ constants: { one: 1 } });",
    };
    const folder = await shipped(await converted(files, "bin", "-Ilib"));
    expect(await start(folder, "deep.mjs")).toEqual(succeeds("50000"));
    expect(await start(folder, "data.mjs")).toEqual(succeeds("446"));
    expect(await start(folder, "stale.mjs")).toEqual(succeeds("73"));
    expect(await node([join(folder, "child.mjs")])).toEqual(succeeds("42"));
    expect(await start(folder, "half.mjs")).toEqual(succeeds("1"));
  });

  test("coroutines switch inside a string eval", async () => {
    const source = `use Coro; async { print "other " }; print eval "cede; 6 * 7"`;
    const cwd = await converted({ "threads.pl": source }, "threads.pl");
    expect(await node([await throughEsbuild(cwd, "dist/threads.js")])).toEqual(succeeds("other 42"));
    expect(await start(await shipped(cwd), "threads.mjs")).toEqual(succeeds("other 42"));
  });

  test("a failure leaves the earlier bundle, and the user's files", async () => {
    const cwd = await converted({ "one.pl": "print 1" }, "one.pl");
    await build(cwd, "--bundle");
    const [source, bundle] = [read(cwd, "out/one.ts"), read(cwd, "out/bundle/one.mjs")];
    writeFiles(cwd, { "out/absent.d.ts": "export {};", "out/one.ts": `import "./absent.js";\n${source}` });
    expect(await build(cwd, "--bundle")).toMatchObject({ status: 1, stderr: expect.stringContaining("absent.js") });
    expect(read(cwd, "out/bundle/one.mjs")).toBe(bundle);
    expect(readdirSync(join(cwd, "out")).filter((name) => name.startsWith(".bundle"))).toEqual([]);
    writeFiles(cwd, { "out/one.ts": source, "out/bundle/notes.txt": "mine" });
    expect(await build(cwd, "--bundle")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("[foreign-file]"),
    });
    expect(existsSync(join(cwd, "out/bundle/notes.txt"))).toBe(true);
    writeFiles(cwd, { "out/bundle/one.mjs": "changed" });
    expect((await build(cwd, "--bundle")).stderr).toContain("[edited-file]");
  });
});

test("tsc takes a long file, and a sub with more branches than it can follow", async () => {
  const lines = (line: (index: number) => string) => Array.from({ length: 1100 }, (_, index) => line(index)).join("\n");
  const files = {
    "file.pl": `my $sum = 0;\n${lines((index) => `$sum += ${index} if !@ARGV;`)}\nprint $sum;`,
    "sub.pl": `sub find { my $word = shift;\n${lines((index) => `return ${index} if $word eq "w${index}";`)} } print find("w1000");`,
  };
  const cwd = await converted(files, ".");
  expect(await build(cwd)).toEqual(succeeds(""));
  expect(read(cwd, "out/file.ts")).not.toContain("@ts-nocheck");
  expect(await node(["out/dist/file.js"], { cwd })).toEqual(succeeds("604450"));
  expect(await node(["out/dist/sub.js"], { cwd })).toEqual(succeeds("1000"));
});
