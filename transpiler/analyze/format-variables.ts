/** The formats and templates that need the variables of their list, and not only the values. */
import type { Builtin } from "../parse/syntax.js";
import { unwrapped } from "../parse/children.js";

/** `%n` assigns to its argument, and `p` points to it. */
const DIRECTIVES: Readonly<Record<string, RegExp | undefined>> = {
  sprintf: /(?<!%)(?:%%)*%[-+ #\d$.*]*(?:hh|ll|[hlqLVtzj])?n/,
  pack: /^[^#]*[pP]/,
};

export function takesVariables({ name, arguments: [first] }: Builtin): boolean {
  const format = first === undefined || !Object.hasOwn(DIRECTIVES, name) ? undefined : unwrapped(first);
  return format?.kind === "string" && DIRECTIVES[name]!.test(format.value);
}
