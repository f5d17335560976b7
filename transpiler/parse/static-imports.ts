/** What can be known of a `use` without running it. */
import type { KnownSub } from "./environment.js";
import type { Expression, Statement } from "./syntax.js";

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
  const written = Number(version.startsWith("v") || third !== undefined ? second : second.padEnd(3, "0").slice(0, 3));
  // A development version has the bundle of the release that follows it.
  const minor = written + (written % 2);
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

/** Functions that are C in perl, so that no source shows how they take arguments. */
const COMPILED_FUNCTIONS: readonly (readonly [module: string, prototype: string | undefined, names: string])[] = [
  ["List::Util", "&@", "first any all none notall reduce reductions pairmap pairgrep pairfirst"],
  ["Scalar::Util", "$", "blessed reftype refaddr weaken unweaken isweak readonly looks_like_number openhandle"],
  ["Scope::Upper", "", "HERE TOP SU_THREADSAFE"],
  ["Scope::Upper", ";$", "UP SUB EVAL SCOPE CALLER want_at context_info uid"],
  ["Scope::Upper", "&;$", "reap"],
  ["Scope::Upper", "&@", "uplevel"],
  ["Coro", "&@", "async async_pool"],
  ["Coro", "", "cede schedule"],
  ["Coro", "&", "unblock_sub"],
  ["B::Hooks::EndOfScope", "&", "on_scope_end"],
  ["Guard", "&", "guard scope_guard"],
  ["utf8", undefined, "upgrade downgrade encode decode is_utf8 valid"],
];

/** By qualified name. */
export const COMPILED_SUBS: ReadonlyMap<string, KnownSub> = new Map(
  COMPILED_FUNCTIONS.flatMap(([module, prototype, names]) =>
    names.split(" ").map((name) => [`${module}::${name}`, { prototype }] as const),
  ),
);

const DEFAULT_IMPORTS: ReadonlyMap<string, readonly string[]> = new Map([
  ["Carp", ["carp", "croak", "confess"]],
  ["Coro", ["async", "async_pool", "cede", "schedule", "terminate", "unblock_sub", "rouse_cb", "rouse_wait"]],
  ["B::Hooks::EndOfScope", ["on_scope_end"]],
  ["Guard", ["guard", "scope_guard"]],
]);

/** For a module whose source is not at hand, or cannot be read without its compiled part. */
export function defaultImports(module: string): readonly string[] {
  return DEFAULT_IMPORTS.get(module) ?? [];
}

/** The expressions of statements and of their plain blocks, whatever the conditions. */
export function* expressionsOf(statements: readonly Statement[]): Generator<Expression> {
  for (const statement of statements) {
    if (statement.kind === "expression" || statement.kind === "modified") yield statement.expression;
    else if (statement.kind === "phase") yield* expressionsOf(statement.sub.body.statements);
    else if (statement.kind === "bareBlock" || statement.kind === "package")
      yield* expressionsOf(statement.body?.statements ?? []);
    else if (statement.kind === "if") {
      for (const { block } of statement.branches) yield* expressionsOf(block.statements);
      yield* expressionsOf(statement.otherwise?.statements ?? []);
    }
  }
}
