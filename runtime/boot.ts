/** Sets the runtime up. It runs once, after every other module of the runtime has been evaluated. */
import { coreVariables } from "./core-declarations.js";
import { prepareCoreSub } from "./core-subs.js";
import { formatsVariables } from "./formats/declarations.js";
import * as runtime from "./index.js";
import { ioVariables } from "./io/declarations.js";
import { defineCoreModules } from "./modules/registry.js";
import { regexVariables } from "./regex/declarations.js";
import { declareSpecialVariables } from "./symbols/special-variables.js";
import { mainStash, stashNamed } from "./symbols/stash.js";
import { systemVariables } from "./system/declarations.js";

declareSpecialVariables(coreVariables, formatsVariables, ioVariables, regexVariables, systemVariables);
for (const name of ["STDIN", "STDOUT", "STDERR", "ENV", "INC", "ARGV", "_", "@"]) mainStash().glob(name);
stashNamed("CORE").prepareGlob = (glob) => prepareCoreSub(glob, runtime);
defineCoreModules();
