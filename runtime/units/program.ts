/** A program from start to end: its phases, its last error and its exit status. */
import { existsSync, realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { callCode, closeFramesAbove } from "../control/call.js";
import { destroyRemainingObjects } from "../control/destructors.js";
import { asPerlException } from "../control/foreign-errors.js";
import { program, type Phase } from "../control/program-state.js";
import { unwind } from "../control/scope.js";
import { state } from "../control/state.js";
import { writeDiagnostic } from "../io/diagnostics.js";
import { closeAllHandles, flushAllHandles } from "../io/lifecycle.js";
import { glob } from "../symbols/glob.js";
import { errorNumber } from "../system/errno.js";
import { toInteger, toPerlString } from "../values/coerce.js";
import { sweep } from "../values/lifetime.js";
import { encodeUtf8 } from "../values/utf8.js";
import { VOID, type PerlString, type Value } from "../values/value.js";
import type { PerlFile } from "./converted-files.js";
import { Unit } from "./unit.js";

class ExitSignal {
  constructor(readonly status: number) {}
}

export function exit(status?: Value): never {
  throw new ExitSignal(toInteger(status, status === undefined ? undefined : "exit"));
}

export interface ProgramOptions {
  /** `$0` and `@ARGV`, as bytes. */
  readonly name: string;
  readonly arguments: readonly string[];
  /** Runs the compile time of the main file. */
  readonly load: () => Unit;
  /** What to show for an error that nothing caught, given perl's message. */
  readonly explain?: (message: PerlString) => PerlString;
}

/** Runs a part of the program. If it exits or dies, that sets `$?`, and the result is false. */
function survives(part: () => void, { explain = (message) => message }: ProgramOptions): boolean {
  try {
    part();
    return true;
  } catch (thrown) {
    if (thrown instanceof ExitSignal) {
      program.childStatus = thrown.status;
    } else {
      const status = errorNumber() & 255 || (program.childStatus >> 8) & 255 || 255;
      writeDiagnostic(explain(toPerlString(asPerlException(thrown).value)));
      program.childStatus = status;
    }
    return false;
  }
}

function runBlocks(phase: Phase & keyof typeof program.blocks): void {
  program.phase = phase;
  const blocks = program.blocks[phase];
  while (blocks.length > 0) callCode((phase === "INIT" ? blocks.shift() : blocks.pop())!, [], VOID);
}

function unwindEverything(): void {
  const status = program.childStatus;
  closeFramesAbove(undefined);
  unwind(0);
  state.floor = 0;
  sweep();
  state.site = 0;
  program.childStatus = status;
}

/** Returns the exit status, after all output is written. */
export function runProgram(options: ProgramOptions): number {
  glob("main::0").set(options.name);
  glob("main::ARGV").array.assign([...options.arguments]);
  survives(() => {
    const unit = options.load();
    runBlocks("CHECK");
    if (program.checkOnly) {
      writeDiagnostic(`${options.name} syntax OK\n`);
    } else {
      runBlocks("INIT");
      program.phase = "RUN";
      unit.run(glob("main::_").array, VOID);
    }
    program.childStatus = 0;
  }, options);
  if (program.checkOnly) program.blocks.END.length = 0;
  // Each part goes on from where an `exit` or a `die` stopped it.
  const finish = (part: () => void): void => {
    while (!survives(() => (unwindEverything(), part()), options));
  };
  finish(() => runBlocks("END"));
  const status = program.childStatus;
  program.phase = "DESTRUCT";
  finish(() => (flushAllHandles(), destroyRemainingObjects()));
  finish(() => closeAllHandles(status === 0));
  return status & 255;
}

function isEntryPoint(moduleUrl: string): boolean {
  const entry = process.argv.at(1);
  if (entry === undefined) return false;
  const own = realpathSync(fileURLToPath(moduleUrl));
  return [entry, `${entry}.js`].some((path) => existsSync(path) && realpathSync(path) === own);
}

/** Runs a converted script and ends the process, if Node was started with the module that has this URL. */
export function runIfMain(moduleUrl: string, script: PerlFile): void {
  if (!isEntryPoint(moduleUrl)) return;
  const options = { name: script.file, arguments: process.argv.slice(2).map(encodeUtf8) };
  process.exit(runProgram({ ...options, load: () => new Unit(script.file, script) }));
}
