/** One file, read without running any of it. */
import { readFileSync } from "node:fs";
import { sourceText } from "../../runtime/internal.js";
import { nativeHalves } from "../../runtime/units/parts.js";
import { diagnosticsFor } from "../compile/failures.js";
import { taintSwitchIn } from "../convert/inputs.js";
import { fileProblem } from "../convert/jobs.js";
import { diagnose, TranslationError, type Diagnostic } from "../diagnostic.js";
import { emitUnit } from "../emit/unit.js";
import { parseProgram } from "../parse/program.js";
import type { StaticLibrary } from "../parse/static-library.js";
import { nodesIn } from "../parse/syntax-nodes.js";
import type { Program, Use } from "../parse/syntax.js";
import { Source } from "../source.js";
import { problemAt, TAINT_CHECKS, withRemedy } from "./constructs.js";
import { CheckEnvironment } from "./environment.js";
import { isCaught, loadsCompiledCode, needsAt, wordsOf, type Need } from "./needs.js";

export interface Project {
  readonly library: StaticLibrary;
  beforeUse(statement: Use, file: string): void;
  /** Whether a package's C half has been written in JavaScript. */
  supplies(packageName: string): boolean;
}

export class Reading {
  readonly source: Source;
  /** These keep it from being translated at all. */
  readonly failures: Diagnostic[] = [];
  /** Constructs outside the subset, which `convert` refuses. */
  readonly refusals: Diagnostic[] = [];
  /** What `convert` accepts, but what dies or differs when it runs. */
  readonly cautions: Diagnostic[] = [];
  readonly needs: Need[] = [];
  readonly packages = new Set<string>();
  /** Where it loads C code that the runtime does not have, if it cannot do without. */
  compiledCode: number | undefined = undefined;

  /** `file` is its name as bytes. */
  constructor(
    path: string,
    file: string,
    private readonly project: Project,
  ) {
    let text = "";
    try {
      text = sourceText(readFileSync(path));
    } catch {
      this.failures.push(fileProblem(file, "unreadable-file", "It cannot be read", "Check its permissions."));
    }
    const source = (this.source = new Source(file, text));
    const uses: Use[] = [];
    const environment = new CheckEnvironment(project.library, (statement) => {
      uses.push(statement);
      project.beforeUse(statement, file);
    });
    const initialState = environment.state;
    const taint = taintSwitchIn(text);
    if (taint !== undefined) this.cautions.push(diagnose(source, taint.start, TAINT_CHECKS));
    let program: Program | undefined;
    try {
      this.search((program = parseProgram(source, environment)));
      const { names, actions } = environment;
      this.refusals.push(
        ...emitUnit({ kind: "file", source, program, names, actions, initialState }).refusals.map(withRemedy),
      );
    } catch (error) {
      this.failures.push(
        ...(error instanceof TranslationError
          ? error.diagnostics
          : diagnosticsFor({ kind: "file", file, text }, error)),
      );
      if (program === undefined) this.needs.push(...uses.flatMap((node) => needsAt({ node, parent: undefined })));
    }
  }

  private search({ body }: Program): void {
    const imports = new Map<string, string>();
    let packageName = "main";
    for (const visit of nodesIn(body)) {
      const { node } = visit;
      if ("state" in node) packageName = node.state.package;
      if (node.kind === "package") this.packages.add(node.name);
      if (node.kind === "use" && node.module !== undefined)
        for (const word of wordsOf(node.arguments)) imports.set(`${packageName}::${word}`, node.module);
      this.needs.push(...needsAt(visit));
      const compiled = loadsCompiledCode(visit, packageName);
      const isMissing = compiled !== undefined && !nativeHalves.has(compiled) && !this.project.supplies(compiled);
      if (isMissing && !isCaught(visit)) this.compiledCode ??= node.start;
      const problem = problemAt(node, imports);
      if (problem !== undefined) this.cautions.push(diagnose(this.source, node.start, problem));
    }
  }
}
