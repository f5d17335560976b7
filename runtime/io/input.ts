/** `readline`, `eof`, `getc` and `read`. */
import { fail } from "../control/errors.js";
import { method, methodList } from "../control/method-call.js";
import { warnUninitialized } from "../control/warnings.js";
import { errno } from "../host/c-library.js";
import { Glob } from "../symbols/glob.js";
import { endsRecordsAtNewline, recordSeparator } from "../text/record-separator.js";
import { toInteger, toPerlString } from "../values/coerce.js";
import { callOverloaded, NOT_OVERLOADED } from "../values/overload.js";
import type { Scalar } from "../values/scalar.js";
import { LIST, SCALAR, toList, toScalar, type PerlString, type Value } from "../values/value.js";
import { joinStrings, textOf, withFlag } from "../values/wide-string.js";
import { argumentsGlob, finishEditing, openNextArgument, startArguments } from "./arguments.js";
import type { Handle } from "./handle.js";
import { ensureHandle, handleIn, holderOf, inputStreamIn, type Holder } from "./lookup.js";
import { asRead, readCharacters, readRecord } from "./records.js";
import { current, lastRead, standardInput } from "./selection.js";
import type { Stream } from "./stream.js";
import { tiedHandle } from "./tied.js";

/** In scalar context, an empty file that is read whole gives one empty record. */
function nextRecord(handle: Handle, stream: Stream, isScalar: boolean): Value {
  const separator = recordSeparator().value;
  // Counted first, for the place in a warning about its bytes.
  handle.lineNumber++;
  const record = readRecord(stream, separator);
  if (record !== undefined) return record;
  if (stream.error === 0 && stream.device.descriptor >= 0) errno.number = 0;
  if (stream.error === 0 && isScalar && separator === undefined && !stream.hasGivenRecord) {
    stream.hasGivenRecord = true;
    return "";
  }
  handle.lineNumber--;
  return undefined;
}

/** With `literally`, the names in `@ARGV` are only ever those of files. */
function nextFrom(holder: Holder | undefined, isScalar: boolean, literally: boolean): Value {
  const handle = handleIn(holder);
  if (holder === argumentsGlob() || (handle !== undefined && handle === argumentsGlob().io)) {
    const files = ensureHandle(argumentsGlob());
    for (let stream = files.stream ?? startArguments(literally); stream; stream = openNextArgument(literally)) {
      const record = nextRecord(files, stream, isScalar);
      if (record !== undefined) return record;
    }
    return undefined;
  }
  const saved = errno.number;
  const stream = inputStreamIn(holder, "readline");
  errno.number = saved;
  return handle && stream && nextRecord(handle, stream, isScalar);
}

function holderToRead(file: Value): Holder | undefined {
  if (file === undefined) warnUninitialized("<HANDLE>");
  return (current.lastRead = file === undefined ? undefined : holderOf(file));
}

function readOne(file: Value, literally: boolean): Value {
  const overloaded = callOverloaded(file, "<>", SCALAR);
  if (overloaded !== NOT_OVERLOADED) return toScalar(overloaded);
  const holder = holderToRead(file);
  const object = tiedHandle(holder);
  return object === undefined ? nextFrom(holder, true, literally) : method(object, "READLINE");
}

function readAll(file: Value, literally: boolean): Value[] {
  const overloaded = callOverloaded(file, "<>", LIST);
  if (overloaded !== NOT_OVERLOADED) return toList(overloaded);
  const holder = holderToRead(file);
  const object = tiedHandle(holder);
  if (object !== undefined) return toList(methodList(object, "READLINE"));
  const records: Value[] = [];
  for (let record; (record = bufferedLine(file) ?? nextFrom(holder, false, literally)) !== undefined;) {
    records.push(record);
  }
  return records;
}

/** The handle of a glob that has no overloading or tie to consider. */
function plainHandle(file: Value): Handle | undefined {
  const handle = file instanceof Glob && file.stash === undefined ? file.slots.io : undefined;
  return handle?.tiedTo === undefined ? handle : undefined;
}

/** A whole line in the buffer of a plain handle is what `nextFrom` would find too. */
function bufferedLine(file: Value): PerlString | undefined {
  const handle = plainHandle(file);
  if (handle?.stream === undefined || !endsRecordsAtNewline()) return undefined;
  const { stream } = handle;
  if (stream.memory !== undefined) stream.followScalar();
  const { input, offset } = stream;
  const end = input.indexOf("\n", offset) + 1;
  if (end === 0) return undefined;
  stream.offset = end;
  stream.hasGivenRecord = true;
  handle.lineNumber++;
  // It has a plain handle, so it is a glob.
  if (current.lastRead !== file) current.lastRead = file as Glob;
  return asRead(stream, input.substring(offset, end));
}

export function readline(...given: [] | [Value]): Value {
  const file = given.length === 0 ? argumentsGlob() : given[0];
  return bufferedLine(file) ?? readOne(file, false);
}

export function readlineList(...file: [] | [Value]): Value[] {
  return readAll(file.length === 0 ? argumentsGlob() : file[0], false);
}

/** `<<>>`. */
export function readArguments(): Value {
  return readOne(argumentsGlob(), true);
}

export function readArgumentsList(): Value[] {
  return readAll(argumentsGlob(), true);
}

export function eof(...file: [] | [Value]): Value {
  const holder = file.length === 0 ? lastRead() : (current.lastRead = holderOf(file[0]));
  const handle = handleIn(holder);
  if (handle?.tiedTo !== undefined) return method(handle.tiedTo, "EOF", file.length);
  return handle?.stream === undefined || (inputStreamIn(holder, "eof")?.atEnd() ?? true);
}

/** `eof()`: whether the last of the files in `@ARGV` is at its end. */
export function eofOfArguments(): Value {
  const files = ensureHandle((current.lastRead = argumentsGlob()));
  if (files.tiedTo !== undefined) return method(files.tiedTo, "EOF", 2);
  let stream = files.stream ?? startArguments(false);
  while (stream?.atEnd() && argumentsGlob().array.length > 0) stream = openNextArgument(false);
  if (stream?.atEnd() === false) return false;
  finishEditing(files);
  return true;
}

export function getc(...file: [] | [Value]): Value {
  const holder = file.length === 0 ? standardInput() : holderOf(file[0]);
  const object = tiedHandle(holder);
  if (object !== undefined) return method(object, "GETC");
  const stream = inputStreamIn(holder, "getc");
  return stream === undefined || stream.atEnd() ? undefined : readCharacters(stream, 1);
}

/** The first `count` characters, filled up with NULs. */
function startOf(string: PerlString, count: number): PerlString {
  const kept = Math.min(count, string.length);
  const text = textOf(string).slice(0, typeof string === "string" ? kept : string.offsetOf(kept));
  return withFlag(text + "\0".repeat(count - kept), typeof string !== "string");
}

export type ReadArguments = [file: Value, buffer: Scalar, length: Value, ...offset: [] | [Value]];

/** What `read` and `sysread` share. */
export function readInto(
  [file, buffer, length, ...offset]: ReadArguments,
  operation: string,
  fetch: (stream: Stream, count: number) => PerlString | undefined,
): Value {
  const holder = holderOf(file);
  const object = tiedHandle(holder);
  if (object !== undefined) return method(object, "READ", buffer, length, offset);
  const count = toInteger(length, operation);
  if (count < 0) fail("Negative length");
  if (buffer.value === undefined) buffer.set("");
  const stream = inputStreamIn(holder, operation);
  if (stream === undefined) return undefined;
  let start = offset.length === 0 ? 0 : toInteger(offset[0], operation);
  const old = start === 0 ? "" : toPerlString(buffer.value);
  if (start < 0 && (start += old.length) < 0) fail("Offset outside string");
  const data = fetch(stream, count);
  if (data === undefined) return undefined;
  buffer.set(start === 0 ? data : joinStrings(startOf(old, start), data));
  return data.length;
}

function fetchCharacters(stream: Stream, count: number): PerlString | undefined {
  const data = readCharacters(stream, count);
  return data.length === 0 && stream.error !== 0 ? undefined : data;
}

export function read(...args: ReadArguments): Value {
  const stream = plainHandle(args[0])?.stream;
  const count = args[2];
  // Bytes that are in the buffer already, for a plain variable.
  if (stream !== undefined && !stream.utf8 && args.length === 3 && args[1].traits === undefined) {
    if (stream.memory !== undefined) stream.followScalar();
    if (
      typeof count === "number" &&
      (count | 0) === count &&
      count > 0 &&
      stream.offset + count <= stream.input.length
    ) {
      args[1].set(stream.take(count));
      return count;
    }
  }
  return readInto(args, "read", fetchCharacters);
}
