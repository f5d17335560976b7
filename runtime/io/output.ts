/** `print`, `say` and `printf`. */
import { HINT_BYTES } from "../control/hints.js";
import { local } from "../control/local.js";
import { method } from "../control/method-call.js";
import { carry, enter, leave } from "../control/scope.js";
import { currentSite } from "../control/sites.js";
import { warnByDefault } from "../control/warnings.js";
import { Glob } from "../symbols/glob.js";
import { mainGlob } from "../symbols/special-variables.js";
import { EAGAIN } from "../system/errno.js";
import { formatValues } from "../text/sprintf.js";
import { toPerlString } from "../values/coerce.js";
import { globOf } from "../values/dereference.js";
import { valueOf } from "../values/scalar.js";
import { encodeUtf8 } from "../values/utf8.js";
import { flatten, type Item, type ListOf, type PerlString, type Value } from "../values/value.js";
import { hasWideCharacter, textOf } from "../values/wide-string.js";
import type { Handle } from "./handle.js";
import { outputStreamIn } from "./lookup.js";
import { selectedGlob } from "./selection.js";
import type { Stream } from "./stream.js";

const fieldSeparator = mainGlob(",");
const recordTerminator = mainGlob("\\");

/** What a stream writes for a string. */
export function bytesFor(stream: Stream, string: PerlString, operation: string): string {
  if (stream.utf8) return encodeUtf8(textOf(string));
  if (typeof string === "string") return string;
  if ((currentSite().hints & HINT_BYTES) === 0) {
    if (!hasWideCharacter(string.text)) return string.text;
    warnByDefault("utf8", `Wide character in ${operation}`);
  }
  return encodeUtf8(string.text);
}

function writeValue(stream: Stream, value: Value, operation: string, position?: number): boolean {
  const isReady = typeof value === "string" && !stream.utf8;
  return stream.write(isReady ? value : bytesFor(stream, toPerlString(value, operation, position), operation));
}

function finish(handle: Handle, stream: Stream, succeeded: boolean): Value {
  // A failure stays with the handle until it is cleared.
  return (
    (succeeded && (stream.error === 0 || stream.error === EAGAIN) && (!handle.autoflush || stream.flush())) || undefined
  );
}

function printTied(object: Value, values: Value[], operation: "print" | "say"): Value {
  enter();
  if (operation === "say") local(recordTerminator(), "\n");
  const result = carry(method(object, "PRINT", values));
  leave();
  return result;
}

function printList(glob: Glob, list: ListOf<Value>, operation: "print" | "say"): Value {
  const handle = glob.slots.io;
  const values = flatten(list);
  if (handle?.tiedTo !== undefined) return printTied(handle.tiedTo, values, operation);
  const stream = handle?.stream?.writable ? handle.stream : outputStreamIn(glob, operation);
  if (handle === undefined || stream === undefined) return undefined;
  const separator = values.length > 1 ? fieldSeparator().value : undefined;
  let succeeded = true;
  for (let index = 0; index < values.length && succeeded; index++) {
    if (index > 0 && separator !== undefined) succeeded = writeValue(stream, separator, operation);
    succeeded &&= writeValue(stream, values[index], operation, index);
  }
  const terminator = operation === "say" ? "\n" : recordTerminator().value;
  if (terminator !== undefined) succeeded &&= writeValue(stream, terminator, operation);
  return finish(handle, stream, succeeded);
}

function printFormatted(glob: Glob, list: ListOf<Item>): Value {
  const handle = glob.slots.io;
  const values = flatten(list);
  if (handle?.tiedTo !== undefined) return method(handle.tiedTo, "PRINTF", values);
  const stream = outputStreamIn(glob, "printf");
  if (handle === undefined || stream === undefined) return undefined;
  return finish(
    handle,
    stream,
    writeValue(stream, formatValues("printf", valueOf(values[0]), values.slice(1)), "printf"),
  );
}

function targetOf(handle: Value): Glob {
  return handle instanceof Glob && handle.stash === undefined ? handle : globOf(handle);
}

export function print(...list: ListOf<Value>): Value {
  return printList(selectedGlob(), list, "print");
}

export function say(...list: ListOf<Value>): Value {
  return printList(selectedGlob(), list, "say");
}

export function printf(...list: ListOf<Item>): Value {
  return printFormatted(selectedGlob(), list);
}

export function printTo(handle: Value, ...list: ListOf<Value>): Value {
  return printList(targetOf(handle), list, "print");
}

export function sayTo(handle: Value, ...list: ListOf<Value>): Value {
  return printList(targetOf(handle), list, "say");
}

export function printfTo(handle: Value, ...list: ListOf<Item>): Value {
  return printFormatted(targetOf(handle), list);
}
