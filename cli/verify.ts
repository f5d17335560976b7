/** `perl2ts verify`. */
import { constants } from "node:os";
import { InvalidArgumentError, type Command } from "commander";
import type { Difference } from "../transpiler/verify/comparison.js";
import { DEFAULT_TIMEOUT, verify, type RunSummary, type Verdict } from "../transpiler/verify/verify.js";
import { includeOption, jsonOption } from "./options.js";
import { coloursFor, counted, showJson, showProblems, withProgress } from "./terminal.js";

const NOTES = `
Each file runs twice, in this folder and without input: under the perl on the PATH, and converted and built.
The exit status is 1 unless every file gives the same output and exit status.

Examples:
  perl2ts verify -I lib t
  perl2ts verify -I lib --jobs 1 --timeout 300 --json t/slow.t`;

const LONGEST_TIMEOUT = 1_000_000;
const MOST_SHOWN = 200;

function jobCount(text: string): number {
  if (!/^[1-9]\d{0,3}$/.test(text)) throw new InvalidArgumentError("It must be a whole number from 1 to 9999.");
  return Number(text);
}

function secondCount(text: string): number {
  if (Number(text) > 0 && Number(text) <= LONGEST_TIMEOUT) return Number(text);
  throw new InvalidArgumentError(`It must be a number of seconds above 0 and up to ${LONGEST_TIMEOUT}.`);
}

function runText(run: RunSummary | undefined): string {
  if (run === undefined) return "-";
  if (run.stopped !== undefined) return run.stopped === "time" ? "timed out" : "too much output";
  const status = typeof run.status === "number" ? `exit ${run.status}` : run.status;
  if (run.tests === undefined) return status;
  return `${run.tests.passed}/${run.tests.count} ok${run.status === 0 ? "" : `, ${status}`}`;
}

function table(files: readonly Verdict[]): string {
  const { green, red, yellow } = coloursFor(process.stdout);
  const rows = [
    ["File", "perl", "converted"],
    ...files.map((each) => [each.file, runText(each.perl), runText(each.converted)]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)) + 2);
  const results = files.map(({ result }) => (result === "same" ? green : result === "skipped" ? yellow : red)(result));
  const line = (row: string[], index: number): string =>
    `${row.map((cell, column) => cell.padEnd(widths[column])).join("")}${results[index - 1] ?? "Result"}\n`;
  return rows.map(line).join("");
}

/** Long lines are cut to the part around their first difference. */
function sides({ in: where, perl, converted }: Difference): string[] {
  let first = 0;
  while (perl !== null && first < perl.length && perl[first] === converted?.[first]) first++;
  const from = Math.max(0, first - MOST_SHOWN / 2);
  const excerpt = (text: string): string => JSON.stringify(text.slice(from, from + MOST_SHOWN));
  return [perl, converted].map((text) =>
    text === null ? "(nothing more)" : where === "status" ? text : excerpt(text),
  );
}

function explanation({ file, difference, messages }: Verdict): string {
  if (difference === undefined) return "";
  const { line, test, place } = difference;
  const where = [
    line === undefined ? "the exit status" : `line ${line} of ${difference.in}`,
    ...(test === undefined ? [] : [`test ${test}`]),
    ...(place === undefined ? [] : [`at ${place.file} line ${place.line}`]),
  ];
  const [perl, converted] = sides(difference);
  const said = difference.in === "stderr" ? [] : (messages?.split("\n").filter(Boolean).slice(0, 5) ?? []);
  const rest = said.map((each) => `  stderr:    ${each}\n`).join("");
  return `\n${file}: first difference in ${where.join(", ")}\n  perl:      ${perl}\n  converted: ${converted}\n${rest}`;
}

function summary(files: readonly Verdict[]): string {
  const results = (["same", "skipped", "different", "unfinished", "not-converted"] as const)
    .map((result) => `${files.filter((file) => file.result === result).length} ${result.replace("-", " ")}`)
    .filter((text, index) => index === 0 || !text.startsWith("0 "));
  const same = files.filter(({ result }) => result === "same");
  const tests = same.reduce((sum, { perl }) => sum + (perl.tests?.count ?? 0), 0);
  const failing = same.filter(({ perl }) => perl.status !== 0).length;
  const note = failing === 0 ? "" : ` Of those that are the same, ${failing} failed under perl too.`;
  return `\n${counted(files.length, "file")}: ${results.join(", ")}.${tests > 0 ? ` ${counted(tests, "test")} agree.` : ""}${note}\n`;
}

export function addVerify(parent: Command): void {
  parent
    .command("verify")
    .description("run tests and scripts under perl and converted, and compare what they do")
    .argument("<path...>", ".t files and scripts, and folders to search for them")
    .addOption(includeOption())
    .option("-j, --jobs <count>", "how many files to run at a time (default: one for each core)", jobCount)
    .option("--timeout <seconds>", "the limit for each run of a file", secondCount, DEFAULT_TIMEOUT)
    .addOption(jsonOption())
    .addHelpText("after", NOTES)
    .action(
      async (inputs: string[], options: { include?: string[]; jobs?: number; timeout: number; json?: boolean }) => {
        // An exit, unlike a signal, lets it end the runs and remove its folder.
        for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
          process.once(signal, () => process.exit(128 + constants.signals[signal]));
        const result = await withProgress((onProgress) => verify({ ...options, inputs, onProgress }));
        process.exitCode = result.ok ? 0 : 1;
        if (options.json) return showJson(result);
        showProblems(process.stderr, result.problems);
        const { files } = result;
        if (files.length > 0) process.stdout.write(table(files) + files.map(explanation).join("") + summary(files));
      },
    );
}
