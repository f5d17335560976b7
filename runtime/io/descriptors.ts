/** The functions that work on the descriptor of a handle, past its buffers. */
import { fail } from "../control/errors.js";
import { method } from "../control/method-call.js";
import { callC, controlWithBuffer, F_DUPFD_CLOEXEC, F_SETFD, F_SETFL } from "../host/c-library.js";
import { Buffer, constants } from "../host/node.js";
import { duplicate, isInheritable, numberFor, setInheritable } from "../system/descriptor-table.js";
import { EBADF, setErrno } from "../system/errno.js";
import { interruptibly } from "../system/waits.js";
import { isNumber, toInteger, toText } from "../values/coerce.js";
import { asCreated } from "../values/remembered.js";
import { Scalar, valueOf } from "../values/scalar.js";
import { flatten, type Item, type ListOf, type Value } from "../values/value.js";
import { hasWideCharacter } from "../values/wide-string.js";
import { FileDevice } from "./file-device.js";
import { readInto, type ReadArguments } from "./input.js";
import { holderOf, outputStreamIn, streamIn } from "./lookup.js";
import { ZERO_BUT_TRUE } from "./positioning.js";
import { descriptorOf } from "./stat.js";
import type { Stream } from "./stream.js";
import { tiedHandle } from "./tied.js";

export function fileno(file: Value): Value {
  const holder = holderOf(file);
  const object = tiedHandle(holder);
  if (object !== undefined) return method(object, "FILENO");
  const descriptor = holder && descriptorOf(holder);
  return descriptor === undefined ? undefined : numberFor(descriptor);
}

function deviceOf(stream: Stream | undefined): FileDevice | undefined {
  return stream?.device instanceof FileDevice ? stream.device : setErrno(EBADF);
}

export function sysread(...args: ReadArguments): Value {
  return readInto(args, "sysread", (stream, count) => {
    if (stream.utf8) fail("sysread() isn't allowed on :utf8 handles");
    return deviceOf(stream)?.read(count);
  });
}

export function syswrite(file: Value, data: Value, ...range: [length?: Value, offset?: Value]): Value {
  const holder = holderOf(file);
  const object = tiedHandle(holder);
  if (object !== undefined) return method(object, "WRITE", data, range.length > 0 ? [...range] : toText(data).length);
  const stream = outputStreamIn(holder, "syswrite");
  if (stream?.utf8) fail("syswrite() isn't allowed on :utf8 handles");
  const device = deviceOf(stream);
  if (device === undefined) return undefined;
  const bytes = toText(data, "syswrite");
  if (typeof data !== "string" && hasWideCharacter(bytes)) fail("Wide character in syswrite");
  const length = range.length === 0 ? bytes.length : toInteger(range[0], "syswrite");
  const offset = toInteger(range[1]);
  if (length < 0) fail("Negative length");
  if (Math.abs(offset) > bytes.length) fail("Offset outside string");
  return device.write(bytes.slice(offset).slice(0, length));
}

export function flock(file: Value, operation: Value): number {
  const stream = streamIn(holderOf(file), "flock");
  stream?.flush();
  const device = deviceOf(stream);
  const request = toInteger(operation, "flock");
  return Number(device !== undefined && interruptibly(() => callC("flock", device.descriptor, request)) === 0);
}

/** The system may write this much into a structure that it is given. */
const STRUCTURE_SIZE = 256;

const F_DUPFD = 0;
const F_GETFD = 1;

/** The commands of `fcntl` that concern the program's own table of descriptors. */
function controlTable(descriptor: number, command: number, argument: number): number {
  if (command === F_GETFD) return Number(!isInheritable(descriptor));
  if (command === F_SETFD) return (setInheritable(descriptor, (argument & 1) === 0), 0);
  const copy = duplicate(descriptor, argument);
  setInheritable(copy, command === F_DUPFD);
  return numberFor(copy);
}

function control(file: Value, request: Value, argument: Item, operation: "fcntl" | "ioctl"): Value {
  const device = deviceOf(streamIn(holderOf(file), operation));
  if (device === undefined) return undefined;
  device.share();
  const command = toInteger(request, operation);
  const value = valueOf(argument);
  let outcome: number;
  if (operation === "fcntl" && (command <= F_SETFD || command === F_DUPFD_CLOEXEC)) {
    outcome = controlTable(device.descriptor, command, toInteger(value));
  } else if (isNumber(asCreated(value))) {
    const number = toInteger(value);
    outcome = callC(operation, device.descriptor, command, BigInt(number));
    if (operation === "fcntl" && command === F_SETFL) device.nonblocking = (number & constants.O_NONBLOCK) !== 0;
  } else {
    const structure = Buffer.from(
      toText(value).padEnd(Math.max(STRUCTURE_SIZE, (command >> 16) & 0x3fff), "\0"),
      "latin1",
    );
    outcome = interruptibly(() => controlWithBuffer(operation, device.descriptor, command, structure));
    if (argument instanceof Scalar && !argument.traits?.readOnly) argument.set(structure.toString("latin1"));
  }
  return outcome === -1 ? undefined : outcome || ZERO_BUT_TRUE;
}

export function fcntl(file: Value, request: Value, ...argument: ListOf<Item>): Value {
  return control(file, request, flatten(argument)[0], "fcntl");
}

export function ioctl(file: Value, request: Value, ...argument: ListOf<Item>): Value {
  return control(file, request, flatten(argument)[0], "ioctl");
}
