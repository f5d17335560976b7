/**
 * Builds dist/. With `--quick` it leaves the type declarations as they are, and with `--alone` it keeps no earlier
 * build, as for packing. The bundles go into a folder named by their
 * hash, and the entries that name it are replaced last, so a program that is running never meets a mixture of builds.
 */
import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { NODE_BUILD } from "../runtime/host/cache-folder.js";
import { bundleAll, type Bundled } from "./bundle.js";
import { compileModules } from "./modules.js";
import { inlinedUnicodeTables, writeUnicodeTables } from "./unicode-tables.js";

const OLD_BUILD_GRACE_MILLISECONDS = 10 * 60_000;
const scratch = `dist/bundles/building-${process.pid}`;

function replaceFile(path: string, text: string, mode: number = 0o644): void {
  if (fs.existsSync(path) && fs.readFileSync(path, "utf8") === text) return;
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(`${path}.${process.pid}`, text, { mode });
  fs.renameSync(`${path}.${process.pid}`, path);
}

/**
 * V8 caches only the functions that have run, so the cache is taken after a program of everyday constructs: once as it
 * is translated, and again as it comes from the cache of translations.
 */
function writeCodeCaches(folder: string): void {
  const warmUp = `
    const { bundles } = require("./${folder}/loader.cjs");
    process.on("exit", () => {
      for (const [name, data] of bundles.codeCaches()) fs.writeFileSync("${folder}/" + name, data);
    });
    bundles.load("cli").main(["run", "scripts/warm-up.pl"]);`;
  const env = { PERL2TS_CACHE: join(folder, "units") };
  const start = (): SpawnSyncReturns<string> =>
    spawnSync(process.execPath, ["-e", warmUp], { env, encoding: "utf8", timeout: 120_000 });
  const failed = [start(), start()].find(({ status }) => status !== 0);
  fs.rmSync(env.PERL2TS_CACHE, { recursive: true, force: true });
  if (failed !== undefined) throw new Error(`The build does not run scripts/warm-up.pl:\n${failed.stderr}`);
}

function writeBundles({ files }: Bundled): string {
  const hash = createHash("sha256").update(NODE_BUILD);
  for (const text of files.values()) hash.update(text);
  const id = hash.digest("hex").slice(0, 16);
  const folder = `dist/bundles/${id}`;
  if (!fs.existsSync(folder)) {
    for (const [name, text] of files) replaceFile(join(scratch, name), text);
    writeCodeCaches(scratch);
    // Another build may have got there in the meantime.
    if (!fs.existsSync(folder)) fs.renameSync(scratch, folder);
  }
  return id;
}

function writeEntries(id: string, { exports }: Bundled): void {
  const bundles = `require("./bundles/${id}/loader.cjs").bundles`;
  const command = (args: string): string => `#!/usr/bin/env node\n${bundles}.load("cli").main(${args});\n`;
  const library = (bundle: string, path: string): string =>
    'import { createRequire } from "node:module";\nconst require = createRequire(import.meta.url);\n' +
    `export const { ${exports.get(path)!.join(", ")} } = ${bundles}.exportsOf("${bundle}")["${path}"];\n`;
  replaceFile("dist/perl2ts.cjs", command("process.argv.slice(2)"), 0o755);
  replaceFile("dist/perl.cjs", command('["run", ...process.argv.slice(2)], true'), 0o755);
  replaceFile("dist/runtime.js", library("runtime", "runtime/index.js"));
  // These bundles have every part from the start, so the parts themselves can be empty.
  const parts = [...exports.get("runtime/modules.js")!.filter((name) => name !== "provide"), "translator"];
  const aliases = parts.map((name) => `empty as ${name}`).join(", ");
  replaceFile("dist/modules.js", `const empty = {};\nexport { ${aliases} };\nexport function provide() {}\n`);
  replaceFile("dist/index.js", library("converter", "transpiler/index.js"));
}

/** For bundlers, and for other hosts than Node. */
function writeModules(shipped: ReadonlyMap<string, string>): void {
  for (const [path, text] of shipped) replaceFile(`dist/esm/${path}`, text);
  for (const path of fs.readdirSync("dist/esm", { recursive: true, encoding: "utf8" }))
    if (path.endsWith(".js") && !shipped.has(path.replaceAll("\\", "/"))) fs.rmSync(`dist/esm/${path}`);
}

/** A build's time is when it was last the current one. */
function removeOldBuilds(current: string, previous: string | undefined): void {
  for (const id of fs.readdirSync("dist/bundles")) {
    const folder = join("dist/bundles", id);
    if (id === current || id === previous) fs.utimesSync(folder, new Date(), new Date());
    const age = Date.now() - (fs.statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (age > OLD_BUILD_GRACE_MILLISECONDS || (id !== current && process.argv.includes("--alone")))
      fs.rmSync(folder, { recursive: true, force: true });
  }
}

function writeDeclarations(): void {
  const tsc = ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json", "--outDir", scratch];
  if (spawnSync(process.execPath, tsc, { stdio: "inherit" }).status !== 0) throw new Error("tsc failed");
  for (const name of fs.readdirSync(scratch, { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith(".d.ts")) continue;
    // Converted projects get Node's types through ours, wherever a package manager has put them.
    const preamble = name === join("runtime", "index.d.ts") ? '/// <reference types="node" />\n' : "";
    replaceFile(join("dist/types", name), preamble + fs.readFileSync(join(scratch, name), "utf8"));
  }
}

function currentBuild(): string | undefined {
  if (!fs.existsSync("dist/perl2ts.cjs")) return undefined;
  return /bundles\/(\w+)/.exec(fs.readFileSync("dist/perl2ts.cjs", "utf8"))?.[1];
}

try {
  writeUnicodeTables();
  const previous = currentBuild();
  const modules = await compileModules();
  writeModules(new Map([...modules, ...inlinedUnicodeTables()]));
  const bundled = await bundleAll(modules);
  const id = writeBundles(bundled);
  writeEntries(id, bundled);
  fs.rmSync(scratch, { recursive: true, force: true });
  if (!process.argv.includes("--quick") || !fs.existsSync("dist/types")) writeDeclarations();
  removeOldBuilds(id, previous);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
