/** The subs that perl has without any `require`. */
import { upper } from "../control/upper-layers.js";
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

/** Those that few programs call. A bundle has their bodies only with the part `coreFunctions`. */
export const CORE_FUNCTIONS: Readonly<Record<string, string>> = {
  builtin:
    "true false indexed blessed reftype refaddr weaken unweaken is_weak is_bool ceil floor trim created_as_number " +
    "created_as_string import",
  Internals: "SvREADONLY SvREFCNT hv_clear_placeholders",
  mro:
    "method_changed_in get_linear_isa set_mro get_mro get_isarev is_universal get_pkg_gen " +
    "invalidate_all_method_caches next::can next::method maybe::next::method",
  PerlIO: "get_layers PerlIO::Layer::find",
  re: "is_regexp regexp_pattern regname regnames regnames_count",
  "Tie::Hash::NamedCapture": "TIEHASH FETCH EXISTS FIRSTKEY NEXTKEY SCALAR STORE DELETE CLEAR",
};

export function coreFunctionModules(): Record<string, ModuleDefinition> {
  return {
    builtin: builtinCoreModule(),
    Internals: internalsCoreModule,
    mro: mroCoreModule,
    PerlIO: perlioCore(),
    re: reCoreModule,
    "Tie::Hash::NamedCapture": namedCaptureModule(),
  };
}

function defineAll(modules: Readonly<Record<string, ModuleDefinition>>): void {
  for (const packageName in modules) defineModule(packageName, modules[packageName]);
}

export function defineCoreFunctions(): void {
  defineAll(coreFunctionModules());
}

/** They are there, so that `can` and `defined` answer as in perl. */
function standIns(packageName: string): ModuleDefinition {
  const lack = (): never => upper.lackPart(`the functions of ${packageName}`, "coreFunctions");
  const subs: Record<string, () => never> = {};
  for (const name of CORE_FUNCTIONS[packageName].split(" ")) subs[name] = lack;
  return { subs };
}

export function defineCoreModules(): void {
  for (const packageName in CORE_FUNCTIONS) defineModule(packageName, standIns(packageName));
  defineAll({
    // Cwd and others load their C halves only if this sub exists.
    DynaLoader: { subs: { boot_DynaLoader: () => true } },
    "IO::File": { setUp: () => void glob("IO::File::ISA").array.assign("IO::Handle", "IO::Seekable", "Exporter") },
    strict: strictCoreModule,
    UNIVERSAL: universalCoreModule,
    utf8: utf8Functions(),
    version: versionCoreModule(),
    warnings: warningsCoreModule(),
  });
}
