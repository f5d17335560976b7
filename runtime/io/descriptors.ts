/** The functions that work on the descriptor of a handle, past its buffers. */
import { constants } from "node:fs";
import { fail } from "../control/errors.js";
import { method } from "../control/method-call.js";
import { EBADF, setErrno } from "../system/errno.js";
import { callC, controlWithBuffer, F_SETFL } from "../system/os.js";
import { millisecondsToAlarm, pause, ringAlarm } from "../system/signals.js";
import { descriptorOf } from "../system/stat.js";
import { isNumber, toFloat, toInteger, toText } from "../values/coerce.js";
import { Scalar, valueOf } from "../values/scalar.js";
import { flatten, type Item, type ListOf, type Value } from "../values/value.js";
import { hasWideCharacter } from "../values/wide-string.js";
import { FileDevice } from "./file-device.js";
import { readInto, type ReadArguments } from "./input.js";
import { holderOf, outputStreamIn, streamIn } from "./lookup.js";
import { ZERO_BUT_TRUE } from "./positioning.js";
import type { Stream } from "./stream.js";
import { tiedHandle } from "./tied.js";

export function fileno(file: Value): Value {
  const holder = holderOf(file);
  const object = tiedHandle(holder);
  return object === undefined ? holder && descriptorOf(holder) : method(object, "FILENO");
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
  return Number(device !== undefined && callC("flock", device.descriptor, toInteger(operation, "flock")) === 0);
}

/** The system may write this much into a structure that it is given. */
const STRUCTURE_SIZE = 256;

function control(file: Value, request: Value, argument: Item, operation: "fcntl" | "ioctl"): Value {
  const device = deviceOf(streamIn(holderOf(file), operation));
  if (device === undefined) return undefined;
  device.share();
  const command = toInteger(request, operation);
  const value = valueOf(argument);
  let outcome: number;
  if (isNumber(value)) {
    const number = toInteger(value);
    outcome = callC(operation, device.descriptor, command, BigInt(number));
    if (operation === "fcntl" && command === F_SETFL) device.nonblocking = (number & constants.O_NONBLOCK) !== 0;
  } else {
    const structure = Buffer.from(
      toText(value).padEnd(Math.max(STRUCTURE_SIZE, (command >> 16) & 0x3fff), "\0"),
      "latin1",
    );
    outcome = controlWithBuffer(operation, device.descriptor, command, structure);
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

/** `select` with four arguments, in list context: how many descriptors are ready, and the time that is left. */
export function selectReadyList(readers: Scalar, writers: Scalar, troubled: Scalar, timeout: Value): Value[] {
  const scalars = [readers, writers, troubled];
  const masks = scalars.map((scalar) => toText(scalar.value));
  const seconds = timeout === undefined ? Infinity : Math.max(0, toFloat(timeout, "select system call"));
  const size = Math.max(...masks.map((mask) => mask.length));
  const start = performance.now();
  const untilAlarm = millisecondsToAlarm() / 1000;
  let count = untilAlarm < seconds ? -1 : 0;
  if (size === 0) {
    pause(seconds);
  } else {
    // The system reads whole words.
    const sets = masks.map((mask) => Buffer.from(mask.padEnd(size + 8, "\0"), "latin1"));
    const limit = Math.min(seconds, untilAlarm);
    const wait =
      limit > 2 ** 40 ? null : BigInt64Array.of(BigInt(Math.floor(limit)), BigInt(Math.floor((limit % 1) * 1e6)));
    const ready = callC("select", size * 8, ...sets, wait);
    if (ready !== 0) count = ready;
    else if (count < 0) ringAlarm();
    for (const [index, scalar] of scalars.entries())
      if (masks[index] !== "") scalar.set(sets[index].toString("latin1", 0, masks[index].length));
  }
  if (timeout === undefined) return [count];
  return [count, count === 0 ? 0 : Math.max(0, seconds - (performance.now() - start) / 1000)];
}

export function selectReady(readers: Scalar, writers: Scalar, troubled: Scalar, timeout: Value): Value {
  return selectReadyList(readers, writers, troubled, timeout)[0];
}
