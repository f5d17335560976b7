/** `perl2ts/modules`: what a converted file can name among its `needs`. Every name here must keep working in later releases. */
import { prepareCoreSub } from "./core-subs.js";
import * as runtime from "./index.js";
import * as registry from "./modules/registry.js";
import { offerRuntime } from "./modules/supplied.js";
import { stashNamed } from "./symbols/stash.js";
import { linesFrom } from "./units/hook-sources.js";
import { hookSources } from "./units/include-path.js";
import type { Part } from "./units/parts.js";

export * from "./modules/registry.js";
export { provide } from "./units/parts.js";

/** Perl's own functions as subs, such as `&CORE::push`. */
export const CORE: Part = {
  install: () => void (stashNamed("CORE").prepareGlob = (glob) => prepareCoreSub(glob, runtime)),
};

/** For code that computes the names of its modules, or whose C halves are supplied. */
export const everything: Part = {
  needs: () => [...Object.values(registry), CORE],
  install() {
    offerRuntime(runtime);
    hookSources.linesFrom = linesFrom;
  },
};
