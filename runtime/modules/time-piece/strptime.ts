/** Reads a time by a format, as `Time::Piece->strptime` does. */
import { fail, warn } from "../../control/errors.js";
import { universalFields } from "../../host/dates.js";
import { normalized } from "../posix/calendar.js";

interface Reading {
  second: number;
  minute: number;
  hour: number;
  day: number;
  month: number;
  year: number;
  /** Seconds east of Greenwich. */
  offset: number;
  /** Whether it was given in seconds from the epoch. */
  isAbsolute: boolean;
}

type Conversion = readonly [pattern: RegExp, apply?: (reading: Reading, text: string) => unknown];

function numeric(least: number, most: number, apply?: (reading: Reading, number: number) => unknown): Conversion {
  const convert = (reading: Reading, text: string): unknown =>
    Number(text) < least || Number(text) > most ? failToParse() : apply?.(reading, Number(text));
  return [new RegExp(`^\\d{1,${`${most}`.length}}`), convert];
}

function named(names: readonly string[], apply?: (reading: Reading, index: number) => unknown): Conversion {
  const indexOf = (text: string): number => names.findIndex((name) => name.toLowerCase() === text.toLowerCase());
  const pattern = new RegExp(`^(?:${names.map((name) => name.replaceAll(/\W/g, "\\$&")).join("|")})`, "i");
  return [pattern, (reading, text) => apply?.(reading, indexOf(text))];
}

function failToParse(): never {
  return fail("Error parsing time");
}

function setFromEpoch(reading: Reading, text: string): void {
  const [second, minute, hour, day, month, year] = universalFields(Number(text));
  Object.assign(reading, { second, minute, hour, day, month, year: year + 1900, isAbsolute: true });
}

function setOffset(reading: Reading, text: string): void {
  reading.offset = (text[0] === "-" ? -60 : 60) * (Number(text.slice(1, 3)) * 60 + Number(text.slice(3)));
}

function setHalfOfDay(reading: Reading, half: number): void {
  reading.hour = reading.hour > 12 ? failToParse() : (reading.hour % 12) + half * 12;
}

/** The names of days or of months, in full or short, by their key in Time::Piece's table of the locale. */
export type Names = (key: "weekday" | "wday" | "month" | "mon") => readonly string[];

/** By the letters that ask for each. */
function conversions(names: Names): Readonly<Record<string, Conversion>> {
  return {
    Y: numeric(1900, 9999, (reading, year) => (reading.year = year)),
    y: numeric(0, 99, (reading, year) => (reading.year = year + (year < 69 ? 2000 : 1900))),
    C: numeric(19, 99, (reading, century) => (reading.year = century * 100)),
    m: numeric(1, 12, (reading, month) => (reading.month = month - 1)),
    de: numeric(0, 31, (reading, day) => (reading.day = day)),
    j: numeric(1, 366, (reading, day) => Object.assign(reading, { day, month: 0 })),
    Hk: numeric(0, 23, (reading, hour) => (reading.hour = hour)),
    Il: numeric(0, 12, (reading, hour) => (reading.hour = hour)),
    M: numeric(0, 59, (reading, minute) => (reading.minute = minute)),
    S: numeric(0, 60, (reading, second) => (reading.second = second)),
    UVW: numeric(0, 53),
    u: numeric(0, 7),
    w: numeric(0, 6),
    A: named(names("weekday")),
    a: named(names("wday")),
    B: named(names("month"), (reading, month) => (reading.month = month)),
    bh: named(names("mon"), (reading, month) => (reading.month = month)),
    pP: named(["am", "pm"], setHalfOfDay),
    s: [/^(?:-?\d+)?/, setFromEpoch],
    z: [/^[+-]\d{4}/, setOffset],
    Z: [/^[A-Z]*/, (_, text) => text === "" || text === "GMT" || failToParse()],
    nt: [/^\s+/],
    "%": [/^%/],
    // Time::Piece knows this letter, but no text fits it.
    "+": [/(?!)/],
  };
}

/** The conversions that read nothing where the text has a space. */
const OPTIONAL = "YyMS";
/** Those after which a space in the text moves the format on to its next space. */
const FIELDS = "YymdeHkIlMSUVWuw";

const COMPOUNDS: Readonly<Record<string, string | undefined>> = {
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  R: "%H:%M",
  r: "%I:%M:%S %p",
  T: "%H:%M:%S",
  x: "%a %d %b %Y",
};

/** Gives what is left of the text. An unknown conversion reads nothing. */
function scan(text: string, format: string, reading: Reading, known: readonly [string, Conversion][]): string {
  let rest = text;
  let seeksSpace = false;
  for (const [piece, letter] of format.matchAll(/%[EO]?(.)|./gs)) {
    if (rest === "") break;
    if ((seeksSpace &&= !/^\s/.test(piece))) continue;
    const compound = COMPOUNDS[letter];
    if (piece.length === 1) {
      rest = /\s/.test(piece) ? rest.trimStart() : rest[0] === piece ? rest.slice(1) : failToParse();
    } else if (compound !== undefined) {
      rest = scan(rest, compound, reading, known);
    } else if (!OPTIONAL.includes(letter) || !/^\s/.test(rest)) {
      const [pattern, apply] = known.find(([letters]) => letters.includes(letter))?.[1] ?? [/^/];
      const found = pattern.exec(rest)?.[0] ?? failToParse();
      apply?.(reading, found);
      rest = rest.slice(found.length);
      seeksSpace = FIELDS.includes(letter) && /^\s/.test(rest);
    }
  }
  return rest;
}

/** The list that `gmtime` gives, and whether the text counted from the epoch. */
export function strptime(text: string, format: string, names: Names): { fields: number[]; isAbsolute: boolean } {
  const reading: Reading = {
    second: 0,
    minute: 0,
    hour: 0,
    day: 1,
    month: 0,
    year: 1970,
    offset: 0,
    isAbsolute: false,
  };
  const rest = scan(text, format, reading, Object.entries(conversions(names)));
  if (rest !== "") {
    warn(`Garbage at end of string in strptime: ${rest}`);
    warn("Perhaps a format flag did not match the actual input?");
  }
  const { year, month, day, hour, minute, second, offset, isAbsolute } = reading;
  return { fields: normalized([second, minute - offset / 60, hour, day, month, year - 1900]), isAbsolute };
}
