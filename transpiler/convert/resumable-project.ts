/**
 * The JavaScript of a project that uses coroutines. There `tsc` only checks the direct-style source, and this writes
 * what Node runs, to where `tsc` would have.
 */
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { bundles } from "../../runtime/host/bundles.js";
import { fingerprint } from "../../runtime/units/built-files.js";
import { encodeUtf8 } from "../../runtime/internal.js";
import type * as Pass from "../cps/unit.js";
import { TranslationError } from "../diagnostic.js";
import type { OutputFolder } from "./output-folder.js";
import { maySuspend } from "../compile/resumable.js";

/** What is translated as the program runs must be made resumable too. */
const TRANSLATOR_IMPORT = /^import .* from ["']perl2ts\/translator(?=["'])/m;

/** The TypeScript files of a project. */
export function sourcesIn(root: string, folder: string = ""): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const name = posix.join(folder, entry.name);
    if (entry.name.startsWith(".") || entry.name === "node_modules" || name === "dist") return [];
    return entry.isDirectory() ? sourcesIn(root, name) : /(?<!\.d)\.m?ts$/.test(name) ? [name] : [];
  });
}

function guardFor(source: string, text: string): string {
  const place = JSON.stringify(source.split("/").map(encodeURIComponent).join("/"));
  return [
    "// `perl2ts build` wrote this file. Edit its source.",
    'import { continuations as $$continuations } from "perl2ts/runtime";',
    `$$continuations.checkSource(${place}, ${fingerprint(text)}, import.meta.url);\n`,
  ].join("\n");
}

/** Writes nothing if a file cannot be transformed. */
export function writeResumable(output: OutputFolder): void {
  const { makeResumable, toJavaScript } = bundles.load<typeof Pass>("cps");
  const built = new Map<string, string>();
  const names = sourcesIn(output.path);
  for (const name of names) {
    const file = encodeUtf8(join(output.path, name));
    const text = readFileSync(join(output.path, name), "utf8");
    const target = `dist/${name.replace(/ts$/, "js")}`;
    try {
      const source = text.replace(/^#!.*/, "").replace(TRANSLATOR_IMPORT, "$&/resumable");
      const code = toJavaScript(makeResumable(source, { file, form: "module", maySuspend }));
      built.set(target, guardFor(name, text) + code);
    } catch (error) {
      if (!(error instanceof TranslationError)) throw error;
      for (const found of error.diagnostics) {
        const column = encodeUtf8(found.sourceLine.slice(0, found.column - 1)).length + 1;
        output.problems.push({ ...found, column, sourceLine: encodeUtf8(found.sourceLine) });
      }
    }
  }
  if (built.size === names.length) for (const [name, text] of built) output.writeBuilt(name, text);
}
