/** A converted script as the program. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { loadConverted, type PerlFile } from "./converted-files.js";
import { presentName } from "./converted-sources.js";
import { argumentBytes, startProgram, type ProgramSettings } from "./program.js";
import type { Unit } from "./unit.js";

function isEntryPoint(moduleUrl: string): boolean {
  const entry = process.argv.at(1);
  if (entry === undefined) return false;
  const own = realpathSync(fileURLToPath(moduleUrl));
  return [entry, `${entry}.js`].some((path) => existsSync(path) && realpathSync(path) === own);
}

/** Runs a converted script and ends the process, if Node was started with the module that has this URL. */
export function runIfMain(moduleUrl: string, script: PerlFile, settings: ProgramSettings = {}): void {
  if (!isEntryPoint(moduleUrl)) return;
  const file = presentName(script);
  // Relative folders lie as they did from the script.
  const include = settings.include?.map((folder) =>
    file === script.file || isAbsolute(folder) || isAbsolute(script.file)
      ? folder
      : join(dirname(file), relative(dirname(script.file), folder)),
  );
  const load = (): Unit => loadConverted(script, { kind: "main", file });
  startProgram({ ...settings, include, name: file, arguments: argumentBytes(process.argv.slice(2)), load });
}
