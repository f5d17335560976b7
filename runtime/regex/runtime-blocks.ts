/** Code blocks that reach a pattern as text, which `use re 'eval'` allows. */
import { fail, failUnsupported } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import type { Code } from "../values/code.js";
import type { PerlString } from "../values/value.js";
import { textOf } from "../values/wide-string.js";
import { HINT_RE_EVAL } from "./pragma.js";
import type { Span } from "./reader.js";

export function compileRuntimeBlock(source: PerlString, span: Span): Code {
  const text = textOf(source);
  if ((currentSite().hints & HINT_RE_EVAL) === 0) {
    fail(`Eval-group not allowed at runtime, use re 'eval' in regex m/${text}/`);
  }
  return failUnsupported(`The interpolated code block ${text.slice(span.start, span.end)}`);
}
