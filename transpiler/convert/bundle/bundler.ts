/** `build --bundle`: each script of a built project as one file, in a folder that needs nothing but Node. */
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, posix, relative, resolve } from "node:path";
import type * as Esbuild from "esbuild";
import { bundles } from "../../../runtime/host/bundles.js";
import { suppliedPath } from "../../../runtime/modules/supplied.js";
import { copyPerlFiles, type WantedSources } from "./data.js";
import { BundleFolder } from "./folder.js";
import { OWN_FILES } from "../converted-project.js";
import type { OutputFolder } from "../output-folder.js";
import { sourcesIn } from "../resumable-project.js";

const requireOwn = createRequire(import.meta.url);

/** `require` is for packages in CommonJS form that the project's own TypeScript imports. */
const HEAD = `#!/usr/bin/env node
import { createRequire as $$createRequire } from "node:module";
const require = $$createRequire(import.meta.url);`;
/** The table of carried files. Its declaration is put in front afterwards, as it depends on what esbuild has kept. */
const CARRIED = "$$carried";

/** `$^X`, its name under English, or `$Config{perlpath}`. */
const NAMES_EXECUTABLE = /\^X["']|\b(?:EXECUTABLE_NAME|perlpath)\b/;

type Joined = Esbuild.BuildResult<{ metafile: true; write: false }>;

/** What a bundle loads on demand: the name that it asks for, the module to make that of, and its place in the folder. */
type Carried = readonly [name: string, entry: string, place: string];

function ownModule(path: string): string {
  return fs.realpathSync(join(bundles.distribution, "esm", path));
}

function carriedPackage(name: string, entry: string = requireOwn.resolve(name)): Carried {
  return [name, entry, `packages/${name}.cjs`];
}

function resumablePass(): Carried {
  return carriedPackage("resumable-pass", ownModule("transpiler/cps/unit.js"));
}

function builtName(source: string): string {
  return `dist/${source.replace(/ts$/, "js")}`;
}

/** Whatever the project's link leads to, there must be one runtime: the one that the entry hands things to. */
const thisInstallation: Esbuild.Plugin = {
  name: "perl2ts",
  setup(context) {
    context.onResolve({ filter: /^perl2ts\// }, async ({ path, kind, pluginData }) => {
      if (pluginData !== undefined) return undefined;
      // The resumable pass is large, so it is carried beside the bundle, and loaded when it is first needed.
      const entry = path.replace(/(?<=^perl2ts\/translator)\/resumable$/, "");
      return context.resolve(entry, { kind, resolveDir: dirname(bundles.distribution), pluginData: true });
    });
  },
};

/** koffi's native code is in a package for each platform, which picks a file by a computed name. So it is copied whole. */
function platformPackages(folder: BundleFolder, place: string): Esbuild.Plugin {
  return {
    name: "platform-packages",
    setup(context) {
      context.onResolve({ filter: /^@koromix\// }, async ({ path, kind, resolveDir, pluginData }) => {
        if (pluginData !== undefined) return undefined;
        const found = await context.resolve(path, { kind, resolveDir, pluginData: true });
        if (found.errors.length > 0) return { path, external: true };
        folder.copy(dirname(found.path), posix.join(place, basename(path)));
        return { path: `./${basename(path)}/${basename(found.path)}`, external: true };
      });
    },
  };
}

class Bundler {
  private readonly esbuild: typeof Esbuild = requireOwn("esbuild");
  private readonly root: string;
  /** The text of each TypeScript file, by its path below the project. */
  private readonly sources: ReadonlyMap<string, string>;
  private readonly carried = new Set<string>();
  private readonly wantedSources: WantedSources = { naming: new Set(), translatable: new Set() };

  constructor(
    private readonly output: OutputFolder,
    private readonly folder: BundleFolder,
  ) {
    this.root = fs.realpathSync(output.path);
    this.sources = new Map(sourcesIn(this.root).map((name) => [name, fs.readFileSync(join(this.root, name), "utf8")]));
  }

  /** Libraries count only where there is nothing else to run. */
  get scripts(): string[] {
    const runnable = [...this.sources].filter(([, text]) => /\brunIfMain\(/.test(text)).map(([name]) => name);
    const scripts = runnable.filter((name) => !this.output.libraries.has(name));
    return scripts.length > 0 ? scripts : runnable;
  }

  private async join(options: Esbuild.BuildOptions): Promise<Joined> {
    const joined = await this.esbuild.build({
      absWorkingDir: this.root,
      bundle: true,
      platform: "node",
      target: "node20",
      minifyWhitespace: true,
      logLevel: "silent",
      ...options,
      metafile: true,
      write: false,
    });
    this.copyLicences(Object.keys(joined.metafile.inputs));
    return joined;
  }

  private copyLicences(inputs: readonly string[]): void {
    const found = inputs.map((path) => /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path));
    for (const [home, name] of new Map(found.flatMap((each) => (each ? [[each[0], each[1]] as const] : [])))) {
      const licence = fs.readdirSync(resolve(this.root, home)).find((file) => /^licen[cs]e(?:\.\w+)?$/i.test(file));
      if (licence !== undefined)
        this.folder.write(`licences/${name}.txt`, fs.readFileSync(resolve(this.root, home, licence)));
    }
  }

  /** The native code that it loads comes to lie beside it. */
  private async carry([, entry, place]: Carried): Promise<void> {
    if (this.carried.has(place)) return;
    this.carried.add(place);
    const outfile = this.folder.pathOf(place);
    const { outputFiles } = await this.join({
      entryPoints: [entry],
      outfile,
      format: "cjs",
      loader: { ".node": "copy" },
      plugins: [platformPackages(this.folder, posix.dirname(place))],
    });
    for (const { path, contents } of outputFiles) this.folder.write(relative(this.folder.pathOf(""), path), contents);
  }

  /** Gives the text of what the file at `target` calls `carry` with. */
  private async carryAll(wanted: readonly Carried[], target: string): Promise<string> {
    for (const each of wanted) await this.carry(each);
    const places = wanted.map(([name, , place]) => [name, `./${posix.relative(posix.dirname(target), place)}`]);
    return JSON.stringify(Object.fromEntries(places));
  }

  private entryFor(script: string): string {
    // A file that an earlier perl2ts converted does not say what it needs.
    const needsAll = [...this.sources].some(
      ([name, text]) => /\bperlFile\(/.test(text) && !this.output.native.has(name),
    );
    // A pattern may come from the program's input, and use any of Unicode's tables.
    const readsPatterns = [...this.sources.values()].some((text) => /\bpattern`(?:[^`\\]|\\[^])*\$\{/.test(text));
    const parts = needsAll ? "translator" : readsPatterns ? "unicodeNames, unicodeProperties" : "";
    return [
      `export * from ${JSON.stringify(`./${builtName(script)}`)};`,
      `import { carry } from ${JSON.stringify(ownModule("runtime/carried.js"))};`,
      'import { provide, unicodeNames, unicodeProperties } from "perl2ts/modules";',
      ...(needsAll ? ['import { translator } from "perl2ts/translator";'] : []),
      `provide([${parts}]);`,
      `carry(${CARRIED}, import.meta.url);`,
    ].join("\n");
  }

  private suppliedHalves(): Carried[] {
    const { supplied, path: root } = this.output;
    return Array.from(supplied, ([name, path]) => [
      suppliedPath(name),
      resolve(root, path),
      `${suppliedPath(name)}.cjs`,
    ]);
  }

  /** `held` has the paths of the modules that a bundle holds code of, and `sources` those that are the project's. */
  private wantedBy(held: ReadonlySet<string>, sources: readonly string[]): Carried[] {
    const { output } = this;
    const wanted: Carried[] = [];
    const isWithoutC = (name: string): boolean =>
      (OWN_FILES.includes(name) || output.native.get(name) === false) && !output.isEdited(name);
    if (!sources.every(isWithoutC)) wanted.push(carriedPackage("koffi"));
    if (held.has(ownModule("runtime/text/encodings/tables.js"))) wanted.push(carriedPackage("iconv-lite"));
    if (output.isResumable && held.has(ownModule("transpiler/linked.js"))) wanted.push(resumablePass());
    if (held.has(ownModule("runtime/modules/xs-loader.js"))) wanted.push(...this.suppliedHalves());
    return wanted;
  }

  /** Gives the bundle's path below the folder. */
  async add(script: string): Promise<string> {
    const { outputFiles, metafile } = await this.join({
      stdin: { contents: this.entryFor(script), resolveDir: this.root },
      format: "esm",
      plugins: [thisInstallation],
    });
    const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
    const held = new Set(
      inputs.flatMap(([path, { bytesInOutput }]) => (bytesInOutput ? resolve(this.root, path) : [])),
    );
    const sources = [...this.sources.keys()].filter((name) => held.has(join(this.root, builtName(name))));
    // What a file assumes is mostly about other files.
    const mayTranslate = sources.length > 1 && held.has(ownModule("transpiler/linked.js"));
    for (const name of sources) {
      if (/\busesName\b/.test(this.sources.get(name)!)) this.wantedSources.naming.add(name);
      if (mayTranslate && !this.output.isEdited(name)) this.wantedSources.translatable.add(name);
    }
    const target = script.replace(/\.m?ts$/, ".mjs");
    if (sources.some((name) => name !== "deps/English.ts" && NAMES_EXECUTABLE.test(this.sources.get(name)!)))
      await this.addExecutable(posix.dirname(target));
    const head = `${HEAD}\nconst ${CARRIED} = ${await this.carryAll(this.wantedBy(held, sources), target)};\n`;
    this.folder.write(target, head + outputFiles[0].text, 0o755);
    return target;
  }

  /** What `$^X` names for the bundles in a folder. It can run any program, so it has every part. */
  private async addExecutable(folder: string): Promise<void> {
    const target = posix.join(folder, "perl.cjs");
    if (this.carried.has(target)) return;
    this.carried.add(target);
    const wanted = [
      carriedPackage("koffi"),
      carriedPackage("iconv-lite"),
      ...this.suppliedHalves(),
      ...(this.output.isResumable ? [resumablePass()] : []),
    ];
    const contents = [
      `import { carry } from ${JSON.stringify(ownModule("runtime/carried.js"))};`,
      `import { main } from ${JSON.stringify(ownModule("cli/main.js"))};`,
      'import { provide } from "perl2ts/modules";',
      'import { translator } from "perl2ts/translator";',
      "provide([translator]);",
      `carry(${await this.carryAll(wanted, target)}, __filename);`,
      'main(["run", ...process.argv.slice(2)], true);',
    ].join("\n");
    const { outputFiles } = await this.join({
      stdin: { contents, resolveDir: this.root },
      format: "cjs",
      define: { "import.meta.url": "__filename" },
      plugins: [thisInstallation],
    });
    this.folder.write(target, `#!/usr/bin/env node\n${outputFiles[0].text}`, 0o755);
  }

  addData(): void {
    copyPerlFiles(this.output, this.wantedSources, this.folder);
  }
}

function causeOf(error: unknown): string {
  const first = (error as Partial<Esbuild.BuildFailure>).errors?.at(0);
  if (first === undefined) return error instanceof Error ? error.message : String(error);
  return first.location === null ? first.text : `${first.text} (${first.location.file}:${first.location.line})`;
}

/** Gives the bundles' paths. After a problem, which `output` is told of, an earlier bundle is as it was. */
export async function writeBundles(output: OutputFolder): Promise<string[]> {
  const folder = new BundleFolder(output);
  if (output.problems.length > 0) return [];
  try {
    const bundler = new Bundler(output, folder);
    const { scripts } = bundler;
    if (scripts.length === 0) {
      const remedy = "Convert a script into it. To ship a module, give your own entry to any bundler.";
      output.complain("", "no-scripts", "The project has no script to bundle", remedy);
      return [];
    }
    const written: string[] = [];
    for (const script of scripts) written.push(join(folder.path, await bundler.add(script)));
    bundler.addData();
    folder.commit();
    return written;
  } catch (error) {
    const remedy = "Mend that and build again. Nothing was written to this folder.";
    output.complain("bundle", "unwritable-bundle", `It cannot be made: ${causeOf(error)}`, remedy);
    return [];
  } finally {
    folder.discard();
  }
}
