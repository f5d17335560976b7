/** `perl2ts convert`. */
import { basename, delimiter, dirname, relative } from "node:path";
import type { Command } from "commander";
import { convert, type ConvertOptions, type ConvertResult } from "../transpiler/index.js";
import { includeOption } from "./options.js";
import { counted, shellWord, showProblems, withProgress } from "./terminal.js";

const NOTES = `
BEGIN blocks and "use" statements run during the conversion, as under "perl -c".

Examples:
  perl2ts convert report.pl -I lib -o out
  perl2ts convert lib bin -o out`;

const MOST_SCRIPTS_SHOWN = 3;

/** How the user's shell reaches this program. What `npx` and `npm run` add to the path is not there afterwards. */
function ownCommand(): string {
  const [folder, path] = [dirname(process.argv[1]), relative(".", process.argv[1])];
  if (basename(folder) !== ".bin" && process.env.PATH?.split(delimiter).includes(folder)) return basename(path);
  return shellWord(path.startsWith("..") ? process.argv[1] : `./${path}`);
}

export function runLines(scripts: readonly string[]): string {
  return scripts
    .slice(0, MOST_SCRIPTS_SHOWN)
    .map((script) => `  node ${shellWord(script)}\n`)
    .join("");
}

function summary({ ok, files, scripts, data, problems }: ConvertResult, output: string): string {
  const errors = problems.filter(({ severity }) => severity === "error").length;
  const copied = data.length > 0 ? ` and copied ${counted(data.length, "data file")}` : "";
  const wrote = `Wrote ${counted(files.length, "TypeScript file")}${copied} to ${output}`;
  if (!ok)
    return `${wrote}, with ${counted(errors, "error")}. Mend ${errors === 1 ? "it" : "them"} and convert again.\n`;
  return `${wrote}. Next:\n  ${ownCommand()} build ${shellWord(output)}\n${runLines(scripts)}`;
}

export function addConvert(parent: Command): void {
  parent
    .command("convert")
    .description("write a TypeScript project for Perl files and the modules that they use")
    .argument("<path...>", "Perl files, and folders to search for them")
    .requiredOption("-o, --output <folder>", "where to write the project")
    .addOption(includeOption())
    .option("--force", "overwrite files that were edited, or that perl2ts did not write")
    .option("--resumable", "let coroutines switch in any sub; a program that loads Coro needs no flag")
    .option(
      "--reflective",
      "keep blocks and variable names; a program that loads Scope::Upper or PadWalker needs no flag",
    )
    .addHelpText("after", NOTES)
    .action(async (inputs: string[], options: Omit<ConvertOptions, "inputs">) => {
      const result = await withProgress((onProgress) => convert({ ...options, inputs, onProgress }));
      showProblems(process.stderr, result.problems);
      process.stdout.write(summary(result, options.output));
      process.exitCode = result.ok ? 0 : 1;
    });
}
