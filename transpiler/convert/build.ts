/** From the TypeScript of a converted project to the JavaScript that Node runs. */
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { encodeUtf8 } from "../../runtime/internal.js";
import type { Diagnostic } from "../diagnostic.js";
import { writeBundles } from "./bundle/bundler.js";
import { fileProblem } from "./jobs.js";
import { OutputFolder } from "./output-folder.js";
import { writeResumable } from "./resumable-project.js";
import { writeScaffold } from "./scaffold.js";
import { mapBuildToPerl } from "./source-maps.js";

/** The compiler that came with perl2ts, since the user may have none. */
export function compilerPath(): string {
  return join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
}

export interface BuildOptions {
  /** Let coroutines switch in any sub, from now on. */
  readonly resumable?: boolean;
  readonly bundle?: boolean;
}

export interface BuildResult {
  readonly problems: readonly Diagnostic[];
  readonly bundles: readonly string[];
}

export async function build(folder: string, { resumable = false, bundle = false }: BuildOptions): Promise<BuildResult> {
  const output = new OutputFolder(folder, false);
  const problems = compile(output, resumable);
  if (problems.length > 0 || !bundle) return { problems, bundles: [] };
  return { bundles: await writeBundles(output), problems: output.problems };
}

/** Runs `tsc`, which prints its own messages, and then the resumable pass if the project has it. Gives the problems. */
function compile(output: OutputFolder, resumable: boolean): Diagnostic[] {
  const folder = output.path;
  const problem = (code: string, cause: string, remedy: string): Diagnostic[] => [
    fileProblem(encodeUtf8(folder), code, cause, remedy),
  ];
  if (output.problems.length > 0) return output.problems;
  if (!output.has(".perl2ts.json"))
    return problem(
      "not-a-project",
      "`perl2ts convert` did not write this folder",
      "Name the folder that its -o named.",
    );
  if (resumable && !output.isResumable) {
    output.isResumable = true;
    writeScaffold(output);
    if (output.problems.length > 0) return output.problems;
    output.saveRecord();
  }
  const options = [
    "-p",
    folder,
    ...(output.isResumable ? ["--noEmit", "false", "--declaration", "--emitDeclarationOnly"] : []),
  ];
  if (spawnSync(process.execPath, [compilerPath(), ...options], { stdio: "inherit" }).status !== 0)
    return problem("type-error", "tsc found errors", "Mend them and build again.");
  if (output.isResumable) writeResumable(output);
  if (output.problems.length === 0) mapBuildToPerl(folder);
  return output.problems;
}
