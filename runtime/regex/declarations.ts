/** The functions and special variables that belong to patterns. */
import type { Builtins } from "../symbols/builtins.js";

export { regexVariables } from "./variables.js";

export const regexBuiltins: Builtins = {
  pos: { prototype: ";\\$", topicAt: 0, returns: "plain", lvalue: "posTarget" },
  quotemeta: { prototype: "_", returns: "string" },
  study: { prototype: "_", returns: "boolean" },
};
