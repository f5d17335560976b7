/** `seek`, `sysseek` and `tell`. */
import { method } from "../control/method-call.js";
import { toInteger } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import { holderOf, streamIn } from "./lookup.js";
import { current, lastRead } from "./selection.js";
import { tiedHandle } from "./tied.js";

export const ZERO_BUT_TRUE = "0 but true";

function move(file: Value, offset: Value, whence: Value, operation: "seek" | "sysseek"): Value {
  const holder = (current.lastRead = holderOf(file));
  const distance = toInteger(offset, operation);
  const origin = toInteger(whence, operation);
  const object = tiedHandle(holder);
  if (object !== undefined) return method(object, "SEEK", distance, origin);
  const stream = streamIn(holder, operation);
  if (operation === "seek") return stream?.seek(distance, origin) ?? false;
  const position = stream?.device.seek(distance, origin);
  return position === 0 ? ZERO_BUT_TRUE : position;
}

export function seek(file: Value, offset: Value, whence: Value): Value {
  return move(file, offset, whence, "seek");
}

export function sysseek(file: Value, offset: Value, whence: Value): Value {
  return move(file, offset, whence, "sysseek");
}

export function tell(...file: [] | [Value]): Value {
  const holder = file.length === 0 ? lastRead() : (current.lastRead = holderOf(file[0]));
  const object = tiedHandle(holder);
  if (object !== undefined) return method(object, "TELL");
  return streamIn(holder, holder && "tell")?.tell() ?? -1;
}
