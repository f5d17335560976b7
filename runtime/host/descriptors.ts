/**
 * Node's functions on descriptors, for those that the C library has made too. Node's main thread takes any descriptor.
 * A worker warns when it closes one that it has not opened, and Deno refuses such a one altogether.
 */
import fs, { type Stats } from "node:fs";
import type { FunctionName } from "./c-functions.js";
import { closedInWorker } from "./c-guards.js";
import { callC, errno, O_CLOEXEC } from "./c-library.js";
import { ENGINE, IS_WORKER } from "./identity.js";

export interface DescriptorFunctions {
  openSync(path: string | Buffer, flags: number | "r", mode?: number): number;
  closeSync(descriptor: number): void;
  readSync(descriptor: number, buffer: Buffer, offset?: number, length?: number, position?: number | null): number;
  writeSync(descriptor: number, text: string, position?: number | null, encoding?: BufferEncoding): number;
  fstatSync(descriptor: number): Stats;
  fchmodSync(descriptor: number, mode: number): void;
  fchownSync(descriptor: number, user: number, group: number): void;
  futimesSync(descriptor: number, accessed: string, modified: string): void;
  ftruncateSync(descriptor: number, length: number): void;
  fsyncSync(descriptor: number): void;
}

const STANDARD = [0, 1, 2];
const F_GETFD = 1;

/** Throws as Node's functions do, and like them leaves `$!` alone. */
function viaC(name: FunctionName, ...args: (number | Buffer)[]): number {
  const saved = errno.number;
  const outcome = callC(name, ...args);
  if (outcome >= 0) return outcome;
  const error = Object.assign(new Error(`${name} failed`), { errno: errno.number });
  errno.number = saved;
  throw error;
}

/** Linux has a path for every open descriptor. */
function pathOf(descriptor: number): string {
  viaC("fcntl", descriptor, F_GETFD, 0);
  return `/proc/self/fd/${descriptor}`;
}

const WITHOUT_THE_HOST: Omit<DescriptorFunctions, "openSync" | "closeSync"> = {
  readSync: (descriptor, buffer, offset = 0, length = buffer.length, position = null) =>
    position === null
      ? viaC("read", descriptor, buffer.subarray(offset), length)
      : viaC("pread", descriptor, buffer.subarray(offset), length, position),
  writeSync(descriptor, text, position, encoding) {
    const bytes = Buffer.from(text, encoding);
    return typeof position === "number"
      ? viaC("pwrite", descriptor, bytes, bytes.length, position)
      : viaC("write", descriptor, bytes, bytes.length);
  },
  fstatSync: (descriptor) => fs.statSync(pathOf(descriptor)),
  fchmodSync: (descriptor, mode) => fs.chmodSync(pathOf(descriptor), mode),
  fchownSync: (descriptor, user, group) => fs.chownSync(pathOf(descriptor), user, group),
  futimesSync: (descriptor, accessed, modified) => fs.utimesSync(pathOf(descriptor), accessed, modified),
  ftruncateSync: (descriptor, length) => void viaC("ftruncate", descriptor, length),
  fsyncSync: (descriptor) => void viaC("fsync", descriptor),
};

function adapted(): DescriptorFunctions {
  /** The descriptors that the host knows. */
  const known = new Set(STANDARD);
  const serving = (descriptor: number): typeof WITHOUT_THE_HOST =>
    ENGINE !== "Deno" || known.has(descriptor) ? own : WITHOUT_THE_HOST;
  return {
    readSync: (...args) => serving(args[0]).readSync(...args),
    // Deno ignores the position of a write.
    writeSync: (...args) =>
      (ENGINE === "Deno" && typeof args[2] === "number" ? WITHOUT_THE_HOST : serving(args[0])).writeSync(...args),
    fstatSync: (descriptor) => serving(descriptor).fstatSync(descriptor),
    fchmodSync: (...args) => serving(args[0]).fchmodSync(...args),
    fchownSync: (...args) => serving(args[0]).fchownSync(...args),
    futimesSync: (...args) => serving(args[0]).futimesSync(...args),
    ftruncateSync: (...args) => serving(args[0]).ftruncateSync(...args),
    fsyncSync: (descriptor) => serving(descriptor).fsyncSync(descriptor),
    openSync(path, flags, mode = 0o666) {
      // Deno would close a new descriptor that has the number of a standard one.
      if (!STANDARD.every((descriptor) => known.has(descriptor)))
        return viaC(
          "open",
          Buffer.concat([Buffer.from(path), Buffer.of(0)]),
          (flags === "r" ? 0 : flags) | O_CLOEXEC,
          mode,
        );
      const descriptor = own.openSync(path, flags, mode);
      known.add(descriptor);
      return descriptor;
    },
    closeSync(descriptor) {
      const isStandard = STANDARD.includes(descriptor);
      if (IS_WORKER && isStandard) closedInWorker.add(descriptor);
      // Deno would only pretend to close a standard one.
      else if (known.delete(descriptor) && !isStandard) own.closeSync(descriptor);
      else viaC("close", descriptor);
    },
  };
}

/** Whether an open descriptor is surely not one that the program has inherited. Node hides that on its main thread. */
export function belongsToHost(descriptor: number): boolean {
  return IS_WORKER || (ENGINE === "Deno" && viaC("fcntl", descriptor, F_GETFD, 0) !== 0);
}

// Node's types have the optional parameters of `readSync` as overloads.
const own = fs as DescriptorFunctions;

export const {
  closeSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  futimesSync,
  openSync,
  readSync,
  writeSync,
} = IS_WORKER || ENGINE === "Deno" ? adapted() : own;
