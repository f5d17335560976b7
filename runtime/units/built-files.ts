/** The guard of each file that `perl2ts build` writes. `tsc` does not write these, so one can be left behind by an edit. */
import { existsSync, fileURLToPath, readFileSync } from "../host/node.js";

/** FNV-1a, of the text without carriage returns, which a checkout may add. */
export function fingerprint(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    if (text[index] !== "\r") hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash >>> 0;
}

/** A program may be deployed without its source. */
export function checkSource(source: URL, expected: number): void {
  if (!existsSync(source) || fingerprint(readFileSync(source, "utf8")) === expected) return;
  throw new Error(`${fileURLToPath(source)} has changed since it was built. Run \`perl2ts build\` on its project.`);
}
