/** What `warn` and `die` need of handles. */
import { methodVoid } from "../control/method-call.js";
import { errno } from "../host/c-library.js";
import { recordSeparator } from "../text/record-separator.js";
import type { PerlString, Value } from "../values/value.js";
import { argumentsGlob } from "./arguments.js";
import { handleIn, nameOf } from "./lookup.js";
import { bytesFor } from "./output.js";
import { lastRead, standardError } from "./selection.js";

let isInTiedMethod = false;

/** A warning from the method itself goes past the tie. */
function writeTied(object: Value, message: PerlString): void {
  isInTiedMethod = true;
  try {
    methodVoid(object, "PRINT", message);
  } finally {
    isInTiedMethod = false;
  }
}

/** Writes a warning or a last error to `STDERR`. */
export function writeDiagnostic(message: PerlString, operation: string = "warn"): void {
  const handle = standardError().io;
  if (handle?.tiedTo !== undefined && !isInTiedMethod) return writeTied(handle.tiedTo, message);
  const stream = handle?.stream;
  if (!stream?.writable) return;
  const saved = errno.number;
  stream.write(bytesFor(stream, message, operation));
  stream.flush();
  errno.number = saved;
}

/** `, <$fh> line 3` for the handle that was read last, or nothing. */
export function inputPosition(): string {
  const holder = lastRead();
  const number = handleIn(holder)?.lineNumber;
  if (holder === undefined || !number) return "";
  const unit = recordSeparator().value === "\n" ? "line" : "chunk";
  return `, <${holder === argumentsGlob() ? "" : nameOf(holder)}> ${unit} ${number}`;
}
