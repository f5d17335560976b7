/** The source as JavaScript modules, file for file. The package ships them, and the bundles for Node are made of them. */
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { transform } from "esbuild";
import { addResumableTwins } from "../transpiler/cps/runtime-twins.js";

const FOLDERS = ["runtime", "transpiler", "cli"];

function sourcesIn(folder: string): Map<string, string> {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ts"));
  const paths = names.map((name) => name.replaceAll("\\", "/")).toSorted();
  return new Map(paths.map((path) => [path, readFileSync(posix.join(folder, path), "utf8")]));
}

async function compile(sourcefile: string, text: string): Promise<[string, string]> {
  const tsconfigRaw = readFileSync("tsconfig.json", "utf8");
  const { code } = await transform(text, { loader: "ts", target: "es2022", sourcefile, tsconfigRaw });
  return [sourcefile.replace(/ts$/, "js"), code];
}

/** By path from the project's root. The runtime's functions that may suspend get their resumable twins. */
export async function compileModules(): Promise<Map<string, string>> {
  const files = FOLDERS.flatMap((folder) => {
    const texts = sourcesIn(folder);
    const changed = folder === "runtime" ? addResumableTwins(texts) : undefined;
    return [...texts].map(([path, text]) => compile(`${folder}/${path}`, changed?.get(path) ?? text));
  });
  return new Map(await Promise.all(files));
}
