/** The POSIX classes, which `\w`, `\d` and `\s` are among, under ASCII and Unicode rules. */
import { classRanges } from "../text/unicode/classes.js";
import type { Range } from "../text/unicode/ranges.js";
import type { ClassName } from "../text/unicode/table-format.js";
import { propertyValues, rangesWith } from "../text/unicode/tables.js";
import { CharacterSet, setOfRanges, tableOf, union } from "./character-set.js";

/** From members as a bracketed class would list them. */
function rangesIn(members: string): Range[] {
  return Array.from(members.matchAll(/(.)(?:-(.))?/gs), ([, first, last = first]) => [
    first.charCodeAt(0),
    last.charCodeAt(0),
  ]);
}

function listed(members: string): CharacterSet {
  return setOfRanges(rangesIn(members));
}

export function withValue(property: string, value?: string): CharacterSet {
  return setOfRanges(rangesWith(property, value));
}

/** By a short name, of a general category or of a group of them. */
export function category(name: string): CharacterSet {
  const members =
    name === "lc" ? ["lu", "ll", "lt"] : [...propertyValues("gc"), "cn"].filter((each) => each.startsWith(name));
  return union(members.map((member) => withValue("gc", member)));
}

const BLANKS = "\u1680\u2000-\u200a\u202f\u205f\u3000";
const SMALL = "\xaa\xb5\xba\xdf-\xf6\xf8-\xff";
const CAPITAL = "\xc0-\xd6\xd8-\xde";

/** The members in ASCII, the further ones that need no table, and the table that has them all. */
type Definition = readonly [ascii: string, further: string, tabled?: ClassName];

const CLASSES: Readonly<Record<string, Definition>> = {
  alpha: ["A-Za-z", SMALL + CAPITAL, "alpha"],
  alnum: ["0-9A-Za-z", SMALL + CAPITAL, "alnum"],
  ascii: ["\0-\x7f", ""],
  blank: ["\t ", `\xa0${BLANKS}`],
  cased: ["A-Za-z", SMALL + CAPITAL, "cased"],
  cntrl: ["\0-\x1f\x7f", "\x80-\x9f"],
  digit: ["0-9", "", "digit"],
  graph: ["!-~", "\xa1-\xff", "graph"],
  lower: ["a-z", SMALL, "lower"],
  print: [" -~", "\xa0-\xff", "print"],
  punct: ["!-/:-@[-`{-~", "\xa1\xa7\xab\xb6\xb7\xbb\xbf", "punct"],
  space: ["\t-\r ", `\x85\xa0\u2028\u2029${BLANKS}`],
  upper: ["A-Z", CAPITAL, "upper"],
  word: ["0-9A-Z_a-z", SMALL + CAPITAL, "word"],
  xdigit: ["0-9A-Fa-f", "\uff10-\uff19\uff21-\uff26\uff41-\uff46"],
};

let vertical: CharacterSet | undefined;

export function verticalSpace(): CharacterSet {
  return (vertical ??= listed("\n-\r\x85\u2028\u2029"));
}

const madeInAscii = new Map<string, CharacterSet>();
const madeInUnicode = new Map<string, CharacterSet>();

export function isPosixClass(name: string): boolean {
  return name !== "cased" && Object.hasOwn(CLASSES, name);
}

function setOf([ascii, further, tabled]: Definition, unicode: boolean): CharacterSet {
  const known = rangesIn(unicode ? ascii + further : ascii);
  if (!unicode || tabled === undefined) return setOfRanges(known);
  return new CharacterSet(
    () => classRanges(tabled),
    () => tableOf(known),
  );
}

/** The name must pass `isPosixClass`. */
export function posixClass(written: string, unicode: boolean, ignoreCase: boolean = false): CharacterSet {
  const name = ignoreCase && (written === "upper" || written === "lower") ? "cased" : written;
  const made = unicode ? madeInUnicode : madeInAscii;
  let set = made.get(name);
  if (set === undefined) made.set(name, (set = setOf(CLASSES[name], unicode)));
  return set;
}
