/** The subs that perl has without any `require`. */
import { glob } from "../symbols/glob.js";
import { builtinCoreModule } from "./builtin.js";
import { defineModule, type ModuleDefinition } from "./definition.js";
import { internalsCoreModule } from "./internals.js";
import { mroCoreModule } from "./mro.js";
import { namedCaptureModule } from "./named-capture.js";
import { perlioCore } from "./perlio.js";
import { reCoreModule } from "./re.js";
import { strictCoreModule } from "./strict.js";
import { universalCoreModule } from "./universal.js";
import { utf8Functions } from "./utf8.js";
import { versionCoreModule } from "./version.js";
import { warningsCoreModule } from "./warnings.js";

const CORE_MODULES: Readonly<Record<string, () => ModuleDefinition>> = {
  builtin: () => builtinCoreModule(),
  // Cwd and others load their C halves only if this sub exists.
  DynaLoader: () => ({ subs: { boot_DynaLoader: () => true } }),
  Internals: () => internalsCoreModule,
  "IO::File": () => ({
    setUp: () => void glob("IO::File::ISA").array.assign("IO::Handle", "IO::Seekable", "Exporter"),
  }),
  mro: () => mroCoreModule,
  PerlIO: () => perlioCore(),
  re: () => reCoreModule,
  strict: () => strictCoreModule,
  "Tie::Hash::NamedCapture": () => namedCaptureModule(),
  UNIVERSAL: () => universalCoreModule,
  utf8: () => utf8Functions(),
  version: () => versionCoreModule(),
  warnings: () => warningsCoreModule(),
};

export function defineCoreModules(): void {
  for (const [packageName, definition] of Object.entries(CORE_MODULES)) defineModule(packageName, definition());
}
