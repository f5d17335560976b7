/** What can be known of a `use` without running it. */
import type { Expression } from "./syntax.js";

const DEFAULT_FEATURES = ["indirect", "multidimensional", "bareword_filehandles"];

/** By the minor version whose bundle first has them. */
const BUNDLED_FEATURES: readonly (readonly [number, readonly string[]])[] = [
  [10, ["say", "state", "switch"]],
  [12, ["unicode_strings"]],
  [16, ["unicode_eval", "evalbytes", "current_sub", "fc"]],
  [24, ["postderef_qq"]],
  [28, ["bitwise"]],
  [36, ["isa", "signatures"]],
];
const DROPPED_IN_36 = ["indirect", "multidimensional", "switch"];
const UNBUNDLED_FEATURES = ["try", "defer", "refaliasing", "declared_refs"];

/** The features of a version such as `v5.36`, `5.010` or `5.10.1`. */
export function featuresOfVersion(version: string): string[] {
  const [, second = "0", third] = version.replaceAll("_", "").split(".");
  const minor = Number(version.startsWith("v") || third !== undefined ? second : second.padEnd(3, "0").slice(0, 3));
  const features = DEFAULT_FEATURES.concat(BUNDLED_FEATURES.flatMap(([since, names]) => (minor >= since ? names : [])));
  return minor >= 36 ? features.filter((name) => !DROPPED_IN_36.includes(name)) : features;
}

/** The features that one argument of `use feature` stands for. */
export function featuresNamed(name: string): string[] {
  if (name === ":all") return [...featuresOfVersion("v5.36"), ...DROPPED_IN_36, ...UNBUNDLED_FEATURES];
  if (name === ":default") return DEFAULT_FEATURES;
  return name.startsWith(":") ? featuresOfVersion(`v${name.slice(1)}`) : [name];
}

export function flatten(expression: Expression | undefined): Expression[] {
  if (!expression) return [];
  return expression.kind === "list" ? expression.items.flatMap(flatten) : [expression];
}

export function literalsOf(values: readonly Expression[]): string[] {
  return values.flatMap((value) =>
    value.kind === "string" ? [value.value] : value.kind === "bareword" ? [value.name] : [],
  );
}

export function constantNames(values: readonly Expression[]): string[] {
  const [first] = values;
  if (first?.kind !== "anonymousHash") return literalsOf(values.slice(0, 1));
  return literalsOf(first.items.flatMap(flatten).filter((_, index) => index % 2 === 0));
}

/** Functions that are C in perl, so that no source shows that they take a block. */
const TAKES_BLOCK = new Set([
  "first",
  "any",
  "all",
  "none",
  "notall",
  "reduce",
  "reductions",
  "pairmap",
  "pairgrep",
  "pairfirst",
]);

/** For a sub whose source is not at hand. A name in capitals is taken for a constant. */
export function prototypeOfImport(module: string, name: string): string | undefined {
  if (module === "List::Util" && TAKES_BLOCK.has(name)) return "&@";
  return /[a-z]/.test(name) ? undefined : "";
}

/** For a module whose source is not at hand. */
export function defaultImports(module: string): readonly string[] {
  return module === "Carp" ? ["carp", "croak", "confess"] : [];
}
