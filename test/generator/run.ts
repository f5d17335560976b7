/** Runs many cases in one process of perl or of perl2ts, and gives what each of them printed. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { sourceOf, type Case } from "./case.js";

const PRELUDE = readFileSync(new URL("prelude.pl", import.meta.url), "utf8");
const COMMAND = fileURLToPath(new URL("../../dist/perl2ts.cjs", import.meta.url));

/** Numbers that depend on the cases that came before. */
const CASE_NUMBER = /(?<=\b(named|WORD|case))_\d+|(?<=\(eval) \d+/g;

export interface Interpreter {
  command: string[];
  seconds: number;
  env?: Record<string, string>;
}

export function perl2ts(switches: string[]): Interpreter {
  return { command: [process.execPath, COMMAND, "run", ...switches], seconds: 120 };
}

export function perl(hashSeed: number): Interpreter {
  const command = ["sh", "-c", 'ulimit -v 500000; exec perl "$0"'];
  // Seeds that differ in few bits give short keys the same order.
  const seed = createHash("sha256").update(String(hashSeed)).digest("hex");
  return { command, seconds: 30, env: { PERL_HASH_SEED: seed, PERL_PERTURB_KEYS: "2" } };
}

export interface Outcome {
  output: string;
  isComplete: boolean;
}

function execute({ command, seconds, env }: Interpreter, program: string): { stdout: string; ending: string } {
  const folder = mkdtempSync(join(tmpdir(), "perl2ts-generated-"));
  try {
    writeFileSync(join(folder, "cases.pl"), program);
    const unset = { NODE_EXTRA_CA_CERTS: undefined, PERL5OPT: undefined };
    const { stdout, stderr, status, signal } = spawnSync(command[0], [...command.slice(1), "cases.pl"], {
      cwd: folder,
      env: { ...process.env, ...unset, LC_ALL: "C", PERL2TS_CACHE: join(folder, "cache"), ...env },
      encoding: "utf8",
      timeout: seconds * 1000,
      killSignal: "SIGKILL",
      maxBuffer: 2 ** 26,
    });
    return { stdout, ending: `ended with ${signal ?? status}: ${stderr.slice(-600)}` };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A case that ends the process, or stops it from compiling, costs the others nothing: they run again without it. */
export function runCases(interpreter: Interpreter, cases: Case[]): Outcome[] {
  if (cases.length === 0) return [];
  const { stdout, ending } = execute(interpreter, `#line 1 "prelude"\n${PRELUDE}${cases.map(sourceOf).join("")}`);
  const outputs = stdout.split(/\n=== begin \d+\n/).slice(1);
  if (outputs.length === 0) {
    if (cases.length === 1) return [{ output: ending, isComplete: false }];
    const half = cases.length >> 1;
    return [...runCases(interpreter, cases.slice(0, half)), ...runCases(interpreter, cases.slice(half))];
  }
  const outcomes = outputs.map((text): Outcome => {
    const end = text.indexOf("\n=== end\n");
    const output = (end < 0 ? text.slice(0, 2000) + ending : text.slice(0, end)).replace(CASE_NUMBER, "");
    return { output, isComplete: end >= 0 };
  });
  return [...outcomes, ...runCases(interpreter, cases.slice(outcomes.length))];
}
