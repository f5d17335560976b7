/** Runs tests and scripts under perl and converted, and compares. This is the only place that hands code to perl. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import pLimit from "p-limit";
import { compilerPath } from "../convert/build.js";
import { convertInputs, problemsOf, type ConvertProblem, type ConvertProgress } from "../convert/convert.js";
import { Inputs, taintSwitchIn } from "../convert/inputs.js";
import { fileProblem, textOfBytes, type Input } from "../convert/jobs.js";
import { firstDifference, testsIn, type Difference, type Tests } from "./comparison.js";
import { runProgram, stopAllRuns, type Run } from "./runs.js";

export interface VerifyOptions {
  readonly inputs: readonly string[];
  readonly include?: readonly string[];
  /** How many files run at a time. */
  readonly jobs?: number;
  /** Seconds for each run of a file, and for its conversion. */
  readonly timeout?: number;
  readonly onProgress?: (progress: ConvertProgress) => void;
}

export interface RunSummary extends Pick<Run, "status" | "seconds" | "stopped"> {
  readonly tests: Tests | undefined;
}

export interface Verdict {
  readonly file: string;
  /** `skipped` is a test that skips itself under perl. `unfinished` is a file that ran into a limit. */
  readonly result: "same" | "skipped" | "different" | "unfinished" | "not-converted";
  readonly perl: RunSummary;
  readonly converted?: RunSummary;
  readonly difference?: Difference;
  /** What the converted run wrote to stderr, at most its start, if that is not what perl wrote. */
  readonly messages?: string;
}

export interface VerifyResult {
  /** Whether there is no error, and every file is the same or skipped. */
  readonly ok: boolean;
  readonly files: readonly Verdict[];
  readonly problems: readonly ConvertProblem[];
}

export const DEFAULT_TIMEOUT = 60;
const MOST_MESSAGE_BYTES = 1000;

function summaryOf(run: Run): RunSummary {
  return { status: run.status, seconds: run.seconds, stopped: run.stopped, tests: testsIn(run) };
}

async function verdictOn({ id, file, target }: Input, output: string, options: VerifyOptions): Promise<Verdict> {
  const { include = [], timeout = DEFAULT_TIMEOUT } = options;
  const [name, script] = [textOfBytes(file), join(output, "dist", `${target}.js`)];
  // Perl insists on being told of taint checks before it reads the file.
  const taint = taintSwitchIn(readFileSync(id, "latin1"));
  const switches = [...(taint ? [taint.flag] : []), ...include.map((folder) => `-I${folder}`)];
  const perl = await runProgram("perl", [...switches, "--", name], timeout);
  const known = { file: name, perl: summaryOf(perl) };
  const isSkipped = perl.status === 0 && /^1\.\.0\b/m.test(perl.stdout);
  if (!existsSync(script)) return { ...known, result: isSkipped ? "skipped" : "not-converted" };
  const converted = await runProgram(process.execPath, [script], timeout);
  const both = { ...known, converted: summaryOf(converted) };
  if (perl.stopped ?? converted.stopped) return { ...both, result: "unfinished" };
  const difference = firstDifference(perl, converted);
  if (difference === undefined) return { ...both, result: isSkipped ? "skipped" : "same" };
  const messages = converted.stderr === perl.stderr ? "" : textOfBytes(converted.stderr.slice(0, MOST_MESSAGE_BYTES));
  return { ...both, result: "different", difference, messages: messages || undefined };
}

function typeErrors(output: string): ConvertProblem[] {
  const { status, stdout } = spawnSync(process.execPath, [compilerPath(), "-p", "."], {
    cwd: output,
    encoding: "utf8",
  });
  const remedy = "This is a fault of perl2ts, not of your code: please report it.";
  return status === 0 ? [] : problemsOf("error", [fileProblem("tsc", "type-error", stdout.split("\n")[0], remedy)]);
}

async function verifyIn(output: string, tests: readonly Input[], options: VerifyOptions): Promise<VerifyResult> {
  const { include, jobs = availableParallelism(), timeout = DEFAULT_TIMEOUT, onProgress } = options;
  const converting = (progress: ConvertProgress): void =>
    onProgress?.({ ...progress, file: `converting ${progress.file}` });
  const inputs = { files: tests, roots: new Set<string>(), problems: [] };
  const conversion = await convertInputs(inputs, { output, include, onProgress: converting }, timeout);
  const unbuilt = conversion.files.length > 0 ? typeErrors(output) : [];
  const limit = pLimit(jobs);
  let done = 0;
  const judge = (test: Input): Promise<Verdict> => {
    onProgress?.({ file: `running ${textOfBytes(test.file)}`, done: done++, total: tests.length });
    return verdictOn(test, output, options);
  };
  const files = await Promise.all(tests.map((test) => limit(judge, test)));
  const skipped = new Set(files.filter(({ result }) => result === "skipped").map(({ file }) => file));
  const errors = conversion.problems.filter(({ severity, file }) => severity === "error" && !skipped.has(file));
  const ok = unbuilt.length === 0 && files.every(({ result }) => result === "same" || result === "skipped");
  return { ok, files, problems: [...errors, ...unbuilt] };
}

function refusal(file: string, code: string, cause: string, remedy: string): VerifyResult {
  return { ok: false, files: [], problems: problemsOf("error", [fileProblem(file, code, cause, remedy)]) };
}

export async function verify(options: VerifyOptions): Promise<VerifyResult> {
  const inputs = new Inputs(options.inputs, [], undefined, /\.(?:t|pl)$/);
  if (inputs.problems.length > 0) return { ok: false, files: [], problems: problemsOf("error", inputs.problems) };
  const module = inputs.files.find(({ role }) => role === "module");
  if (module !== undefined)
    return refusal(module.file, "not-a-program", "A module cannot be run", "Name its tests, and its folder with -I.");
  const tests = inputs.files
    .filter(({ role, file }) => role === "script" || options.inputs.includes(textOfBytes(file)))
    .map((input, index): Input => ({ ...input, role: "script", paths: [], target: `program-${index}` }));
  if (tests.length === 0)
    return refusal("verify", "no-perl-files", "There is nothing to run", "Name tests or scripts.");
  if (spawnSync("perl", ["-e", "1"], { stdio: "ignore" }).status !== 0)
    return refusal("verify", "no-perl", "There is no perl to compare with", "Put perl on the PATH.");
  const output = mkdtempSync(join(tmpdir(), "perl2ts-verify-"));
  const cleanUp = (): void => {
    stopAllRuns();
    rmSync(output, { recursive: true, force: true });
  };
  process.once("exit", cleanUp);
  try {
    return await verifyIn(output, tests, options);
  } finally {
    process.off("exit", cleanUp);
    cleanUp();
  }
}
