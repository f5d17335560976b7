/** The modules that are built in. Each entry is a thunk, so that nothing is set up until a program loads it. */
import { defineModule, type ModuleDefinition } from "./definition.js";

type ModuleTable = Readonly<Record<string, () => ModuleDefinition>>;

/** By package. These win over an installed file of the same name. */
const WHOLE_MODULES: ModuleTable = {
  // One line for each, in alphabetical order.
};

/** By package: the C halves of modules whose `.pm` half is translated. `XSLoader::load` sets them up. */
const NATIVE_HALVES: ModuleTable = {
  // One line for each, in alphabetical order.
};

/** By package: the subs that perl has without any `require`. */
const CORE_MODULES: ModuleTable = {
  // One line for each, in alphabetical order.
};

function defineFrom(table: ModuleTable, packageName: string): boolean {
  if (!Object.hasOwn(table, packageName)) return false;
  defineModule(packageName, table[packageName]());
  return true;
}

function packageOf(path: string): string {
  return path.endsWith(".pm") && !path.includes(":") ? path.slice(0, -3).replaceAll("/", "::") : "";
}

/** Sets up the built-in module that `require` looks for under this path, such as `List/Util.pm`. False if there is none. */
export function loadBuiltinModule(path: string): boolean {
  return defineFrom(WHOLE_MODULES, packageOf(path));
}

export function isBuiltinModule(path: string): boolean {
  return Object.hasOwn(WHOLE_MODULES, packageOf(path));
}

export function hasNativeHalf(packageName: string): boolean {
  return Object.hasOwn(NATIVE_HALVES, packageName);
}

/** False if there is none. */
export function loadNativeHalf(packageName: string): boolean {
  return defineFrom(NATIVE_HALVES, packageName);
}

export function defineCoreModules(): void {
  for (const [packageName, definition] of Object.entries(CORE_MODULES)) defineModule(packageName, definition());
}

/** The whole modules and those with a native half, sorted. */
export function builtinModuleNames(): string[] {
  return [...Object.keys(WHOLE_MODULES), ...Object.keys(NATIVE_HALVES)].toSorted();
}
