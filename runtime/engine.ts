/**
 * V8's heuristics, for a process that is one Perl program. Each Perl operator is a small function to inline, and the
 * places that count references meet every class of the runtime. No setting changes what code does.
 */
import { createRequire } from "node:module";
import type * as V8 from "node:v8";

/** Another version may lack one of the flags, and would say so on standard error. */
const MEASURED_VERSION = "11.3.";

const SETTINGS: readonly (readonly [flag: string, usual: number, tuned: number])[] = [
  ["--max-valid-polymorphic-map-count", 4, 16],
  ["--max-inlined-bytecode-size-cumulative", 920, 3000],
  ["--max-inlined-bytecode-size-absolute", 4600, 10_000],
];

let engine: typeof V8 | undefined;

function apply(isTuned: boolean): void {
  engine?.setFlagsFromString(SETTINGS.map(([flag, usual, tuned]) => `${flag}=${isTuned ? tuned : usual}`).join(" "));
}

/** Whoever started Node with one of the flags has the last word. */
export function tuneEngine(): void {
  const isChosen = process.execArgv.some((given) => SETTINGS.some(([flag]) => given.startsWith(flag)));
  if (isChosen || !process.versions.v8.startsWith(MEASURED_VERSION)) return;
  engine = createRequire(import.meta.url)("node:v8");
  apply(true);
}

/** V8 accepts a code cache only under the flags that it was made with. */
export function withUsualFlags<Outcome>(work: () => Outcome): Outcome {
  apply(false);
  try {
    return work();
  } finally {
    apply(true);
  }
}
