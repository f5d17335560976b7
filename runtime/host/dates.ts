/** The calendar and the time zones of the JavaScript engine. Fields are the list that `localtime` gives. */
import { process } from "./node.js";

/** The field that tells daylight saving time. */
export const DAYLIGHT = 8;

// prettier-ignore
export const DAY_NAMES: readonly string[] = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
// prettier-ignore
export const MONTH_NAMES: readonly string[] = [
  "January", "February", "March", "April", "May", "June",
  "July", "August", "September", "October", "November", "December",
];

const DAY = 86_400;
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

export function universalSeconds([second, minute, hour, day, month, year]: readonly number[]): number {
  return new Date(0).setUTCFullYear(year + 1900, month, day) / 1000 + hour * 3600 + minute * 60 + second;
}

const formats = new Map<string, Intl.DateTimeFormat>();

function newFormat(locale: string, timeZoneName: "short" | "longOffset", zone?: string): Intl.DateTimeFormat {
  const timeZone = zone?.replace(/^:/, "").replace(/^(?:(UTC|GMT)0)?$/, (_, name = "UTC") => name);
  try {
    // To `Intl`, an offset has the opposite sign.
    if (!/^[+-]/.test(timeZone ?? "")) return new Intl.DateTimeFormat(locale, { timeZone, timeZoneName });
  } catch {
    // It is refused below.
  }
  throw new Error(`The time zone "${zone}" is unknown to a browser: set TZ to a name such as Europe/Paris`);
}

/** Of the zone that `TZ` names, else of the user's. */
export function zoneName(seconds: number, style: "short" | "longOffset", locale: string = "en-US"): string {
  const key = `${locale} ${style} ${process.env.TZ}`;
  if (!formats.has(key)) formats.set(key, newFormat(locale, style, process.env.TZ));
  const parts = formats.get(key)!.formatToParts(seconds * 1000);
  return parts.find(({ type }) => type === "timeZoneName")!.value;
}

/** In seconds east of Greenwich. */
export function offsetAt(seconds: number): number {
  const [, sign, hours = 0, minutes = 0, rest = 0] = zoneName(seconds, "longOffset")
    .split(/(?<=GMT)(.)|:/)
    .filter(Boolean);
  return (sign === "+" ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(rest)) || 0;
}

/** The offsets of winter and of summer, in the year around a moment. */
function seasonalOffsets(seconds: number): [standard: number, daylight: number] {
  const year = universalFields(seconds)[5];
  const offsets = [0, 6].map((month) => offsetAt(universalSeconds([0, 0, 0, 1, month, year])));
  return [Math.min(...offsets), Math.max(...offsets)];
}

export function fieldsInZone(seconds: number): number[] {
  const offset = offsetAt(seconds);
  return universalFields(seconds + offset).with(DAYLIGHT, Number(offset > seasonalOffsets(seconds)[0]));
}

/** A time that comes twice is the first. One that is skipped has the offset from before. */
export function secondsInZone(fields: readonly number[]): number {
  const clock = universalSeconds(fields);
  const [before, after] = [offsetAt(clock - DAY), offsetAt(clock + DAY)];
  const offset = offsetAt(clock - before) !== before && offsetAt(clock - after) === after ? after : before;
  const [standard, daylight] = seasonalOffsets(clock);
  const isDaylight = fields[DAYLIGHT] > 0;
  if (fields[DAYLIGHT] < 0 || isDaylight === offset > standard) return clock - offset;
  return clock - (!isDaylight ? standard : daylight > standard ? daylight : standard + 3600);
}
