/** Each job gets a worker of its own. The next one starts ahead, so that it has loaded the translator when it is needed. */
import type { Job, Report } from "./protocol.js";

const LOAD_FAILURE = "The translator could not be loaded. Is the server still running?";

interface Started {
  readonly worker: Worker;
  /** Settles only if the worker fails. */
  readonly failure: Promise<string>;
}

let spare: Started | undefined;

function startWorker(): Started {
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  const failure = new Promise<string>((resolve) =>
    worker.addEventListener("error", (event) => resolve(event.message || LOAD_FAILURE)),
  );
  return { worker, failure };
}

/** Gives the function that stops the job. Nothing is reported after that, nor after `ended` or `failed`. */
export function startJob(job: Job, take: (report: Report) => void): () => void {
  const { worker, failure } = spare ?? startWorker();
  spare = undefined;
  let isOver = false;
  const stop = (): void => {
    isOver = true;
    worker.terminate();
    spare ??= startWorker();
  };
  const receive = (report: Report): void => {
    if (isOver) return;
    if (report.kind === "ended" || report.kind === "failed") stop();
    take(report);
  };
  worker.addEventListener("message", ({ data }: MessageEvent<Report>) => receive(data));
  void failure.then((message) => receive({ kind: "failed", message }));
  worker.postMessage(job);
  return stop;
}
