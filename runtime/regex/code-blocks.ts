/** Where a running match meets the program: `(?{...})`, `(??{...})`, `$^R`, `$REGMARK` and `$REGERROR`. */
import { callCode } from "../control/call.js";
import { aliasScalar } from "../control/local.js";
import { enter } from "../control/scope.js";
import { state, type Save } from "../control/state.js";
import { globNamed } from "../symbols/glob.js";
import { mainStash } from "../symbols/stash.js";
import { Code } from "../values/code.js";
import { newScalar, type Scalar } from "../values/scalar.js";
import { SCALAR, toScalar, type PerlString, type Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { patternFromValue } from "./interpolate.js";
import type { Match } from "./match.js";
import type { Pattern } from "./pattern.js";

/** `$^R`. */
export function lastCodeResult(): Scalar {
  return mainStash().glob("^R").scalar;
}

/** Opens the scope of a match that has code blocks, with the subject in `$_`. The caller leaves it. */
export function enterMatch(subject: PerlString): void {
  enter();
  aliasScalar(mainStash().glob("_"), newScalar(subject));
}

/** The block sees the match so far, and its end in `pos`. What it makes `local` stays on the save stack. */
export function runCodeBlock(code: Code, soFar: Match, previousResult: Value): Value {
  lastCodeResult().set(previousResult);
  state.match = soFar;
  mainStash().glob("_").scalar.ensureTraits().position = soFar.end;
  let lasting: Save[] = [];
  const keepingSaves = new Code((args, want) => {
    const height = state.saves.length;
    const result = code.body!(args, want);
    // An inner block that is still open ends with the call.
    let end = height;
    while (end < state.saves.length && typeof state.saves[end] !== "number") end++;
    lasting = state.saves.splice(height, end - height);
    return result;
  });
  const result = toScalar(callCode(keepingSaves, [], SCALAR));
  state.saves.push(...lasting);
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
