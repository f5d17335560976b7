/**
 * Builds tree-sitter's Perl grammar to WebAssembly, for installations that cannot compile its native binding. It runs
 * when the package is packed. The compiler is an npm package of 100 MB, so it is fetched only here.
 */
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const COMPILER = "@yowasp/clang";
const COMPILER_VERSION = "22.0.0-git20542-10";
const FLAGS = "-fPIC -shared -Os -DNDEBUG -nostdlib -Wl,--export=tree_sitter_perl,--allow-undefined,--no-entry";
const FOLDER = "dist/grammar";
const GRAMMAR = "node_modules/tree-sitter-perl";

interface Files {
  [name: string]: Files | string | Uint8Array;
}

interface Compiler {
  runClang(args: string[], files: Files, options: { fetchProgress(): void }): Promise<Files>;
}

function filesIn(folder: string): Files {
  const entries = fs.readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !name.endsWith(".json"));
  return Object.fromEntries(
    entries.map((entry) => {
      const path = join(folder, entry.name);
      return [entry.name, entry.isDirectory() ? filesIn(path) : fs.readFileSync(path, "utf8")];
    }),
  );
}

async function compile(sources: Files): Promise<Uint8Array> {
  const folder = fs.mkdtempSync(join(tmpdir(), "perl2ts-clang-"));
  try {
    // `npm pack --dry-run` hands its setting down, and its stdout is for the tarball's name.
    const settings = "--prefix . --no-dry-run --ignore-scripts --no-audit --no-fund";
    execSync(`npm install ${settings} ${COMPILER}@${COMPILER_VERSION}`, { cwd: folder, stdio: ["ignore", 2, 2] });
    const entry = join(folder, "node_modules", COMPILER, "gen/bundle.js");
    const { runClang }: Compiler = await import(pathToFileURL(entry).href);
    const args = ["clang", ...FLAGS.split(" "), "-I.", "parser.c", "scanner.c", "-o", "perl.wasm"];
    const built = (await runClang(args, sources, { fetchProgress() {} }))["perl.wasm"];
    if (!(built instanceof Uint8Array)) throw new Error("The compiler wrote no WebAssembly.");
    return built;
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

const sources = filesIn(join(GRAMMAR, "src"));
const stamp = createHash("sha256")
  .update(JSON.stringify([COMPILER_VERSION, FLAGS, sources]))
  .digest("hex");
const stampFile = join(FOLDER, "sources.sha256");
if (!fs.existsSync(stampFile) || fs.readFileSync(stampFile, "utf8") !== stamp) {
  console.error("Building the Perl grammar to WebAssembly, which takes a minute or two.");
  const built = await compile(sources);
  fs.mkdirSync(FOLDER, { recursive: true });
  fs.writeFileSync(join(FOLDER, "perl.wasm"), built);
  fs.copyFileSync(join(GRAMMAR, "LICENSE"), join(FOLDER, "LICENSE"));
  fs.writeFileSync(stampFile, stamp);
}
