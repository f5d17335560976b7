/** `perl2ts build`. */
import { join } from "node:path";
import type { Command } from "commander";
import { build, type BuildOptions } from "../transpiler/convert/build.js";
import { problemsOf } from "../transpiler/convert/convert.js";
import { runLines } from "./convert.js";
import { counted, showProblems } from "./terminal.js";

const NOTES = `
It runs tsc. For a project that uses coroutines it then applies the resumable pass, which tsc alone does not.

Examples:
  perl2ts build out && node out/dist/report.js
  perl2ts build out --bundle && node out/bundle/report.mjs`;

export function addBuild(parent: Command): void {
  parent
    .command("build")
    .description("check and compile a converted project after you have edited it")
    .argument("<folder>", "the project that convert wrote")
    .option("--resumable", "let coroutines switch in any sub, from now on")
    .option("--bundle", "also write each script as one file, in a folder that needs nothing but Node")
    .addHelpText("after", NOTES)
    .action(async (folder: string, options: BuildOptions) => {
      const { problems, bundles } = await build(folder, options);
      showProblems(process.stderr, problemsOf("error", problems));
      const wrote = `Wrote ${counted(bundles.length, "bundle")}. Ship all of ${join(folder, "bundle")}, and run:\n`;
      if (bundles.length > 0) process.stdout.write(wrote + runLines(bundles));
      process.exitCode = problems.length === 0 ? 0 : 1;
    });
}
