/** The handles that a program starts with, and what becomes of all of them at its end. */
import { program } from "../control/program-state.js";
import { warnByDefault } from "../control/warnings.js";
import { errno } from "../host/c-library.js";
import type { Glob } from "../symbols/glob.js";
import { isInheritable } from "../system/descriptor-table.js";
import { errorText } from "../system/errno.js";
import { newScalar } from "../values/scalar.js";
import { finishAllEdits } from "./arguments.js";
import { SEEK_SET } from "./device.js";
import { writeDiagnostic } from "./diagnostics.js";
import { FileDevice, isTerminal } from "./file-device.js";
import { applyLayers } from "./layers.js";
import { ensureHandle } from "./lookup.js";
import { MemoryDevice } from "./memory-device.js";
import { openStreams, Stream } from "./stream.js";

/** `STDOUT` as the program got it. Perl reports no failure at the end for one that was opened again. */
let firstOutput: Stream | undefined;

export function openStandardHandle(glob: Glob, descriptor: 0 | 1 | 2): void {
  const stream = new Stream(new FileDevice(descriptor), descriptor === 0, descriptor !== 0);
  stream.isStandard = true;
  stream.setLayers(stream.layers);
  if (descriptor === 1) firstOutput = stream;
  stream.isLineBuffered = descriptor === 1 && isTerminal(descriptor);
  ensureHandle(glob).attach(stream);
}

/** `DATA`: a descriptor from `openFile`, or the source's bytes where there is no file, positioned after `__DATA__`. */
export function openDataHandle(glob: Glob, source: number | string, offset: number, utf8: boolean): void {
  const device = typeof source === "number" ? new FileDevice(source, true) : new MemoryDevice(newScalar(source), false);
  const stream = new Stream(device, true, false);
  stream.seek(offset, SEEK_SET);
  if (utf8) applyLayers(stream, [{ name: "utf8", argument: undefined }]);
  ensureHandle(glob).attach(stream);
}

/** Writes out every buffer. */
export function flushAllHandles(): void {
  const saved = errno.number;
  for (const stream of openStreams) stream.flush();
  errno.number = saved;
}

/** Before a child starts: it is to find each file written, and at the position that the program has read to. */
export function synchronizeAllHandles(): void {
  flushAllHandles();
  for (const stream of openStreams) {
    const { device } = stream;
    if (!(device instanceof FileDevice) || !isInheritable(device.descriptor)) continue;
    stream.giveBackInput();
    device.share();
  }
}

/** What is left in the buffer of `STDOUT` at the end. False, after a message, if it cannot be written. */
export function flushStandardOutput(): boolean {
  if (firstOutput === undefined || firstOutput.flush()) return true;
  writeDiagnostic(`Unable to flush stdout: ${errorText(errno.number)}\n`);
  return false;
}

/** At exit: an edit in place is kept only if the program succeeds, and the children that read a pipe are waited for. */
export function closeAllHandles(succeeded: boolean): void {
  flushAllHandles();
  finishAllEdits(succeeded);
  for (const stream of openStreams) {
    if (stream.isStandard) stream.giveBackInput();
    else if (stream.writable && stream.error !== 0)
      warnByDefault("io", `Warning: unable to close filehandle properly: ${errorText(stream.error)}`);
  }
  const status = program.childStatus;
  for (const stream of openStreams) if (stream.child !== undefined && stream.writable) stream.close();
  program.childStatus = status;
}
