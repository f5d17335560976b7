/** The runtime as a guest in a TypeScript program: its start, its end, and each entry into Perl. */
import { callCode, closeFramesAbove } from "../control/call.js";
import { destroyRemainingObjects } from "../control/destructors.js";
import { PerlException } from "../control/errors.js";
import { evaluate } from "../control/eval.js";
import { barJumps } from "../control/jumps.js";
import { program } from "../control/program-state.js";
import { enter, unwind } from "../control/scope.js";
import { currentSite, siteFor, siteRecord, type Site } from "../control/sites.js";
import { state } from "../control/state.js";
import { process } from "../host/node.js";
import { writeDiagnostic } from "../io/diagnostics.js";
import { closeAllHandles, flushAllHandles } from "../io/lifecycle.js";
import { signalHandlers } from "../system/signal-handlers.js";
import { setUpProgram, type ProgramSettings } from "../units/program.js";
import { requireFile } from "../units/require.js";
import { sweep } from "../values/lifetime.js";
import { encodeUtf8 } from "../values/utf8.js";
import { VOID, type Result } from "../values/value.js";
import { errorForDie, errorForSignal, PerlError } from "./errors.js";

const host: { settings: ProgramSettings; site?: number } = { settings: {} };

/** Where modules that were not converted are looked for. It counts until TypeScript first calls Perl. */
export function perlSettings(settings: ProgramSettings): void {
  host.settings = settings;
}

function reportFailure(work: () => void): void {
  try {
    inPerl(work);
  } catch (error) {
    if (!(error instanceof PerlError)) throw error;
    if (error.exitStatus === undefined) writeDiagnostic(encodeUtf8(`${error.message}\n`));
  }
}

/** The exit status stays the host's. */
function finish(status: number): void {
  program.childStatus = status;
  program.phase = "END";
  const blocks = program.blocks.END;
  while (blocks.length > 0) reportFailure(() => callCode(blocks.pop()!, [], VOID));
  program.phase = "DESTRUCT";
  reportFailure(destroyRemainingObjects);
  reportFailure(() => closeAllHandles(status === 0));
}

/** Returns the site that stands for TypeScript in `caller`. */
export function startHost(): number {
  if (host.site !== undefined) return host.site;
  host.site = siteFor({ ...siteRecord(0), file: "TypeScript" });
  // A Perl program that is running has set this, and looks after the process itself.
  if (program.executable !== "perl2ts") return host.site;
  const [name = "node", ...args] = process.argv.slice(1).map(encodeUtf8);
  setUpProgram({ ...host.settings, name, arguments: args });
  program.phase = "RUN";
  // As Node has it: a closed pipe is an error of the write, and does not end the process.
  signalHandlers.set("PIPE", "IGNORE");
  process.once("exit", finish);
  return host.site;
}

/** Loads a file as a `use` without imports would, so its `CHECK` and `INIT` blocks run. */
export function loadFile(path: string): void {
  const { phase, blocks } = program;
  if (phase !== "RUN") return void requireFile(path);
  try {
    program.phase = "START";
    requireFile(path);
    program.phase = "CHECK";
    while (blocks.CHECK.length > 0) callCode(blocks.CHECK.pop()!, [], VOID);
    program.phase = "INIT";
    while (blocks.INIT.length > 0) callCode(blocks.INIT.shift()!, [], VOID);
  } finally {
    program.phase = phase;
  }
}

/** Under a hook, `croak` throws from a frame of its own, in a file that does not exist. */
function throwingSite(): Site {
  const site = currentSite();
  return site.file.startsWith("perl2ts/") && state.frame !== undefined ? siteRecord(state.frame.site) : site;
}

/**
 * Runs work that calls Perl. Afterwards its temporaries are released and its output is written, and a `die` or an `exit`
 * is a `PerlError`.
 */
export function inPerl(work: () => Result | void): void {
  const { frame, site, saves } = state;
  const height = saves.length;
  let origin: Site | undefined;
  let failure: unknown;
  state.site = startHost();
  enter();
  barJumps();
  try {
    const outcome = evaluate({ kind: "internal", text: undefined }, VOID, () => {
      try {
        work();
        return undefined;
      } catch (thrown) {
        // Nothing is unwound yet, so this is the statement that threw.
        origin = throwingSite();
        throw thrown;
      }
    });
    if (outcome instanceof PerlException) failure = errorForDie(outcome.value, origin ?? currentSite());
  } catch (thrown) {
    closeFramesAbove(frame);
    if (thrown instanceof PerlException) failure = new PerlError("An exception died as it was turned into text");
    else failure = errorForSignal(thrown, origin ?? currentSite());
  }
  sweep();
  unwind(height);
  state.site = site;
  flushAllHandles();
  if (failure !== undefined) throw failure;
}
