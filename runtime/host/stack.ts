/**
 * A larger stack, on demand. Node starts with about a megabyte, and its flag for more works only on the command line.
 * Linux grows the main thread's stack up to a limit that a process may raise, and V8 can then be told of the room.
 */
import { lateModule, process, readFileSync } from "./node.js";

const MEGABYTE = 1n << 20n;
const WANTED = 1024n * MEGABYTE;
/** For native code, which runs beyond V8's limit. */
const MARGIN = 2n * MEGABYTE;
const RLIMIT_STACK = 3;

let isTried = false;
/** Changes the limit for the system alone, between the one that the process began with and the raised one. */
let useLimit: ((isRaised: boolean) => boolean) | undefined;

function least(...sizes: bigint[]): bigint {
  return sizes.reduce((left, right) => (left < right ? left : right));
}

function raiseLimit(): void {
  const { isMainThread } = lateModule("node:worker_threads");
  const mappings = /^\w+-(\w+) .*\n\w+-(\w+) .*\[stack\]$/m.exec(readFileSync("/proc/self/maps", "latin1"));
  if (!isMainThread || mappings === null) return;
  const [below, top] = [BigInt(`0x${mappings[1]}`), BigInt(`0x${mappings[2]}`)];
  const koffi = lateModule("koffi");
  const library = koffi.load(null);
  const currentIsolate = library.func("void* _ZN2v87Isolate10GetCurrentEv()");
  const setStackLimit = library.func("void _ZN2v87Isolate13SetStackLimitEm(void*, uint64_t)");
  const limits = new BigUint64Array(2);
  if (library.func("int getrlimit(int, void*)")(RLIMIT_STACK, limits) !== 0) return;
  const size = least(WANTED, limits[1], top - below - MARGIN);
  if (size < 2n * MARGIN) return;
  const [original, hard] = limits;
  const setrlimit = library.func("int setrlimit(int, void*)");
  useLimit = (isRaised) =>
    setrlimit(RLIMIT_STACK, BigUint64Array.of(isRaised && original < size ? size : original, hard)) === 0;
  if (useLimit(true)) setStackLimit(currentIsolate(), top - size + MARGIN);
}

/** So few calls leave the stack well within any usual limit. */
const SHALLOW_DEPTH = 200;

/** For the start of a child, whose every thread would get a stack of the raised size. */
export function withOriginalStackLimit<Outcome>(callDepth: number, start: () => Outcome): Outcome {
  if (callDepth > SHALLOW_DEPTH) return start();
  useLimit?.(false);
  try {
    return start();
  } finally {
    useLimit?.(true);
  }
}

/** Where it cannot be done, the stack stays as it is, and its end is reported as a Perl error all the same. */
export function extendStack(): void {
  if (isTried || process.platform !== "linux") return;
  isTried = true;
  try {
    raiseLimit();
  } catch {
    // No /proc, or a Node that does not export V8's functions.
  }
}
