/** `eval` of a string. */
import { fail } from "../control/errors.js";
import { evaluateSettingError } from "../control/eval.js";
import { hasFeature, HINT_UTF8 } from "../control/hints.js";
import { currentSite, evalName, type Site } from "../control/sites.js";
import type { Visible } from "../control/upper-layers.js";
import { PerlArray } from "../values/array.js";
import { toPerlString } from "../values/coerce.js";
import { SCALAR, toScalar, VOID, type PerlString, type Result, type Value, type Want } from "../values/value.js";
import { hasWideCharacter, textOf } from "../values/wide-string.js";
import { compile } from "./compile-hook.js";
import { shareOldSites } from "./eval-sites.js";
import { findEvaluated, noteEvaluated } from "./repeated-evals.js";
import type { Unit } from "./unit.js";

let evalCount = 0;

export function evalStringIn(want: Want, code: Value, visible: Visible, bytes: boolean = false): Result {
  const site = currentSite();
  const string = toPerlString(code, 'eval "string"');
  if (bytes && hasWideCharacter(textOf(string))) fail("Wide character in evalbytes");
  const args = visible["@_"];
  return evaluateSettingError({ kind: "string", text: string }, want, () => {
    const number = ++evalCount;
    const unit =
      findEvaluated(site, string, visible)?.repeat(number, visible, textOf(string).includes("sub")) ??
      compileString(evalName(number), site, string, visible, bytes);
    const result = unit.run(args instanceof PerlArray ? args : new PerlArray([]), want);
    // What nobody wants goes before `$@` is cleared, since its destructor may set that.
    return want === VOID ? [] : result;
  });
}

function compileString(file: string, site: Site, source: PerlString, outer: Visible, bytes: boolean): Unit {
  shareOldSites();
  const ignoresPragma = bytes || hasFeature(site, "unicode_eval");
  const around = ignoresPragma ? { ...site, hints: site.hints & ~HINT_UTF8 } : site;
  const unit = compile({
    kind: "eval",
    file,
    text: textOf(source),
    wide: !bytes && typeof source !== "string",
    around,
    outer,
  });
  noteEvaluated(site, source, outer, unit);
  return unit;
}

/** In scalar context. */
export function evalString(code: Value, visible: Visible): Value {
  return toScalar(evalStringIn(SCALAR, code, visible));
}
