/** `integer`. */
import { compiling, HINT_INTEGER } from "../control/hints.js";
import type { ModuleDefinition } from "./definition.js";

export const integerModule: ModuleDefinition = {
  version: "1.01",
  subs: {
    import: () => (compiling.hints |= HINT_INTEGER),
    unimport: () => (compiling.hints &= ~HINT_INTEGER),
  },
};
