/** `Sys::Hostname`. */
import { hostname } from "../host/node.js";
import type { ModuleDefinition } from "./definition.js";

export function sysHostnameModule(): ModuleDefinition {
  return { version: "1.24", subs: { hostname: () => hostname() }, exports: ["hostname"] };
}
