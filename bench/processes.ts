/** Timing whole processes. Peak memory needs GNU time. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";

export interface Run {
  readonly output: Buffer;
  readonly milliseconds: number;
  /** `NaN` if it was not measured. */
  readonly megabytes: number;
}

export interface RunOptions {
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
  readonly measuresMemory?: boolean;
  /** Besides 0. */
  readonly allowedStatus?: number;
}

export const PERL2TS = [process.execPath, resolve("dist/perl2ts.cjs")];

const scratch = mkdtempSync(join(tmpdir(), "perl2ts-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

const memoryFile = join(scratch, "memory");
const TIME = ["time", "-f", "%M", "-o", memoryFile];
const hasTime = spawnSync(TIME[0], [...TIME.slice(1), "true"]).status === 0;

/** It is removed at the end. */
export function newFolder(): string {
  return mkdtempSync(join(scratch, "folder-"));
}

export function run(words: readonly string[], { cwd, env, measuresMemory, allowedStatus }: RunOptions = {}): Run {
  const usesTime = measuresMemory === true && hasTime;
  const [command, ...args] = usesTime ? [...TIME, ...words] : words;
  // A large certificate bundle slows every start of Node.
  const options = { cwd, env: { ...process.env, ...env, NODE_EXTRA_CA_CERTS: undefined }, maxBuffer: 2 ** 28 };
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, options);
  const milliseconds = performance.now() - start;
  if (status !== 0 && status !== allowedStatus)
    throw new Error(`${basename(words[0])} failed: ${error?.message ?? String(stderr).split("\n")[0]}`);
  return { output: stdout, milliseconds, megabytes: usesTime ? Number(readFileSync(memoryFile, "utf8")) / 1024 : NaN };
}

export function median(numbers: readonly number[]): number {
  return numbers.toSorted((left, right) => left - right)[numbers.length >> 1];
}

/** A number is shown whole. */
export function printRow(name: string, cells: readonly (string | number)[]): void {
  const texts = cells.map((cell) => (typeof cell === "string" ? cell : Number.isNaN(cell) ? "-" : cell.toFixed(0)));
  console.log(name.padEnd(24) + texts.map((text) => text.padStart(10)).join(""));
}

export function times(ratio: number): string {
  return Number.isNaN(ratio) ? "-" : `${ratio.toFixed(2)}x`;
}
