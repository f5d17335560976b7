/** `XSLoader` and `DynaLoader`. They load no libraries: they set up the C halves that the runtime has, or that a user supplies. */
import { fail } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { lackIfAmong, NATIVE_HALVES } from "../units/lacking.js";
import { nativeHalves } from "../units/parts.js";
import type { PerlArray } from "../values/array.js";
import { toText } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import type { ModuleDefinition } from "./definition.js";
import { loadSuppliedHalf, suppliedPath } from "./supplied.js";

/** The message starts as perl's does, since that is what modules with a pure-Perl fallback look for. */
function load(args: PerlArray): Value {
  const module = args.length === 0 ? currentSite().package : toText(args.get(0));
  if (loadSuppliedHalf(module)) return true;
  if (!nativeHalves.has(module)) lackIfAmong(NATIVE_HALVES, module);
  const setUp =
    nativeHalves.get(module) ??
    fail(
      `Can't locate loadable object for module ${module}: it is an XS module, and perl2ts cannot run C code. ` +
        `Use a pure-Perl module in its place, or supply ${suppliedPath(module)}.js`,
    );
  setUp();
  return true;
}

export const xsLoaderModule: ModuleDefinition = { version: "0.31", subs: { load, bootstrap_inherit: load } };

export const dynaLoaderModule: ModuleDefinition = {
  version: "1.52",
  subs: { bootstrap: load, bootstrap_inherit: load, dl_load_flags: () => 0 },
};
