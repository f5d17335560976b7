/** The modules that act on upper scopes or look into them. */
import { program } from "../../control/program-state.js";
import type { ModuleDefinition } from "../definition.js";
import { develHints } from "./devel-hints.js";
import { develPragma } from "./devel-pragma.js";
import { endOfScope } from "./end-of-scope.js";
import { guardModule } from "./guard.js";
import { padWalker } from "./pad-walker.js";
import { scopeContext } from "./scope-context.js";
import { scopeUpper } from "./scope-upper.js";

/** All code that is translated from here on keeps at least so much. */
function reflecting(kept: "contexts" | "names", definition: ModuleDefinition): ModuleDefinition {
  if (program.reflective !== "names") program.reflective = kept;
  return definition;
}

/** By package. */
export const scopeModules: Readonly<Record<string, () => ModuleDefinition>> = {
  "B::Hooks::EndOfScope": () => endOfScope(),
  "Devel::Hints": () => reflecting("names", develHints()),
  "Devel::Pragma": () => reflecting("contexts", develPragma()),
  Guard: () => guardModule(),
  PadWalker: () => reflecting("names", padWalker()),
  "Scope::Context": () => reflecting("contexts", scopeContext()),
  "Scope::Upper": () => reflecting("contexts", scopeUpper()),
};
