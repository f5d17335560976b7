/** Which of the hosts with Node's interface this is. */
import { createRequire } from "node:module";
import type * as WorkerThreads from "node:worker_threads";

export const ENGINE: "Node" | "Bun" | "Deno" = process.versions.bun ? "Bun" : process.versions.deno ? "Deno" : "Node";

/** Node marks what a worker may not call, which spares every program the loading of `node:worker_threads`. */
export const IS_WORKER: boolean =
  ENGINE === "Node"
    ? "disabled" in process.chdir
    : !(createRequire(process.execPath)("node:worker_threads") as typeof WorkerThreads).isMainThread;
