/** What makes the output folder a TypeScript project. */
import { existsSync, mkdirSync, realpathSync, rmSync, symlinkSync, lstatSync } from "node:fs";
import { dirname, parse, relative, resolve, sep } from "node:path";
import { bundles } from "../../runtime/host/bundles.js";
import type { OutputFolder } from "./output-folder.js";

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

/** Relative where the two can move together, as when perl2ts is installed in the user's project. */
function pathFrom(folder: string, target: string): string {
  const path = relative(folder, target);
  const common = resolve(folder, ...path.split(sep).filter((part) => part === ".."));
  return (common === parse(common).root ? target : path).replaceAll(sep, "/");
}

/** The link is what `npm install` would make of the manifest, so the project builds at once and without a registry. */
export function writeScaffold(output: OutputFolder): void {
  const home = dirname(bundles.distribution);
  output.attempt("node_modules/perl2ts", (link) => {
    mkdirSync(dirname(link), { recursive: true });
    if (lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink()) rmSync(link);
    if (!existsSync(link)) symlinkSync(pathFrom(realpathSync(dirname(link)), home), link, "junction");
    const dependencies = { perl2ts: `file:${pathFrom(realpathSync(output.path), home)}` };
    output.writeSettings("package.json", { private: true, type: "module", dependencies });
    // The resumable pass writes dist/, and tsc must not put direct-style code over it.
    const compilerOptions = { ...TSCONFIG.compilerOptions, ...(output.isResumable && { noEmit: true }) };
    output.writeSettings("tsconfig.json", { ...TSCONFIG, compilerOptions });
  });
}
