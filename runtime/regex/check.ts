/** Finds the faults of a literal pattern at translation time. */
import type { Pragmas } from "../control/hints.js";
import { characterNamed } from "../text/unicode/names.js";
import type { PerlString } from "../values/value.js";
import { textOf } from "../values/wide-string.js";
import { parsePattern } from "./parse.js";
import { withDefaultFlags } from "./pragma.js";
import { PatternError } from "./reader.js";

/** Perl's message, without the place, if the pattern is bad. */
export function checkPattern(
  text: PerlString,
  flags: string,
  hints: Pragmas["hintHash"] = new Map(),
): string | undefined {
  try {
    parsePattern(textOf(text), {
      flags,
      unicode: typeof text !== "string",
      wide: false,
      characterNamed: (name) => characterNamed(name, hints),
    });
    return undefined;
  } catch (error) {
    if (error instanceof PatternError) return error.message;
    throw error;
  }
}

/** None for a pattern that is bad. */
export function warningsAbout(text: string, written: string, pragmas: Pragmas): readonly string[] {
  try {
    return parsePattern(text, { flags: withDefaultFlags(written, pragmas), unicode: false, wide: false }).reader
      .warnings;
  } catch (error) {
    if (error instanceof PatternError) return [];
    throw error;
  }
}
