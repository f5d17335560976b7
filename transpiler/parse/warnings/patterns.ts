/** The warnings about a pattern that is all in the source, which perl gives as it compiles. */
import { hasFeature } from "../../../runtime/internal.js";
import { warningsAbout } from "../../../runtime/regex/check.js";
import type { Parser } from "../parser.js";
import type { Pattern } from "../syntax.js";

/** Whether text can stand in a template as it is: the tag reads raw text, in which nothing can be escaped. */
export function fitsTemplate(text: string): boolean {
  return !/[^\t\n -~]|`|\$\{/.test(text) && /\\*$/.exec(text)![0].length % 2 === 0;
}

/** Any other pattern is put together from pieces when it is used, and warns then. */
export function warnOfPattern(parser: Parser, pattern: Pattern): Pattern {
  const [only] = pattern.parts;
  const { state } = parser.environment;
  if (pattern.parts.length !== 1 || only.kind !== "string" || only.wide || !fitsTemplate(only.value)) return pattern;
  if (!parser.environment.warns("regexp", state) || !/[{[\\(^$]/.test(only.value)) return pattern;
  const flags = pattern.flags.replaceAll(/[gcer]/g, "") + (hasFeature(state, "unicode_strings") ? "u" : "");
  for (const message of warningsAbout(only.value, flags, state)) parser.warn("regexp", message, only.start);
  return pattern;
}
