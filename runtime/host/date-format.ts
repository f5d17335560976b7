/** `strftime` in the C locale, for where there is no C library. */
import {
  DAY_NAMES,
  MONTH_NAMES,
  offsetAt,
  secondsInZone,
  universalFields,
  universalSeconds,
  zoneName,
} from "./dates.js";

const COMPOUNDS: Readonly<Record<string, string | undefined>> = {
  c: "%a %b %e %T %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%D",
  X: "%T",
};

type Converted = string | readonly [number: number, width: number, padding?: string];

function offsetText(seconds: number): string {
  const minutes = Math.trunc(Math.abs(offsetAt(seconds)) / 60);
  return `${offsetAt(seconds) < 0 ? "-" : "+"}${`${Math.trunc(minutes / 60) * 100 + (minutes % 60)}`.padStart(4, "0")}`;
}

/** An engine has the abbreviations that are usual in each locale. A zone without one goes by its offset, as in C. */
function abbreviation(seconds: number): string {
  const names = ["en-US", "en-GB", "en-AU", "en-IN", "ja-JP"].map((locale) => zoneName(seconds, "short", locale));
  return names.find((name) => /^[A-Z]+$/.test(name)) ?? offsetText(seconds).replace(/00$/, "");
}

function conversions(fields: readonly number[]): Readonly<Record<string, (() => Converted) | undefined>> {
  const [second, minute, hour, day, month, since1900, weekday, dayOfYear] = fields;
  const [year, sinceMonday] = [since1900 + 1900, (weekday + 6) % 7];
  // A week of ISO 8601 belongs to the year of its Thursday.
  const thursday = universalFields(universalSeconds([0, 0, 0, day - sinceMonday + 3, month, since1900]));
  return {
    a: () => DAY_NAMES[weekday].slice(0, 3),
    A: () => DAY_NAMES[weekday],
    b: () => MONTH_NAMES[month].slice(0, 3),
    B: () => MONTH_NAMES[month],
    C: () => [Math.floor(year / 100), 2],
    d: () => [day, 2],
    e: () => [day, 2, " "],
    g: () => [(thursday[5] + 1900) % 100, 2],
    G: () => [thursday[5] + 1900, 1],
    h: () => MONTH_NAMES[month].slice(0, 3),
    H: () => [hour, 2],
    I: () => [hour % 12 || 12, 2],
    j: () => [dayOfYear + 1, 3],
    k: () => [hour, 2, " "],
    l: () => [hour % 12 || 12, 2, " "],
    m: () => [month + 1, 2],
    M: () => [minute, 2],
    n: () => "\n",
    p: () => (hour < 12 ? "AM" : "PM"),
    P: () => (hour < 12 ? "am" : "pm"),
    s: () => [secondsInZone(fields), 1, " "],
    S: () => [second, 2],
    t: () => "\t",
    u: () => [sinceMonday + 1, 1],
    U: () => [Math.floor((dayOfYear + 7 - weekday) / 7), 2],
    V: () => [Math.floor(thursday[7] / 7) + 1, 2],
    w: () => [weekday, 1],
    W: () => [Math.floor((dayOfYear + 7 - sinceMonday) / 7), 2],
    y: () => [year % 100, 2],
    Y: () => [year, 1],
    z: () => offsetText(secondsInZone(fields)),
    Z: () => abbreviation(secondsInZone(fields)),
    "%": () => "%",
  };
}

export function formatWithoutC(pattern: string, fields: readonly number[]): string {
  const table = conversions(fields);
  return pattern.replaceAll(/%([-_0^#]*)(\d*)[EO]?(.)/g, (whole, flags: string, width: string, letter: string) => {
    const compound = COMPOUNDS[letter];
    const converted = compound === undefined ? (table[letter]?.() ?? whole) : formatWithoutC(compound, fields);
    const [value, least = 0, usual = "0"] = typeof converted === "string" ? [converted, 0, " "] : converted;
    const flag = flags.match(/[-_0]/g)?.at(-1);
    const padding = flag === undefined ? usual : flag === "0" ? "0" : " ";
    const text = `${value}`.padStart(Math.max(Number(width), flag === "-" ? 0 : least), padding);
    if (flags.includes("#") && "pZ".includes(letter)) return text.toLowerCase();
    return flags.includes("^") || (flags.includes("#") && "aAbBh".includes(letter)) ? text.toUpperCase() : text;
  });
}
