/** `perl2ts build`. */
import type { Command } from "commander";
import { build } from "../transpiler/convert/build.js";
import { problemsOf } from "../transpiler/convert/convert.js";
import { showProblems } from "./terminal.js";

const NOTES = `
It runs tsc. For a project that uses coroutines it then applies the resumable pass, which tsc alone does not.

Example:
  perl2ts build out && node out/dist/report.js`;

export function addBuild(parent: Command): void {
  parent
    .command("build")
    .description("check and compile a converted project after you have edited it")
    .argument("<folder>", "the project that convert wrote")
    .option("--resumable", "let coroutines switch in any sub, from now on")
    .addHelpText("after", NOTES)
    .action((folder: string, { resumable = false }: { resumable?: boolean }) => {
      const problems = problemsOf("error", build(folder, resumable));
      showProblems(process.stderr, problems);
      process.exitCode = problems.length === 0 ? 0 : 1;
    });
}
