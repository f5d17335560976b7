/**
 * Cuts the source into bundles. A module belongs to the first bundle that reaches it, so it exists once. Later bundles
 * bind its exports to constants as they load, which keeps calls across the cut direct.
 */
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { build, type BuildOptions, type Metafile, type Plugin } from "esbuild";
import { STATEFUL_BUNDLES, type BundleName } from "../runtime/bundles.js";
import { addResumableTwins } from "../transpiler/cps/runtime-twins.js";

const ENTRIES: readonly (readonly [BundleName, string])[] = [
  ["runtime", "runtime/internal.ts"],
  ["transpiler", "transpiler/compile/compile-unit.ts"],
  ["cli", "cli/main.ts"],
  ["translator", "transpiler/compile/translator.ts"],
  ["cps", "transpiler/cps/unit.ts"],
  ["compile-process", "transpiler/convert/compile-process.ts"],
  ["converter", "transpiler/index.ts"],
  ["recorder", "transpiler/convert/recorder.ts"],
  ["commands", "cli/commands.ts"],
];
const LOADER = "runtime/bundles.ts";
const COMPILE_PROCESS = 'require("./loader.cjs").bundles.load("compile-process").serveJobs();\n';
const PUBLIC_RUNTIME = "runtime/index.ts";

const COMMON = {
  bundle: true,
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "error",
  write: false,
  metafile: true,
} as const satisfies BuildOptions;

interface Layout {
  readonly owners: ReadonlyMap<string, BundleName>;
  /** The names that each module exports, for entries and for the modules that another bundle imports. */
  readonly shared: ReadonlyMap<string, readonly string[]>;
  /** The text of the runtime's files that the resumable pass changes, by path from the runtime's folder. */
  readonly resumable: ReadonlyMap<string, string>;
}

async function analyze(entryPoints: string[]): Promise<Metafile> {
  return (await build({ ...COMMON, entryPoints, format: "esm", splitting: true, outdir: "dist" })).metafile;
}

function inRuntime(path: string): string {
  return path.replace(/^runtime\//, "");
}

async function layOut(): Promise<Layout> {
  const { inputs } = await analyze(ENTRIES.map(([, entry]) => entry));
  const owners = new Map<string, BundleName>();
  const crossed = new Set([PUBLIC_RUNTIME, ...ENTRIES.map(([, entry]) => entry)]);
  const claim = (path: string, name: BundleName): void => {
    if (path === LOADER) return;
    if (owners.has(path)) return void (owners.get(path) === name || crossed.add(path));
    owners.set(path, name);
    for (const imported of inputs[path].imports) if (!imported.external) claim(imported.path, name);
  };
  for (const [name, entry] of ENTRIES) claim(entry, name);
  const outputs = Object.values((await analyze([...crossed])).outputs);
  const exportsOf = (path: string): string[] => outputs.find(({ entryPoint }) => entryPoint === path)!.exports;
  const runtime = [...owners].filter(([, name]) => name === "runtime").map(([path]) => path);
  const texts = new Map(runtime.map((path) => [inRuntime(path), readFileSync(path, "utf8")]));
  const shared = new Map([...crossed].map((path) => [path, exportsOf(path)]));
  return { owners, shared, resumable: addResumableTwins(texts) };
}

/** A bundle without state binds the names again whenever it moves to another set. */
function importing(name: BundleName, names: readonly string[], source: string): string {
  if (STATEFUL_BUNDLES.includes(name) || names.length === 0) return `export const { ${names} } = ${source};`;
  return `export let ${names}; forEachSet(() => ({ ${names} } = ${source}));`;
}

/** Stands in for the modules of other bundles, and gives the runtime its resumable twins. */
function borders(name: BundleName, { owners, shared, resumable }: Layout): Plugin {
  return {
    name: "borders",
    setup(context) {
      context.onLoad({ filter: /\.ts$/ }, (file) => {
        const path = relative(".", file.path).replaceAll("\\", "/");
        if (path === LOADER) return { contents: importing(name, ["bundles"], "{ bundles: bundleSet }") };
        const owner = owners.get(path);
        const contents = owner === name ? resumable.get(inRuntime(path)) : undefined;
        if (contents !== undefined) return { contents, loader: "ts" };
        if (owner === name || owner === undefined) return undefined;
        return { contents: importing(name, shared.get(path)!, `bundleSet.exportsOf("${owner}")["${path}"]`) };
      });
    },
  };
}

/**
 * esbuild declares every top-level name with `var`. V8 folds only a `const` into optimized code, which is worth about
 * a fifth of the time of a call. esbuild renames by adding digits, so those are ignored.
 */
function restoreConstants(text: string, paths: readonly string[]): string {
  const sources = paths.filter((path) => path.endsWith(".ts")).map((path) => readFileSync(path, "utf8"));
  const stem = (name: string): string => name.replace(/\d+$/, "");
  const variables = new Set(
    sources.flatMap((source) => Array.from(source.matchAll(/^(?:export )?let (\w+)/gm), ([, name]) => stem(name))),
  );
  return text.replaceAll(/^var (\w+|\{[^}]*\}) = /gm, (all, name: string) =>
    variables.has(stem(name)) ? all : `const ${name} = `,
  );
}

/**
 * The abstract bases of the counted classes have no constructors. So a class can take their prototype without
 * `extends`, which spares each allocation that V8 has not inlined a search for a constructor to call.
 */
function flattenCounted(text: string): string {
  const counted = /^(const \w+ = class(?: \w+)?) extends (Counted|Boxed|Uncounted|Referent) \{\n([^]*?\n\};)$/gm;
  const link = (base: string): string => `  static { Object.setPrototypeOf(this.prototype, ${base}.prototype); }`;
  return text.replaceAll(
    counted,
    (_, head: string, base: string, body: string) => `${head} {\n${link(base)}\n${body.replace("super();", "")}`,
  );
}

/** A namespace that is used as a value is made when it first is, and without esbuild's getter for each name. */
function deferNamespaces(text: string): string {
  const declaration = /^const (\w+_exports) = \{\};\n__export\(\1, (\{[^}]*\})\);$/m;
  const found = declaration.exec(text);
  if (found === null) return text;
  const [whole, name, members] = found;
  const maker = `let ${name}$made;\nforEachSet(() => (${name}$made = undefined));\nfunction ${name}() { return ${name}$made ??= ${members.replaceAll("() => ", "")}; }`;
  const uses = new RegExp(`\\b${name}\\b`, "g");
  return deferNamespaces(
    text
      .split(whole)
      .map((part) => part.replaceAll(uses, "$&()"))
      .join(maker),
  );
}

/** The loader reads a bundle as bytes, which is quickest. esbuild has escaped all but comments and patterns. */
function toAscii(text: string): string {
  return text.replaceAll(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

async function bundle(name: BundleName, entry: string, layout: Layout): Promise<string> {
  const own = [...layout.shared].filter(([path]) => layout.owners.get(path) === name);
  const lines = own.flatMap(([path, names], index) => [
    `import { ${names.map((each) => `${each} as ${each}_${index}`)} } from "./${path}";`,
    `bundleExports["${path}"] = { ${names.map((each) => `${each}: ${each}_${index}`)} };`,
  ]);
  const contents = [`import "./${entry}";`, ...lines, `bundleExports.entry = bundleExports["${entry}"];`].join("\n");
  const { outputFiles, metafile } = await build({
    ...COMMON,
    stdin: { contents, resolveDir: process.cwd() },
    format: "cjs",
    define: { "import.meta.url": "bundleUrl" },
    plugins: [borders(name, layout)],
  });
  const text = flattenCounted(restoreConstants(outputFiles[0].text, Object.keys(metafile.inputs)));
  return `(function (bundleExports, require, bundleSet, bundleUrl) { "use strict";
const setBindings = [];
const forEachSet = (bind) => { setBindings.push(bind); bind(); };
${toAscii(deferNamespaces(text))}
return (set) => { bundleSet = set; for (const bind of setBindings) bind(); };
})`;
}

async function loader(): Promise<string> {
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: [LOADER],
    format: "cjs",
    define: { "import.meta.url": "loaderUrl" },
    banner: { js: '"use strict";\nconst loaderUrl = require("node:url").pathToFileURL(__filename).href;' },
  });
  return outputFiles[0].text;
}

export interface Bundled {
  /** By file name. */
  readonly files: ReadonlyMap<string, string>;
  readonly runtimeExports: readonly string[];
  readonly converterExports: readonly string[];
}

export async function bundleAll(): Promise<Bundled> {
  const layout = await layOut();
  const files = await Promise.all(
    ENTRIES.map(async ([name, entry]) => [`${name}.js`, await bundle(name, entry, layout)] as const),
  );
  return {
    files: new Map([...files, ["loader.cjs", await loader()], ["compile-process.cjs", COMPILE_PROCESS]]),
    runtimeExports: layout.shared.get(PUBLIC_RUNTIME)!,
    converterExports: layout.shared.get("transpiler/index.ts")!,
  };
}
