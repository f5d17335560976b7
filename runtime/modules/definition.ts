/** How a built-in module is written. */
import { fail, failUnsupported } from "../control/errors.js";
import { glob } from "../symbols/glob.js";
import { stashNamed, type Stash } from "../symbols/stash.js";
import { requireModule } from "../units/require.js";
import { newArray, type PerlArray } from "../values/array.js";
import { constantCode, nativeCode, type Body, type Code } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import type { Value } from "../values/value.js";

export interface ModuleDefinition {
  readonly version?: string;
  /** Native subs, each with its prototype if it has one. A name with `::` goes into that package. */
  readonly subs?: Readonly<Record<string, Body | readonly [prototype: string, body: Body]>>;
  readonly constants?: Readonly<Record<string, Value>>;
  /** `@EXPORT`, `@EXPORT_OK` and `%EXPORT_TAGS`. With any of them, the module inherits from Exporter. */
  readonly exports?: readonly string[];
  readonly optionalExports?: readonly string[];
  readonly exportTags?: Readonly<Record<string, readonly string[]>>;
  /** Runs last. */
  readonly setUp?: () => void;
}

export function defineSubs(packageName: string, { subs = {}, constants = {} }: ModuleDefinition): void {
  let home: Stash | undefined;
  const install = (name: string, code: Code): void => {
    code.namingGlob = name.includes("::") ? glob(name) : (home ??= stashNamed(packageName)).glob(name);
    code.namingGlob.setCode(code);
  };
  for (const name in subs) {
    const sub = subs[name];
    install(name, typeof sub === "function" ? nativeCode(sub) : nativeCode(sub[1], sub[0]));
  }
  for (const name in constants) install(name, constantCode(constants[name]));
}

export function defineModule(packageName: string, definition: ModuleDefinition): void {
  const { version, exports, optionalExports, exportTags, setUp } = definition;
  defineSubs(packageName, definition);
  if (version !== undefined) glob(`${packageName}::VERSION`).set(version);
  if (exports !== undefined) glob(`${packageName}::EXPORT`).array.assign([...exports]);
  if (optionalExports !== undefined) glob(`${packageName}::EXPORT_OK`).array.assign([...optionalExports]);
  for (const [tag, names] of Object.entries(exportTags ?? {})) {
    glob(`${packageName}::EXPORT_TAGS`).hash.set(tag, newArray([...names]));
  }
  if ((exports ?? optionalExports ?? exportTags) !== undefined) {
    requireModule("Exporter");
    glob(`${packageName}::ISA`).array.push("Exporter");
  }
  setUp?.();
}

/** The arguments of a native sub as text, from an index on. */
export function textArguments(args: PerlArray, from: number = 0): string[] {
  return args.values(from).map((value) => toText(value));
}

/** Dies as a sub that is C in perl does when it gets the wrong number of arguments. */
export function expectArguments(args: PerlArray, usage: string, least: number, most: number = least): void {
  if (args.length < least || args.length > most) fail(`Usage: ${usage}`);
}

const unsupportedBodies = new WeakSet<Body>();

/** A body that dies, saying that this is not supported. */
export function unsupportedBody(what: string): Body {
  const body: Body = () => failUnsupported(what);
  unsupportedBodies.add(body);
  return body;
}

const definitions = new Map<string, () => ModuleDefinition>();

/** Enters a module in one of the tables that `require` and `XSLoader` look in. */
export function offer(table: Map<string, () => void>, packageName: string, define: () => ModuleDefinition): void {
  definitions.set(packageName, define);
  table.set(packageName, () => defineModule(packageName, define()));
}

/** Whether a built-in module has this sub only to say that it is not supported. Sets nothing up. */
export function isUnsupportedSub(packageName: string, name: string): boolean {
  const subs = definitions.get(packageName)?.().subs;
  const sub = subs?.[name] ?? subs?.[`${packageName}::${name}`];
  return sub !== undefined && unsupportedBodies.has(typeof sub === "function" ? sub : sub[1]);
}

/** Subs that die with their name when they are called. The names are separated by spaces. */
export function unsupportedSubs(packageName: string, names: string): Record<string, Body> {
  const qualified = names.split(" ").map((name) => `${packageName}::${name}`);
  return Object.fromEntries(qualified.map((name) => [name, unsupportedBody(name)]));
}

/** The class that a method was called on: that of an object, or the one that a string names. */
export function classOf(invocant: Value): Stash {
  return (invocant instanceof Referent ? invocant.stash : undefined) ?? stashNamed(toText(invocant));
}
