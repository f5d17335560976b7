/** Symbol tables. Each is the magic of the hash that Perl code sees as `%Package::`. */
import { PerlArray } from "../values/array.js";
import { Code, constantCode, nativeCode } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { PerlHash, type HashMagic } from "../values/hash.js";
import { discard, retain, temporary } from "../values/lifetime.js";
import type { Overloads } from "../values/overload.js";
import { magicScalar, ScalarReference, type Scalar } from "../values/scalar.js";
import { LIST, type PerlString, type Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { Glob, GlobValue } from "./glob.js";
import { invalidateMethods, NO_METHODS, type MethodCache } from "./methods.js";
import { canonicalPackage } from "./names.js";

export class Stash implements HashMagic {
  readonly globs = new Map<string, Glob>();
  readonly hash = new PerlHash();
  /** The name as a value. */
  perlName: PerlString;
  /** After `undef %Package::`, until the package is declared or blessed into again. It then shows as `__ANON__`. */
  isNameless = false;
  /** Whether anything was blessed into it while it had no destructor. */
  hasUnlistedObjects = false;
  order: "dfs" | "c3" = "dfs";
  /** Sets up a glob that has a meaning of its own, when it is first named. */
  prepareGlob: ((glob: Glob) => void) | undefined = undefined;

  /** Whether `invalidateMethods` knows that it must clear the caches below. */
  isCaching = false;
  methods: MethodCache = NO_METHODS;
  /** By the name with its `SUPER::`. */
  superMethods: MethodCache = NO_METHODS;
  lineage: readonly string[] | undefined = undefined;
  overloads: Overloads | false | undefined = undefined;
  /** True once it is known to overload neither `@{}` nor `%{}`. */
  dereferencesPlainly = false;
  destructor: Code | false | undefined = undefined;

  constructor(readonly name: string) {
    this.perlName = fromText(name);
    this.hash.enchant(this);
    this.hash.count = 2;
  }

  /** False only if the cache says that there is none. */
  get mayHaveDestructor(): boolean {
    return this.destructor !== false;
  }

  /** Likewise for overloaded operators. */
  get mayOverload(): boolean {
    return this.overloads !== false;
  }

  setNameless(isNameless: boolean): void {
    this.isNameless = isNameless;
    this.perlName = fromText(isNameless ? "__ANON__" : this.name);
    forgetStashNames();
  }

  findGlob(name: string): Glob | undefined {
    return this.globs.get(name);
  }

  glob(name: string): Glob {
    let found = this.globs.get(name);
    if (found === undefined) {
      found = new Glob(this.name, name);
      found.count = 1;
      this.globs.set(name, found);
      this.prepareGlob?.(found);
    }
    return found;
  }

  get(key: Value): Value {
    const found = this.globs.get(toText(key));
    // This value is the glob itself and no copy, so that assigning to it changes the package.
    return found && temporary(new GlobValue(found));
  }

  /** Perl takes a reference in an empty entry for a constant, and a string for a prototype. */
  set(key: Value, value: Value): void {
    const isNew = !this.has(key);
    const entry = this.glob(toText(key));
    if (isNew && value instanceof ScalarReference && !(value.target.stored instanceof GlobValue)) {
      entry.setCode(constantCode(value.target.value));
    } else if (isNew && value instanceof PerlArray) {
      retain(value);
      entry.setCode(nativeCode((_, want) => (want === LIST ? value.values() : value.length), ""));
    } else if (!isNew || value instanceof Referent || value instanceof GlobValue) {
      entry.assign(value);
    } else if (value !== undefined) {
      entry.ensureCode().prototype = value === -1 ? undefined : toText(value);
    }
    if (isNew && entry.code instanceof Code && !(value instanceof GlobValue)) entry.code.namingGlob ??= entry;
  }

  element(key: Value): Scalar {
    const typeName = this.has(key) ? "GLOB" : undefined;
    return magicScalar({ get: () => this.get(key), set: (_, value) => this.set(key, value), typeName });
  }

  has(key: Value): boolean {
    return this.globs.has(toText(key));
  }

  delete(key: Value): Value {
    const name = toText(key);
    const value = this.get(name);
    // Code that was compiled against a glob goes on using it, so only those that nothing else can name are let go.
    const found = this.globs.get(name);
    if (found !== undefined && !boundGlobs.has(found)) discard(found);
    this.globs.delete(name);
    if (globsByFullName.size > 0) globsByFullName.clear();
    if (name.endsWith("::")) forgetStashNames();
    else if (found?.code !== undefined || name === "ISA") invalidateMethods();
    return value;
  }

  clear(): void {
    for (const name of this.globs.keys()) this.delete(name);
  }

  keys(): Value[] {
    return Array.from(this.globs.keys(), fromText);
  }
}

/** The globs that converted code holds in constants. */
export const boundGlobs = new WeakSet<Glob>();

/** Objects, for the reason that a `MethodCache` is one. `classes` leaves out the names that could mean a handle. */
const known: Record<"byName" | "classes", Record<string, Stash | undefined>> = {
  byName: Object.create(null),
  classes: Object.create(null),
};
/** Without their packages. */
const handleNames = new Set<string>();
/** Those that symbolic references have named, until any name comes to lead elsewhere. */
export const globsByFullName = new Map<string, Glob>();
let root: Stash | undefined;

export function mainStash(): Stash {
  if (root === undefined) {
    root = new Stash("main");
    root.glob("main::").slots.hash = root.hash;
  }
  return root;
}

/** After a change to which symbol table a name leads to. */
export function forgetStashNames(): void {
  known.byName = Object.create(null);
  known.classes = Object.create(null);
  globsByFullName.clear();
  invalidateMethods();
}

function walk(name: string, create: boolean): Stash | undefined {
  const canonical = canonicalPackage(name);
  let stash = mainStash();
  let path = "";
  for (const part of canonical === "main" ? [] : canonical.split("::")) {
    path = path === "" ? part : `${path}::${part}`;
    const slots = (create ? stash.glob(`${part}::`) : stash.findGlob(`${part}::`))?.slots;
    if (slots?.hash?.magic instanceof Stash) {
      stash = slots.hash.magic;
    } else if (create && slots !== undefined) {
      stash = new Stash(path);
      slots.hash = stash.hash;
    } else {
      return undefined;
    }
  }
  if (stash.isNameless && create) stash.setNameless(false);
  if (!stash.isNameless) known.byName[name] = stash;
  return stash;
}

export function findStash(name: string): Stash | undefined {
  return known.byName[name] ?? walk(name, false);
}

/** Not those that are named after a variable, nor the endless ones of `Symbol::gensym`. */
export function noteHandleName(shortName: string): void {
  if (handleNames.has(shortName) || !/^[A-Za-z_]/.test(shortName) || /^GEN\d/.test(shortName)) return;
  handleNames.add(shortName);
  known.classes = Object.create(null);
}

/** The class that a name before `->` means, unless it could mean a handle, which comes first. */
export function findClass(name: string): Stash | undefined {
  return known.classes[name] ?? learnClass(name);
}

function learnClass(name: string): Stash | undefined {
  const stash = name === "" || handleNames.has(name.replace(/^.*::/s, "")) ? undefined : findStash(name);
  if (stash !== undefined) known.classes[name] = stash;
  return stash;
}

/** Made if there is none. */
export function stashNamed(name: string): Stash {
  return known.byName[name] ?? walk(name, true)!;
}

/** `undef %hash`, where that may be a symbol table. */
export function undefineHash(hash: PerlHash): void {
  const { magic } = hash.assign();
  if (magic instanceof Stash && magic !== root) magic.setNameless(true);
}

/** Every package, by walking down from `main`. */
export function allStashes(): Stash[] {
  const found = new Set([mainStash()]);
  for (const stash of found) {
    for (const { slots } of stash.globs.values()) if (slots.hash?.magic instanceof Stash) found.add(slots.hash.magic);
  }
  return [...found];
}
