/** Takes one job from the page. The runtime is loaded as the worker starts, and the resumable pass only for coroutines. */
import { output, type StandardOutput } from "../runtime/host/console.js";
import { provide } from "../runtime/modules.js";
import { translator } from "../transpiler/linked.js";
import { runJob } from "./job.js";
import type { Job, Report } from "./protocol.js";

/** More would keep the page busy. Each write is sent at once, since the program may never give way again. */
const allowance = { characters: 200_000, writes: 20_000 };

function report(message: Report): void {
  postMessage(message);
}

function sendOutput(descriptor: StandardOutput, text: string): void {
  if (allowance.characters < 0 || allowance.writes < 0) return;
  report({ kind: "output", isError: descriptor === 2, text: text.slice(0, allowance.characters) });
  if ((allowance.characters -= text.length) < 0 || --allowance.writes < 0) report({ kind: "flooded" });
}

async function take(job: Job): Promise<void> {
  const maySuspend = job.runs && /\bCoro\b|\bJS::await\b/.test(job.source);
  provide([maySuspend ? (await import("../transpiler/linked-resumable.js")).translator : translator]);
  output.write = job.runs ? sendOutput : () => {};
  runJob(job, report);
}

addEventListener("message", ({ data }: MessageEvent<Job>) => {
  take(data).catch((error) => report({ kind: "failed", message: String(error) }));
});
