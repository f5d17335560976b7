/** The functions of POSIX for descriptors and processes. */
import { callC, cString, errno, F_GETFL, pointerFromC, stringAt } from "../../host/c-library.js";
import {
  accessSync,
  constants,
  fstatSync,
  hostname,
  machine,
  process,
  release,
  type,
  uptime,
  version,
} from "../../host/node.js";
import { fileno } from "../../io/descriptors.js";
import { FileDevice, isTerminal, shareDescriptor } from "../../io/file-device.js";
import { workingDirectory } from "../../io/files.js";
import { explicitHandle } from "../../io/lookup.js";
import { ZERO_BUT_TRUE } from "../../io/positioning.js";
import { statFields } from "../../io/stat.js";
import {
  closeDescriptor,
  createPipe,
  descriptorFor,
  duplicate,
  duplicateAs,
  numberFor,
  openFile,
  setInheritable,
} from "../../system/descriptor-table.js";
import { environment } from "../../system/environment.js";
import { errorText, succeeds, systemCall } from "../../system/errno.js";
import { nodePath, systemBytes } from "../../system/paths.js";
import { kill } from "../../system/signals.js";
import { timesList } from "../../system/time.js";
import { groupId, groupIds, userId } from "../../system/users.js";
import { pause } from "../../system/waits.js";
import type { PerlArray } from "../../values/array.js";
import type { Body } from "../../values/code.js";
import { toFloat, toInteger, toText } from "../../values/coerce.js";
import type { Value } from "../../values/value.js";
import { collation } from "./locale.js";

/** As POSIX's system calls answer: `undef` for a failure, and never a false zero. */
export function answer(number: number | undefined): Value {
  return number === undefined || number < 0 ? undefined : number || ZERO_BUT_TRUE;
}

function attempt(action: () => unknown): Value {
  return succeeds(action) ? ZERO_BUT_TRUE : undefined;
}

function integer(args: PerlArray, index: number): number {
  return toInteger(args.get(index));
}

/** The system's descriptor for a number among the arguments. */
export function descriptor(args: PerlArray, index: number = 0): number {
  return shareDescriptor(descriptorFor(integer(args, index)));
}

/** The number of a new descriptor, which children inherit. */
function inheritable(opened: number): number {
  setInheritable(opened);
  return numberFor(opened);
}

function withDevice(args: PerlArray, use: (device: FileDevice) => number | undefined): Value {
  const device = new FileDevice(descriptor(args));
  device.abandon();
  device.nonblocking = (callC("fcntl", device.descriptor, F_GETFL, 0) & constants.O_NONBLOCK) !== 0;
  return answer(use(device));
}

/** Exported by default. */
export function descriptorFunctions(): Record<string, Body> {
  return {
    access: (args) => attempt(() => accessSync(nodePath(systemBytes(args.get(0))), integer(args, 1))),
    dup: (args) => answer(inheritable(duplicate(descriptor(args)))),
    dup2: (args) => {
      // A handle on the target must no longer keep a position of its own.
      shareDescriptor(descriptorFor(integer(args, 1)));
      return duplicateAs(descriptor(args), integer(args, 1)) ? answer(integer(args, 1)) : undefined;
    },
    isatty(args) {
      const number = toInteger(explicitHandle(args.get(0)) === undefined ? args.get(0) : (fileno(args.get(0)) ?? -1));
      return isTerminal(descriptorFor(number));
    },
    lseek: (args) => callC("lseek", descriptor(args), integer(args, 1), integer(args, 2)),
    getcwd: workingDirectory,
    getpid: () => process.pid,
    getuid: () => userId(false),
    geteuid: () => userId(true),
    getgid: () => groupId(false),
    getegid: () => groupId(true),
    getgroups: groupIds,
    pause: () => void pause(Infinity),
    ctermid: () => "/dev/tty",
    fpathconf: (args) => answer(callC("fpathconf", descriptor(args), integer(args, 1))),
    pathconf: (args) => answer(callC("pathconf", cString(systemBytes(args.get(0))), integer(args, 1))),
    setgid: (args) => answer(callC("setgid", integer(args, 0))),
    setuid: (args) => answer(callC("setuid", integer(args, 0))),
    setpgid: (args) => answer(callC("setpgid", integer(args, 0), integer(args, 1))),
    ttyname(args) {
      const name = pointerFromC("ttyname", descriptor(args));
      return name && stringAt(name);
    },
    setsid: () => answer(callC("setsid")),
    sysconf: (args) => answer(callC("sysconf", integer(args, 0))),
    _exit: (args) => callC("_exit", integer(args, 0)),
  };
}

function openDescriptor(path: Value, flags: number, mode: Value): Value {
  return answer(inheritable(openFile(nodePath(systemBytes(path)), flags, toInteger(mode ?? 0o666)) ?? -1));
}

/** Those with the name of one of perl's own functions, which are exported on request. */
export function shadowingFunctions(): Record<string, Body> {
  return {
    close: (args) => (closeDescriptor(descriptor(args)) ? ZERO_BUT_TRUE : undefined),
    open: (args) => openDescriptor(args.get(0), integer(args, 1), args.get(2)),
    pipe: () => createPipe()?.map(inheritable) ?? [],
    read: (args) =>
      withDevice(args, (device) => {
        const bytes = device.read(Math.max(0, integer(args, 2)));
        if (bytes !== undefined) args.element(1).set(bytes);
        return bytes?.length;
      }),
    write: (args) =>
      withDevice(args, (device) => device.write(systemBytes(args.get(1)).slice(0, toInteger(args.get(2) ?? Infinity)))),
  };
}

export function waitStatusFunctions(): Record<string, Body> {
  const low = (args: PerlArray): number => integer(args, 0) & 0x7f;
  const high = (args: PerlArray): number => (integer(args, 0) >> 8) & 0xff;
  return {
    WEXITSTATUS: high,
    WIFEXITED: (args) => Number(low(args) === 0),
    WIFSIGNALED: (args) => Number(low(args) !== 0 && low(args) !== 0x7f),
    WIFSTOPPED: (args) => Number((integer(args, 0) & 0xff) === 0x7f),
    WSTOPSIG: high,
    WTERMSIG: low,
  };
}

export function stringFunctions(): Record<string, Body> {
  return {
    ...collation(),
    strerror: (args) => errorText(integer(args, 0)),
    strstr: (args) => toText(args.get(0)).indexOf(toText(args.get(1))),
  };
}

export const fstat: Body = (args) => statFields(systemCall(() => fstatSync(descriptor(args))));
export const errnoFunction: Body = () => errno.number;
export const getenv: Body = (args) => environment.get(args.get(0));
export const mkfifo: Body = (args) => answer(callC("mkfifo", cString(systemBytes(args.get(0))), integer(args, 1)));
export const raise: Body = (args) => kill(args.get(0), process.pid);
export const uname: Body = () => [type(), hostname(), release(), version(), machine()];
export const abort: Body = () => callC("abort");
export const creat: Body = (args) =>
  openDescriptor(args.get(0), constants.O_WRONLY | constants.O_CREAT | constants.O_TRUNC, args.get(1));
export const nice: Body = (args) => answer(callC("nice", integer(args, 0)));
export const lchown: Body = (args) =>
  answer(callC("lchown", cString(systemBytes(args.get(2))), integer(args, 0), integer(args, 1)));
/** In ticks of a hundredth of a second. */
export const times: Body = () => [uptime(), ...timesList()].map((seconds) => Math.round(toFloat(seconds) * 100));
