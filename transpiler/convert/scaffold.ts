/** What makes the output folder a TypeScript project. */
import { existsSync, mkdirSync, readFileSync, realpathSync, rmSync, symlinkSync, lstatSync } from "node:fs";
import { basename, dirname, join, parse, relative, resolve, sep } from "node:path";
import { bundles } from "../../runtime/host/bundles.js";
import { replaceFile, type OutputFolder } from "./output-folder.js";

const TSCONFIG = {
  compilerOptions: {
    target: "ES2023",
    lib: ["ES2023"],
    module: "NodeNext",
    types: [],
    strict: true,
    skipLibCheck: true,
    declaration: true,
    sourceMap: true,
    rootDir: ".",
    outDir: "dist",
  },
};

const BUILD = "perl2ts build .";

/** Each module by its path, with or without an ending. */
const EXPORTS = {
  "./*": "./dist/*.js",
  "./*.js": "./dist/*.js",
  "./dist/*": "./dist/*",
  "./package.json": "./package.json",
};

/** Relative where the two can move together, as when perl2ts is installed in the user's project. */
function pathFrom(folder: string, target: string): string {
  const path = relative(folder, target);
  const common = resolve(folder, ...path.split(sep).filter((part) => part === ".."));
  return (common === parse(common).root ? target : path).replaceAll(sep, "/");
}

function link(path: string, target: string, type: "junction" | "file"): void {
  mkdirSync(dirname(path), { recursive: true });
  if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) rmSync(path);
  if (!existsSync(path)) symlinkSync(pathFrom(realpathSync(dirname(path)), target), path, type);
}

/** One that was edited is the user's. It only gets a `build` if it has none, and follows a perl2ts that it names by path. */
function writeManifest(output: OutputFolder, perl2ts: string): void {
  if (output.force || !output.isEdited("package.json")) {
    const name =
      basename(resolve(output.path))
        .toLowerCase()
        .replaceAll(/^[^a-z\d]+|[^\w.-]/g, "") || "converted";
    const manifest = {
      name,
      version: "0.0.0",
      private: true,
      type: "module",
      exports: EXPORTS,
      scripts: { build: BUILD },
    };
    return output.writeSettings("package.json", { ...manifest, dependencies: { perl2ts } });
  }
  output.attempt("package.json", (path) => {
    const text = readFileSync(path, "utf8");
    const manifest = JSON.parse(text);
    (manifest.scripts ??= {}).build ??= BUILD;
    if (manifest.dependencies?.perl2ts?.startsWith("file:")) manifest.dependencies.perl2ts = perl2ts;
    if (JSON.stringify(manifest) !== JSON.stringify(JSON.parse(text)))
      replaceFile(path, `${JSON.stringify(manifest, undefined, /^[ \t]+/m.exec(text)?.[0] ?? 2)}\n`);
  });
}

/** The links are what `npm install` would make of the manifest, so the project builds at once and without a registry. */
export function writeScaffold(output: OutputFolder): void {
  const home = dirname(bundles.distribution);
  output.attempt("node_modules/perl2ts", (path) => {
    link(path, home, "junction");
    if (process.platform !== "win32") {
      const modules = realpathSync(dirname(path));
      link(join(modules, ".bin/perl2ts"), join(modules, "perl2ts/dist/perl2ts.cjs"), "file");
    }
    writeManifest(output, `file:${pathFrom(realpathSync(output.path), home)}`);
    // The resumable pass writes dist/, and tsc must not put direct-style code over it.
    const compilerOptions = { ...TSCONFIG.compilerOptions, ...(output.isResumable && { noEmit: true }) };
    output.writeSettings("tsconfig.json", { ...TSCONFIG, compilerOptions });
  });
}
