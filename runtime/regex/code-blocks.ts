/** Where a running match meets the program: `(?{...})`, `(??{...})`, `$^R`, `$REGMARK` and `$REGERROR`. */
import { callCode } from "../control/call.js";
import { aliasScalar } from "../control/local.js";
import { enter, leave } from "../control/scope.js";
import { state } from "../control/state.js";
import { globNamed } from "../symbols/glob.js";
import { mainStash } from "../symbols/stash.js";
import type { Code } from "../values/code.js";
import { newScalar, type Scalar } from "../values/scalar.js";
import { SCALAR, toScalar, type Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { patternFromValue } from "./interpolate.js";
import type { Match } from "./match.js";
import type { Pattern } from "./pattern.js";

/** `$^R`. */
export function lastCodeResult(): Scalar {
  return mainStash().glob("^R").scalar;
}

/** The block sees the match so far, with the subject in `$_` and its `pos` at the end of that match. */
export function runCodeBlock(code: Code, soFar: Match, previousResult: Value): Value {
  lastCodeResult().set(previousResult);
  enter();
  state.match = soFar;
  aliasScalar(mainStash().glob("_"), newScalar(soFar.subject)).ensureTraits().position = soFar.end;
  const result = toScalar(callCode(code, [], SCALAR));
  leave();
  return result;
}

export function postponedPattern(value: Value, flags: string): Pattern {
  return patternFromValue(value, flags).withoutFallback();
}

export function reportVerbs(matched: boolean, name: string | undefined): void {
  const outcome = name === undefined ? true : fromText(name);
  globNamed("REGMARK").set(matched && outcome);
  globNamed("REGERROR").set(!matched && outcome);
}
