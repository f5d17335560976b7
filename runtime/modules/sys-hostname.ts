/** `Sys::Hostname`. */
import { hostname } from "node:os";
import type { ModuleDefinition } from "./definition.js";

export function sysHostnameModule(): ModuleDefinition {
  return { version: "1.24", subs: { hostname: () => hostname() }, exports: ["hostname"] };
}
