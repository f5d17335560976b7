/**
 * The process in which `convert` runs compile time, so that what that prints or changes stays away from the caller.
 * One process serves many jobs, each with a fresh runtime.
 */
import { fork, type ChildProcess } from "node:child_process";
import { join } from "node:path";
import { bundles } from "../../runtime/bundles.js";
import { fileProblem, type Job, type Report } from "./jobs.js";
import type * as Recorder from "./recorder.js";

/** Bounds the memory and the open files that finished jobs leave behind. */
const JOBS_PER_PROCESS = 50;

/** The child's side. */
export function serveJobs(): void {
  const [folder, environment] = [process.cwd(), { ...process.env }];
  process.on("message", (job: Job) => {
    process.chdir(folder);
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, environment);
    const reports: Report[] = [];
    bundles
      .fresh()
      .load<typeof Recorder>("recorder")
      .record(job, (report) => reports.push(report));
    process.send!(reports);
  });
}

export class CompileProcess {
  private child: ChildProcess | undefined;
  private jobCount = 0;

  run(job: Job): Promise<Report[]> {
    if (this.jobCount++ % JOBS_PER_PROCESS === 0) this.stop();
    const child = (this.child ??= fork(join(bundles.folder, "compile-process.cjs"), {
      execArgv: [],
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      serialization: "advanced",
    }));
    return new Promise((resolve) => {
      const ended = (): void => {
        this.child = undefined;
        const cause = "The process ended while the file was being compiled";
        const remedy = "Keep `exec`, `kill` and `POSIX::_exit` out of BEGIN blocks and of modules as they load.";
        const diagnostic = fileProblem(job.input.file, "compile-time-failure", cause, remedy);
        resolve([{ kind: "failed", isOptional: false, diagnostic }]);
      };
      child.removeAllListeners("exit").removeAllListeners("error").on("exit", ended).on("error", ended);
      child.once("message", (reports: Report[]) => resolve(reports)).send(job);
    });
  }

  stop(): void {
    this.child?.removeAllListeners("exit").kill("SIGKILL");
    this.child = undefined;
  }
}
