/** The time functions of POSIX. */
import { formatFields, localFields, localSeconds, readTimeZone } from "../../host/calendar.js";
import { DAYLIGHT, universalFields } from "../../host/dates.js";
import { systemBytes } from "../../system/paths.js";
import { describeTime } from "../../system/time.js";
import { adoptLocale, CATEGORIES, localText } from "../../text/locale.js";
import type { PerlArray } from "../../values/array.js";
import type { Body } from "../../values/code.js";
import { isWide, toFloat, toInteger, toText } from "../../values/coerce.js";
import { decodeUtf8 } from "../../values/utf8.js";
import type { Value } from "../../values/value.js";
import { WideString } from "../../values/wide-string.js";
import { expectArguments } from "../definition.js";
import { processorSeconds } from "../time-hires.js";

const FIELDS = "sec, min, hour, mday, mon, year";

function fieldsFrom(args: PerlArray, first: number): number[] {
  return Array.from({ length: 9 }, (_, index) => toInteger(args.get(first + index) ?? (index === DAYLIGHT ? -1 : 0)));
}

/** Carries fields that are out of range, and fills in the days of the week and of the year, in no time zone. */
export function normalized([second, minute, hour, day, month, year]: readonly number[]): number[] {
  const isLeapSecond = second === 60;
  const start = new Date(0).setUTCFullYear(year + 1900, month, day) / 1000;
  const fields = universalFields(start + hour * 3600 + minute * 60 + (isLeapSecond ? 0 : second));
  return isLeapSecond ? fields.with(0, second) : fields;
}

export function formatTime(pattern: string, fields: readonly number[]): string {
  adoptLocale();
  return formatFields(pattern, fields);
}

function strftime(args: PerlArray): Value {
  expectArguments(args, `POSIX::strftime(fmt, ${FIELDS}, wday = -1, yday = -1, isdst = -1)`, 7, 10);
  const fields = fieldsFrom(args, 1);
  const bytes = formatTime(systemBytes(args.get(0)), normalized(fields).with(DAYLIGHT, fields[DAYLIGHT]));
  return isWide(args.get(0))
    ? new WideString(decodeUtf8(bytes) ?? toText(bytes))
    : localText(bytes, CATEGORIES.LC_TIME);
}

function zoneNames(): string[] {
  const year = new Date().getUTCFullYear() - 1900;
  return [0, 1].map((daylight) => {
    const seasons = [0, 6].map((month) => localFields(Date.UTC(year + 1900, month) / 1000) ?? []);
    return formatTime("%Z", seasons.find((fields) => fields[DAYLIGHT] === daylight) ?? seasons[0]);
  });
}

export function calendarFunctions(): Record<string, Body> {
  return {
    strftime,
    mktime(args) {
      expectArguments(args, `POSIX::mktime(${FIELDS}, wday = 0, yday = 0, isdst = -1)`, 6, 9);
      const seconds = localSeconds(fieldsFrom(args, 0));
      return seconds === -1 ? undefined : seconds;
    },
    asctime: (args) => `${describeTime(fieldsFrom(args, 0))}\n`,
    ctime(args) {
      const fields = localFields(toInteger(args.get(0)));
      return fields && `${describeTime(fields)}\n`;
    },
    clock: () => Math.round(processorSeconds() * 1e6),
    difftime: (args) => toFloat(args.get(0)) - toFloat(args.get(1)),
    tzname: zoneNames,
    tzset: () => readTimeZone(),
  };
}
