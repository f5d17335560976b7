/**
 * Joins the modules into the bundles that `runtime/host/loader.ts` loads. A module belongs to the first bundle that
 * reaches it, so it exists once. Later bundles bind its exports to constants as they load, which keeps calls across the
 * cut direct. Rollup does the joining because it leaves each `const` and `class` as it is, which V8 can then fold into
 * optimized code. That is worth about a fifth of the time of a call.
 */
import { posix } from "node:path";
import { build, type Metafile, type Plugin as EsbuildPlugin } from "esbuild";
import { rollup, type OutputOptions, type Plugin } from "rollup";
import type { BundleName } from "../runtime/host/bundles.js";
import { STATEFUL_BUNDLES } from "../runtime/host/loader.js";

const ENTRIES: readonly (readonly [BundleName, string])[] = [
  ["runtime", "runtime/internal.js"],
  ["transpiler", "transpiler/compile/compile-unit.js"],
  ["cli", "cli/main.js"],
  ["translator", "transpiler/compile/translator.js"],
  ["cps", "transpiler/cps/unit.js"],
  ["compile-process", "transpiler/convert/compile-process.js"],
  ["converter", "transpiler/index.js"],
  ["recorder", "transpiler/convert/recorder.js"],
  ["commands", "cli/commands.js"],
];
const LOADER = "runtime/host/loader.js";
/** Inside a bundle, both give the set that loaded it. */
const LOADER_FACES = [LOADER, "runtime/host/bundles.js"];
const COMPILE_PROCESS = 'require("./loader.cjs").bundles.load("compile-process").serveJobs();\n';
const PUBLIC = ["runtime/index.js", "runtime/modules.js"];

type Modules = ReadonlyMap<string, string>;

interface Layout {
  readonly modules: Modules;
  readonly owners: ReadonlyMap<string, BundleName>;
  /** The names that each module exports, for entries and for the modules that another bundle imports. */
  readonly shared: ReadonlyMap<string, readonly string[]>;
}

function resolve(specifier: string, importer: string = ""): string | undefined {
  return specifier.startsWith(".") ? posix.join(posix.dirname(importer), specifier) : undefined;
}

async function analyze(modules: Modules, paths: readonly string[]): Promise<Metafile> {
  const inMemory: EsbuildPlugin = {
    name: "modules",
    setup(context) {
      context.onResolve({ filter: /./ }, ({ path, importer }) => {
        const own = resolve(path, importer);
        return own === undefined ? { external: true } : { path: own, namespace: "m" };
      });
      context.onLoad({ filter: /./, namespace: "m" }, ({ path }) => ({ contents: modules.get(path) }));
    },
  };
  const { metafile } = await build({
    entryPoints: paths.map((path) => ({ in: `./${path}`, out: path })),
    bundle: true,
    platform: "node",
    format: "esm",
    splitting: true,
    outdir: "dist",
    write: false,
    metafile: true,
    plugins: [inMemory],
  });
  return metafile;
}

async function layOut(modules: Modules): Promise<Layout> {
  const entries = ENTRIES.map(([, entry]) => entry);
  const { inputs } = await analyze(modules, entries);
  const owners = new Map<string, BundleName>();
  const crossed = new Set([...PUBLIC, ...entries]);
  const claim = (path: string, name: BundleName): void => {
    if (LOADER_FACES.includes(path)) return;
    if (owners.has(path)) return void (owners.get(path) === name || crossed.add(path));
    owners.set(path, name);
    for (const each of inputs[`m:${path}`].imports) if (!each.external) claim(each.path.slice("m:".length), name);
  };
  for (const [name, entry] of ENTRIES) claim(entry, name);
  const outputs = Object.values((await analyze(modules, [...crossed])).outputs);
  const exportsOf = (path: string): string[] => outputs.find(({ entryPoint }) => entryPoint === `m:${path}`)!.exports;
  return { modules, owners, shared: new Map([...crossed].map((path) => [path, exportsOf(path)])) };
}

/** A bundle without state binds the names again whenever it moves to another set. */
function importing(name: BundleName, names: readonly string[], source: string): string {
  if (STATEFUL_BUNDLES.includes(name) || names.length === 0) return `export const { ${names} } = ${source};`;
  return `export let ${names}; forEachSet(() => ({ ${names} } = ${source}));`;
}

async function join(
  entry: string,
  textOf: (path: string) => string,
  url: string,
  output: OutputOptions,
): Promise<string> {
  const inMemory: Plugin = {
    name: "modules",
    resolveId: (specifier, importer) => resolve(specifier, importer) ?? false,
    load: textOf,
    resolveImportMeta: () => url,
  };
  const joined = await rollup({
    input: `./${entry}`,
    treeshake: false,
    plugins: [inMemory],
    onLog(level, log) {
      if (level === "warn" && log.code !== "CIRCULAR_DEPENDENCY") throw new Error(log.message);
    },
  });
  const generated = await joined.generate({
    format: "cjs",
    generatedCode: { preset: "es2015", symbols: false },
    freeze: false,
    ...output,
  });
  return generated.output[0].code;
}

async function bundle(name: BundleName, entry: string, { modules, owners, shared }: Layout): Promise<string> {
  const own = [...shared].filter(([path]) => owners.get(path) === name);
  const lines = own.flatMap(([path, names], index) => [
    `import { ${names.map((each) => `${each} as ${each}_${index}`)} } from "./${path}";`,
    `bundleExports["${path}"] = { ${names.map((each) => `${each}: ${each}_${index}`)} };`,
  ]);
  const head = [`import "./${entry}";`, ...lines, `bundleExports.entry = bundleExports["${entry}"];`].join("\n");
  const textOf = (path: string): string => {
    if (path === name) return head;
    if (LOADER_FACES.includes(path)) return importing(name, ["bundles"], "{ bundles: bundleSet }");
    const owner = owners.get(path);
    if (owner === name) return modules.get(path)!;
    return importing(name, shared.get(path)!, `bundleSet.exportsOf("${owner}")["${path}"]`);
  };
  return join(name, textOf, "bundleUrl", {
    banner: "(function (bundleExports, require, bundleSet, bundleUrl) {",
    intro: "const setBindings = [];\nconst forEachSet = (bind) => { setBindings.push(bind); bind(); };",
    footer: "return (set) => { bundleSet = set; for (const bind of setBindings) bind(); };\n})",
  });
}

export interface Bundled {
  /** By file name. */
  readonly files: ReadonlyMap<string, string>;
  /** The names that each entry of the package exports, by its module. */
  readonly exports: Layout["shared"];
}

export async function bundleAll(modules: Modules): Promise<Bundled> {
  const layout = await layOut(modules);
  const files = await Promise.all(
    ENTRIES.map(async ([name, entry]) => [`${name}.js`, await bundle(name, entry, layout)] as const),
  );
  const url = 'require("node:url").pathToFileURL(__filename).href';
  const loader = await join(LOADER, (path) => modules.get(path)!, url, {});
  return {
    files: new Map([...files, ["loader.cjs", loader], ["compile-process.cjs", COMPILE_PROCESS]]),
    exports: layout.shared,
  };
}
