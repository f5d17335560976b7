/**
 * The C library and libuv, for what Node cannot do synchronously. They are reached through `koffi`, loaded on first use.
 * Constants and the layouts of structures are those of 64-bit Linux.
 */
import { SIGNATURES, type FunctionName } from "./c-functions.js";
import { checkFunction, prepareCall, type Variables } from "./c-guards.js";
import { ENGINE, IS_WORKER } from "./identity.js";
import { Buffer, lateModule, process } from "./node.js";
import type * as Koffi from "koffi";

/** A `bigint` is a 64-bit integer or a pointer that C gave; an array is a list of C strings. */
type Argument = number | bigint | null | ArrayBufferView | (Buffer | null)[];
type Outcome = number | bigint | null;

let loaded: { koffi: typeof Koffi; library: Koffi.LibraryHandle } | undefined;
const bound = new Map<string, (...args: Argument[]) => Outcome>();

function load(): NonNullable<typeof loaded> {
  if (loaded === undefined) {
    const koffi = lateModule("koffi");
    loaded = { koffi, library: koffi.load(null) };
  }
  return loaded;
}

const variables: Variables = {
  get(name) {
    const value = pointerFromC("getenv", cString(name));
    return value === undefined ? undefined : Buffer.from(stringAt(value), "latin1").toString();
  },
  set: (name, value) =>
    value === undefined
      ? callC("unsetenv", cString(name))
      : callC("setenv", cString(name), Buffer.from(`${value}\0`), 1),
};

function bind(name: FunctionName): (...args: Argument[]) => Outcome {
  checkFunction(name);
  const native = load().library.func(SIGNATURES[name].replace("(", ` ${name}(`));
  if (ENGINE === "Node" && !IS_WORKER && process.platform === "linux") return native;
  return (...args) => {
    prepareCall(name, args, variables);
    return native(...args);
  };
}

function invoke(name: FunctionName, args: Argument[]): Outcome {
  let native = bound.get(name);
  if (native === undefined) bound.set(name, (native = bind(name)));
  return native(...args);
}

/** Calls a function that gives a number, and sets `$!` if that is -1. */
export function callC(name: FunctionName, ...args: Argument[]): number {
  const outcome = Number(invoke(name, args));
  if (outcome === -1) errno.number = load().koffi.errno();
  return outcome;
}

/** Calls a function that gives a pointer. */
export function pointerFromC(name: FunctionName, ...args: Argument[]): bigint | undefined {
  const outcome = invoke(name, args);
  return outcome ? BigInt(outcome) : undefined;
}

/** A function of C's mathematics library that JavaScript lacks. */
export function mathematicsFromC(name: string, parameters: string): (...operands: number[]) => number {
  let native: ((...operands: number[]) => number) | undefined;
  return (...operands) => (native ??= load().library.func(`double ${name}(${parameters})`))(...operands);
}

let hashPassword: ((phrase: Buffer, salt: Buffer) => bigint | null) | undefined;

/** `crypt` has a library of its own, except in musl. */
export function cryptFromC(phrase: string, salt: string): string | undefined {
  const { koffi, library } = load();
  hashPassword ??= (hasInC("crypt") ? library : koffi.load("libcrypt.so.1")).func("void* crypt(void*, void*)");
  const hash = hashPassword(cString(phrase), cString(salt));
  return hash ? stringAt(hash) : undefined;
}

/** For what the program can do without. */
export function isCAvailable(): boolean {
  try {
    return load() !== undefined;
  } catch {
    return false;
  }
}

export function hasInC(name: string): boolean {
  return bound.has(name) || pointerFromC("dlsym", null, cString(name)) !== undefined;
}

export function cString(bytes: string): Buffer {
  return Buffer.from(`${bytes}\0`, "latin1");
}

export function cStrings(list: readonly string[]): (Buffer | null)[] {
  return [...list.map(cString), null];
}

/** A copy of memory that C owns. */
export function bytesAt(pointer: bigint, length: number): Buffer {
  return Buffer.from(load().koffi.decode(pointer, "uint8", length));
}

export function stringAt(pointer: bigint): string {
  return pointer === 0n ? "" : bytesAt(pointer, callC("strlen", pointer)).toString("latin1");
}

export { AT_FDCWD, F_DUPFD_CLOEXEC, F_GETFL, F_SETFD, F_SETFL, O_CLOEXEC } from "./c-constants.js";

/** A pointer that C can call, for the rest of the program. */
export function callbackForC(result: string, parameters: string[], callback: (...args: never[]) => void): bigint {
  const { koffi } = load();
  return koffi.register(callback, koffi.pointer(koffi.proto(result, parameters)));
}

/** With a structure for the third argument. */
export function controlWithBuffer(
  name: "fcntl" | "ioctl",
  descriptor: number,
  command: number,
  buffer: Buffer,
): number {
  return callC(name, descriptor, command, load().koffi.address(buffer));
}

/** Some hosts' event loops go on after the program's end. */
export const lifeOfProcess = { isOver: false };

/**
 * Ends the process or the worker, without the last handlers of C's `exit` if the C library is in use. That of `koffi` waits for the
 * disk, and hangs if standard error is closed. That of Node would undo what the program has done to the terminal.
 */
export function endProcess(status: number): void {
  lifeOfProcess.isOver = true;
  if (loaded !== undefined && !IS_WORKER && process.platform === "linux") {
    process.on("exit", (code) => {
      callC("fflush", null);
      callC("__cxa_atexit", pointerFromC("dlsym", null, cString("_exit"))!, code, null);
    });
  }
  process.exit(status);
}

/** `$!`. */
export const errno = { number: 0 };
