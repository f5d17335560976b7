/** The command line's entry. `run` takes perl's switches and must start fast, so it goes past the argument parser. */
import { bundles } from "../runtime/host/bundles.js";
import { disarmDebugger } from "../runtime/internal.js";
import type * as Commands from "./commands.js";
import { reportFailure } from "./messages.js";
import { run } from "./run.js";

/** `isPerl` is for the executable that `$^X` names. */
export function main(args: string[], isPerl: boolean = false): void {
  // A program runs after this has returned.
  process.on("uncaughtException", reportFailure);
  try {
    if (args[0] === "run") return run(args.slice(1), isPerl);
    disarmDebugger();
    bundles.load<typeof Commands>("commands").runCommand(args).catch(reportFailure);
  } catch (error) {
    reportFailure(error);
  }
}
