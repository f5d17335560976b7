/** The guard of each file that `perl2ts build` writes. `tsc` does not write these, so one can be left behind by an edit. */
import { existsSync, fileURLToPath, readFileSync } from "../host/node.js";

/** FNV-1a, of the text without carriage returns, which a checkout may add. */
export function fingerprint(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    if (text[index] !== "\r") hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash >>> 0;
}

/** Nothing in a bundle, which lies elsewhere than the module was built to, or has no URL. */
function sourceOf(name: string, moduleUrl: string | undefined): URL | undefined {
  if (!moduleUrl?.startsWith("file:")) return undefined;
  const root = new URL("../".repeat(name.split("/").length), moduleUrl);
  const isBuilt = fileURLToPath(new URL(`dist/${name.replace(/ts$/, "js")}`, root)) === fileURLToPath(moduleUrl);
  return isBuilt && existsSync(new URL(".perl2ts.json", root)) ? new URL(name, root) : undefined;
}

/** `place` is the source's URL, or that from the project's root. A program may be deployed without its source. */
export function checkSource(place: URL | string, expected: number, moduleUrl?: string): void {
  const source = typeof place === "string" ? sourceOf(place, moduleUrl) : place;
  if (source === undefined || !existsSync(source) || fingerprint(readFileSync(source, "utf8")) === expected) return;
  throw new Error(`${fileURLToPath(source)} has changed since it was built. Run \`perl2ts build\` on its project.`);
}
