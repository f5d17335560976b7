/** The functions that change files and directories by name. */
import { AT_FDCWD, callC } from "../host/c-library.js";
import {
  chmodSync,
  chownSync,
  fchmodSync,
  fchownSync,
  ftruncateSync,
  futimesSync,
  linkSync,
  mkdirSync,
  process,
  readlinkSync,
  realpathSync,
  renameSync,
  rmdirSync,
  symlinkSync,
  truncateSync,
  unlinkSync,
  utimesSync,
} from "../host/node.js";
import { environment } from "../system/environment.js";
import { EBADF, EINVAL, failure, setErrno, succeeds, systemCall } from "../system/errno.js";
import { cPath, pathOf, type NodePath } from "../system/paths.js";
import { toFloat, toInteger, toText } from "../values/coerce.js";
import { flatten, type ListOf, type Value } from "../values/value.js";
import { explicitHandle, handleIn, reportUnopened, type Holder } from "./lookup.js";
import { descriptorOf } from "./stat.js";

function onPath(file: Value, operation: string, action: (path: NodePath) => unknown): boolean {
  const path = pathOf(file, operation);
  return path !== undefined && succeeds(() => action(path));
}

function onPaths(from: Value, to: Value, operation: string, action: (from: NodePath, to: NodePath) => void): number {
  const [source, target] = [pathOf(from, operation), pathOf(to, operation)];
  return Number(source !== undefined && target !== undefined && succeeds(() => action(source, target)));
}

function onHandle(holder: Holder, action: (descriptor: number) => unknown): boolean {
  const descriptor = descriptorOf(holder) ?? -1;
  return descriptor < 0 ? failure(EBADF) : succeeds(() => action(descriptor));
}

/** Counts the files, given by name or by handle, for which the action succeeds. */
function onEach(
  files: readonly Value[],
  operation: string,
  byPath: (path: NodePath) => void,
  byDescriptor: (descriptor: number) => void,
): number {
  return files.filter((file) => {
    const holder = explicitHandle(file);
    return holder === undefined ? onPath(file, operation, byPath) : onHandle(holder, byDescriptor);
  }).length;
}

export function unlink(...list: ListOf<Value>): number {
  return flatten(list).filter((file) => onPath(file, "unlink", unlinkSync)).length;
}

export function rename(from: Value, to: Value): number {
  return onPaths(from, to, "rename", renameSync);
}

export function link(from: Value, to: Value): number {
  return onPaths(from, to, "link", linkSync);
}

export function symlink(from: Value, to: Value): number {
  return onPaths(from, to, "symlink", symlinkSync);
}

export function readlink(file: Value): Value {
  const path = pathOf(file, "readlink");
  return path === undefined ? undefined : systemCall(() => readlinkSync(path, "latin1"));
}

export function mkdir(directory: Value, mode: Value = 0o777): number {
  return Number(onPath(directory, "mkdir", (path) => mkdirSync(path, toInteger(mode, "mkdir") & 0o7777)));
}

export function rmdir(directory: Value): number {
  return Number(onPath(directory, "rmdir", rmdirSync));
}

/** Node has no `fchdir`, and keeps its own record of the working directory. */
function enterDescriptor(descriptor: number): boolean {
  return callC("fchdir", descriptor) === 0 && succeeds(() => process.chdir("."));
}

function enterPath(path: NodePath): boolean {
  if (typeof path === "string") return succeeds(() => process.chdir(path));
  return callC("chdir", cPath(path)) === 0 && succeeds(() => process.chdir("."));
}

export function chdir(...directory: [] | [Value]): number {
  const target = directory.length === 0 ? (environment.get("HOME") ?? environment.get("LOGDIR")) : directory[0];
  if (directory.length === 0 && target === undefined) return Number(failure(EINVAL));
  const holder = explicitHandle(target);
  if (holder === undefined) {
    const path = pathOf(target, "chdir");
    return Number(path !== undefined && enterPath(path));
  }
  return Number(enterDescriptor(descriptorOf(holder) ?? reportUnopened(holder, "chdir") ?? -1));
}

export function chroot(directory: Value): number {
  const path = pathOf(directory, "chroot");
  return Number(path !== undefined && callC("chroot", cPath(path)) === 0);
}

export function workingDirectory(): string | undefined {
  return systemCall(() => realpathSync.native(".", "latin1"));
}

export function chmod(...list: ListOf<Value>): number {
  const [first, ...files] = flatten(list);
  const mode = toInteger(first, "chmod") & 0o7777;
  return onEach(
    files,
    "chmod",
    (path) => chmodSync(path, mode),
    (descriptor) => fchmodSync(descriptor, mode),
  );
}

export function chown(...list: ListOf<Value>): number {
  const values = flatten(list);
  const [user, group] = values.slice(0, 2).map((id) => toInteger(id, "chown"));
  return onEach(
    values.slice(2),
    "chown",
    (path) => chownSync(path, user, group),
    (descriptor) => fchownSync(descriptor, user, group),
  );
}

/** Without times of its own to set, the system asks only for the permission to write. Node always gives times. */
function touch(file: Value): boolean {
  const holder = explicitHandle(file);
  if (holder !== undefined) return callC("futimens", descriptorOf(holder) ?? -1, null) === 0;
  const path = pathOf(file, "utime");
  return path !== undefined && callC("utimensat", AT_FDCWD, cPath(path), null, 0) === 0;
}

/** `utime`, with the given precision. */
export function setFileTimes([access, change, ...files]: Value[], round: (seconds: number) => number): number {
  if (access === undefined && change === undefined) return files.filter(touch).length;
  // Node reads a negative number as "now", but takes a string as it is.
  const [accessed, changed] = [access, change].map((moment) => toText(round(toFloat(moment, "utime")) || 0));
  return onEach(
    files,
    "utime",
    (path) => utimesSync(path, accessed, changed),
    (descriptor) => futimesSync(descriptor, accessed, changed),
  );
}

export function utime(...list: ListOf<Value>): number {
  return setFileTimes(flatten(list), Math.trunc);
}

export function umask(mask?: Value): number {
  // A worker thread may read it, but not set it.
  return mask === undefined ? process.umask() : process.umask(toInteger(mask) & 0o777);
}

export function truncate(file: Value, length: Value): Value {
  const size = toInteger(length, "truncate");
  if (size < 0) return setErrno(EINVAL);
  const holder = explicitHandle(file);
  if (holder === undefined) return onPath(file, "truncate", (path) => truncateSync(path, size)) || undefined;
  handleIn(holder)?.stream?.flush();
  return onHandle(holder, (descriptor) => ftruncateSync(descriptor, size)) || undefined;
}
