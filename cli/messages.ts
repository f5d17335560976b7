/** What the command line says for itself. */
import { readFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { bundles } from "../runtime/host/bundles.js";
import { UsageError } from "../transpiler/compile/switches.js";

/** Writes bytes at once, and says nothing if the reader has gone. */
export function say(descriptor: 1 | 2, bytes: string): void {
  try {
    writeSync(descriptor, Buffer.from(bytes, "latin1"));
  } catch {
    // Nobody is left to tell.
  }
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(join(bundles.distribution, "../package.json"), "utf8")).version;
}

export function reportFailure(error: unknown): never {
  if (error instanceof UsageError) {
    say(2, `${error.message}\n`);
    process.exit(2);
  }
  const detail = error instanceof Error ? (process.env.PERL2TS_DEBUG ? error.stack : error.message) : String(error);
  say(2, `perl2ts failed: ${detail}\nThis is a fault of perl2ts, not of your code: please report it.\n`);
  process.exit(255);
}
