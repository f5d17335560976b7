/** Unicode properties, by perl's loose names. */
import { withLooseName } from "../text/unicode/names.js";
import { loose } from "../text/unicode/table-format.js";
import { propertyNamed, propertyValues, valueNamed } from "../text/unicode/tables.js";
import { ANYTHING, LAST_CODE, setOfCodes, setOfRanges, union, type CharacterSet } from "./character-set.js";
import { category, isPosixClass, posixClass, verticalSpace, withValue } from "./named-sets.js";

const POSIX_ALIASES: ReadonlyMap<string, string> = new Map([
  ["horizspace", "blank"],
  ["spaceperl", "space"],
  ["xperlspace", "space"],
  ["perlspace", "posixspace"],
  ["perlword", "posixword"],
]);

function looseValue(written: string): string {
  return /^\s*l[&_]\s*$/i.test(written) ? "lc" : loose(written);
}

function generalCategory(name: string, ignoreCase: boolean): CharacterSet | undefined {
  const value = valueNamed("gc", name);
  return value === undefined ? undefined : category(ignoreCase && /^l[ult]$/.test(value) ? "lc" : value);
}

function enumerated(property: string, name: string): CharacterSet | undefined {
  const value = valueNamed(property, name);
  return value === undefined ? undefined : withValue(property, value);
}

/** Those that hold or not, perl's own among them. */
function binary(name: string, ignoreCase: boolean): CharacterSet | undefined {
  if (ignoreCase && /^(?:upper|lower|title)(?:case)?$/.test(name)) return withValue("cased");
  if (name === "all") return ANYTHING;
  if (name === "any" || name === "unicode") return setOfRanges([[0, LAST_CODE]]);
  if (name === "assigned") return category("cn").complement;
  if (name === "vertspace") return verticalSpace();
  if (name === "title" || name === "titlecase") return category("lt");
  const [, prefix, posix] = /^(x?posix)?(.*)/s.exec(POSIX_ALIASES.get(name) ?? name)!;
  if (isPosixClass(posix) && name !== "punct") return posixClass(posix, prefix !== "posix", ignoreCase);
  const property = propertyNamed(name);
  return property !== undefined && valueNamed(property, "true") === "y" ? withValue(property) : undefined;
}

function single(written: string, ignoreCase: boolean): CharacterSet | undefined {
  const name = looseValue(written);
  return (
    binary(name, ignoreCase) ?? generalCategory(name, ignoreCase) ?? enumerated("scx", name) ?? enumerated("blk", name)
  );
}

/** Such as `+0_1`, `1.5e3` or `3/4`. NaN for any other text. */
function numberIn(written: string): number {
  const found = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(?:\/\+?(\d+))?$/i.exec(
    written.replace(/(?<=\d)_(?=\d)/g, ""),
  );
  return found === null ? NaN : Number(found[1]) / Number(found[2] ?? 1);
}

/** A fraction may also be written in decimal, rounded to four digits or more. */
function numericValue(written: string): CharacterSet | undefined {
  const wanted = numberIn(written);
  const digits = /^[-+]?[0.]*([\d.]*)/.exec(written)![1].replace(".", "").length;
  const isMeant = (number: number): boolean =>
    number === wanted ||
    (written.includes(".") &&
      !Number.isInteger(number) &&
      digits >= 4 &&
      Math.abs(number - wanted) <=
        0.5001 * 10 ** (Math.floor(Math.log10(Math.abs(wanted))) + 1 - Math.min(digits, 15)));
  const value = propertyValues("nv").find((each) => isMeant(numberIn(each)));
  return value === undefined ? enumerated("nv", loose(written)) : withValue("nv", value);
}

/** With `orEarlier`, all that the version has, and not only what it added. */
function age(written: string, orEarlier: boolean): CharacterSet | undefined {
  const version =
    propertyValues("age").find((each) => Number(each) === numberIn(written)) ?? valueNamed("age", loose(written));
  if (version === undefined) return undefined;
  if (!orEarlier || version === "na") return withValue("age", version);
  return union(
    propertyValues("age").flatMap((each) => (Number(each) <= Number(version) ? [withValue("age", each)] : [])),
  );
}

function characterWithName(written: string): CharacterSet | undefined {
  const characters = Array.from(withLooseName(written) ?? "");
  return characters.length === 1 ? setOfCodes([characters[0].codePointAt(0)!]) : undefined;
}

function compound(name: string, written: string, ignoreCase: boolean): CharacterSet | undefined {
  if (name === "in" || name === "presentin") return age(written, true);
  if (name === "na" || name === "name") return characterWithName(written);
  const value = looseValue(written);
  const truth = /^(?:(y|yes|t|true)|n|no|f|false)$/.exec(value);
  const holding = truth === null ? undefined : binary(name, ignoreCase);
  if (holding !== undefined) return truth?.[1] === undefined ? holding.complement : holding;
  const property = name === "category" ? "gc" : propertyNamed(name);
  if (property === "gc") return generalCategory(value, ignoreCase);
  if (property === "age") return age(written, false);
  if (property === "nv") return numericValue(written);
  if (property === "ccc" && Number.isInteger(numberIn(written))) return enumerated(property, `${numberIn(written)}`);
  if (property === "dt" && /^noncanon(?:ical)?$/.test(value)) {
    return union([withValue("dt", "none"), withValue("dt", "can")]).complement;
  }
  return property === undefined ? undefined : enumerated(property, value);
}

function lookUp(name: string, ignoreCase: boolean): CharacterSet | undefined {
  const pair = /^(?:is)?([^=:]*)[=:](.*)$/is.exec(name);
  if (pair !== null) return compound(loose(pair[1]), pair[2].trim(), ignoreCase);
  const found = single(name, ignoreCase);
  if (found !== undefined) return found;
  if (/^is/i.test(name)) return single(name.replace(/^is[\s_-]*/i, ""), ignoreCase);
  return /^in/i.test(name) ? enumerated("blk", loose(name).slice(2)) : undefined;
}

const known = new Map<string, CharacterSet>();

/** What stands between the braces of `\p{...}`, after any `^`. */
export function unicodeProperty(written: string, ignoreCase: boolean): CharacterSet | undefined {
  const key = `${ignoreCase} ${written}`;
  const set = known.get(key) ?? lookUp(written.replace(/^utf8::/, ""), ignoreCase);
  if (set !== undefined) known.set(key, set);
  return set;
}
