/** `Errno`. `%!` works without it. */
import { ERRORS } from "../system/error-table.js";
import type { ModuleDefinition } from "./definition.js";

export function errorConstants(): Record<string, number> {
  return Object.fromEntries(ERRORS.map(([name, code]) => [name, code]));
}

export function errnoModule(): ModuleDefinition {
  const constants = errorConstants();
  const names = Object.keys(constants);
  return { version: "1.36", constants, optionalExports: names, exportTags: { POSIX: names } };
}
