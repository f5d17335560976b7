/** The modules that are built in. Each is set up when a program first loads it. */

/** Sets up the built-in module that `require` looks for under this path, such as `List/Util.pm`. False if there is none. */
export function loadBuiltinModule(path: string): boolean {
  return path === "";
}

export function isBuiltinModule(path: string): boolean {
  return path === "";
}
