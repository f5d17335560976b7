/** Method calls. */
import { findGlob, Glob, GlobValue } from "../symbols/glob.js";
import { findMethod, findMethodGlob, findSuperMethod, lineageOf, prepareAutoload } from "../symbols/methods.js";
import { qualify, splitName } from "../symbols/names.js";
import { findClass, findStash, stashNamed, type Stash } from "../symbols/stash.js";
import { Code, nativeCode } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { ScalarReference, valueOf } from "../values/scalar.js";
import {
  flatten,
  isFlat,
  LIST,
  SCALAR,
  toScalar,
  VOID,
  type Item,
  type ListOf,
  type Result,
  type Value,
  type Want,
} from "../values/value.js";
import { invoke } from "./call.js";
import { fail } from "./errors.js";
import { currentSite } from "./sites.js";
import { isHandle, upper } from "./upper-layers.js";
import { warnIf } from "./warnings.js";

/** The invocant, the method's name or a reference to a sub, then the arguments. */
export type MethodCall = [invocant: Item, method: Value, ...args: ListOf<Item>];

export function methodWith(parts: MethodCall, want: Want): Result {
  const invocant = parts[0];
  const name = parts[1];
  const value = valueOf(invocant);
  // The invocant moves next to the arguments, and `@_` starts there.
  const items: ListOf<Item> = parts;
  items[1] = invocant;
  const stash = stashOf(value);
  let code = stash !== undefined && typeof name === "string" ? stash.methods[name] : undefined;
  if (code === undefined || code === false || code.body === undefined) {
    code = plainMethod(stash, name);
    if (code === undefined) {
      code = resolveMethod(value, name);
      items[1] = namedHandle ?? (value instanceof GlobValue ? value.glob : invocant);
    }
  }
  return invoke(code, isFlat(items, 2) ? items : flatten(items), 1, want);
}

function stashOf(invocant: Value): Stash | undefined {
  return typeof invocant === "object" ? invocant.stash : typeof invocant === "string" ? findClass(invocant) : undefined;
}

/** A method that an object or a class has, under a name with no package or with `SUPER::` alone. */
function plainMethod(stash: Stash | undefined, name: Value): Code | undefined {
  if (stash === undefined || typeof name !== "string") return undefined;
  let found = findMethod(stash, name);
  if (found === undefined && name.startsWith("SUPER::")) {
    const home = findStash(currentSite().package);
    found = home && findSuperMethod(home, name);
  }
  return found?.body === undefined ? undefined : found;
}

/** In scalar context. */
export function method(...parts: MethodCall): Value {
  return toScalar(methodWith(parts, SCALAR));
}

/** In list context, where a lone value stands for a list of one. */
export function methodList(...parts: MethodCall): Result {
  return methodWith(parts, LIST);
}

export function methodVoid(...parts: MethodCall): void {
  methodWith(parts, VOID);
}

/** In a context that is known only at run time. */
export function methodIn(want: Want, ...parts: MethodCall): Result {
  return methodWith(parts, want);
}

/** The glob that the last call by a handle's name found, so that its method gets a reference to it. */
let namedHandle: Glob | undefined;

export function resolveMethod(invocant: Item, name: Value): Code {
  namedHandle = undefined;
  return name instanceof Code ? name : resolveInGeneral(valueOf(invocant), toText(name));
}

/** The class of an invocant, or its name if there is no such package. */
function classOf(invocant: Value, name: string): Stash | string {
  if (invocant === undefined) fail(`Can't call method "${name}" on an undefined value`);
  if (invocant instanceof Referent && invocant.stash !== undefined) return invocant.stash;
  const inner = invocant instanceof ScalarReference ? invocant.target.stored : invocant;
  const holder = inner instanceof GlobValue ? inner.glob : invocant;
  if (holder instanceof Referent) {
    const handle = holder instanceof Glob ? holder.io : holder;
    return isHandle(handle)
      ? stashNamed("IO::File")
      : fail(
          `Can't call method "${name}" ${invocant instanceof GlobValue ? "without a package or object" : "on unblessed"} reference`,
        );
  }
  const text = toText(invocant);
  if (text === "") fail(`Can't call method "${name}" without a package or object reference`);
  const named = findGlob(qualify(text, currentSite().package));
  if (named?.io === undefined) return findStash(text) ?? text;
  const stash = named.io.stash ?? stashNamed("IO::File");
  if (findMethod(stash, name) === undefined) loadHandleMethods(stash);
  namedHandle = named;
  return stash;
}

function loadHandleMethods(stash: Stash): boolean {
  if (stash.name !== "IO::File") return false;
  upper.requireModule("IO::File");
  return true;
}

function warnOfMissingParents(stash: Stash, name: string): void {
  for (const parent of lineageOf(stash).filter((ancestor) => findStash(ancestor) === undefined)) {
    const call = `While trying to resolve method call ${stash.name}->${name}()`;
    const cause = `can not locate package "${parent}" yet it is mentioned in @${stash.name}::ISA`;
    warnIf("syntax", `${call} ${cause} (perhaps you forgot to load "${parent}"?)`);
  }
}

function resolveInGeneral(invocant: Value, written: string): Code {
  let searched = classOf(invocant, written);
  let name = written;
  let prefix = "";
  let find = findMethod;
  if (/::|'/.test(written)) {
    [prefix, name] = splitName(qualify(written, "main"));
    const isSuper = prefix === "SUPER" || prefix.endsWith("::SUPER");
    const className = prefix === "SUPER" ? currentSite().package : isSuper ? prefix.slice(0, -7) : prefix;
    searched = findStash(className) ?? className;
    if (isSuper) find = (stash, wanted) => findSuperMethod(stash, `SUPER::${wanted}`);
  }
  const className = typeof searched === "string" ? searched : searched.name;
  const lookUp = (wanted: string): Code | undefined =>
    typeof searched === "string" ? findMethodGlob(undefined, wanted)?.code : find(searched, wanted);
  const found =
    lookUp(name) ?? (typeof searched !== "string" && loadHandleMethods(searched) ? lookUp(name) : undefined);
  if (found?.body !== undefined) return found;
  // A method that is only declared can come from the `AUTOLOAD` that its own class inherits.
  if (found !== undefined)
    return prepareAutoload(findMethod(stashNamed(found.glob.packageName), "AUTOLOAD"), found.glob.name) ?? found;
  if (name === "import" || name === "unimport") return nativeCode(() => []);
  const autoload = prepareAutoload(lookUp("AUTOLOAD"), `${className}${find === findMethod ? "" : "::SUPER"}::${name}`);
  if (autoload === undefined && typeof searched !== "string") warnOfMissingParents(searched, name);
  const hint = typeof searched === "string" ? ` (perhaps you forgot to load "${className}"?)` : "";
  return autoload ?? fail(`Can't locate object method "${name}" via package "${className}"${hint}`);
}
