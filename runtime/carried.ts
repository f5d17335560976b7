/** The start of a file that `build --bundle` wrote. It says which files lie beside it, to be loaded on demand. */
import { bundles } from "./host/bundles.js";
import { linkedModules, loadUnseen } from "./host/node.js";

interface ResumablePass {
  makeResumable(code: string, options: object): string;
}

/** By what they hold: paths from the module with this URL. */
export function carry(places: Readonly<Record<string, string>>, moduleUrl: string): void {
  for (const [name, place] of Object.entries(places)) linkedModules.set(name, () => loadUnseen(place, moduleUrl));
  if (!linkedModules.has("resumable-pass")) return;
  bundles.link("cps", {
    makeResumable: (code, options) => (loadUnseen("resumable-pass") as ResumablePass).makeResumable(code, options),
  } satisfies ResumablePass);
}
