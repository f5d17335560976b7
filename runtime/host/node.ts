/**
 * All that the runtime and the translator use of Node. A bundler for browsers takes `browser.ts` in its place, which has
 * the same exports.
 */
import { constants as bufferConstants, isUtf8 } from "node:buffer";
import type * as ChildProcess from "node:child_process";
import type * as Crypto from "node:crypto";
import { readdirSync as listFolder } from "node:fs";
import { createRequire } from "node:module";
import type * as Net from "node:net";
import type * as Tty from "node:tty";
import type * as V8 from "node:v8";
import type * as WorkerThreads from "node:worker_threads";
import type * as Compression from "node:zlib";
import type Iconv from "iconv-lite";
import type * as Koffi from "koffi";
import { fstatSync } from "./descriptors.js";
import { ENGINE, IS_WORKER } from "./identity.js";

export { Buffer, isUtf8 } from "node:buffer";
export {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  copyFileSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  rmdirSync,
  statSync,
  symlinkSync,
  truncateSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
  type Stats,
} from "node:fs";
export {
  availableParallelism,
  endianness,
  getPriority,
  hostname,
  machine,
  release,
  setPriority,
  type,
  uptime,
  version,
} from "node:os";
export { basename, delimiter, dirname, isAbsolute, join, relative, resolve } from "node:path";
export type { Hash, Hmac } from "node:crypto";
export type { Zlib, ZlibOptions } from "node:zlib";
export {
  belongsToHost,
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
} from "./descriptors.js";
export { fileURLToPath } from "node:url";
export { compileFunction, Script } from "node:vm";

/** What the runtime may use of `process`. `browser.ts` must have each. */
// prettier-ignore
export type ProcessMember =
  | "arch" | "argv" | "chdir" | "cpuUsage" | "env" | "execArgv" | "execPath" | "exit" | "getegid" | "geteuid" | "getgid"
  | "getgroups" | "getuid" | "hrtime" | "kill" | "mainModule" | "off" | "on" | "once" | "pid" | "platform" | "ppid"
  | "setgroups" | "title" | "umask" | "version" | "versions";

/** Not imported, since that would open the standard streams. */
export const process: Pick<NodeJS.Process, ProcessMember> = globalThis.process;
export const { setImmediate, clearImmediate } = globalThis;

export const MAX_STRING_LENGTH = bufferConstants.MAX_STRING_LENGTH;

/** Whether there are files, processes and a C library. */
export const HAS_SYSTEM: boolean = true;

/** Whether a program may treat the process as its own: its signals, and the engine's settings. */
export const OWNS_PROCESS: boolean = !IS_WORKER;

/** A path that is not ASCII. */
export function pathFromBytes(bytes: string): Buffer {
  const path = Buffer.from(bytes, "latin1");
  if (ENGINE === "Deno" && !isUtf8(path)) throw new Error(`Deno cannot name the file "${path}", which is not UTF-8`);
  return path;
}

export function readdirSync(path: string | Buffer, encoding: "utf8" | "latin1" = "utf8"): string[] {
  const names = listFolder(path, encoding);
  if (ENGINE === "Deno" && names.some((name) => Buffer.from(name, encoding).includes("\ufffd")))
    throw new Error(`Deno cannot list "${path}", since a name in it is not UTF-8`);
  return names;
}

/** Major 1, minor 3. */
const NULL_DEVICE = 0x103;

/** Throws as `fstatSync` does. */
export function isTerminal(descriptor: number): boolean {
  const status = fstatSync(descriptor);
  // `node:tty` takes 12 ms to load, and output often goes to /dev/null.
  if (!status.isCharacterDevice() || (process.platform === "linux" && status.rdev === NULL_DEVICE)) return false;
  return lateModule("node:tty").isatty(descriptor);
}

/** Sleeps, whatever signal comes. */
export function block(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** The modules that take long to load, or that few programs need. */
export interface LateModules {
  "node:child_process": typeof ChildProcess;
  "node:crypto": typeof Crypto;
  "node:net": typeof Net;
  "node:tty": typeof Tty;
  "node:v8": typeof V8;
  "node:worker_threads": typeof WorkerThreads;
  "node:zlib": typeof Compression;
  "iconv-lite": typeof Iconv;
  koffi: typeof Koffi;
}

/** Where this code lies. A bundle in CommonJS form has no URL, and is usually the program itself. */
export function ownFile(): string {
  return import.meta.url ?? process.argv[1] ?? process.execPath;
}

/** What a bundle holds of the things that are otherwise loaded by name. */
export const linkedModules = new Map<string, () => unknown>();

/** A bundle that lies outside perl2ts still finds the packages and tables of one that is installed nearby. */
function locate(name: string): string {
  const own = createRequire(ownFile());
  try {
    return own.resolve(name);
  } catch {
    try {
      return createRequire(own.resolve("perl2ts/package.json")).resolve(name);
    } catch {
      throw new Error(`This needs ${name}, which is not installed beside it; \`perl2ts build --bundle\` includes it`);
    }
  }
}

/** Loads a file or a package that no bundler has seen. */
export function loadUnseen(name: string, from?: string): unknown {
  const linked = linkedModules.get(name);
  if (linked !== undefined) return linked();
  return createRequire(from ?? ownFile())(from !== undefined || name.startsWith("node:") ? name : locate(name));
}

export function lateModule<Name extends keyof LateModules>(name: Name): LateModules[Name] {
  return loadUnseen(name) as LateModules[Name];
}
