/** Reads a time by a format, as `Time::Piece->strptime` does. Names are English. */
import { fail, warn } from "../../control/errors.js";
import { DAY_NAMES, MONTH_NAMES, universalFields } from "../../host/dates.js";

interface Reading {
  second: number;
  minute: number;
  hour: number;
  day: number;
  month: number;
  year: number;
  /** Seconds east of Greenwich, if the text names its zone. */
  offset: number | undefined;
}

type Conversion = readonly [pattern: RegExp, apply?: (reading: Reading, text: string) => unknown];

function numeric(digits: number, most: number, apply?: (reading: Reading, number: number) => unknown): Conversion {
  const pattern = new RegExp(`^\\d{1,${digits}}`);
  return [pattern, (reading, text) => (Number(text) > most ? failToParse() : apply?.(reading, Number(text)))];
}

function named(names: readonly string[]): RegExp {
  return new RegExp(`^(?:${[...names, ...names.map((name) => name.slice(0, 3))].join("|")})`, "i");
}

function failToParse(): never {
  return fail("Error parsing time");
}

function setFromEpoch(reading: Reading, text: string): void {
  const [second, minute, hour, day, month, year] = universalFields(Number(text));
  Object.assign(reading, { second, minute, hour, day, month, year: year + 1900, offset: 0 });
}

function setOffset(reading: Reading, text: string): void {
  const digits = text.replaceAll(/\D/g, "");
  reading.offset = (text[0] === "-" ? -60 : 60) * (Number(digits.slice(0, 2)) * 60 + Number(digits.slice(2)));
}

/** By the letters that ask for each. */
function conversions(): Readonly<Record<string, Conversion>> {
  const monthOf = (text: string): number => MONTH_NAMES.findIndex((name) => named([name]).test(text));
  return {
    Y: numeric(4, 9999, (reading, year) => (year < 1900 ? failToParse() : (reading.year = year))),
    y: numeric(2, 99, (reading, year) => (reading.year = year + (year < 69 ? 2000 : 1900))),
    C: numeric(2, 99, (reading, century) => (reading.year = century * 100)),
    m: numeric(2, 12, (reading, month) => (reading.month = month < 1 ? failToParse() : month - 1)),
    de: numeric(2, 31, (reading, day) => (reading.day = day)),
    j: numeric(3, 366, (reading, day) => Object.assign(reading, { day, month: 0 })),
    Hk: numeric(2, 24, (reading, hour) => (reading.hour = hour)),
    Il: numeric(2, 12, (reading, hour) => (reading.hour = hour)),
    M: numeric(2, 59, (reading, minute) => (reading.minute = minute)),
    S: numeric(2, 60, (reading, second) => (reading.second = second)),
    UVW: numeric(2, 53),
    uw: numeric(1, 7),
    aA: [named(DAY_NAMES)],
    bBh: [named(MONTH_NAMES), (reading, text) => (reading.month = monthOf(text))],
    pP: [/^[ap]m/i, (reading, text) => (reading.hour = (reading.hour % 12) + (/p/i.test(text) ? 12 : 0))],
    s: [/^-?\d+/, setFromEpoch],
    z: [/^[+-]\d\d:?(?:\d\d)?/, setOffset],
    Z: [/^[A-Z]*/, (reading, text) => text === "GMT" && (reading.offset = 0)],
    nt: [/^\s*/],
    "%": [/^%/],
  };
}

const COMPOUNDS: Readonly<Record<string, string | undefined>> = {
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  R: "%H:%M",
  r: "%I:%M:%S %p",
  T: "%H:%M:%S",
};

/** Seconds from the epoch, and whether the text named its zone. Without one, they count as if it were Greenwich. */
export function strptime(text: string, format: string): { seconds: number; hasZone: boolean } {
  const reading: Reading = { second: 0, minute: 0, hour: 0, day: 1, month: 0, year: 1970, offset: undefined };
  const known = Object.entries(conversions());
  const simple = format.replaceAll(/%[EO]?(.)/gs, (_, letter: string) => COMPOUNDS[letter] ?? `%${letter}`);
  let rest = text;
  for (const [piece] of simple.matchAll(/%?./gs)) {
    if (rest === "") break;
    if (piece.length === 1) {
      rest = /\s/.test(piece) ? rest.trimStart() : rest[0] === piece ? rest.slice(1) : failToParse();
      continue;
    }
    const [pattern, apply] = known.find(([letters]) => letters.includes(piece[1]))?.[1] ?? failToParse();
    const found = pattern.exec(rest)?.[0] ?? failToParse();
    apply?.(reading, found);
    rest = rest.slice(found.length);
  }
  if (rest !== "") {
    warn(`Garbage at end of string in strptime: ${rest}`);
    warn("Perhaps a format flag did not match the actual input?");
  }
  const { year, month, day, hour, minute, second, offset } = reading;
  return {
    seconds: Date.UTC(year, month, day, hour, minute, second) / 1000 - (offset ?? 0),
    hasZone: offset !== undefined,
  };
}
