/**
 * What a bundler for browsers takes in the place of `node.ts`. There is a clock, and output goes to the console. Whatever
 * needs files, processes or the C library throws, which Perl code sees as a `die`.
 */
import { BrowserBuffer } from "./browser-buffer.js";
import type * as Self from "./browser.js";
import { writeBytes } from "./console.js";
import type * as Node from "./node.js";

type Host = typeof Node;
/** The type checker refuses this unless every export of `node.ts` is here, with its type. */
type Complete<Exports extends Host> = Exports;
export type BrowserHost = Complete<typeof Self>;

export const HAS_SYSTEM: boolean = false;

export const OWNS_PROCESS: boolean = false;

export function refuseWithoutSystem(what: string): never {
  throw new Error(`${what} needs an operating system, and a browser has none`);
}

/** The message names the first argument, if that is a path. */
/* @__NO_SIDE_EFFECTS__ */
function lacking(action: string): (...args: unknown[]) => never {
  return (path) =>
    refuseWithoutSystem(typeof path === "string" || Buffer.isBuffer(path) ? `${action} "${path}"` : action);
}

/** This class has only some methods of Node's `Buffer`. A test checks that the runtime calls no others. */
export const Buffer = BrowserBuffer as unknown as Host["Buffer"];
/** V8's. Other engines allow more. */
export const MAX_STRING_LENGTH: number = 536_870_888;

export const isUtf8: Host["isUtf8"] = (bytes) => {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
};

export const accessSync = lacking("Testing the file");
export const chmodSync = lacking("chmod");
export const chownSync = lacking("chown");
export const copyFileSync = lacking("Copying the file");
export const fchmodSync = lacking("chmod");
export const fchownSync = lacking("chown");
export const fsyncSync = lacking("sync");
export const ftruncateSync = lacking("truncate");
export const futimesSync = lacking("utime");
export const linkSync = lacking("link");
export const lstatSync = lacking("Examining the file");
export const mkdirSync = lacking("mkdir");
export const openSync = lacking("Opening the file");
export const readFileSync = lacking("Reading the file");
export const readSync = lacking("Reading STDIN");
export const readdirSync = lacking("Reading the folder");
export const readlinkSync = lacking("readlink");
export const realpathSync = /* @__PURE__ */ Object.assign(lacking("Resolving the path"), {
  native: lacking("Resolving the path"),
});
export const renameSync = lacking("rename");
export const rmSync = lacking("Removing the file");
export const rmdirSync = lacking("rmdir");
export const statSync = lacking("Examining the file");
export const symlinkSync = lacking("symlink");
export const truncateSync = lacking("truncate");
export const unlinkSync = lacking("unlink");
export const utimesSync = lacking("utime");
export const writeFileSync = lacking("Writing the file");

/** Only the runtime asks this, for files that it can do without. */
export const existsSync: Host["existsSync"] = () => false;
/** No descriptor but the standard ones can be open, and those hold nothing. */
export const closeSync: Host["closeSync"] = () => {};

/** The runtime writes only strings of bytes. */
export function writeSync(descriptor: number, data: unknown): number {
  if (descriptor !== 1 && descriptor !== 2) return refuseWithoutSystem(`Writing to the descriptor ${descriptor}`);
  const bytes = Buffer.from(String(data), "latin1");
  writeBytes(descriptor, bytes);
  return bytes.length;
}

export const belongsToHost: Host["belongsToHost"] = () => true;
export const pathFromBytes: Host["pathFromBytes"] = (bytes) => Buffer.from(bytes, "latin1");
export const fstatSync = lacking("Examining a handle");

/** The console counts as one, so that each line is shown as it is printed. */
export function isTerminal(descriptor: number): boolean {
  return descriptor === 1 || descriptor === 2;
}

/** Linux's, and only those that the runtime uses. */
// prettier-ignore
export const constants = {
  O_RDONLY: 0, O_WRONLY: 1, O_RDWR: 2, O_CREAT: 0x40, O_EXCL: 0x80, O_NOCTTY: 0x100, O_TRUNC: 0x200, O_APPEND: 0x400,
  O_NONBLOCK: 0x800, O_DSYNC: 0x1000, O_DIRECT: 0x4000, O_DIRECTORY: 0x10000, O_NOFOLLOW: 0x20000, O_NOATIME: 0x40000,
  O_SYNC: 0x101000, S_IFMT: 0xf000, S_IFIFO: 0x1000, S_IFCHR: 0x2000, S_IFDIR: 0x4000, S_IFBLK: 0x6000, S_IFREG: 0x8000,
  S_IFLNK: 0xa000, S_IFSOCK: 0xc000, S_IRWXU: 0o700, S_IRUSR: 0o400, S_IWUSR: 0o200, S_IXUSR: 0o100, S_IRWXG: 0o70,
  S_IRGRP: 0o40, S_IWGRP: 0o20, S_IXGRP: 0o10, S_IRWXO: 7, S_IROTH: 4, S_IWOTH: 2, S_IXOTH: 1,
} as Host["constants"];

export const availableParallelism = lacking("Counting the processors");
export const endianness: Host["endianness"] = () => "LE";
export const getPriority = lacking("getpriority");
export const hostname = lacking("The host's name");
export const machine: Host["machine"] = () => "unknown";
export const release: Host["release"] = () => "";
export const setPriority = lacking("setpriority");
export const type = lacking("uname");
export const uptime = lacking("The time since booting");
export const version = lacking("uname");

export const delimiter: Host["delimiter"] = ":";
export const basename: Host["basename"] = (path) => /([^/]*)\/*$/.exec(path)![1];
export const dirname: Host["dirname"] = (path) => path.replace(/\/*[^/]*\/*$/, "") || (isAbsolute(path) ? "/" : ".");
export const isAbsolute: Host["isAbsolute"] = (path) => path.startsWith("/");
/** Without files, paths need not be tidied. */
export const join: Host["join"] = (...paths) => paths.join("/");
export const resolve = join;
export const relative = lacking("Resolving the path");
export const fileURLToPath: Host["fileURLToPath"] = String;

export const compileFunction: Host["compileFunction"] = (code, parameters = []) => new Function(...parameters, code);

export class Script {
  constructor(private readonly code: string) {}

  runInThisContext(): unknown {
    return new Function(`return ${this.code}`)();
  }

  createCachedData(): Node.Buffer<ArrayBuffer> {
    return Buffer.alloc(0);
  }

  declare runInContext: never;
  declare runInNewContext: never;
  declare sourceMapURL: never;
}

type Listener = (status: number) => void;
const exitListeners = new Set<Listener>();

/** Of Node's events, only the end of a program ever comes. */
function listen(event: string, listener: Listener): Host["process"] {
  if (event === "exit") exitListeners.add(listener);
  return process;
}

/**
 * `exit` returns, since a page cannot be ended, and `platform` is none of Node's. So the type checker holds only that no
 * member is missing.
 */
export const process: Host["process"] = {
  arch: "",
  argv: [],
  execPath: "",
  mainModule: undefined,
  title: "",
  version: "",
  execArgv: [],
  env: {},
  versions: { v8: "" },
  platform: "browser",
  pid: 1,
  hrtime: { bigint: () => BigInt(Math.round(performance.now() * 1e6)) },
  on: listen,
  once: listen,
  off(event: string, listener: Listener): Host["process"] {
    if (event === "exit") exitListeners.delete(listener);
    return process;
  },
  exit: (status: number) => exitListeners.forEach((listener) => listener(status)),
  chdir: lacking("chdir"),
  cpuUsage: lacking("The processor's time"),
  kill: lacking("kill"),
  umask: lacking("umask"),
  getuid: lacking("The user's id"),
  geteuid: lacking("The user's id"),
  getgid: lacking("The group's id"),
  getegid: lacking("The group's id"),
  getgroups: lacking("The group's id"),
  setgroups: lacking("The group's id"),
  get ppid() {
    return refuseWithoutSystem("getppid");
  },
} satisfies Record<Node.ProcessMember, unknown> as unknown as Host["process"];

/** By a message, since a browser delays a chain of timeouts by 4 ms each. */
export const setImmediate = ((callback: () => void) => {
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener("message", () => {
    port1.close();
    callback();
  });
  port1.start();
  port2.postMessage(0);
  return port1;
}) as unknown as Host["setImmediate"];

export const clearImmediate = ((port?: { close(): void }) => port?.close()) as Host["clearImmediate"];

/** Only a worker of a page that is isolated from other origins may wait. Elsewhere this keeps the processor busy. */
export function block(milliseconds: number): void {
  if (milliseconds === Infinity) refuseWithoutSystem("Sleeping until a signal comes");
  const end = performance.now() + milliseconds;
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  } catch {
    while (performance.now() < end);
  }
}

export const ownFile: Host["ownFile"] = () => "perl2ts/runtime";

export const linkedModules: Host["linkedModules"] = new Map();

export function loadUnseen(name: string): unknown {
  const linked = linkedModules.get(name);
  if (linked !== undefined) return linked();
  throw new Error(`This needs ${name}, which ${name.startsWith("node:") ? "a browser" : "this bundle"} does not have`);
}

export const lateModule = loadUnseen as Host["lateModule"];
