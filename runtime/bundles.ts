/**
 * Loads the parts that the build cuts the package into: synchronously, on demand, and with V8's code cache. Inside a
 * bundle, `bundles` is the set that loaded it.
 */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { Engine } from "./engine.js";

export type BundleName =
  "runtime" | "transpiler" | "cli" | "translator" | "cps" | "converter" | "recorder" | "commands" | "compile-process";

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
const stateless = new Map<BundleName, readonly [BundleExports, moveTo: (set: Bundles) => void]>();

const engine = new Engine();

function codeCacheAt(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

export class Bundles {
  private readonly loaded = new Map<BundleName, BundleExports>();

  /** The folder's name is a hash of the bundles in it. */
  constructor(readonly folder: string) {}

  get buildId(): string {
    return basename(this.folder);
  }

  /** The folder with the package's entries. */
  get distribution(): string {
    return dirname(dirname(this.folder));
  }

  /** The caller names the type of the bundle's entry module. */
  load<Entry>(name: BundleName): Entry {
    return this.exportsOf(name).entry as Entry;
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
      const cachedData = codeCacheAt(join(this.folder, `${name}.cache`));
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
  fresh(): Bundles {
    return new Bundles(this.folder);
  }

  /** The same for all sets. */
  get engine(): Engine {
    return engine;
  }

  /** For the build: the code cache of each bundle that was loaded, with the functions that have run. */
  codeCaches(): [BundleName, Buffer][] {
    return engine.under("usual", () => [...scripts].map(([name, script]) => [name, script.createCachedData()]));
  }
}

export const bundles = new Bundles(dirname(fileURLToPath(import.meta.url)));
