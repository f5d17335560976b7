/** The C half of `Time::Piece`. */
import { localFields, readTimeZone } from "../../host/calendar.js";
import { DAY_NAMES, DAYLIGHT, MONTH_NAMES, universalFields } from "../../host/dates.js";
import { systemBytes } from "../../system/paths.js";
import { newArray, type PerlArray } from "../../values/array.js";
import { isTrue, toInteger, toText } from "../../values/coerce.js";
import { arrayOf, hashOf } from "../../values/dereference.js";
import { newHash } from "../../values/hash.js";
import type { Value } from "../../values/value.js";
import { textArguments, type ModuleDefinition } from "../definition.js";
import { formatTime, normalized } from "../posix/calendar.js";
import { strptime, type Names } from "./strptime.js";

function fieldsAt(seconds: number, isLocal: boolean): number[] {
  return (isLocal ? localFields(seconds) : undefined) ?? universalFields(seconds);
}

/** An object's last two members are for the Perl half to fill in. */
function members(fields: readonly number[], daylight: number): Value[] {
  return [...fields.slice(0, DAYLIGHT), daylight, 0, 0];
}

/** Only seconds from the epoch are moved into the local zone. */
function parse(args: PerlArray): Value[] {
  const names: Names = (key) => textArguments(arrayOf(hashOf(args.get(3)).get(key)));
  const { fields, isAbsolute } = strptime(toText(args.get(0)), toText(args.get(1)), names);
  if (!isAbsolute) return members(fields, -1);
  const [second, minute, hour, day, month, year] = fields;
  const there = fieldsAt(Date.UTC(year + 1900, month, day, hour, minute, second) / 1000, isTrue(args.get(2)));
  return members(there, there[DAYLIGHT] ?? 0);
}

function strftime(args: PerlArray): Value {
  const seconds = toInteger(args.get(1));
  const isLocal = isTrue(args.get(2) ?? 1);
  // The C library would take these from the local zone.
  const universal: Record<string, string | undefined> = { "%z": "+0000", "%Z": "UTC" };
  const pattern = systemBytes(args.get(0)).replaceAll(/%./g, (piece) =>
    isLocal ? piece : (universal[piece] ?? piece),
  );
  return formatTime(pattern, fieldsAt(seconds, isLocal));
}

function localization(): Value {
  const short = (names: readonly string[]): Value => newArray(names.map((name) => name.slice(0, 3)));
  const names = [
    "weekday",
    newArray([...DAY_NAMES]),
    "month",
    newArray([...MONTH_NAMES]),
    "alt_month",
    newArray([...MONTH_NAMES]),
  ];
  return newHash(names, "wday", short(DAY_NAMES), "mon", short(MONTH_NAMES), "AM", "AM", "PM", "PM");
}

export function timePieceModule(): ModuleDefinition {
  return {
    subs: {
      _tzset: () => readTimeZone(),
      _crt_localtime: (args) => fieldsAt(toInteger(args.get(0)), true),
      _crt_gmtime: (args) => fieldsAt(toInteger(args.get(0)), false),
      _mini_mktime: (args) => members(normalized(args.values().map((value) => toInteger(value))), 0),
      _strftime: strftime,
      _strptime: parse,
      _get_localization: localization,
    },
  };
}
