/** `${^WARNING_BITS}`: two bits for each category, "on" and then "fatal", at the offsets that perl 5.36 has. */

const NAMES = `all closure deprecated exiting glob io closed exec layer newline pipe unopened misc numeric once overflow
  pack portable recursion redefine regexp severe debugging inplace internal malloc signal substr syntax ambiguous
  bareword digit parenthesis precedence printf prototype qw reserved semicolon taint threads uninitialized unpack untie
  utf8 void imprecision illegalproto non_unicode nonchar surrogate experimental +lexical_subs +regex_sets +smartmatch
  +postderef +signatures syscalls +bitwise +const_attr +re_strict +refaliasing locale missing redundant +declared_refs
  +alpha_assertions +script_run shadow +private_use +uniprop_wildcards +vlb +isa +try +args_array_with_signatures
  +builtin +defer +extra_paired_delimiters +for_list scalar`
  .replaceAll("+", "experimental::")
  .split(/\s+/);

const EXPERIMENTS = NAMES.filter((name) => name.startsWith("experimental::"));

const MEMBERS: Readonly<Record<string, readonly string[] | undefined>> = {
  experimental: EXPERIMENTS,
  io: "closed exec layer newline pipe syscalls unopened".split(" "),
  severe: "debugging inplace internal malloc".split(" "),
  syntax: "ambiguous bareword digit illegalproto parenthesis precedence printf prototype qw reserved semicolon".split(
    " ",
  ),
  utf8: "non_unicode nonchar surrogate".split(" "),
};

/** The categories that are on where no pragma has spoken. */
export const DEFAULT_CATEGORIES: readonly string[] = [
  ..."debugging deprecated glob inplace locale malloc".split(" "),
  ...EXPERIMENTS.filter((name) => name !== "experimental::regex_sets"),
];

/** By name. `warnings::register` adds to it. */
export const categoryOffsets = new Map(NAMES.map((name, index) => [name, index * 2]));

export function registerCategory(name: string): void {
  if (!categoryOffsets.has(name)) categoryOffsets.set(name, categoryOffsets.size * 2);
}

/** The category and those below it. */
export function categoriesIn(name: string): readonly string[] {
  return name === "all" ? [...categoryOffsets.keys()] : [name, ...(Object.hasOwn(MEMBERS, name) ? MEMBERS[name]! : [])];
}

/** 0 for off, 1 for on, 3 for fatal. A category that is newer than the bits follows `all`. */
export function levelIn(bits: string, category: string): number {
  const wanted = categoryOffsets.get(category) ?? 0;
  const offset = wanted >> 3 < bits.length ? wanted : 0;
  return (bits.charCodeAt(offset >> 3) >> (offset & 7)) & 3;
}

/** Bits with a level for each category. The spare ones in the last byte follow `all`. */
export function bitsFrom(levelOf: (category: string) => number): string {
  const levels = Array.from(categoryOffsets.keys(), levelOf);
  let bits = "";
  for (let first = 0; first < levels.length; first += 4) {
    bits += String.fromCharCode(
      [0, 1, 2, 3].reduce((byte, at) => byte | ((levels[first + at] ?? levels[0]) << (at * 2)), 0),
    );
  }
  return bits;
}

const MARKS = ["-", "", "?", "!"];

/** In words: the level of `all`, then the categories that differ. `-` marks off, and `!` fatal: `all -once !void`. */
export function describeBits(bits: string): string {
  const usual = levelIn(bits, "all");
  const others = [...categoryOffsets.keys()].filter((name) => levelIn(bits, name) !== usual);
  return ["all", ...others].map((name) => MARKS[levelIn(bits, name)] + name).join(" ");
}

export function bitsDescribed(description: string): string {
  const levels = new Map<string, number>();
  for (const word of description.split(" ")) {
    const level = MARKS.indexOf(word[0]);
    levels.set(level < 0 ? word : word.slice(1), level < 0 ? 1 : level);
  }
  for (const name of levels.keys()) registerCategory(name);
  return bitsFrom((name) => levels.get(name) ?? levels.get("all") ?? 0);
}
