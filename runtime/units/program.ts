/** A program from start to end: its phases, its last error and its exit status. */
import { closeFramesAbove } from "../control/call.js";
import { destroyRemainingObjects, hasDestructors } from "../control/destructors.js";
import { asPerlException } from "../control/foreign-errors.js";
import { program } from "../control/program-state.js";
import { unwind } from "../control/scope.js";
import { state } from "../control/state.js";
import { forcedWarnings } from "../control/warnings.js";
import { bundles } from "../host/bundles.js";
import { delimiter, existsSync, join, process, readFileSync } from "../host/node.js";
import { writeDiagnostic } from "../io/diagnostics.js";
import { closeAllHandles, flushAllHandles, flushStandardOutput } from "../io/lifecycle.js";
import { standardError } from "../io/selection.js";
import { tieHandle } from "../io/tied.js";
import { glob } from "../symbols/glob.js";
import { errorNumber } from "../system/errno.js";
import { libraryFolders } from "../system/library-folders.js";
import { stopHandlingSignals } from "../system/signal-handlers.js";
import { heedSignals } from "../system/signals.js";
import { toInteger, toPerlString } from "../values/coerce.js";
import { sweep } from "../values/lifetime.js";
import { encodeUtf8 } from "../values/utf8.js";
import { VOID, type PerlString, type Value } from "../values/value.js";
import { runBlocks } from "./phases.js";
import type { Unit } from "./unit.js";

class ExitSignal {
  constructor(readonly status: number) {}
}

export function exit(status?: Value): never {
  throw new ExitSignal(toInteger(status, status === undefined ? undefined : "exit"));
}

/** What perl's switches and its installation decide. Strings are bytes. */
export interface ProgramSettings {
  /** `$^W`. */
  readonly warnings?: boolean;
  /** `-W` or `-X`: all warnings or none, whatever the pragmas say. */
  readonly forcedWarnings?: boolean;
  /** The folders of `-I`, which come before `PERL5LIB` in `@INC`. */
  readonly include?: readonly string[];
  /** The folders of perl's library, which come after it. */
  readonly library?: readonly string[];
  /** Scalars of `main` to set, by name; `null` is `undef`. */
  readonly variables?: Readonly<Record<string, string | null>>;
}

export interface ProgramOptions extends ProgramSettings {
  /** `$0` and `@ARGV`, as bytes. */
  readonly name: string;
  readonly arguments: readonly string[];
  /** Runs the compile time of the main file. */
  readonly load: () => Unit;
  /** What to show for an error that nothing caught, given perl's message. */
  readonly explain?: (message: PerlString) => PerlString;
}

let explain: ProgramOptions["explain"];

/** For an `exit`, or a `die` that nothing caught, whose message it shows. Gives the exit status. */
export function reportEnding(thrown: unknown): number {
  if (thrown instanceof ExitSignal) return thrown.status;
  const status = errorNumber() & 255 || (program.childStatus >> 8) & 255 || 255;
  const { value } = asPerlException(thrown);
  try {
    const message = toPerlString(value);
    writeDiagnostic(explain?.(message) ?? message, "die");
    return status;
  } catch (second) {
    // From an overloaded message, or from a tied `STDERR`, which cannot be trusted with this one.
    tieHandle(standardError(), undefined);
    return reportEnding(second);
  }
}

/** Runs a part of the program. If it exits or dies, that sets `$?`, and the result is false. */
function survives(part: () => void): boolean {
  try {
    part();
    return true;
  } catch (thrown) {
    program.childStatus = reportEnding(thrown);
    return false;
  }
}

/** At the end of the main file. Where no code is left to run, none could tell that its variables were not released. */
function abandonVariables(): void {
  if (program.blocks.END.length > 0 || state.saves.some((save) => typeof save !== "object") || hasDestructors()) return;
  state.saves = [];
  state.temporaries = [];
}

export function unwindEverything(): void {
  const status = program.childStatus;
  closeFramesAbove(undefined);
  unwind(0);
  state.floor = 0;
  sweep();
  state.site = 0;
  program.childStatus = status;
}

/** The folders that the environment adds to `@INC`, as bytes. */
export function environmentFolders(): string[] {
  const list = process.env.PERL5LIB ?? process.env.PERLLIB ?? "";
  return list
    .split(delimiter)
    .filter(Boolean)
    .flatMap((folder) => libraryFolders(encodeUtf8(folder)));
}

/** The last arguments of the process as bytes. Node has decoded them, with a loss unless they were UTF-8. */
export function argumentBytes(last: readonly string[]): string[] {
  if (!last.some((argument) => argument.includes("\ufffd")) || !existsSync("/proc/self/cmdline"))
    return last.map(encodeUtf8);
  return readFileSync("/proc/self/cmdline", "latin1")
    .split("\0")
    .slice(-last.length - 1, -1);
}

export function setUpProgram(options: Omit<ProgramOptions, "load">): void {
  const { name, arguments: args, warnings = false, include = [], library = [], variables = {} } = options;
  program.warnings = warnings;
  forcedWarnings.setting = options.forcedWarnings;
  program.executable = encodeUtf8(join(bundles.distribution, "perl.cjs"));
  glob("main::0").set(name);
  glob("main::ARGV").array.assign([...args]);
  glob("main::INC").array.assign([
    ...include.flatMap((folder) => libraryFolders(folder)),
    ...environmentFolders(),
    ...library,
  ]);
  for (const [variable, value] of Object.entries(variables)) glob(`main::${variable}`).set(value ?? undefined);
}

/** Runs a part of the program to its end: after an `exit` or a `die`, it goes on from where that stopped it. */
function finish(part: () => void): void {
  const attempt = (): void => {
    unwindEverything();
    part();
  };
  while (!survives(attempt));
}

function runChecks(): void {
  runBlocks("UNITCHECK");
  runBlocks("CHECK");
}

function runMain(unit: Unit | undefined, name: string): void {
  if (program.checkOnly) {
    writeDiagnostic(`${name} syntax OK\n`);
  } else {
    runBlocks("INIT");
    program.phase = "RUN";
    unit?.run(glob("main::_").array, VOID);
    heedSignals();
  }
  program.childStatus = 0;
  abandonVariables();
}

/** Returns the exit status, after all output is written. */
export function runProgram(options: ProgramOptions): number {
  explain = options.explain;
  setUpProgram(options);
  let unit: Unit | undefined;
  const isCompiled = survives(() => {
    unit = options.load();
    runChecks();
  });
  if (!isCompiled) finish(runChecks);
  // Perl 5.36 takes an `exit 0` at compile time for a compilation that went well.
  if (isCompiled || program.childStatus === 0) survives(() => runMain(unit, options.name));
  if (program.checkOnly) program.blocks.END.length = 0;
  finish(stopHandlingSignals);
  finish(() => runBlocks("END"));
  finish(() => {
    if (!flushStandardOutput()) program.childStatus ||= 1;
  });
  const succeeded = program.childStatus === 0;
  program.phase = "DESTRUCT";
  finish(flushAllHandles);
  finish(() => destroyRemainingObjects());
  finish(() => closeAllHandles(succeeded));
  return program.childStatus & 255;
}
