/**
 * The pieces of perl2ts that a bundle holds only if its code can need them: the built-in modules, the translator, tables.
 * A converted file names those that it needs. Under Node, all are there from the start.
 */
export interface Part {
  readonly install?: () => void;
  readonly needs?: () => readonly Part[];
}

const provided = new Set<Part>();

/** Makes parts available, with those that they need. */
export function provide(parts: readonly Part[]): void {
  for (const part of parts) {
    if (provided.has(part)) continue;
    provided.add(part);
    provide(part.needs?.() ?? []);
    part.install?.();
  }
}

/** By package: what sets up a built-in module. These win over an installed file of the same name. */
export const wholeModules = new Map<string, () => void>();

/** Likewise the C halves of modules whose `.pm` half is translated. `XSLoader::load` sets them up. */
export const nativeHalves = new Map<string, () => void>();

export function packageOf(path: string): string {
  return path.endsWith(".pm") && !path.includes(":") ? path.slice(0, -3).replaceAll("/", "::") : "";
}

/** What `perl2ts/modules` exports a built-in module as. */
export function partName(packageName: string): string {
  return packageName.replaceAll("::", "_");
}

/** Takes what `require` looks for, such as `List/Util.pm`. */
export function isBuiltinModule(path: string): boolean {
  return wholeModules.has(packageOf(path));
}

/** The whole modules and those with a native half, sorted. */
export function builtinModuleNames(): string[] {
  return [...wholeModules.keys(), ...nativeHalves.keys()].toSorted();
}
