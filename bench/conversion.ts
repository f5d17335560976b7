/**
 * `convert` of a folder from an empty cache, against tree-sitter alone. Tree-sitter parses the files that were written,
 * dependencies included, so the time of a file that `convert` refuses counts against it.
 */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import TreeSitter from "tree-sitter";
import grammar from "tree-sitter-perl";
import { median, newFolder, PERL2TS, printRow, run, times } from "./processes.js";

const INPUT_CHUNK = 8192;

function perlFilesIn(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return names
    .filter((name) => /\.p[lm]$/.test(name))
    .toSorted()
    .map((name) => join(folder, name));
}

/** The Perl text behind each converted file, which its source map names. */
function sourcesOf(output: string): string[] {
  const record = join(output, ".perl2ts.json");
  const names = existsSync(record) ? Object.keys(JSON.parse(readFileSync(record, "utf8")).files) : [];
  return names
    .filter((name) => name.endsWith(".ts.map"))
    .flatMap((name) => {
      const map = join(output, name);
      const sources: string[] = JSON.parse(readFileSync(map, "utf8")).sources;
      return sources.map((source) => readFileSync(resolve(dirname(map), decodeURIComponent(source)), "latin1"));
    });
}

function timeToParse(texts: readonly string[]): number {
  const parser = new TreeSitter();
  // The two packages describe the same object with types that disagree.
  parser.setLanguage(grammar as unknown as TreeSitter.Language);
  const start = performance.now();
  for (const text of texts) parser.parse((index) => text.slice(index, index + INPUT_CHUNK));
  return performance.now() - start;
}

function convertOnce(inputs: readonly string[], folder: string): { kilobytes: number; theirs: number; ours: number } {
  const output = newFolder();
  const command = [...PERL2TS, "convert", ...inputs, "-I", folder, "-o", output];
  const { milliseconds } = run(command, { env: { PERL2TS_CACHE: newFolder() }, allowedStatus: 1 });
  const texts = sourcesOf(output);
  if (texts.length === 0) throw new Error(`No file of ${folder} was converted`);
  const kilobytes = texts.reduce((total, text) => total + text.length, 0) / 1024;
  return { kilobytes, theirs: timeToParse(texts), ours: milliseconds };
}

export function measureConversion(given: string, runs: number): void {
  const folder = resolve(given);
  const tenth = perlFilesIn(folder).filter((_, index) => index % 10 === 0);
  printRow("convert", ["time", "source KB", "parse ms", "ours ms", "ms per MB"]);
  for (const [name, inputs] of Object.entries({ "every tenth file": tenth, "the whole folder": [folder] })) {
    const results = Array.from({ length: runs }, () => convertOnce(inputs, folder));
    const [kilobytes, theirs, ours] = (["kilobytes", "theirs", "ours"] as const).map((figure) =>
      median(results.map((result) => result[figure])),
    );
    printRow(name, [times(ours / theirs), kilobytes, theirs, ours, (ours * 1024) / kilobytes]);
  }
}
