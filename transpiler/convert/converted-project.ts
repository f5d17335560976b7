/** The translated files of a conversion, and how they become modules that import each other. */
import { join, posix, relative } from "node:path";
import type { ProgramSettings } from "../../runtime/internal.js";
import type { Diagnostic } from "../diagnostic.js";
import { dataText, typeScriptFor, type ModuleExports } from "../emit/module-text.js";
import { withoutEnding } from "./inputs.js";
import { fileProblem, textOfBytes, type Input, type Report } from "./jobs.js";
import { doingWithoutC } from "./bundle/native-use.js";
import { namedNeeds, TRANSLATOR } from "./needs.js";
import type { OutputFolder } from "./output-folder.js";
import type { PerlFiles } from "./perl-files.js";
import { mapComment, sourceMapFor } from "./source-maps.js";
import { exportsFor } from "../exports/exports.js";
import type { PackageOutline } from "../exports/outline.js";

const INDEX = "deps/perl2ts-modules.ts";
const SETTINGS = "deps/perl2ts-settings.ts";
/** The TypeScript files that stand for no Perl file. */
export const OWN_FILES: readonly string[] = [INDEX, SETTINGS];

/** With these parts, a file may load others by names that it computes. Storable loads the classes that it thaws. */
const COMPUTING = [TRANSLATOR, "everything", "Storable"];

type Translated = Extract<Report, { kind: "translated" }>;

function addTo(map: Map<string, Set<string>>, key: string, value: string): void {
  map.set(key, (map.get(key) ?? new Set<string>()).add(value));
}

/** Node reads a specifier as a URL and tsc as a path, so a name must mean the same to both. tsc skips hidden names. */
function fileNameFor(target: string): string {
  const name = target.replaceAll(/[#?%\\]|\.(?=d$|d\.[^/]*$)|(?<=^|\/)\./g, "_");
  return `${name.replace(/^(?:bundle|dist|perl-files)(?=\/)/, "$&_").replaceAll(/(?<=^|\/)(?:node_modules|bower_components|jspm_packages)(?=\/)/g, "$&_")}.ts`;
}

function specifier(from: string, to: string): string {
  return posix
    .relative(posix.dirname(from), to)
    .replace(/^(?!\.\.\/)/, "./")
    .replace(/\.ts$/, ".js");
}

export class ConvertedProject {
  readonly errors: Diagnostic[] = [];
  readonly warnings: Diagnostic[] = [];
  /** The scripts' files below the output folder. */
  readonly scripts: string[] = [];
  /** The files that have been translated for `require`. */
  readonly known: string[] = [];
  private readonly inputs: Map<string, Input>;
  private readonly units = new Map<string, Translated>();
  private readonly paths = new Map<string, Set<string>>();
  private readonly imports = new Map<string, Set<string>>();
  private readonly needs = new Map<string, Set<string>>();
  private readonly asked: Extract<Report, { kind: "asked" }>[] = [];
  private readonly supplied = new Map<string, string>();

  constructor(inputs: readonly Input[]) {
    this.inputs = new Map(inputs.map((input) => [input.id, input]));
    for (const { id, paths } of inputs) for (const path of paths) addTo(this.paths, id, path);
  }

  get usesCoroutines(): boolean {
    return [...this.units.values()].some(({ usesCoroutines }) => usesCoroutines);
  }

  has(id: string): boolean {
    return this.units.has(id);
  }

  take(report: Report): void {
    switch (report.kind) {
      case "translated": {
        // A script that is also required needs the form that gives a value.
        const settings = report.settings ?? this.units.get(report.id)?.settings;
        if (!report.isMain) this.known.push(report.id);
        this.units.set(report.id, { ...report, settings });
        (this.inputs.has(report.id) ? this.errors : this.warnings).push(...report.refusals);
        return;
      }
      case "required":
        addTo(this.paths, report.id, report.path);
        if (report.from !== undefined) addTo(this.imports, report.from, report.id);
        return;
      case "asked":
        return void this.asked.push(report);
      case "needs":
        return addTo(this.needs, report.id, report.part);
      case "supplied":
        return void this.supplied.set(report.package, report.file);
      case "failed":
        // An optional module that needs what is not there fails under perl too, and its user expects that.
        if (!report.isOptional) this.errors.push(report.diagnostic);
        else if (report.diagnostic.code !== "missing-module") this.warnings.push(report.diagnostic);
    }
  }

  /** The files that are fine, and where each goes. */
  private place(): Map<string, string> {
    const places = new Map<string, string>();
    // By the name in lower case: tsc refuses two that differ only in case, and many file systems take them for one.
    const taken = new Set(OWN_FILES);
    const settle = (id: string, stem: string): void => {
      let name = fileNameFor(stem);
      for (let count = 2; taken.has(name.toLowerCase()); count++) name = fileNameFor(`${stem}-${count}`);
      taken.add(name.toLowerCase());
      places.set(id, name);
    };
    const byName = new Map(OWN_FILES.map((name) => [name, "perl2ts"]));
    for (const { id, file, target } of this.inputs.values()) {
      if (this.units.get(id)?.refusals.length !== 0) continue;
      const other = byName.get(fileNameFor(target));
      if (other !== undefined) {
        const cause = `It would be written to the same file as ${other}`;
        this.errors.push(fileProblem(file, "same-output", cause, "Rename one, or convert them into separate folders."));
      } else {
        byName.set(fileNameFor(target), file);
        settle(id, target);
      }
    }
    for (const { id, file } of this.units.values()) {
      if (this.inputs.has(id)) continue;
      const path = textOfBytes([...(this.paths.get(id) ?? [file])][0]);
      settle(id, `deps/${withoutEnding(/^\.{0,2}\/|\/\.\.\//.test(path) ? posix.basename(path) : path)}`);
    }
    return places;
  }

  /**
   * A file imports what its compile time loaded, unless it can load anything. One that was not converted takes the
   * translator. Gives the files that may load by a computed name, directly or not.
   */
  private settleNeeds(places: ReadonlyMap<string, string>): Set<string> {
    const byPath = new Map<string, Set<string>>();
    for (const [id, paths] of this.paths) for (const path of paths) addTo(byPath, path, id);
    const computing = new Set<string>();
    for (const { path, from, mayAppear } of this.asked) {
      const [id, another] = byPath.get(path) ?? [];
      if (id === undefined && mayAppear) addTo(this.needs, from, TRANSLATOR);
      if (another !== undefined) computing.add(from);
      else if (places.has(id) && !this.needs.get(from)?.has(TRANSLATOR)) addTo(this.imports, from, id);
    }
    const importers = new Map<string, Set<string>>();
    for (const [from, ids] of this.imports) {
      for (const id of ids) addTo(importers, id, from);
      if ([...ids].some((id) => !places.has(id))) addTo(this.needs, from, TRANSLATOR);
    }
    for (const [id, parts] of this.needs) if (COMPUTING.some((part) => parts.has(part))) computing.add(id);
    for (const id of computing) for (const importer of importers.get(id) ?? []) computing.add(importer);
    return computing;
  }

  /** The user's modules, and the dependencies that only a computed name leads to. */
  private unnamed(places: ReadonlyMap<string, string>): string[] {
    const named = new Set([...places.keys()].flatMap((id) => [...(this.imports.get(id) ?? [])]));
    const reached = new Set([...places.keys()].filter((id) => this.inputs.has(id) || !named.has(id)));
    const roots = [...reached].filter((id) => this.paths.has(id));
    for (const id of reached) for (const next of this.imports.get(id) ?? []) if (places.has(next)) reached.add(next);
    // What is left names itself in a cycle.
    return [...roots, ...[...places.keys()].filter((id) => !reached.has(id))];
  }

  /** The default export of each of the user's modules: the package that it is named after, else its first with subs. */
  private mainPackages(places: ReadonlyMap<string, string>): Map<string, PackageOutline> {
    const packages = new Map<string, PackageOutline>();
    for (const { id, role, target } of this.inputs.values()) {
      if (role !== "module" || !places.has(id)) continue;
      const { outline } = this.units.get(id)!;
      const found =
        outline.find(({ name }) => name === target.replaceAll("/", "::")) ??
        outline.find(({ subs }) => subs.length > 0);
      if (found ?? outline.at(0)) packages.set(id, found ?? outline[0]);
    }
    return packages;
  }

  private exports(places: ReadonlyMap<string, string>): Map<string, ModuleExports> {
    const own = this.mainPackages(places);
    const homes = new Map([...own].map(([id, { name }]) => [name, places.get(id)!]));
    // A package can be opened in several files: its own counts, else the one with the most subs.
    const all = [...this.units.values()].flatMap(({ outline }) => outline);
    const ranked = [...all.toSorted((left, right) => left.subs.length - right.subs.length), ...own.values()];
    const outlines = new Map(ranked.map((outline) => [outline.name, outline]));
    const exportsOf = (id: string, outline: PackageOutline): ModuleExports =>
      exportsFor(outline, this.inputs.get(id)!.paths[0], {
        outlineOf: (name) => outlines.get(name),
        specifierOf: (name) => (homes.has(name) ? specifier(places.get(id)!, homes.get(name)!) : undefined),
      });
    return new Map([...own].map(([id, outline]) => [id, exportsOf(id, outline)]));
  }

  write(output: OutputFolder, { include = [], library }: ProgramSettings, perlFiles: PerlFiles): void {
    const places = this.place();
    const computing = this.settleNeeds(places);
    for (const [name, file] of this.supplied) output.supplied.set(name, relative(output.path, file));
    for (const id of this.unnamed(places)) output.indexed.add(places.get(id)!);
    const exports = this.exports(places);
    const doesWithoutC = doingWithoutC(Array.from(this.units.values(), ({ nativeUse }) => nativeUse));
    const libraries: string[] = [];
    const hasIndex = output.indexed.size > 0;
    for (const [id, name] of places) {
      const { file, printed, settings, statics, nativeUse } = this.units.get(id)!;
      const input = this.inputs.get(id);
      const paths = [...(this.paths.get(id) ?? [])];
      const needs = namedNeeds(this.needs.get(id) ?? []);
      const named = [...(this.imports.get(id) ?? [])].flatMap((each) => (each === id ? [] : (places.get(each) ?? [])));
      const own = !input || !hasIndex ? [] : computing.has(id) ? [INDEX] : paths.length > 0 ? [SETTINGS] : [];
      const dependencies = [...named, ...own].map((each) => specifier(name, each));
      const isScript = input !== undefined && input.role !== "module";
      const script = isScript
        ? { ...settings, include: [...(settings?.include ?? []), ...include], library }
        : undefined;
      const size = perlFiles.sizeOf(id);
      const text = typeScriptFor(printed, {
        file,
        size,
        usesName: perlFiles.usesName(id),
        paths,
        dependencies,
        needs,
        script,
        exports: exports.get(id),
      });
      if (output.write(name, text + mapComment(name))) {
        output.write(`${name}.map`, sourceMapFor(text, join(output.path, `${name}.map`), textOfBytes(file)));
        const isRequired = (): boolean => [...this.imports.values()].some((ids) => ids.has(id));
        if (input?.role === "library" && (name.includes("/") || isRequired())) output.libraries.add(name);
        else output.libraries.delete(name);
        output.native.set(name, !doesWithoutC(nativeUse, needs));
      }
      perlFiles.add({ id, file, module: name, moduleText: text + mapComment(name), statics });
      if (isScript) (input.role === "script" ? this.scripts : libraries).push(name);
    }
    for (const name of libraries) this.scripts.push(name);
    if (!hasIndex) return;
    const lines = [SETTINGS, ...[...output.indexed].toSorted()].map(
      (name) => `import ${JSON.stringify(specifier(INDEX, name))};\n`,
    );
    output.write(
      INDEX,
      `// Makes these files known to \`require\`, for code that computes their names.\n${lines.join("")}`,
    );
    const text = [
      'import { perlSettings } from "perl2ts/runtime";\n',
      `// Where other files are looked for when TypeScript is the main program.\nperlSettings(${dataText({ include, library })});\n`,
    ];
    output.write(SETTINGS, text.join("\n"));
  }
}
