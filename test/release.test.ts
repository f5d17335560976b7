/** `fixtures/release` holds output folders as version 0.1.0 wrote them, each script with what perl prints for it. */
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, convert, folderWith, node, succeeds, tsc } from "./product.js";

function released(mode: string, files: Record<string, string> = {}) {
  const cwd = folderWith(files);
  cpSync(join("fixtures/release", mode), join(cwd, "out"), { recursive: true });
  mkdirSync(join(cwd, "out/node_modules"));
  symlinkSync(resolve("."), join(cwd, "out/node_modules/perl2ts"));
  return cwd;
}

async function expectScriptsToRun(cwd: string, built: (name: string) => string) {
  const recorded = readdirSync(join(cwd, "out")).filter((name) => name.endsWith(".out"));
  expect(recorded).not.toEqual([]);
  for (const name of recorded) {
    const { status, stdout } = await node([built(name.slice(0, -4))], { cwd, env: { PATH: "" } });
    expect({ status, stdout }).toEqual({ status: 0, stdout: readFileSync(join(cwd, "out", name), "latin1") });
  }
}

test.concurrent.for(["plain", "reflective", "resumable"])("a %s folder builds and runs unchanged", async (mode) => {
  const cwd = released(mode);
  expect(await tsc(join(cwd, "out"))).toEqual(succeeds(""));
  await expectScriptsToRun(cwd, (name) => `out/dist/${name}.js`);
  expect(await node([COMMAND, "build", "out", "--bundle"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  await expectScriptsToRun(cwd, (name) => `out/bundle/${name}.mjs`);
});

test("a folder takes further conversions, and keeps its edits", async () => {
  const cwd = released("plain", { "more.pl": "print 'more'" });
  const manifest = { name: "shop", type: "module", scripts: { test: "vitest" }, dependencies: { perl2ts: "^0.1.0" } };
  writeFileSync(join(cwd, "out/package.json"), JSON.stringify(manifest));
  const edited = readFileSync(join(cwd, "out/receipt.ts"), "utf8") + "// Ours.\n";
  writeFileSync(join(cwd, "out/receipt.ts"), edited);
  expect(await convert(["more.pl", "-o", "out"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  expect(readFileSync(join(cwd, "out/receipt.ts"), "utf8")).toBe(edited);
  expect(JSON.parse(readFileSync(join(cwd, "out/package.json"), "utf8"))).toEqual({
    ...manifest,
    scripts: { test: "vitest", build: "perl2ts build ." },
  });
  expect(await tsc(join(cwd, "out"))).toEqual(succeeds(""));
  await expectScriptsToRun(cwd, (name) => `out/dist/${name}.js`);
});

test.for(["dist/runtime.js", "dist/esm/runtime/index.js"])("%s has every name that was released", async (entry) => {
  const names = readFileSync("fixtures/release/runtime-exports.txt", "utf8").trim().split("\n");
  const script = `import(${JSON.stringify(resolve(entry))}).then((all) => console.log(Object.keys(all).join()))`;
  const present = (await node(["-e", script])).stdout.trim().split(",");
  expect(names).toHaveLength(391);
  expect(names.filter((name) => !present.includes(name))).toEqual([]);
});
