/** `opendir` and its family. */
import { constants, opendirSync } from "node:fs";
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { closeDescriptor, openFile } from "../system/descriptor-table.js";
import { EBADF, setErrno, systemCall } from "../system/errno.js";
import { pathOf } from "../system/paths.js";
import { toInteger } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import { ensureHandle, handleIn, holderOf, holderToOpen, labelOf, nameOf } from "./lookup.js";

/** In the system's order, which `readdirSync` would not keep. */
function namesIn(path: string): string[] {
  const directory = opendirSync(path, { encoding: "latin1", bufferSize: 512 });
  const names: string[] = [];
  try {
    for (let entry = directory.readSync(); entry !== null; entry = directory.readSync()) names.push(entry.name);
  } finally {
    directory.closeSync();
  }
  return names;
}

/** An open directory. Its names are read all at once, when the first is asked for. */
export class Directory {
  position = 0;
  private listing: string[] | undefined = undefined;

  constructor(readonly descriptor: number) {}

  /** Node reads directories only by name, and this name holds when the directory or the program moves. */
  get names(): string[] {
    this.listing ??= systemCall(() => [".", "..", ...namesIn(`/proc/self/fd/${this.descriptor}`)]);
    return this.listing ?? [];
  }

  rewind(): void {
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
