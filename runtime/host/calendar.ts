/**
 * Local time: the C library's, or without one the engine's. Fields are the list that `localtime` gives, which are the
 * first nine members of C's `struct tm`.
 */
import { callC, cString, pointerFromC } from "./c-library.js";
import { formatWithoutC } from "./date-format.js";
import { DAYLIGHT, fieldsInZone, secondsInZone } from "./dates.js";
import { Buffer, HAS_SYSTEM } from "./node.js";

function structureOf(fields: readonly number[]): Int32Array {
  const structure = new Int32Array(14);
  structure.set(fields);
  return structure;
}

/** As `tzset`. */
export function readTimeZone(): undefined {
  if (HAS_SYSTEM) callC("tzset");
}

export function localFields(seconds: number): number[] | undefined {
  if (!HAS_SYSTEM) return fieldsInZone(seconds);
  const structure = structureOf([]);
  readTimeZone();
  const filled = pointerFromC("localtime_r", BigInt64Array.of(BigInt(seconds)), structure);
  return filled === undefined ? undefined : Array.from(structure.subarray(0, 9));
}

/** As `mktime`. */
export function localSeconds(fields: readonly number[]): number {
  return HAS_SYSTEM ? callC("mktime", structureOf(fields)) : secondsInZone(fields);
}

/** As `strftime`, from bytes to bytes. */
export function formatFields(pattern: string, fields: readonly number[]): string {
  if (!HAS_SYSTEM) return formatWithoutC(pattern, fields);
  const structure = structureOf(fields);
  // `mktime` finds the zone's name and offset, but may also move the time.
  callC("mktime", structure);
  structure.set(fields[DAYLIGHT] < 0 ? fields.slice(0, DAYLIGHT) : fields);
  const output = Buffer.alloc(pattern.length * 100 + 1024);
  return output.toString("latin1", 0, callC("strftime", output, output.length, cString(pattern), structure));
}
