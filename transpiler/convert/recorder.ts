/** Runs the compile time of one input on a runtime of its own, and reports each file that is translated on the way. */
import { existsSync, readFileSync, realpathSync } from "node:fs";
import * as perl from "../../runtime/internal.js";
import { currentSite } from "../../runtime/control/sites.js";
import { findSuppliedHalf } from "../../runtime/modules/supplied.js";
import { packageOf, partName } from "../../runtime/units/parts.js";
import { requireWatch } from "../../runtime/units/require.js";
import { printUnit } from "../emit/module-text.js";
import { nodesIn, type Visit } from "../parse/syntax-nodes.js";
import type { Program } from "../parse/syntax.js";
import { withAssumptions } from "./assumptions.js";
import { saveEvals } from "../cache/translations.js";
import { compileUnit, loadTranslation } from "../compile/compile-unit.js";
import { diagnosticBehind } from "../compile/failures.js";
import { fileProblem, type Job, type Report } from "./jobs.js";
import { nativeUseOf } from "./bundle/native-use.js";
import { Needs, TRANSLATOR } from "./needs.js";
import { mainSource, withoutPrefix, type MainSource } from "../compile/main-source.js";
import { foreseeModes, neededModes, turnOn } from "../compile/modes.js";
import { outlineOf } from "../exports/outline.js";
import { Switches, UsageError } from "../compile/switches.js";
import type { Translation } from "../compile/translate.js";
import { orDie, translateOrDie } from "../compile/translator.js";

/** What an `@INC` hook made is no file, and the hooks of two scripts can give different texts for one name. */
function idOf({ file, path, text }: perl.CompileRequest): string {
  const bytes = Buffer.from(file, "latin1");
  return existsSync(bytes) ? realpathSync.native(bytes) : `hook:${path}:${perl.fingerprint(text)}`;
}

class Recorder {
  /** What this job adds to the files that are known. */
  private readonly translated = new Set<string>();
  /** The constant `use` and `require` statements that have yet to be followed. */
  private readonly pending: { from: string; path: string; home: string; mayAppear: boolean }[] = [];
  /** By the name that a file's statements have. */
  private readonly ids = new Map<string, string>();
  private readonly evaluated: Program[] = [];
  private main: MainSource | undefined;

  constructor(
    private readonly job: Job,
    private readonly report: (report: Report) => void,
  ) {}

  private isKnown(id: string): boolean {
    return this.job.known.has(id) || this.translated.has(id);
  }

  compile(request: perl.CompileRequest): perl.Unit {
    if (request.kind === "eval") return this.compileEval(request);
    const id = idOf(request);
    this.ids.set(request.file, id);
    if (request.path !== undefined) this.report({ kind: "required", id, path: request.path });
    return this.isKnown(id) ? compileUnit(request) : this.translate(id, request);
  }

  /** For a `require` that runs. */
  private noteRequire(path: string): void {
    // The input stands in for an `eval`, and for a file that `#line` has renamed.
    const from = this.ids.get(currentSite().file) ?? this.job.input.id;
    if (perl.isBuiltinModule(path)) this.report({ kind: "needs", id: from, part: partName(packageOf(path)) });
    this.report({ kind: "asked", path, from });
  }

  /** The subs that an `eval` defines at compile time get types like any other. */
  private compileEval(request: perl.CompileRequest): perl.Unit {
    const id = this.ids.get(currentSite().file);
    if (id !== undefined) this.report({ kind: "needs", id, part: TRANSLATOR });
    if (!/\bsub\s+\w/.test(request.text)) return compileUnit(request);
    const linkage = new perl.Linkage(request.outer, request.around);
    const translated = translateOrDie(request, linkage);
    this.evaluated.push(translated[0].program);
    return loadTranslation(request, translated, linkage);
  }

  private translate(id: string, found: perl.CompileRequest, main?: MainSource): perl.Unit {
    const request = { ...found, file: this.job.givenNames.get(id) ?? found.file };
    this.ids.set(request.file, id);
    const linkage = new perl.Linkage();
    const earlier = this.evaluated.length;
    foreseeModes(request);
    const translated = translateOrDie(request, linkage);
    const [translation] = translated;
    const printed = orDie(request, () => printUnit(withAssumptions(translation, request)));
    const unit = loadTranslation(request, translated, linkage);
    const isMain = request.kind === "main";
    if (!isMain) this.translated.add(id);
    const refusals = translation.refusals.map((refusal) => withoutPrefix(refusal, main?.prefix ?? ""));
    const evaluated = this.evaluated.splice(earlier);
    const outline = isMain ? [] : orDie(request, () => outlineOf(translation.source, translation.program, evaluated));
    const usesCoroutines = neededModes().includes("resumable");
    const nodes = nodesIn(translation.program.body);
    this.report({
      kind: "translated",
      id,
      file: request.file,
      isMain,
      usesCoroutines,
      outline,
      nativeUse: nativeUseOf(translation, nodes),
      printed,
      statics: translated[1].statics,
      settings: main?.settings,
      refusals,
    });
    this.noteNeeds(id, request, translation, nodes);
    return unit;
  }

  private noteNeeds(id: string, request: perl.CompileRequest, translation: Translation, nodes: readonly Visit[]): void {
    const { parts, implied, halves, changesIncludePath } = new Needs(translation, nodes, request.path);
    for (const name of halves) {
      const file = findSuppliedHalf(name);
      if (file === undefined) continue;
      this.report({ kind: "supplied", package: name, file });
      parts.add("everything");
    }
    for (const part of parts) this.report({ kind: "needs", id, part });
    const sites = new perl.SiteReader(request.file, translation.table);
    for (const [path, offset] of [...translation.requires, ...implied]) {
      const home = sites.describe(translation.source.lineAt(offset)).package;
      this.pending.push({ from: id, path, home, mayAppear: changesIncludePath || !path.endsWith(".pm") });
    }
  }

  /** A `.pl` file that continues a module's package is loaded after that module, and may use what it imported. */
  private translateLibrary(id: string, request: perl.CompileRequest): perl.Unit {
    const home = request.file.endsWith(".pl") ? /^package\s+([\w:]+)\s*;/m.exec(request.text)?.[1] : undefined;
    if (home !== undefined && perl.findSource(perl.modulePath(home)) !== undefined) perl.requireModule(home);
    return this.translate(id, request);
  }

  /** As `perl -c` would. The file counts as loaded only meanwhile, since its body does not run. */
  private compileOnly(file: string, path: string | undefined, isOptional: boolean, compile: () => perl.Unit): void {
    const loaded = perl.glob("main::INC").hash;
    if (path !== undefined) loaded.set(path, file);
    const message = failureOf(compile);
    if (path !== undefined) loaded.delete(path);
    if (message === undefined) return;
    const cause = diagnosticBehind(message);
    const remedy = "This ran at compile time, as it does under `perl -c`: mend the cause.";
    const place = cause?.file === file ? withoutPrefix(cause, isOptional ? "" : (this.main?.prefix ?? "")) : cause;
    if (place !== undefined) this.report({ kind: "failed", isOptional, diagnostic: place });
    if (place?.file === file || (place !== undefined && isOptional)) return;
    const diagnostic = place
      ? fileProblem(file, "failed-dependency", `It needs ${place.file}, which has an error`, "Mend that error first.")
      : fileProblem(file, "compile-time-failure", message.split("\n")[0], remedy);
    this.report({ kind: "failed", isOptional, diagnostic });
  }

  private followRequires(): void {
    const tried = new Set<string>();
    for (const { from, path, home, mayAppear } of this.pending) {
      if (perl.isBuiltinModule(path)) this.report({ kind: "needs", id: from, part: partName(packageOf(path)) });
      if (perl.isBuiltinModule(path) && !perl.yieldsToCopy(path)) continue;
      const found = perl.findSource(path);
      if (found === undefined && mayAppear) this.report({ kind: "asked", path, from, mayAppear });
      if (found === undefined) continue;
      const request = { kind: "file", ...found, path, package: perl.startingPackage(found.text, home) } as const;
      const id = idOf(request);
      this.report({ kind: "required", id, path, from });
      if (this.isKnown(id) || tried.has(id) || perl.glob("main::INC").hash.has(path)) continue;
      tried.add(id);
      this.compileOnly(found.file, path, true, () => this.translateLibrary(id, request));
    }
  }

  run(): void {
    const { input, include, library } = this.job;
    const { id, file, role, paths } = input;
    const original = perl.sourceText(readFileSync(id));
    const main = (this.main = role === "script" ? mainSource(original, new Switches()) : undefined);
    const request = { kind: main ? "main" : "file", file, text: main?.text ?? original } as const;
    const folders = [...(main?.settings.include ?? []), ...include];
    perl.setUpProgram({ ...main?.settings, include: folders, library, name: file, arguments: [] });
    if (this.job.isReflective) turnOn("reflective");
    requireWatch.listener = (path) => this.noteRequire(path);
    perl.setCompiler((each) => this.compile(each));
    this.compileOnly(file, role === "module" ? paths[0] : undefined, false, () =>
      main ? this.translate(id, request, main) : this.translateLibrary(id, request),
    );
    this.followRequires();
  }
}

function failureOf(compile: () => perl.Unit): string | undefined {
  try {
    const exception = perl.attempt(() => void compile());
    return exception && perl.toText(exception.value);
  } catch {
    // Only an `exit` gets past `attempt`.
    perl.unwindEverything();
    return "The program exits while it is being compiled";
  }
}

export function record(job: Job, report: (report: Report) => void): void {
  try {
    new Recorder(job, report).run();
  } catch (error) {
    const cause = error instanceof Error ? error.message : "Its compile time could not be finished";
    const remedy = error instanceof UsageError ? "Mend its #! line." : "Check that `perl2ts run -c` accepts the file.";
    report({
      kind: "failed",
      isOptional: false,
      diagnostic: fileProblem(job.input.file, "unusable-file", cause, remedy),
    });
  }
  saveEvals();
}
