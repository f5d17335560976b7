/** `perl2ts convert`. */
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import type { Command } from "commander";
import { formatDiagnostic } from "../transpiler/diagnostic.js";
import { convert, type ConvertProblem, type ConvertProgress, type ConvertResult } from "../transpiler/index.js";

const NOTES = `
BEGIN blocks and "use" statements run during the conversion, as under "perl -c".

Examples:
  perl2ts convert report.pl -I lib -o out
  perl2ts convert lib bin -o out`;

const CLEAR_LINE = "\r\x1b[K";
const MOST_SCRIPTS_SHOWN = 3;

function describe({ severity, code, file, place, cause, remedy }: ConvertProblem): string {
  if (place === undefined) return `${file}: ${severity}: ${cause} [${code}]\n  ${remedy}\n`;
  const text = formatDiagnostic({ ...place, file, code, cause, remedy, perlMessage: "" });
  return text.replace(`${place.column}: error: `, `${place.column}: ${severity}: `);
}

function showProgress({ file, done, total }: ConvertProgress): void {
  process.stderr.write(`${CLEAR_LINE}${`${done + 1}/${total} ${file}`.slice(0, process.stderr.columns - 1)}`);
}

function shellWord(word: string): string {
  return /^[\w./@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The compiler that came with perl2ts, since the user may have none. */
function compilerPath(): string {
  const path = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
  return relative(".", path).startsWith("..") ? path : relative(".", path);
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function summary({ ok, files, scripts, problems }: ConvertResult, output: string): string {
  const errors = problems.filter(({ severity }) => severity === "error").length;
  const wrote = `Wrote ${counted(files.length, "TypeScript file")} to ${output}`;
  if (!ok)
    return `${wrote}, with ${counted(errors, "error")}. Mend ${errors === 1 ? "it" : "them"} and convert again.\n`;
  const runs = scripts.slice(0, MOST_SCRIPTS_SHOWN).map((script) => `  node ${shellWord(script)}\n`);
  return `${wrote}. Next:\n  ${shellWord(compilerPath())} -p ${shellWord(output)}\n${runs.join("")}`;
}

export function addConvert(parent: Command): void {
  parent
    .command("convert")
    .description("write a TypeScript project for Perl files and the modules that they use")
    .argument("<path...>", "Perl files, and folders to search for them")
    .requiredOption("-o, --output <folder>", "where to write the project")
    .option(
      "-I, --include <folder>",
      "look for modules here too; may be repeated",
      (folder, earlier: string[] = []) => [...earlier, folder],
    )
    .option("--force", "overwrite files that were edited, or that perl2ts did not write")
    .addHelpText("after", NOTES)
    .action(async (inputs: string[], options: { output: string; include?: string[]; force?: boolean }) => {
      const { isTTY } = process.stderr;
      const result = await convert({ ...options, inputs, onProgress: isTTY ? showProgress : undefined });
      process.stderr.write((isTTY ? CLEAR_LINE : "") + result.problems.map(describe).join(""));
      process.stdout.write(summary(result, options.output));
      process.exitCode = result.ok ? 0 : 1;
    });
}
