import type { Builtins } from "../symbols/builtins.js";

/** Those that can be overloaded can return anything. */
export const mathBuiltins: Builtins = {
  abs: { prototype: "_" },
  atan2: { prototype: "$$" },
  cos: { prototype: "_" },
  exp: { prototype: "_" },
  int: { prototype: "_" },
  log: { prototype: "_" },
  rand: { prototype: ";$", returns: "number" },
  sin: { prototype: "_" },
  sqrt: { prototype: "_" },
  srand: { prototype: ";$", returns: "plain" },
};
