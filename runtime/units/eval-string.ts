/** `eval` of a string. */
import { fail } from "../control/errors.js";
import { evaluateSettingError } from "../control/eval.js";
import { hasFeature, HINT_UTF8 } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { PerlArray } from "../values/array.js";
import type { Container } from "../values/code.js";
import { toPerlString } from "../values/coerce.js";
import { SCALAR, toScalar, type Result, type Value, type Want } from "../values/value.js";
import { hasWideCharacter, textOf } from "../values/wide-string.js";
import { compile } from "./compile-hook.js";

/** The variables in scope, by sigil and name, with `@_`. A string is the full name behind an `our`. */
export type Visible = Readonly<Record<string, Container | string>>;

let evalCount = 0;

export function evalStringIn(want: Want, code: Value, visible: Visible, bytes: boolean = false): Result {
  const site = currentSite();
  const string = toPerlString(code, 'eval "string"');
  const text = textOf(string);
  if (bytes && hasWideCharacter(text)) fail("Wide character in evalbytes");
  const ignoresPragma = bytes || hasFeature(site, "unicode_eval");
  const around = ignoresPragma ? { ...site, hints: site.hints & ~HINT_UTF8 } : site;
  const outer = new Map(Object.entries(visible));
  const args = outer.get("@_");
  outer.delete("@_");
  return evaluateSettingError({ kind: "string", text: string }, want, () => {
    const wide = !bytes && typeof string !== "string";
    const unit = compile({ kind: "eval", file: `(eval ${++evalCount})`, text, wide, around, outer });
    return unit.run(args instanceof PerlArray ? args : new PerlArray([]), want);
  });
}

/** In scalar context. */
export function evalString(code: Value, visible: Visible): Value {
  return toScalar(evalStringIn(SCALAR, code, visible));
}
