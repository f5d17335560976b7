/** Code blocks that reach a pattern as text, which `use re 'eval'` allows. */
import { evalError, fail, raise } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { upper, type Visible } from "../control/upper-layers.js";
import { Code } from "../values/code.js";
import type { PerlString } from "../values/value.js";
import { textOf, withFlag } from "../values/wide-string.js";
import { HINT_RE_EVAL } from "./pragma.js";
import type { Span } from "./reader.js";

export function compileRuntimeBlock(source: PerlString, span: Span, visible: Visible | undefined): Code {
  const text = textOf(source);
  if ((currentSite().hints & HINT_RE_EVAL) === 0) {
    fail(`Eval-group not allowed at runtime, use re 'eval' in regex m/${text}/`);
  }
  const block = text.slice(text.indexOf("{", span.start), span.end - 1);
  // A lexical variable that the block was not given must not pass for a package variable.
  const sub = `${visible === undefined ? "use strict 'vars'; " : ""}sub ${block}`;
  const earlierError = evalError().value;
  const code = upper.evalString(withFlag(sub, typeof source !== "string"), visible ?? {});
  if (!(code instanceof Code)) return raise(evalError().value);
  evalError().set(earlierError);
  return code;
}
