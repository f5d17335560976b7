/** The things that `open` can open, each as a new stream. A failure gives `undefined` and sets `$!`. */
import { warnIf } from "../control/warnings.js";
import { constants, fstatSync, process, unlinkSync } from "../host/node.js";
import { descriptorFor, duplicate, openFile } from "../system/descriptor-table.js";
import { environment } from "../system/environment.js";
import { EACCES, EINVAL, setErrno, systemCall } from "../system/errno.js";
import { nodePath, pathOf } from "../system/paths.js";
import { spawnPiped, type Command } from "../system/spawn.js";
import { toText } from "../values/coerce.js";
import type { Scalar } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import { SEEK_END, SEEK_SET, type Device } from "./device.js";
import { FileDevice, shareDescriptor } from "./file-device.js";
import { explicitHandle, handleIn, holderOf } from "./lookup.js";
import { MemoryDevice } from "./memory-device.js";
import { Stream } from "./stream.js";

const { O_APPEND, O_CREAT, O_EXCL, O_NONBLOCK, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } = constants;
const O_ACCMODE = 3;

/** `flags` are those of the system's `open`, here and below. */
export function streamOn(device: Device, flags: number): Stream {
  return new Stream(device, (flags & O_ACCMODE) !== O_WRONLY, (flags & O_ACCMODE) !== O_RDONLY);
}

export function openPath(name: Value, flags: number, permissions: number = 0o666): Stream | undefined {
  const path = pathOf(name, "open");
  if (path === undefined) return undefined;
  const descriptor = openFile(path, flags, permissions);
  if (descriptor === undefined) return undefined;
  const device = new FileDevice(descriptor, true, (flags & O_APPEND) !== 0);
  device.nonblocking = (flags & O_NONBLOCK) !== 0;
  if (flags & O_APPEND && fstatSync(descriptor).isFile()) device.seek(0, SEEK_END);
  return streamOn(device, flags);
}

/** A file without a name. */
export function openTemporary(flags: number): Stream | undefined {
  for (const directory of [toText(environment.get("TMPDIR")) || "/tmp", "/tmp"]) {
    const name = `${directory}/PerlIO_${process.pid}_${Math.random().toString(36).slice(2)}`;
    const stream = openPath(name, O_RDWR | O_CREAT | O_EXCL | (flags & O_APPEND), 0o600);
    if (stream === undefined) continue;
    unlinkSync(nodePath(name));
    return stream;
  }
  return undefined;
}

export function openScalar(scalar: Scalar, flags: number): Stream | undefined {
  if (flags !== O_RDONLY && scalar.traits?.readOnly) {
    warnIf("layer", "Modification of a read-only value attempted");
    return setErrno(EACCES);
  }
  if (flags & O_TRUNC && scalar.value !== undefined) scalar.set("");
  const device = new MemoryDevice(scalar, (flags & O_APPEND) !== 0);
  if (device.contents() === undefined) return void device.close();
  if (device.appends) device.seek(0, SEEK_END);
  return streamOn(device, flags);
}

export function openCommand(command: Command, writes: boolean): Stream | undefined {
  const started = spawnPiped(command, writes ? 0 : 1);
  if (started === undefined) return undefined;
  const stream = new Stream(new FileDevice(started.descriptor), !writes, writes);
  stream.child = started.child;
  return stream;
}

/** With `sameNumber` it is the descriptor itself, and else a duplicate of it. */
export function openDescriptor(descriptor: number, flags: number, sameNumber: boolean): Stream | undefined {
  if (systemCall(() => fstatSync(descriptor)) === undefined) return undefined;
  shareDescriptor(descriptor);
  const own = sameNumber ? descriptor : duplicate(descriptor);
  return own < 0 ? undefined : streamOn(new FileDevice(own), flags);
}

/** `source` is a handle, its name, or the number of a descriptor. */
export function openDuplicate(source: Value, flags: number, sameNumber: boolean): Stream | undefined {
  const holder = explicitHandle(source);
  if (holder === undefined && /^\d+$/.test(toText(source)))
    return openDescriptor(descriptorFor(Number(toText(source))), flags, sameNumber);
  const original = handleIn(holder ?? holderOf(source))?.stream;
  if (original === undefined) return setErrno(EINVAL);
  original.flush();
  original.giveBackInput();
  const { device } = original;
  let copy: Stream | undefined;
  if (device instanceof MemoryDevice) {
    copy = streamOn(new MemoryDevice(device.scalar, device.appends), flags);
    copy.seek(original.tell(), SEEK_SET);
  } else {
    copy = openDescriptor(device.descriptor, flags, sameNumber);
  }
  if (!sameNumber) copy?.setLayers([...original.layers]);
  return copy;
}
