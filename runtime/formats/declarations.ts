import type { Builtins } from "../symbols/builtins.js";
import type { SpecialVariables } from "../symbols/special-variables.js";

export const formatsBuiltins: Builtins = {
  formline: { prototype: "$@", returns: "boolean", aliases: true },
  write: { prototype: ";*", returns: "plain" },
};

export const formatsVariables: SpecialVariables = {
  "^A": (glob) => glob.set(""),
  "^L": (glob) => glob.set("\f"),
  ":": (glob) => glob.set(" \n-"),
};
