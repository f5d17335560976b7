/** What stands in the way of a conversion, found without running any Perl. */
import { realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import {
  encodeUtf8,
  environmentFolders,
  extendStack,
  isBuiltinModule,
  modulePath,
  yieldsToCopy,
} from "../../runtime/internal.js";
import { suppliedPath } from "../../runtime/modules/supplied.js";
import { diagnose, type Diagnostic, type Problem } from "../diagnostic.js";
import { withLaterErrors } from "../parse/recovery/all-errors.js";
import { StaticLibrary } from "../parse/static-library.js";
import type { Use } from "../parse/syntax.js";
import { problemsOf, type ConvertProblem, type ConvertProgress } from "../convert/convert.js";
import { Inputs } from "../convert/inputs.js";
import { textOfBytes } from "../convert/jobs.js";
import { perlLibrary } from "../compile/perl-library.js";
import { refusedModule } from "./constructs.js";
import { foldersAddedBy, type Need } from "./needs.js";
import { Reading, type Project } from "./reading.js";

export interface CheckOptions {
  readonly inputs: readonly string[];
  readonly include?: readonly string[];
  readonly onProgress?: (progress: ConvertProgress) => void;
}

export interface CheckResult {
  /** Whether there is no error. */
  readonly ok: boolean;
  /** The files that were asked about, and the others that they load. */
  readonly files: readonly string[];
  readonly dependencies: readonly string[];
  readonly problems: readonly ConvertProblem[];
}

const XS_REMEDY = "Modules written in C cannot be converted: use a pure-Perl module, or see docs/native-modules.md.";

function nameOf(path: string): string {
  return path.endsWith(".pm") ? path.slice(0, -3).replaceAll("/", "::") : path;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

class Checker implements Project {
  readonly errors: Diagnostic[] = [];
  readonly warnings: Diagnostic[] = [];
  /** By real path. */
  readonly readings = new Map<string, Reading>();
  private readonly obstacles = new Map<Reading, Problem | undefined>();
  readonly library: StaticLibrary;
  private readonly own: Map<string, string>;
  private readonly ownPaths: Map<string, string>;

  /** `use lib` adds to the folders as it is read. */
  constructor(
    { files }: Inputs,
    private readonly folders: string[],
  ) {
    this.library = new StaticLibrary(folders);
    this.own = new Map(files.map(({ id, file }) => [id, file]));
    this.ownPaths = new Map(files.flatMap(({ id, paths }) => paths.map((path) => [path, id] as const)));
  }

  beforeUse(statement: Use, file: string): void {
    this.folders.unshift(
      ...foldersAddedBy(statement, textOfBytes(file)).filter((each) => !this.folders.includes(each)),
    );
  }

  supplies(packageName: string): boolean {
    return ["js", "mjs", "cjs"].some((ending) => this.find(`${suppliedPath(packageName)}.${ending}`));
  }

  read(path: string): Reading {
    const id = realpathSync.native(path);
    if (!this.readings.has(id)) this.readings.set(id, new Reading(id, this.own.get(id) ?? encodeUtf8(path), this));
    return this.readings.get(id)!;
  }

  private find(path: string): string | undefined {
    const name = textOfBytes(path);
    const places = /^\.{0,2}\//.test(name) ? [name] : this.folders.map((folder) => join(folder, name));
    return this.ownPaths.get(path) ?? places.find(isFile);
  }

  /** Why a file cannot be loaded, if it cannot. */
  private obstacleTo({ path }: Need, from: Reading): Problem | undefined {
    if (isBuiltinModule(path) && !(yieldsToCopy(path) && this.find(path) !== undefined)) return undefined;
    const refused = refusedModule(path);
    if (refused !== undefined) return refused;
    const found = this.find(path);
    if (found !== undefined) return this.obstacleIn(this.read(found), nameOf(path));
    if ([...from.packages].some((name) => modulePath(name) === path)) return undefined;
    const remedy = "Name its folder with -I or in PERL5LIB, or install the module.";
    return { code: "missing-module", cause: `${nameOf(path)} is not found`, remedy };
  }

  private obstacleIn(reading: Reading, name: string): Problem | undefined {
    if (this.obstacles.has(reading)) return this.obstacles.get(reading);
    this.obstacles.set(reading, undefined);
    let obstacle: Problem | undefined;
    const [failure] = reading.failures;
    if (reading.compiledCode !== undefined)
      obstacle = { code: "xs-module", cause: `${name} is an XS module`, remedy: XS_REMEDY };
    else if (failure !== undefined) {
      const cause = `${name} cannot be translated: ${failure.cause} at ${failure.file} line ${failure.line}`;
      obstacle = { code: "failed-dependency", cause, remedy: failure.remedy };
    }
    for (const need of reading.needs.filter(({ urgency }) => urgency === "certain")) {
      const inner = obstacle === undefined ? this.obstacleTo(need, reading) : undefined;
      if (inner !== undefined) obstacle = { ...inner, cause: `${inner.cause} (needed by ${name})` };
    }
    this.obstacles.set(reading, obstacle);
    return obstacle;
  }

  /** Another's file counts only if it can be loaded; if not, the line that loads it is told. */
  report(id: string, reading: Reading): void {
    const isOwn = this.own.has(id);
    if (!isOwn && this.obstacles.get(reading) !== undefined) return;
    const { source, compiledCode } = reading;
    (isOwn ? this.errors : this.warnings).push(...reading.failures, ...reading.refusals);
    this.warnings.push(...reading.cautions);
    if (compiledCode !== undefined)
      this.errors.push(
        diagnose(source, compiledCode, { code: "xs-module", cause: "This loads C code", remedy: XS_REMEDY }),
      );
    for (const need of reading.needs) {
      const obstacle = this.obstacleTo(need, reading);
      // A module that is not there is missed under perl too, and the code of another expects that.
      if (obstacle === undefined || (!isOwn && (need.urgency === "optional" || obstacle.code === "missing-module")))
        continue;
      const cause = need.urgency === "optional" ? `${obstacle.cause}, so this eval fails` : obstacle.cause;
      (need.urgency === "certain" ? this.errors : this.warnings).push(
        diagnose(source, need.start, { ...obstacle, cause }),
      );
    }
  }
}

export async function check({ inputs: paths, include = [], onProgress }: CheckOptions): Promise<CheckResult> {
  const inputs = new Inputs(paths, include, undefined, /\.(?:p[lm]|t)$/);
  const searched = [...inputs.roots, ...environmentFolders(), ...perlLibrary()].map(textOfBytes);
  const checker = new Checker(inputs, [...include, ...searched]);
  const files = inputs.files.map(({ file }) => textOfBytes(file));
  extendStack();
  for (const [done, { id }] of inputs.files.entries()) {
    onProgress?.({ file: files[done], done, total: files.length });
    const { failures } = checker.read(id);
    failures.splice(0, Infinity, ...(await withLaterErrors(failures, checker.library)));
  }
  // The loop also visits the dependencies that it finds.
  for (const [id, reading] of checker.readings) checker.report(id, reading);
  const all = [...checker.readings.values()].map(({ source }) => textOfBytes(source.file));
  const errors = problemsOf("error", [...inputs.problems, ...checker.errors]);
  const rank = ({ file }: ConvertProblem): number => all.indexOf(file);
  const at = ({ place }: ConvertProblem): { line: number; column: number } => place ?? { line: 0, column: 0 };
  const problems = [...errors, ...problemsOf("warning", checker.warnings)].toSorted(
    (left, right) => rank(left) - rank(right) || at(left).line - at(right).line || at(left).column - at(right).column,
  );
  return { ok: errors.length === 0, files, dependencies: all.slice(files.length), problems };
}
