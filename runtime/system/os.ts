/**
 * The C library and libuv, for what Node cannot do synchronously. They are reached through `koffi`, loaded on first use.
 * Constants and the layouts of structures are those of 64-bit Linux.
 */
import { createRequire } from "node:module";
import type * as Koffi from "koffi";
import { errno } from "./errno.js";

/** A `bigint` is a 64-bit integer or a pointer that C gave; an array is a list of C strings. */
type Argument = number | bigint | null | ArrayBufferView | (Buffer | null)[];
type Outcome = number | bigint | null;

const SIGNATURES = {
  abort: "void()",
  calloc: "void*(ulong, ulong)",
  chdir: "int(void*)",
  chroot: "int(void*)",
  __cxa_atexit: "int(void*, long, void*)",
  clock_getres: "int(int, void*)",
  clock_gettime: "int(int, void*)",
  dlsym: "void*(void*, void*)",
  dup2: "int(int, int)",
  dup3: "int(int, int, int)",
  endgrent: "void()",
  endhostent: "void()",
  endnetent: "void()",
  endprotoent: "void()",
  endpwent: "void()",
  endservent: "void()",
  execvpe: "int(void*, void**, void**)",
  _exit: "void(int)",
  faccessat: "int(int, void*, int, int)",
  fchdir: "int(int)",
  fcntl: "int(int, int, long)",
  fflush: "int(void*)",
  flock: "int(int, int)",
  fpathconf: "long(int, int)",
  futimens: "int(int, void*)",
  getdents: "int(int, void*, ulong)",
  getdents64: "long(int, void*, ulong)",
  getenv: "void*(void*)",
  getgrent: "void*()",
  getgrgid: "void*(uint)",
  getgrnam: "void*(void*)",
  getgroups: "int(int, void*)",
  gethostbyaddr: "void*(void*, uint, int)",
  gethostbyname: "void*(void*)",
  gethostent: "void*()",
  getitimer: "int(int, void*)",
  getlogin: "void*()",
  getnetbyaddr: "void*(uint, int)",
  getnetbyname: "void*(void*)",
  getnetent: "void*()",
  getpgid: "int(int)",
  getpriority: "int(int, uint)",
  getprotobyname: "void*(void*)",
  getprotobynumber: "void*(int)",
  getprotoent: "void*()",
  getpwent: "void*()",
  getpwnam: "void*(void*)",
  getpwuid: "void*(uint)",
  getrusage: "int(int, void*)",
  getservbyname: "void*(void*, void*)",
  getservbyport: "void*(int, void*)",
  getservent: "void*()",
  getspnam: "void*(void*)",
  __h_errno_location: "void*()",
  ioctl: "int(int, ulong, long)",
  lchown: "int(void*, int, int)",
  localeconv: "void*()",
  localtime_r: "void*(void*, void*)",
  lseek: "long(int, long, int)",
  mkfifo: "int(void*, uint)",
  mktime: "long(void*)",
  nice: "int(int)",
  open: "int(void*, int, uint)",
  pathconf: "long(void*, int)",
  pipe2: "int(void*, int)",
  posix_spawn_file_actions_addclose: "int(void*, int)",
  posix_spawn_file_actions_adddup2: "int(void*, int, int)",
  posix_spawn_file_actions_destroy: "int(void*)",
  posix_spawn_file_actions_init: "int(void*)",
  posix_spawnattr_init: "int(void*)",
  posix_spawnattr_setflags: "int(void*, short)",
  posix_spawnattr_setsigdefault: "int(void*, void*)",
  posix_spawnattr_setsigmask: "int(void*, void*)",
  posix_spawnp: "int(void*, void*, void*, void*, void**, void**)",
  ppoll: "int(void*, ulong, void*, void*)",
  setgid: "int(uint)",
  setgrent: "void()",
  sethostent: "void(int)",
  setitimer: "int(int, void*, void*)",
  setlocale: "void*(int, void*)",
  setnetent: "void(int)",
  setpgid: "int(int, int)",
  setpriority: "int(int, uint, int)",
  setprotoent: "void(int)",
  setpwent: "void()",
  setresgid: "int(int, int, int)",
  setresuid: "int(int, int, int)",
  setservent: "void(int)",
  setsid: "int()",
  setuid: "int(uint)",
  sigaction: "int(int, void*, void*)",
  signal: "long(int, long)",
  sigprocmask: "int(int, void*, void*)",
  strcoll: "int(void*, void*)",
  strftime: "long(void*, ulong, void*, void*)",
  strlen: "long(void*)",
  strxfrm: "ulong(void*, void*, ulong)",
  sysconf: "long(int)",
  tcdrain: "int(int)",
  tcflow: "int(int, int)",
  tcflush: "int(int, int)",
  tcgetattr: "int(int, void*)",
  tcgetpgrp: "int(int)",
  tcsendbreak: "int(int, int)",
  tcsetattr: "int(int, int, void*)",
  tcsetpgrp: "int(int, int)",
  ttyname: "void*(int)",
  tzset: "void()",
  utimensat: "int(int, void*, void*, int)",
  uv_backend_fd: "int(void*)",
  uv_handle_size: "ulong(int)",
  uv_loop_init: "int(void*)",
  uv_loop_size: "ulong()",
  uv_run: "int(void*, int)",
  uv_signal_init: "int(void*, void*)",
  uv_signal_start: "int(void*, void*, int)",
  uv_signal_stop: "int(void*)",
  waitpid: "int(int, void*, int)",
  write: "long(int, void*, ulong)",
} as const;

export type FunctionName = keyof typeof SIGNATURES;

let loaded: { koffi: typeof Koffi; library: Koffi.LibraryHandle } | undefined;
const bound = new Map<string, (...args: Argument[]) => Outcome>();

function load(): NonNullable<typeof loaded> {
  if (loaded === undefined) {
    const koffi: typeof Koffi = createRequire(import.meta.url)("koffi");
    loaded = { koffi, library: koffi.load(null) };
  }
  return loaded;
}

function invoke(name: FunctionName, args: Argument[]): Outcome {
  let native = bound.get(name);
  if (native === undefined) {
    native = load().library.func(SIGNATURES[name].replace("(", ` ${name}(`));
    bound.set(name, native);
  }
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

export const AT_FDCWD = -100;
export const F_SETFD = 2;
export const F_GETFL = 3;
export const F_SETFL = 4;
export const F_DUPFD_CLOEXEC = 1030;
export const O_CLOEXEC = 0x80000;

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

/**
 * Ends the process, without the last handlers of C's `exit` if the C library is in use. That of `koffi` waits for the
 * disk, and hangs if standard error is closed. That of Node would undo what the program has done to the terminal.
 */
export function endProcess(status: number): never {
  if (loaded !== undefined) {
    process.on("exit", (code) => {
      callC("fflush", null);
      callC("__cxa_atexit", pointerFromC("dlsym", null, cString("_exit"))!, code, null);
    });
  }
  process.exit(status);
}
