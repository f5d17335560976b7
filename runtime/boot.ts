/** Sets the runtime up. It runs once, after every other module of the runtime has been evaluated. */
import { upper, type UpperLayers } from "./control/upper-layers.js";
import { coreVariables } from "./core-declarations.js";
import { formatsVariables } from "./formats/declarations.js";
import { ioVariables } from "./io/declarations.js";
import { inputPosition, writeDiagnostic } from "./io/diagnostics.js";
import { synchronizeAllHandles } from "./io/lifecycle.js";
import { tiedHandle, tieHandle } from "./io/tied.js";
import { defineCoreModules } from "./modules/core.js";
import { Exporter, strict, warnings } from "./modules/registry.js";
import { regexVariables } from "./regex/declarations.js";
import { declareSpecialVariables } from "./symbols/special-variables.js";
import { mainStash } from "./symbols/stash.js";
import { systemVariables } from "./system/declarations.js";
import { noteAge } from "./system/dispositions.js";
import { heedSignals } from "./system/signals.js";
import { expectsAlarm } from "./system/timers.js";
import { lackTranslator } from "./units/compile-hook.js";
import { lackPart } from "./units/lacking.js";
import { provide } from "./units/parts.js";
import { requireModule } from "./units/require.js";

Object.assign(upper, {
  inputPosition,
  writeDiagnostic,
  tiedHandle,
  tieHandle,
  synchronizeAllHandles,
  requireModule,
  evalString: () => lackTranslator("code in a pattern"),
  lackPart,
  heedSignals,
  expectsAlarm,
  noteAge,
} satisfies UpperLayers);
declareSpecialVariables(coreVariables, formatsVariables, ioVariables, regexVariables, systemVariables);
for (const name of ["STDIN", "STDOUT", "STDERR", "ENV", "INC", "ARGV", "_", "@"]) mainStash().glob(name);
defineCoreModules();
provide([Exporter, strict, warnings]);
