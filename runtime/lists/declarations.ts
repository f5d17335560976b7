import type { Builtins } from "../symbols/builtins.js";

export const listsBuiltins: Builtins = {
  splice: { prototype: "\\@;$$@", list: "spliceList" },
};
