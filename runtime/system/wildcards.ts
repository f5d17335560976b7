/** `glob`: file names that match the wildcards of the C shell. */
import { lstatSync, readdirSync, statSync } from "../host/node.js";
import { findGlob } from "../symbols/glob.js";
import { newArray, PerlArray } from "../values/array.js";
import { toInteger, toText } from "../values/coerce.js";
import type { Scalar } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import { getpwnamList, getpwuidList } from "./databases.js";
import { environment } from "./environment.js";
import { systemCall } from "./errno.js";
import { nodePath, pathOf, systemBytes } from "./paths.js";
import { userId } from "./users.js";

export const GLOB_FLAGS = {
  GLOB_ERR: 0x4,
  GLOB_MARK: 0x8,
  GLOB_NOCHECK: 0x10,
  GLOB_NOSORT: 0x20,
  GLOB_ALTDIRFUNC: 0x40,
  GLOB_BRACE: 0x80,
  GLOB_NOMAGIC: 0x200,
  GLOB_QUOTE: 0x400,
  GLOB_TILDE: 0x800,
  GLOB_NOCASE: 0x1000,
  GLOB_ALPHASORT: 0x2000,
  GLOB_LIMIT: 0x4000,
} as const;
const { GLOB_MARK, GLOB_NOCHECK, GLOB_NOSORT, GLOB_BRACE, GLOB_NOMAGIC } = GLOB_FLAGS;
const { GLOB_QUOTE, GLOB_TILDE, GLOB_NOCASE, GLOB_ALPHASORT } = GLOB_FLAGS;
export const GLOB_CSH = GLOB_NOMAGIC | GLOB_QUOTE | GLOB_TILDE | GLOB_BRACE | GLOB_ALPHASORT;

/** A pattern is bytes, so a quoted byte can stand out of the way as the character this much higher. */
const QUOTED = 0x100;

function unquoted(pattern: string): string {
  return pattern.replace(/[\u0100-\u01ff]/g, (quoted) => String.fromCharCode(quoted.charCodeAt(0) - QUOTED));
}

function expandBraces(pattern: string): string[] {
  const start = pattern.search(/\{(?!\})/);
  if (start < 0) return [pattern];
  const cuts = [start];
  for (let index = start, depth = 0; index < pattern.length; index++) {
    if (pattern[index] === "{") depth++;
    else if (pattern[index] === "," && depth === 1) cuts.push(index);
    else if (pattern[index] === "}" && --depth === 0) {
      const choices = cuts.map((cut, number) => pattern.slice(cut + 1, cuts[number + 1] ?? index));
      return choices.flatMap((choice) => expandBraces(pattern.slice(0, start) + choice + pattern.slice(index + 1)));
    }
  }
  return [pattern];
}

function expandTilde(pattern: string): string {
  return pattern.replace(/^~([^/]*)/, (whole, user: string) => {
    const home = user === "" ? (environment.get("HOME") ?? getpwuidList(userId(false))[7]) : getpwnamList(user)[7];
    return home === undefined ? whole : toText(home);
  });
}

const WILDCARD = /\*+|\?|\[(!?)([^][^\]]*)\]/;

function escaped(character: string): string {
  return `\\x${(character.charCodeAt(0) % QUOTED).toString(16).padStart(2, "0")}`;
}

function matcherFor(segment: string, flags: number): RegExp {
  const source = segment.replace(new RegExp(`${WILDCARD.source}|[^]`, "g"), (piece, not?: string, set?: string) => {
    if (set === undefined) return piece[0] === "*" ? "[^]*" : piece === "?" ? "[^]" : escaped(piece);
    const members = set.replace(/([^])(?:-([^]))?/g, (_, low: string, high: string = low) =>
      unquoted(low) <= unquoted(high) ? `${escaped(low)}-${escaped(high)}` : "",
    );
    return `[${not ? "^" : ""}${members}]`;
  });
  return new RegExp(`^${unquoted(segment)[0] === "." ? "" : "(?!\\.)"}${source}$`, flags & GLOB_NOCASE ? "i" : "");
}

function namesIn(directory: string): string[] {
  const names = systemCall(() => readdirSync(nodePath(directory || "."), "latin1"));
  return names === undefined ? [] : [".", "..", ...names];
}

function existingMatches(pattern: string, flags: number): string[] {
  let paths = [""];
  for (const segment of pattern.split(/(\/+)/)) {
    const matcher = WILDCARD.test(segment) ? matcherFor(segment, flags) : undefined;
    paths = paths.flatMap((path) => {
      const names = matcher === undefined ? [unquoted(segment)] : namesIn(path).filter((name) => matcher.test(name));
      return names.map((name) => path + name);
    });
  }
  return paths.filter((path) => systemCall(() => lstatSync(nodePath(path))) !== undefined);
}

function compare(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}

/** Perl's alphabetical order ignores the case of ASCII, and puts all other bytes first, even before the name's end. */
function alphabeticalKey(path: string): string {
  return `${path}\0`.replace(/[^\x80-\xff]/g, (ascii) =>
    String.fromCharCode(ascii.toLowerCase().charCodeAt(0) + 0x100),
  );
}

function expandOne(pattern: string, flags: number): string[] {
  let paths = existingMatches(pattern, flags);
  if (paths.length === 0) {
    const standsForItself = flags & GLOB_NOCHECK || (flags & GLOB_NOMAGIC && !WILDCARD.test(pattern));
    return standsForItself ? [unquoted(pattern)] : [];
  }
  const folds = flags & (GLOB_ALPHASORT | GLOB_NOCASE);
  if (!(flags & GLOB_NOSORT))
    paths = paths
      .map((path) => ({ path, key: folds ? alphabeticalKey(path) : "" }))
      .toSorted((left, right) => compare(left.key, right.key) || compare(left.path, right.path))
      .map(({ path }) => path);
  const needsMark = (path: string): boolean | undefined =>
    !path.endsWith("/") && systemCall(() => statSync(nodePath(path)).isDirectory());
  return flags & GLOB_MARK ? paths.map((path) => (needsMark(path) ? `${path}/` : path)) : paths;
}

/** One pattern, in which spaces are ordinary. */
export function expandWildcards(written: string, flags: number): string[] {
  if (pathOf(written, "glob") === undefined) return [];
  const quote = (_: string, byte: string): string => String.fromCharCode(byte.charCodeAt(0) + QUOTED);
  const pattern = flags & GLOB_QUOTE ? written.replace(/\\([^])/g, quote) : written;
  const patterns = flags & GLOB_BRACE ? expandBraces(pattern) : [pattern];
  return patterns.flatMap((each) => expandOne(flags & GLOB_TILDE ? expandTilde(each) : each, flags));
}

export function defaultGlobFlags(): number {
  return toInteger(findGlob("File::Glob::DEFAULT_FLAGS")?.value ?? GLOB_CSH);
}

const QUOTATION = /\\[^]|"((?:\\[^]|[^"\\])*)"|'((?:\\[^]|[^'\\])*)'/g;
const WORD = new RegExp(`(?:${QUOTATION.source}|[^ \\t\\n\\r\\f])+`, "g");

export function globList(pattern: Value): Value[] {
  const words = systemBytes(pattern, "glob").match(WORD) ?? [];
  return words.flatMap((word) => {
    const bare = word.replace(QUOTATION, (whole, double?: string, single?: string) => double ?? single ?? whole);
    return expandWildcards(bare, defaultGlobFlags());
  });
}

/** The next name of a list that is made on the first call. After the last comes `undef`, and then it starts again. */
export function nextOfList(iterator: Scalar, list: () => Value[]): Value {
  const pending = iterator.value;
  const names = pending instanceof PerlArray ? pending : newArray(list());
  iterator.set(names.length === 0 ? undefined : names);
  return names.shift();
}

/** `glob` in scalar context. Each place in the program has its own `iterator`. */
export function globNext(pattern: Value, iterator: Scalar): Value {
  return nextOfList(iterator, () => globList(pattern));
}
