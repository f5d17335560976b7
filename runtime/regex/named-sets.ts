/** The POSIX classes, which `\w`, `\d` and `\s` are among, under ASCII and Unicode rules. */
import { nativeSet, type CharacterSet } from "./character-set.js";

const UNPRINTABLE = String.raw`\p{Cc}\p{Cs}\p{Cn}`;
const ASCII_PUNCTUATION = String.raw`\x21-\x2f\x3a-\x40\x5b-\x60\x7b-\x7e`;

/** The members of a native class: those in ASCII, then those in Unicode. `^` negates. */
const CLASSES: ReadonlyMap<string, readonly [string, string]> = new Map([
  ["alpha", ["A-Za-z", String.raw`\p{Alphabetic}`]],
  ["alnum", ["0-9A-Za-z", String.raw`\p{Alphabetic}\p{Nd}`]],
  ["ascii", [String.raw`\x00-\x7f`, String.raw`\x00-\x7f`]],
  ["blank", [String.raw`\t\x20`, String.raw`\t\p{Zs}`]],
  ["cased", ["A-Za-z", String.raw`\p{Cased}`]],
  ["cntrl", [String.raw`\x00-\x1f\x7f`, String.raw`\p{Cc}`]],
  ["digit", ["0-9", String.raw`\p{Nd}`]],
  ["graph", [String.raw`\x21-\x7e`, String.raw`^\p{White_Space}${UNPRINTABLE}`]],
  ["lower", ["a-z", String.raw`\p{Lowercase}`]],
  ["print", [String.raw`\x20-\x7e`, String.raw`^\u2028\u2029${UNPRINTABLE}`]],
  ["punct", [ASCII_PUNCTUATION, String.raw`\p{P}${ASCII_PUNCTUATION}`]],
  ["space", [String.raw`\t-\r\x20`, String.raw`\p{White_Space}`]],
  ["upper", ["A-Z", String.raw`\p{Uppercase}`]],
  ["word", [String.raw`\w`, String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`]],
  ["xdigit", ["0-9A-Fa-f", String.raw`\p{Hex_Digit}`]],
]);

export const VERTICAL_SPACE = nativeSet(String.raw`\n-\r\x85\u2028\u2029`);

const made = new Map<string, CharacterSet>();

export function isPosixClass(name: string): boolean {
  return name !== "cased" && CLASSES.has(name);
}

/** The name must pass `isPosixClass`. */
export function posixClass(name: string, unicode: boolean, ignoreCase: boolean = false): CharacterSet {
  const members = CLASSES.get(ignoreCase && (name === "upper" || name === "lower") ? "cased" : name)![unicode ? 1 : 0];
  let set = made.get(members);
  if (set === undefined) {
    set = members.startsWith("^") ? nativeSet(members.slice(1)).complement : nativeSet(members);
    made.set(members, set);
  }
  return set;
}
