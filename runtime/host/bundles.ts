/**
 * How the runtime and the translator reach the code that only some programs need. As plain modules they have what has
 * been linked. Under Node, the build puts `loader.ts` in the place of this file, which loads the rest on demand.
 */
import type { CacheFolder } from "./cache-folder.js";
import { Engine } from "./engine.js";
import { dirname, fileURLToPath, ownFile } from "./node.js";

export type BundleName =
  "runtime" | "transpiler" | "cli" | "translator" | "cps" | "converter" | "recorder" | "commands" | "compile-process";

export interface Bundles {
  readonly engine: Engine;
  readonly cache: Pick<CacheFolder, "isUsable" | "read" | "write">;
  /** The folder with the package's entries. */
  readonly distribution: string;
  /** The caller names the type of the bundle's entry module. */
  load<Entry>(name: BundleName): Entry;
  has(name: BundleName): boolean;
  /** Hands over the entry module of a bundle that is imported. */
  link(name: BundleName, entry: object): void;
  /** `import()`, which the code in Node's bundles cannot call itself. */
  importModule(url: string): Promise<object>;
}

const linked = new Map<BundleName, object>();

export const bundles: Bundles = {
  engine: new Engine(),
  // Nothing tells one build of a bundle from another, so nothing is kept.
  cache: { isUsable: () => false, read: () => undefined, write() {} },
  get distribution() {
    const file = ownFile().startsWith("file:") ? fileURLToPath(ownFile()) : ownFile();
    return dirname(file).replace(/[\\/]esm[\\/]runtime[\\/]host$/, "");
  },
  load<Entry>(name: BundleName): Entry {
    if (!linked.has(name)) throw new Error(`This bundle was made without perl2ts's ${name}`);
    return linked.get(name) as Entry;
  },
  has: (name) => linked.has(name),
  link: (name, entry) => void linked.set(name, entry),
  importModule: (url) => import(/* @vite-ignore */ /* webpackIgnore: true */ url),
};
