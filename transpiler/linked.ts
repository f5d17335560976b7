/** `perl2ts/translator`: for a bundle whose program evaluates strings, or loads Perl files that were not converted. */
import { bundles } from "../runtime/host/bundles.js";
import { everything } from "../runtime/modules.js";
import { lack } from "../runtime/units/lacking.js";
import type { Part } from "../runtime/units/parts.js";
import * as transpiler from "./compile/compile-unit.js";
import * as translating from "./compile/translator.js";

function makeResumable(): never {
  return lack(
    "the resumable pass",
    "Run `perl2ts build --resumable` on the project, and bundle the files in its dist folder.",
  );
}

/** The code that it translates may load any built-in module. */
export const translator: Part = {
  needs: () => [everything],
  install() {
    bundles.link("transpiler", transpiler);
    bundles.link("translator", translating);
    bundles.link("cps", { makeResumable });
  },
};
