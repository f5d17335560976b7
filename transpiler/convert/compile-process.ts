/**
 * The process in which `convert` runs compile time, so that what that prints or changes stays away from the caller.
 * One process serves many jobs, each with a fresh runtime.
 */
import { fork, type ChildProcess } from "node:child_process";
import { join } from "node:path";
import { bundles } from "../../runtime/host/loader.js";
import { disarmDebugger } from "../../runtime/internal.js";
import { fileProblem, type Input, type JobSettings, type Report } from "./jobs.js";
import type * as Recorder from "./recorder.js";

/** Bounds the memory and the open files that finished jobs leave behind. A new process takes seconds to get up to speed. */
const JOBS_PER_PROCESS = 400;

/** It has only what the child has not been told yet, so that a job costs no more in a large project. */
interface Message {
  readonly input: Input;
  readonly settings: JobSettings | undefined;
  readonly known: readonly string[];
}

/** The child's side. */
export function serveJobs(): void {
  disarmDebugger();
  bundles.engine.tune("large");
  const [folder, environment] = [process.cwd(), { ...process.env }];
  const known = new Set<string>();
  let settings: JobSettings;
  process.on("message", (message: Message) => {
    settings = message.settings ?? settings;
    for (const id of message.known) known.add(id);
    process.chdir(folder);
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, environment);
    const reports: Report[] = [];
    bundles
      .fresh()
      .load<typeof Recorder>("recorder")
      .record({ ...settings, input: message.input, known }, (report) => reports.push(report));
    process.send!(reports);
  });
}

export class CompileProcess {
  private child: ChildProcess | undefined;
  private jobCount = 0;
  private knownCount = 0;

  /** `seconds` limits each job. */
  constructor(
    private readonly settings: JobSettings,
    private readonly seconds?: number,
  ) {}

  /** `known` only grows from one job to the next. */
  run(input: Input, known: readonly string[]): Promise<Report[]> {
    if (this.jobCount++ % JOBS_PER_PROCESS === 0) this.stop();
    const isNew = this.child === undefined;
    const message: Message = {
      input,
      settings: isNew ? this.settings : undefined,
      known: known.slice(isNew ? 0 : this.knownCount),
    };
    this.knownCount = known.length;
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
        const diagnostic = fileProblem(input.file, "compile-time-failure", cause, remedy);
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
      child.once("message", finish).send(message);
    });
  }

  stop(): void {
    this.child?.removeAllListeners("exit").kill("SIGKILL");
    this.child = undefined;
  }
}
