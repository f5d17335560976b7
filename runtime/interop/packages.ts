/** What a converted module builds its exports from. Its Perl code is loaded when one of them is first used. */
import { ensureLoaded, functionCalling, hashParameters } from "./functions.js";
import { inPerl } from "./host.js";
import { classes, classHasMethod, perlMethod } from "./objects.js";
import type { PerlFunction, Unbound } from "./types.js";

/** The types are the word of the converted module, which `convert` took from its Perl code. */
export interface PackageExports<Class, Instance> {
  /** The package, with its class methods and functions. */
  readonly package: Class;
  /** Its subs, each as a function. */
  readonly subs: Omit<Unbound<Instance>, keyof Class> & Class;
}

export interface PackageDescription {
  /** What `require` calls its file. */
  readonly path: string;
  /** The subs that are called without the class as their first argument. */
  readonly functions?: readonly string[];
  /** The subs whose first argument is the class. */
  readonly classMethods?: readonly string[];
  /** The subs that take a hash, each by its full name and with the index in `@_` where that starts. */
  readonly hashes?: Readonly<Record<string, number>>;
}

/** An object whose properties are made when they are first read. */
function lazily<Shape>(make: (name: string) => PerlFunction | undefined): Shape & object {
  const made = new Map<string, PerlFunction | undefined>();
  const get = (target: object, name: string | symbol): unknown => {
    if (typeof name === "string" && made.get(name) === undefined) made.set(name, make(name));
    return (typeof name === "string" ? made.get(name) : undefined) ?? Reflect.get(target, name);
  };
  // The shape is the caller's word.
  return new Proxy({}, { get, set: () => false }) as Shape & object;
}

export function perlPackage<Class, Instance = object>(
  packageName: string,
  { path, functions = [], classMethods = [], hashes = {} }: PackageDescription,
): PackageExports<Class, Instance> {
  for (const [name, index] of Object.entries(hashes)) hashParameters.set(name, index);
  const sub = (name: string): PerlFunction => functionCalling({ kind: "sub", name: `${packageName}::${name}`, path });
  const method = (name: string): PerlFunction => perlMethod(whole, name);
  const whole: Class & object = lazily((name) => {
    if (functions.includes(name)) return sub(name);
    if (classMethods.includes(name)) return method(name);
    inPerl(() => ensureLoaded(path));
    return classHasMethod(packageName, name) ? method(name) : undefined;
  });
  classes.set(whole, { name: packageName, path });
  return { package: whole, subs: lazily((name) => (classMethods.includes(name) ? method(name) : sub(name))) };
}
