/**
 * Under Node: loads the bundles that the build cuts the package into, synchronously, on demand, and with V8's code cache. Inside a
 * bundle, `bundles` is the set that loaded it.
 */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Script } from "node:vm";
import type { BundleName, Bundles } from "./bundles.js";
import { CacheFolder, NODE_BUILD } from "./cache-folder.js";
import { Engine } from "./engine.js";

/** The exports of a bundle's entry, and by path those of its other modules that later bundles import. */
type BundleExports = Record<string, unknown>;

/**
 * The bundles that keep the state of a program. The others must keep none between calls, nor anything of these two, so
 * that a fresh set can take them over as V8 has optimized them.
 */
export const STATEFUL_BUNDLES: readonly BundleName[] = ["runtime", "transpiler"];

/** Shared by all sets, so that a fresh one compiles nothing again. */
const scripts = new Map<BundleName, Script>();
/** The exports of each bundle without state, and how to point its imports to another set. */
const stateless = new Map<BundleName, readonly [BundleExports, moveTo: (set: BundleSet) => void]>();

const engine = new Engine();
const ownFolder = dirname(fileURLToPath(import.meta.url));
const cache = new CacheFolder(basename(ownFolder));

/** V8 caches only the functions that have run, so this many runs that translate add theirs. */
const TEACHING_RUNS = 6;
/** For each bundle that has no code cache from the build: how many runs have written the one in the user's cache. */
const timesTaught = new Map<BundleName, number>();

/** Beside the bundle. It exists only for the Node that ran the build. */
function builtCacheName(name: BundleName): string {
  return `${name}-${NODE_BUILD}.cache`;
}

function codeCacheFor(name: BundleName): Buffer | undefined {
  try {
    return readFileSync(join(ownFolder, builtCacheName(name)));
  } catch {
    const entry = cache.read<number>(`${name}-bundle`);
    if (timesTaught.size === 0) process.once("exit", saveCodeCaches);
    timesTaught.set(name, entry?.data ?? 0);
    return entry?.attachment;
  }
}

function compiledCode(name: BundleName): Buffer {
  return engine.under("usual", () => scripts.get(name)!.createCachedData());
}

function saveCodeCaches(): void {
  const wanted = scripts.has("translator") ? TEACHING_RUNS : 1;
  for (const [name, times] of timesTaught)
    if (times < wanted) cache.write(`${name}-bundle`, times + 1, [], compiledCode(name));
}

export class BundleSet implements Bundles {
  private readonly loaded = new Map<BundleName, BundleExports>();

  /** The folder's name is a hash of the bundles in it. */
  constructor(readonly folder: string) {}

  get distribution(): string {
    return dirname(dirname(this.folder));
  }

  load<Entry>(name: BundleName): Entry {
    return this.exportsOf(name).entry as Entry;
  }

  has(): boolean {
    return true;
  }

  /** Nothing needs to be handed over. */
  link(): void {}

  importModule(url: string): Promise<object> {
    return import(url);
  }

  exportsOf(name: BundleName): BundleExports {
    let exported = this.loaded.get(name);
    if (exported === undefined) {
      const existing = stateless.get(name);
      existing?.[1](this);
      this.loaded.set(name, (exported = existing?.[0] ?? this.evaluate(name)));
    }
    return exported;
  }

  private evaluate(name: BundleName): BundleExports {
    const filename = join(this.folder, `${name}.js`);
    if (!scripts.has(name)) {
      const cachedData = codeCacheFor(name);
      scripts.set(
        name,
        engine.under("usual", () => new Script(readFileSync(filename, "latin1"), { filename, cachedData })),
      );
    }
    const exported: BundleExports = {};
    const moveTo = scripts.get(name)!.runInThisContext()(
      exported,
      createRequire(filename),
      this,
      pathToFileURL(filename).href,
    );
    if (!STATEFUL_BUNDLES.includes(name)) stateless.set(name, [exported, moveTo]);
    return exported;
  }

  /** Another set, whose runtime shares no state with this one's. This one's runtime must not be used afterwards. */
  fresh(): BundleSet {
    return new BundleSet(this.folder);
  }

  /** The same for all sets. */
  get engine(): Engine {
    return engine;
  }

  /** Likewise. */
  get cache(): CacheFolder {
    return cache;
  }

  /** For the build: by file name, the code cache of each bundle that was loaded, with the functions that have run. */
  codeCaches(): [string, Buffer][] {
    return [...scripts.keys()].map((name) => [builtCacheName(name), compiledCode(name)]);
  }
}

export const bundles = new BundleSet(ownFolder);
