/**
 * `npm run bench -- [--convert] [--runs N] [PATH...]` times whole processes in turn with perl, after one run that is not
 * counted. A ratio is perl's time over ours, the median of the pairs. Peak memory needs GNU time.
 */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";

interface Run {
  readonly output: Buffer;
  readonly milliseconds: number;
  readonly megabytes: number;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { convert: { type: "boolean" }, runs: { type: "string", default: "3" } },
});
const PERL2TS = [process.execPath, resolve("dist/perl2ts.cjs")];
const scratch = mkdtempSync(join(tmpdir(), "perl2ts-"));
const memoryFile = join(scratch, "memory");
const TIME = ["time", "-f", "%M", "-o", memoryFile];
const hasTime = spawnSync(TIME[0], [...TIME.slice(1), "true"]).status === 0;

function run(words: string[], cwd: string): Run {
  const [command, ...args] = hasTime ? [...TIME, ...words] : words;
  // A large certificate bundle slows every start of Node.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, maxBuffer: 2 ** 28 });
  const milliseconds = performance.now() - start;
  if (status !== 0) throw new Error(`${basename(words[0])} failed: ${error?.message ?? String(stderr).split("\n")[0]}`);
  return { output: stdout, milliseconds, megabytes: hasTime ? Number(readFileSync(memoryFile, "utf8")) / 1024 : NaN };
}

function commandFor(file: string): string[] {
  if (!values.convert) return [...PERL2TS, "run", basename(file)];
  const output = mkdtempSync(join(scratch, "out-"));
  run([...PERL2TS, "convert", basename(file), "-o", output], dirname(file));
  run([resolve("node_modules/.bin/tsc"), "-p", output], ".");
  return [process.execPath, join(output, "dist", `${basename(file, ".pl")}.js`)];
}

function median(numbers: number[]): number {
  return numbers.toSorted((left, right) => left - right)[numbers.length >> 1];
}

function printRow(name: string, cells: string[]): void {
  console.log(name.padEnd(20) + cells.map((cell) => cell.padStart(10)).join(""));
}

/** Prints the program's row, and returns its ratio. */
function compare(file: string): number {
  const [command, folder] = [commandFor(file), dirname(file)];
  run(command, folder);
  const pairs = Array.from({ length: Number(values.runs) }, () => [
    run(["perl", basename(file)], folder),
    run(command, folder),
  ]);
  if (pairs.some(([perl, ours]) => !perl.output.equals(ours.output))) throw new Error("its output differs from perl's");
  const ratio = median(pairs.map(([perl, ours]) => perl.milliseconds / ours.milliseconds));
  const figures = (["milliseconds", "megabytes"] as const).flatMap((measure) =>
    [0, 1].map((side) => median(pairs.map((pair) => pair[side][measure]))),
  );
  printRow(basename(file), [
    `${ratio.toFixed(2)}x`,
    ...figures.map((figure) => (Number.isNaN(figure) ? "-" : figure.toFixed(0))),
  ]);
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

const programs = (positionals.length > 0 ? positionals : ["bench"]).flatMap(programsIn);
const ratios: number[] = [];
printRow("program", ["speed", "perl ms", "ours ms", "perl MB", "ours MB"]);
for (const file of programs) {
  try {
    ratios.push(compare(file));
  } catch (error) {
    console.log(basename(file).padEnd(20) + (error instanceof Error ? error.message : error));
    process.exitCode = 1;
  }
}
rmSync(scratch, { recursive: true });
const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
console.log(
  `${ratios.length} of ${programs.length} programs ran${ratios.length > 0 ? `; geometric mean ${mean.toFixed(2)}x perl` : ""}`,
);
