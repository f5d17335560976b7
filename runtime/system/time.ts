/** Clocks and calendars. */
import { warnIf } from "../control/warnings.js";
import { callC, pointerFromC } from "../host/c-library.js";
import { process } from "../host/node.js";
import { toFloat, toInteger } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import { EINVAL, setErrno } from "./errno.js";
import { pause } from "./waits.js";

export function time(): number {
  return Math.floor(Date.now() / 1000);
}

/** `$^T`. */
export function startTime(): number {
  return Math.floor(performance.timeOrigin / 1000);
}

export function sleep(...seconds: [] | [Value]): number {
  const wanted = seconds.length === 0 ? Infinity : toInteger(seconds[0], "sleep");
  if (wanted >= 0) return Math.round(pause(wanted));
  warnIf("misc", "sleep() with negative argument");
  setErrno(EINVAL);
  return 0;
}

function inTicks(microseconds: number): number {
  return Math.floor(microseconds / 10_000) / 100;
}

export function times(): number {
  return inTicks(process.cpuUsage().user);
}

const RUSAGE_CHILDREN = -1;

export function timesList(): Value[] {
  const { user, system } = process.cpuUsage();
  const usage = new BigInt64Array(18);
  callC("getrusage", RUSAGE_CHILDREN, usage);
  const ofChildren = [0, 2].map((index) => Number(usage[index] * 1_000_000n + usage[index + 1]));
  return [user, system, ...ofChildren].map(inTicks);
}

/** C's `struct tm`. Its first nine members are the list that `localtime` gives. */
export function newCalendarTime(fields: readonly number[] = []): Int32Array {
  const structure = new Int32Array(14);
  structure.set(fields);
  return structure;
}

export function localFields(seconds: number): number[] | undefined {
  const structure = newCalendarTime();
  callC("tzset");
  const filled = pointerFromC("localtime_r", BigInt64Array.of(BigInt(seconds)), structure);
  return filled === undefined ? undefined : Array.from(structure.subarray(0, 9));
}

const SECONDS_IN_400_YEARS = 146_097 * 86_400;

export function universalFields(seconds: number): number[] {
  // The calendar repeats every 400 years, which takes it beyond the range of `Date`.
  const cycles = Math.floor(seconds / SECONDS_IN_400_YEARS);
  const date = new Date((seconds - cycles * SECONDS_IN_400_YEARS) * 1000);
  const year = date.getUTCFullYear();
  const clock = [date.getUTCSeconds(), date.getUTCMinutes(), date.getUTCHours()];
  const dayOfYear = Math.floor((date.getTime() - Date.UTC(year, 0)) / 86_400_000);
  return [...clock, date.getUTCDate(), date.getUTCMonth(), year - 1900 + cycles * 400, date.getUTCDay(), dayOfYear, 0];
}

/** Beyond this the year does not fit a C `int`. */
const LARGEST_TIME = 67_767_976_233_316_800;

function fieldsAt(moment: [] | [Value], operation: "localtime" | "gmtime"): number[] | undefined {
  const seconds = moment.length === 0 ? time() : Math.floor(toFloat(moment[0], operation));
  if (Math.abs(seconds) <= LARGEST_TIME) return (operation === "gmtime" ? universalFields : localFields)(seconds);
  const shown = `${operation}(${Number.isFinite(seconds) ? BigInt(seconds) : `${seconds}`.replace("inity", "")})`;
  warnIf("overflow", `${shown} too ${seconds < 0 ? "small" : "large"}`);
  warnIf("overflow", `${shown} failed`);
  return undefined;
}

export const DAY_NAMES: readonly string[] = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
export const MONTH_NAMES: readonly string[] =
  "January February March April May June July August September October November December".split(" ");

export function describeTime([second, minute, hour, day, month, year, weekday]: readonly number[]): string {
  const clock = [hour, minute, second].map((part) => `${part}`.padStart(2, "0")).join(":");
  return `${DAY_NAMES[weekday]?.slice(0, 3)} ${MONTH_NAMES[month]?.slice(0, 3)} ${`${day}`.padStart(2)} ${clock} ${year + 1900}`;
}

export function localtime(...moment: [] | [Value]): Value {
  const fields = fieldsAt(moment, "localtime");
  return fields && describeTime(fields);
}

export function localtimeList(...moment: [] | [Value]): Value[] {
  return fieldsAt(moment, "localtime") ?? [];
}

export function gmtime(...moment: [] | [Value]): Value {
  const fields = fieldsAt(moment, "gmtime");
  return fields && describeTime(fields);
}

export function gmtimeList(...moment: [] | [Value]): Value[] {
  return fieldsAt(moment, "gmtime") ?? [];
}
