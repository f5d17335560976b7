import type { Builtins } from "../builtins.js";

export const listsBuiltins: Builtins = {
  splice: { prototype: "\\@;$$@", list: "spliceList" },
};
