/** Clocks and calendars. */
import { warnIf } from "../control/warnings.js";
import { callC } from "../host/c-library.js";
import { localFields } from "../host/calendar.js";
import { DAY_NAMES, MONTH_NAMES, universalFields } from "../host/dates.js";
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
