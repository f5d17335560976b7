/** Starts a Perl program as the process: one that `perl2ts run` was given, or a converted script. */
import { launch } from "./coroutines/driver.js";
import { bundles } from "./host/bundles.js";
import { endProcess } from "./host/c-library.js";
import {
  dirname,
  existsSync,
  fileURLToPath,
  isAbsolute,
  join,
  OWNS_PROCESS,
  process,
  readFileSync,
  realpathSync,
  writeSync,
  relative,
} from "./host/node.js";
import { takeOverDescriptors } from "./system/descriptor-table.js";
import { takeOverSignals } from "./system/dispositions.js";
import { loadConverted, type PerlFile } from "./units/converted-files.js";
import { presentName } from "./units/converted-sources.js";
import { argumentBytes, runProgram, type ProgramOptions, type ProgramSettings } from "./units/program.js";
import { isFile } from "./units/source-files.js";
import type { Unit } from "./units/unit.js";
import { encodeUtf8 } from "./values/utf8.js";

function isEntryPoint(moduleUrl: string, entry: string): boolean {
  if (!moduleUrl.startsWith("file:")) return false;
  const own = realpathSync(fileURLToPath(moduleUrl));
  return [entry, `${entry}.js`].some((path) => existsSync(path) && realpathSync(path) === own);
}

const IIFE = /^(?:#!.*\n)?(?:"use strict";\s*)?\((?:\(\)\s*=>|function\s*\(\w*\))\s*\{/;

/** Whether the file is a script's TypeScript, or what was built of that alone. An edit may have dropped its export. */
function isUnbundledScript(path: string): boolean {
  const source = path.replace(/^(.*[\\/])dist[\\/](.*)js$/, "$1$2ts");
  return source.endsWith("ts") && existsSync(source) && readFileSync(source, "utf8").includes("runIfMain(");
}

/**
 * In a bundle all modules share one URL, or have none in CommonJS form. But a bundle exports what its entry does, so the
 * script is the program if the module that Node was started with exports it.
 */
async function isMain(moduleUrl: string | undefined, script: PerlFile, entry: string): Promise<boolean> {
  const isIn = (exported: object | undefined): boolean => Object.values(exported ?? {}).includes(script);
  if (
    moduleUrl !== undefined &&
    isEntryPoint(moduleUrl, entry) &&
    process.mainModule?.filename !== fileURLToPath(moduleUrl)
  )
    return isIn(await bundles.importModule(moduleUrl)) || isUnbundledScript(fileURLToPath(moduleUrl));
  // A CommonJS module has its exports only once it has run to its end, so wait one turn for that.
  await Promise.resolve();
  const main = process.mainModule;
  if (isIn(main?.exports)) return true;
  if (main !== undefined && script.paths === undefined && IIFE.test(readFileSync(main.filename, "latin1")))
    writeSync(2, `${script.file} was not run: an iife bundle does not show its entry. Use the format esm or cjs.\n`);
  return false;
}

/**
 * Runs a converted script and ends the process, if Node was started with it. A page has no such entry: there any script
 * runs that is imported, unless it can also be required.
 */
export function runIfMain(moduleUrl: string | undefined, script: PerlFile, settings: ProgramSettings = {}): void {
  const entry = process.argv.at(1);
  const verdict =
    entry === undefined
      ? Promise.resolve(process.versions.node === undefined && script.paths === undefined)
      : isMain(moduleUrl, script, entry);
  void verdict.then((runs) => runs && runScript(script, settings));
}

function runScript(script: PerlFile, settings: ProgramSettings): void {
  const file = presentName(script);
  // Relative folders lie as they did from the script.
  const include = settings.include?.map((folder) =>
    file === script.file || isAbsolute(folder) || isAbsolute(script.file)
      ? folder
      : join(dirname(file), relative(dirname(script.file), folder)),
  );
  const load = (): Unit => loadConverted(script, { kind: "main", file });
  // A foreign bundler leaves the Perl file behind, and FindBin dies unless `$0` is a file.
  const entry = process.argv.at(1);
  const name = script.usesName && entry !== undefined && !isFile(file) ? encodeUtf8(entry) : file;
  startProgram({ ...settings, include, name, arguments: argumentBytes(process.argv.slice(2)), load });
}

/** Runs a program and ends the process. If its coroutines wait for Node's event loop, this returns before that. */
export function startProgram(options: ProgramOptions, beforeExit?: () => void): void {
  takeOverDescriptors();
  if (OWNS_PROCESS) {
    takeOverSignals();
    bundles.engine.tune();
  }
  launch(() => {
    const status = runProgram(options);
    beforeExit?.();
    endProcess(status);
  });
}
