/** V8's heuristics, for a process that runs one Perl program, or that only translates. No setting changes what code does. */
import {
  availableParallelism,
  getPriority,
  lateModule,
  process,
  readdirSync,
  setPriority,
  type LateModules,
} from "./node.js";

/** Another version may lack one of the flags, and would say so on standard error. */
const MEASURED_VERSION = "11.3.";

type Setting = "usual" | "small" | "large";

/**
 * The places that count references meet every class of the runtime. Little of the young generation survives, so a
 * collection of it is done before other threads could help.
 */
const TUNED = "--max-valid-polymorphic-map-count=16 --no-parallel-scavenge";

function inlining(cumulative: number, absolute: number): string {
  return `--max-inlined-bytecode-size-cumulative=${cumulative} --max-inlined-bytecode-size-absolute=${absolute}`;
}

/**
 * Each Perl operator is a small function, so a small program gains from inlining more. A large one has many hot subs
 * that wait for the optimizer, and gains from less.
 */
const FLAGS: Readonly<Record<Setting, string>> = {
  usual: `--max-valid-polymorphic-map-count=4 --parallel-scavenge ${inlining(920, 4600)}`,
  small: `${TUNED} ${inlining(3000, 10_000)}`,
  large: `${TUNED} ${inlining(600, 4600)}`,
};
const ONE_OF_THE_FLAGS = /polymorphic|parallel.scavenge|inlined.bytecode|single.threaded|predictable/;

/** Of all the files that a small program loads. */
const MOST_LINES = 2000;
/** V8 has this many threads for optimizing, however few cores there are. */
const HELPER_THREADS = 4;
/** Together they then weigh about as much as the main thread, which keeps a core to itself. */
const HELPER_NICENESS = 6;

export class Engine {
  private v8: LateModules["node:v8"] | undefined = undefined;
  private setting: Setting = "usual";
  private lines = 0;

  /** Whoever started Node with one of the flags has the last word. */
  tune(setting: Setting = this.lines > MOST_LINES ? "large" : "small"): void {
    const isChosen = process.execArgv.some((given) => ONE_OF_THE_FLAGS.test(given));
    if (isChosen || !process.versions.v8.startsWith(MEASURED_VERSION)) return;
    this.v8 = lateModule("node:v8");
    this.choose(setting);
    if (process.platform === "linux") favourMainThread();
  }

  /** A file is being loaded. */
  noteLines(lines: number): void {
    if ((this.lines += lines) > MOST_LINES) this.choose("large");
  }

  /** V8 accepts a code cache only under the flags that it was made with. */
  under<Outcome>(setting: Setting, work: () => Outcome): Outcome {
    const before = this.setting;
    this.choose(setting);
    try {
      return work();
    } finally {
      this.choose(before);
    }
  }

  private choose(setting: Setting): void {
    if (this.v8 === undefined || setting === this.setting) return;
    this.setting = setting;
    this.v8.setFlagsFromString(FLAGS[setting]);
  }
}

/** On Linux each thread has a priority of its own, and a child process inherits that of the main one. */
function favourMainThread(): void {
  if (availableParallelism() > HELPER_THREADS) return;
  try {
    const niceness = Math.min(19, getPriority() + HELPER_NICENESS);
    for (const thread of readdirSync("/proc/self/task").map(Number))
      if (thread !== process.pid) setPriority(thread, niceness);
  } catch {
    // No /proc, or a thread has just ended.
  }
}
