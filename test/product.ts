/** Drives the built command line as a user does, in scratch folders with a cache of their own. */
import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll } from "vitest";

export const COMMAND = resolve("dist/perl2ts.cjs");
export const hasLibrary = spawnSync("perl", ["-MTest::More", "-e", "exit($] < 5.036 || $] >= 5.037)"]).status === 0;

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "perl2ts-")));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

export function writeFiles(folder: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export const folderWith = (files: Record<string, string> = {}) =>
  writeFiles(mkdtempSync(join(scratch, "case-")), files);

export interface Options {
  cwd?: string;
  env?: Record<string, string>;
  input?: string;
}

/** Output comes as bytes, one character each. */
export function node(args: string[], { cwd = scratch, env, input = "" }: Options = {}) {
  const unset = { NODE_EXTRA_CA_CERTS: undefined, PERL5LIB: undefined, PERL5OPT: undefined };
  const child = spawn(process.execPath, args, {
    cwd,
    env: { ...process.env, ...unset, PERL2TS_CACHE: join(scratch, "cache"), ...env },
    timeout: 200_000,
  });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("latin1").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("latin1").on("data", (text) => (output.stderr += text));
  child.stdin.on("error", () => undefined).end(input);
  return new Promise<typeof output & { status: number | null }>((done) =>
    child.on("close", (status) => done({ ...output, status })),
  );
}

export const run = (args: string[], options?: Options) => node([COMMAND, "run", ...args], options);
export const convert = (args: string[], options?: Options) => node([COMMAND, "convert", ...args], options);
export const tsc = (project: string) => node([resolve("node_modules/typescript/bin/tsc"), "-p", project, "--strict"]);
export const succeeds = (stdout: string) => ({ status: 0, stdout, stderr: "" });
