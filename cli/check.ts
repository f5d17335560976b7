/** `perl2ts check`. */
import type { Command } from "commander";
import { check, type CheckResult } from "../transpiler/check/check.js";
import { includeOption, jsonOption } from "./options.js";
import { counted, showJson, showProblems, withProgress } from "./terminal.js";

const NOTES = `
It runs none of the code that it reads. The exit status is 1 if something blocks the conversion.

Examples:
  perl2ts check lib bin
  perl2ts check --json -I vendor report.pl`;

function summary({ ok, files, dependencies, problems }: CheckResult): string {
  const errors = problems.filter(({ severity }) => severity === "error");
  const blocked = new Set(errors.map(({ file }) => file)).size;
  const read = `${counted(files.length, "file")} and ${counted(dependencies.length, "dependency", "dependencies")}`;
  const found = `${counted(errors.length, "error")}, ${counted(problems.length - errors.length, "warning")}`;
  const outcome = ok ? "Nothing blocks the conversion." : `${counted(blocked, "file")} cannot be converted yet.`;
  return `${problems.length > 0 ? "\n" : ""}Checked ${read}: ${found}. ${outcome}\n`;
}

export function addCheck(parent: Command): void {
  parent
    .command("check")
    .description("list what will not convert: constructs outside the subset, XS and missing modules")
    .argument("<path...>", "Perl files, and folders to search for them")
    .addOption(includeOption())
    .addOption(jsonOption())
    .addHelpText("after", NOTES)
    .action(async (inputs: string[], { include, json }: { include?: string[]; json?: boolean }) => {
      const result = await withProgress((onProgress) => check({ inputs, include, onProgress }));
      process.exitCode = result.ok ? 0 : 1;
      if (json) return showJson(result);
      showProblems(process.stdout, result.problems);
      process.stdout.write(summary(result));
    });
}
