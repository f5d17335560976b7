/** The modules that act on upper scopes or look into them. */
import { program } from "../../control/program-state.js";
import type { ModuleDefinition } from "../definition.js";
import { develHints } from "./devel-hints.js";
import { develPragma } from "./devel-pragma.js";
import { guardModule } from "./guard.js";
import { padWalker } from "./pad-walker.js";
import { scopeContext } from "./scope-context.js";
import { scopeUpper } from "./scope-upper.js";

/** All code that is translated from here on is reflective. */
function reflecting(definition: ModuleDefinition): ModuleDefinition {
  program.reflective = true;
  return definition;
}

/** By package. */
export const scopeModules: Readonly<Record<string, () => ModuleDefinition>> = {
  "Devel::Hints": () => reflecting(develHints()),
  "Devel::Pragma": () => reflecting(develPragma()),
  Guard: () => guardModule(),
  PadWalker: () => reflecting(padWalker()),
  "Scope::Context": () => reflecting(scopeContext()),
  "Scope::Upper": () => reflecting(scopeUpper()),
};
