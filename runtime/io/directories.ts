/** `opendir` and its family. */
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { callC, hasInC } from "../host/c-library.js";
import { Buffer, constants } from "../host/node.js";
import { closeDescriptor, openFile } from "../system/descriptor-table.js";
import { EBADF, setErrno } from "../system/errno.js";
import { pathOf } from "../system/paths.js";
import { toInteger } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import { SEEK_SET } from "./device.js";
import { ensureHandle, handleIn, holderOf, holderToOpen, labelOf, nameOf } from "./lookup.js";

let batch: Buffer | undefined;
/** In a `struct linux_dirent64`. */
const LENGTH_OFFSET = 16;
const NAME_OFFSET = 19;

/** In the system's order. Node reads a directory only by its name, which may have gone or come to mean another. */
function namesIn(descriptor: number): string[] {
  const buffer = (batch ??= Buffer.allocUnsafeSlow(32_768));
  const call = hasInC("getdents64") ? "getdents64" : "getdents";
  const names: string[] = [];
  for (let size; (size = callC(call, descriptor, buffer, buffer.length)) > 0;) {
    for (let start = 0; start < size; start += buffer.readUInt16LE(start + LENGTH_OFFSET))
      names.push(buffer.toString("latin1", start + NAME_OFFSET, buffer.indexOf(0, start + NAME_OFFSET)));
  }
  return names;
}

/** An open directory. Its names are read all at once, when the first is asked for. */
export class Directory {
  position = 0;
  private listing: string[] | undefined = undefined;

  constructor(readonly descriptor: number) {}

  get names(): string[] {
    return (this.listing ??= namesIn(this.descriptor));
  }

  rewind(): void {
    callC("lseek", this.descriptor, 0, SEEK_SET);
    this.position = 0;
    this.listing = undefined;
  }

  close(): boolean {
    return closeDescriptor(this.descriptor);
  }
}

export function opendir(file: Value, name: Value): Value {
  const holder = holderToOpen(file);
  const handle = ensureHandle(holder);
  if (handle.stream !== undefined)
    fail(`Cannot open ${nameOf(holder)} as a dirhandle: it is already open as a filehandle`);
  handle.directory?.close();
  const path = pathOf(name, "opendir");
  const descriptor = path === undefined ? undefined : openFile(path, constants.O_DIRECTORY);
  handle.directory = descriptor === undefined ? undefined : new Directory(descriptor);
  return handle.directory && true;
}

function directoryOf(file: Value, operation: string): Directory | undefined {
  const holder = holderOf(file);
  const directory = handleIn(holder)?.directory;
  if (directory === undefined) warnIf("io", `${operation}() attempted on invalid dirhandle${labelOf(holder)}`);
  return directory ?? setErrno(EBADF);
}

export function readdir(file: Value): Value {
  const directory = directoryOf(file, "readdir");
  return directory && directory.position < directory.names.length ? directory.names[directory.position++] : undefined;
}

export function readdirList(file: Value): Value[] {
  const directory = directoryOf(file, "readdir");
  if (directory === undefined) return [];
  const rest = directory.names.slice(directory.position);
  directory.position += rest.length;
  return rest;
}

export function telldir(file: Value): Value {
  return directoryOf(file, "telldir")?.position;
}

export function seekdir(file: Value, position: Value): Value {
  const directory = directoryOf(file, "seekdir");
  if (directory !== undefined) directory.position = Math.max(0, toInteger(position, "seekdir"));
  return directory && true;
}

export function rewinddir(file: Value): Value {
  const directory = directoryOf(file, "rewinddir");
  directory?.rewind();
  return directory && true;
}

export function closedir(file: Value): Value {
  const directory = directoryOf(file, "closedir");
  if (directory !== undefined) ensureHandle(holderToOpen(file)).directory = undefined;
  return directory?.close() || undefined;
}
