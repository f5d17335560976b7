/** The handles that a program starts with, and what becomes of all of them at its end. */
import { program } from "../control/program-state.js";
import type { Glob } from "../symbols/glob.js";
import { errno } from "../system/errno.js";
import { newScalar } from "../values/scalar.js";
import { finishAllEdits } from "./arguments.js";
import { SEEK_SET } from "./device.js";
import { FileDevice, isTerminal } from "./file-device.js";
import { applyLayers } from "./layers.js";
import { ensureHandle } from "./lookup.js";
import { MemoryDevice } from "./memory-device.js";
import { Stream, writableStreams } from "./stream.js";

export function openStandardHandle(glob: Glob, descriptor: 0 | 1 | 2): void {
  const stream = new Stream(new FileDevice(descriptor), descriptor === 0, descriptor !== 0);
  stream.isStandard = true;
  stream.isLineBuffered = descriptor === 1 && isTerminal(descriptor);
  ensureHandle(glob).attach(stream);
}

/** `DATA`: the whole source, positioned after `__DATA__`. */
export function openDataHandle(glob: Glob, bytes: string, offset: number, utf8: boolean): void {
  const stream = new Stream(new MemoryDevice(newScalar(bytes), false), true, false);
  stream.seek(offset, SEEK_SET);
  if (utf8) applyLayers(stream, [{ name: "utf8", argument: undefined }]);
  ensureHandle(glob).attach(stream);
}

/** Writes out every buffer. */
export function flushAllHandles(): void {
  const saved = errno.number;
  for (const stream of writableStreams) stream.flush();
  errno.number = saved;
}

/** At exit: an edit in place is kept only if the program succeeds, and the children that read a pipe are waited for. */
export function closeAllHandles(succeeded: boolean): void {
  flushAllHandles();
  finishAllEdits(succeeded);
  const status = program.childStatus;
  for (const stream of writableStreams) if (stream.child !== undefined) stream.close();
  program.childStatus = status;
}
