/** Perl files to a TypeScript project. */
import { join } from "node:path";
import { bundles } from "../../runtime/host/bundles.js";
import { encodeUtf8, environmentFolders } from "../../runtime/internal.js";
import type { Diagnostic } from "../diagnostic.js";
import { withLaterErrors } from "../parse/recovery/all-errors.js";
import { StaticLibrary } from "../parse/static-library.js";
import { CompileProcess } from "./compile-process.js";
import { ConvertedProject } from "./converted-project.js";
import { Inputs } from "./inputs.js";
import { textOfBytes, type Input } from "./jobs.js";
import { OutputFolder } from "./output-folder.js";
import { PerlFiles } from "./perl-files.js";
import { perlLibrary } from "../compile/perl-library.js";
import { writeResumable } from "./resumable-project.js";
import { writeScaffold } from "./scaffold.js";
import { mapBuildToPerl } from "./source-maps.js";

export interface ConvertOptions {
  /** Perl files, and folders to search for them. */
  readonly inputs: readonly string[];
  /** The folder for the TypeScript project. */
  readonly output: string;
  /** Folders to look for modules in, as with perl's `-I`. */
  readonly include?: readonly string[];
  /** Overwrite files that were edited, or that `convert` never wrote. */
  readonly force?: boolean;
  /** Let coroutines switch in any sub, even if no input loads Coro. The folder stays so from then on. */
  readonly resumable?: boolean;
  /** Give every block its frame and every lexical its name, even if no input loads a module that needs them. */
  readonly reflective?: boolean;
  /** Called as each input is taken up. */
  readonly onProgress?: (progress: ConvertProgress) => void;
}

export interface ConvertProgress {
  readonly file: string;
  readonly done: number;
  readonly total: number;
}

export interface ConvertProblem {
  /** An error keeps a file from being written. A warning is about a dependency, which dies if it gets there. */
  readonly severity: "error" | "warning";
  /** A stable name in kebab case, such as `missing-module`. */
  readonly code: string;
  readonly file: string;
  /** Absent if the problem is with the file as a whole. Lines and columns count from 1. */
  readonly place?: { readonly line: number; readonly column: number; readonly sourceLine: string };
  readonly cause: string;
  readonly remedy: string;
}

export interface ConvertResult {
  /** Whether there was no error. */
  readonly ok: boolean;
  /** The TypeScript files that are now up to date. */
  readonly files: readonly string[];
  /** The JavaScript files that run the scripts, once `tsc` has built the project. */
  readonly scripts: readonly string[];
  /** The copies of the data files that the Perl code seems to look for beside itself. */
  readonly data: readonly string[];
  readonly problems: readonly ConvertProblem[];
}

export function problemsOf(severity: ConvertProblem["severity"], diagnostics: readonly Diagnostic[]): ConvertProblem[] {
  const problems = diagnostics.map(({ code, file, line, column, sourceLine, cause, remedy }): ConvertProblem => {
    const place = {
      line,
      column: textOfBytes(sourceLine.slice(0, column - 1)).length + 1,
      sourceLine: textOfBytes(sourceLine),
    };
    return { severity, code, file: textOfBytes(file), ...(line > 0 && { place }), cause: textOfBytes(cause), remedy };
  });
  return [...new Map(problems.map((problem) => [JSON.stringify(problem), problem])).values()];
}

/**
 * Converts Perl files and the modules that they use. Their `BEGIN` blocks and `use` statements run, as under `perl -c`,
 * in a child process. Bad input is reported in the result, and the files that are fine are still written.
 */
export async function convert(options: ConvertOptions): Promise<ConvertResult> {
  return convertInputs(new Inputs(options.inputs, options.include ?? [], options.output), options);
}

export interface InputSet {
  readonly files: readonly Input[];
  readonly roots: ReadonlySet<string>;
  /** The real paths of the folders that were given. */
  readonly folders?: readonly string[];
  readonly problems: readonly Diagnostic[];
}

/** `seconds` limits the compile time of each input. */
export async function convertInputs(
  { files: inputs, roots, folders = [], problems: unread }: InputSet,
  options: Omit<ConvertOptions, "inputs">,
  seconds?: number,
): Promise<ConvertResult> {
  const output = new OutputFolder(options.output, options.force ?? false);
  if (output.problems.length > 0)
    return { ok: false, files: [], scripts: [], data: [], problems: problemsOf("error", output.problems) };
  const isReflective = options.reflective ?? false;
  const include = [...new Set([...(options.include ?? []).map(encodeUtf8), ...roots])];
  // The process that compiles has no stderr to say that the cache is unsafe.
  bundles.cache.isUsable();
  const library = perlLibrary();
  const project = new ConvertedProject(inputs);
  const givenNames = new Map(inputs.map(({ id, file }) => [id, file]));
  const compiler = new CompileProcess({ givenNames, include, library, isReflective }, seconds);
  try {
    // Scripts go first, so that a module is compiled in the state in which its program loads it.
    const ordered = inputs.toSorted((left, right) => Number(right.role === "script") - Number(left.role === "script"));
    for (const [done, input] of ordered.entries()) {
      options.onProgress?.({ file: textOfBytes(input.file), done, total: inputs.length });
      if (project.has(input.id)) continue;
      for (const report of await compiler.run(input, project.known)) project.take(report);
    }
  } finally {
    compiler.stop();
  }
  const perlFiles = new PerlFiles(output, library, folders);
  project.write(output, { include, library }, perlFiles);
  perlFiles.write();
  const files = output.written.filter((name) => name.endsWith(".ts")).map((name) => join(options.output, name));
  if (files.length > 0) {
    output.isResumable ||= options.resumable === true || project.usesCoroutines;
    writeScaffold(output);
    if (output.isResumable) {
      writeResumable(output);
      output.attempt("dist", () => mapBuildToPerl(output.path));
    }
    output.saveRecord();
  }
  const searched = [...include, ...environmentFolders(), ...library].map(textOfBytes);
  const failures = await withLaterErrors(project.errors, new StaticLibrary(searched));
  const errors = problemsOf("error", [...unread, ...failures, ...output.problems]);
  const isError = (warning: ConvertProblem): boolean =>
    errors.some(
      ({ file, cause, place }) =>
        file === warning.file && cause === warning.cause && place?.line === warning.place?.line,
    );
  const warnings = problemsOf("warning", [...project.warnings, ...perlFiles.warnings]).filter(
    (warning) => !isError(warning),
  );
  const scripts = project.scripts.map((name) => join(options.output, "dist", name.replace(/\.ts$/, ".js")));
  const data = perlFiles.data.map((name) => join(options.output, name));
  return { ok: errors.length === 0, files, scripts, data, problems: [...warnings, ...errors] };
}
