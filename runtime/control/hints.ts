/** `$^H`, `%^H` and `${^WARNING_BITS}`: the pragmas of the code being compiled, and the features that they encode. */

export const HINT_INTEGER = 0x1;
export const HINT_STRICT_REFS = 0x2;
export const HINT_BYTES = 0x8;
export const HINT_EXPLICIT_STRICT_REFS = 0x20;
export const HINT_EXPLICIT_STRICT_SUBS = 0x40;
export const HINT_EXPLICIT_STRICT_VARS = 0x80;
export const HINT_BLOCK_SCOPE = 0x100;
export const HINT_STRICT_SUBS = 0x200;
export const HINT_STRICT_VARS = 0x400;
export const HINT_UNICODE_STRINGS = 0x800;
export const HINT_LOCALIZE_HASH = 0x20000;
export const HINT_UTF8 = 0x800000;
export const HINT_NO_OVERLOADING = 0x1000000;
export const FEATURE_BUNDLE_SHIFT = 26;
/** With all these bits set, the features are in `%^H`. */
export const FEATURE_BUNDLE_MASK = 0x3c000000;

/** What a pragma's `import` changes. `%^H` is the hash of the glob `^H`. */
export const compiling: { hints: number; warnings: string | undefined; package: string } = {
  hints: HINT_BLOCK_SCOPE,
  warnings: undefined,
  package: "main",
};

/** The minor version of perl that starts each bundle, by the bundle's number in `$^H`. */
export const BUNDLE_VERSIONS: readonly number[] = [0, 10, 11, 15, 23, 27, 35];

export interface Feature {
  /** In `%^H`. */
  readonly key: string;
  /** The minor versions whose bundles have it: from the first, up to but not including the second. */
  readonly versions: readonly [number, number];
}

function feature(key: string, from: number = Infinity, until: number = Infinity): Feature {
  return { key: `feature_${key}`, versions: [from, until] };
}

export const FEATURES: ReadonlyMap<string, Feature> = new Map([
  ["bareword_filehandles", feature("bareword_filehandles", 0)],
  ["bitwise", feature("bitwise", 27)],
  ["current_sub", feature("__SUB__", 15)],
  ["declared_refs", feature("myref")],
  ["defer", feature("defer")],
  ["evalbytes", feature("evalbytes", 15)],
  ["extra_paired_delimiters", feature("more_delims")],
  ["fc", feature("fc", 15)],
  ["indirect", feature("indirect", 0, 35)],
  ["isa", feature("isa", 35)],
  ["multidimensional", feature("multidimensional", 0, 35)],
  ["postderef_qq", feature("postderef_qq", 23)],
  ["refaliasing", feature("refaliasing")],
  ["say", feature("say", 10)],
  ["signatures", feature("signatures", 35)],
  ["state", feature("state", 10)],
  ["switch", feature("switch", 10, 35)],
  ["try", feature("try")],
  ["unicode_eval", feature("unieval", 15)],
  ["unicode_strings", feature("unicode", 11)],
]);

export interface Pragmas {
  readonly hints: number;
  readonly hintHash: ReadonlyMap<string, string | undefined>;
}

export function hasFeature({ hints, hintHash }: Pragmas, name: string): boolean {
  const found = FEATURES.get(name);
  if (found === undefined) return false;
  const version: number | undefined = BUNDLE_VERSIONS[(hints & FEATURE_BUNDLE_MASK) >> FEATURE_BUNDLE_SHIFT];
  if (version === undefined) return hintHash.has(found.key);
  return version >= found.versions[0] && version < found.versions[1];
}
