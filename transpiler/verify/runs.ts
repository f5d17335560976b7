/** One run of a program, with a time limit. */
import { spawn } from "node:child_process";

export interface Run {
  /** As bytes. */
  readonly stdout: string;
  readonly stderr: string;
  /** The exit status, or the name of the signal that ended it. */
  readonly status: number | string;
  readonly seconds: number;
  /** Why it was ended, if it was. */
  readonly stopped: "time" | "output" | undefined;
}

export const MOST_OUTPUT_MEGABYTES = 64;

/** The ends of the runs that are under way. */
const running = new Set<() => void>();

export function stopAllRuns(): void {
  for (const stop of running) stop();
}

/** It gets no input. It has a process group of its own, so that its children end with it. */
export function runProgram(command: string, args: readonly string[], seconds: number): Promise<Run> {
  const start = performance.now();
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"], detached: true });
  const output = { stdout: "", stderr: "" };
  let stopped: Run["stopped"];
  const stop = (reason?: Run["stopped"]): void => {
    stopped ??= reason;
    try {
      if (child.pid !== undefined) process.kill(-child.pid, "SIGKILL");
    } catch {
      child.kill("SIGKILL");
    }
    // A child that has left the group may still hold the pipes.
    child.stdout.destroy();
    child.stderr.destroy();
  };
  running.add(stop);
  const timer = setTimeout(stop, seconds * 1000, "time");
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("latin1").on("data", (text: string) => {
      output[name] += text;
      if (output[name].length > MOST_OUTPUT_MEGABYTES << 20) stop("output");
    });
  }
  return new Promise((resolve) => {
    const finish = (status: number | string): void => {
      clearTimeout(timer);
      running.delete(stop);
      resolve({ ...output, status, stopped, seconds: Math.round(performance.now() - start) / 1000 });
    };
    child.on("error", (error) => finish(error.message)).on("close", (status, signal) => finish(status ?? signal ?? 0));
  });
}
