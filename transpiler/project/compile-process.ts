/**
 * The process in which `convert` runs compile time, so that what that prints or changes stays away from the caller.
 * One process serves many jobs, each with a fresh runtime.
 */
import { fork, type ChildProcess } from "node:child_process";
import { join } from "node:path";
import { bundles } from "../../runtime/bundles.js";
import { fileProblem, type Job, type Report } from "./jobs.js";
import type * as Recorder from "./recorder.js";

/** Bounds the memory and the open files that finished jobs leave behind. A new process takes seconds to get up to speed. */
const JOBS_PER_PROCESS = 400;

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

  /** `seconds` limits each job. */
  constructor(private readonly seconds?: number) {}

  run(job: Job): Promise<Report[]> {
    if (this.jobCount++ % JOBS_PER_PROCESS === 0) this.stop();
    const child = (this.child ??= fork(join(bundles.folder, "compile-process.cjs"), {
      execArgv: [],
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      serialization: "advanced",
    }));
    return new Promise((resolve) => {
      const finish = (reports: Report[]): void => {
        clearTimeout(timer);
        resolve(reports);
      };
      const fail = (cause: string, remedy: string): void => {
        this.stop();
        const diagnostic = fileProblem(job.input.file, "compile-time-failure", cause, remedy);
        finish([{ kind: "failed", isOptional: false, diagnostic }]);
      };
      const ended = (): void =>
        fail(
          "The process ended while the file was being compiled",
          "Keep `exec`, `kill` and `POSIX::_exit` out of BEGIN blocks and of modules as they load.",
        );
      const overdue = (): void => fail(`Its compile time took over ${this.seconds} s`, "Give it more time.");
      const timer = this.seconds === undefined ? undefined : setTimeout(overdue, this.seconds * 1000);
      child.removeAllListeners("exit").removeAllListeners("error").on("exit", ended).on("error", ended);
      child.once("message", finish).send(job);
    });
  }

  stop(): void {
    this.child?.removeAllListeners("exit").kill("SIGKILL");
    this.child = undefined;
  }
}
