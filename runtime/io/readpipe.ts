/** Backticks. */
import { systemBytes } from "../system/paths.js";
import { awaitChild, commandFromLine, setChildStatus, spawnPiped } from "../system/spawn.js";
import type { Value } from "../values/value.js";
import { FileDevice } from "./file-device.js";
import { applyDefaultLayers } from "./layers.js";
import { readRecord, readRecords } from "./records.js";
import { Stream } from "./stream.js";

function capture<Output>(command: Value, read: (stream: Stream) => Output): Output | undefined {
  const started = spawnPiped(commandFromLine(systemBytes(command, "quoted execution (``, qx)")), 1);
  if (started === undefined) return void setChildStatus(-1);
  const stream = new Stream(new FileDevice(started.descriptor), true, false);
  let output: Output;
  try {
    applyDefaultLayers(stream);
    output = read(stream);
  } finally {
    stream.close();
  }
  setChildStatus(awaitChild(started.child, 0).status);
  return output;
}

export function readpipe(command: Value): Value {
  return capture(command, (stream) => readRecord(stream, undefined) ?? "");
}

export function readpipeList(command: Value): Value[] {
  return capture(command, readRecords) ?? [];
}
