/** Programs in turn with perl, after one run that is not counted. A ratio is perl's time over ours, the median of the pairs. */
import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { median, newFolder, PERL2TS, printRow, run, times } from "./processes.js";

function convertedCommand(file: string): string[] {
  const output = newFolder();
  run([...PERL2TS, "convert", basename(file), "-o", output], { cwd: dirname(file) });
  run([resolve("node_modules/.bin/tsc"), "-p", output]);
  return [process.execPath, join(output, "dist", `${basename(file, ".pl")}.js`)];
}

/** Prints the program's row, and returns its ratio. */
function compare(file: string, runs: number, converts: boolean): number {
  const command = converts ? convertedCommand(file) : [...PERL2TS, "run", basename(file)];
  const options = { cwd: dirname(file), measuresMemory: true };
  run(command, options);
  const pairs = Array.from({ length: runs }, () => [run(["perl", basename(file)], options), run(command, options)]);
  if (pairs.some(([perl, ours]) => !perl.output.equals(ours.output))) throw new Error("its output differs from perl's");
  const ratio = median(pairs.map(([perl, ours]) => perl.milliseconds / ours.milliseconds));
  const figures = (["milliseconds", "megabytes"] as const).flatMap((measure) =>
    [0, 1].map((side) => median(pairs.map((pair) => pair[side][measure]))),
  );
  printRow(basename(file), [times(ratio), ...figures]);
  return ratio;
}

function programsIn(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path, { recursive: true, encoding: "utf8" });
  return names
    .filter((name) => name.endsWith(".pl"))
    .toSorted()
    .map((name) => join(path, name));
}

export function comparePrograms(paths: readonly string[], runs: number, converts: boolean): void {
  const programs = paths.flatMap(programsIn);
  const ratios: number[] = [];
  printRow("program", ["speed", "perl ms", "ours ms", "perl MB", "ours MB"]);
  for (const file of programs) {
    try {
      ratios.push(compare(file, runs, converts));
    } catch (error) {
      printRow(basename(file), [error instanceof Error ? error.message : String(error)]);
      process.exitCode = 1;
    }
  }
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  const summary = ratios.length > 0 ? `; geometric mean ${times(mean)} perl` : "";
  console.log(`${ratios.length} of ${programs.length} programs ran${summary}`);
}
