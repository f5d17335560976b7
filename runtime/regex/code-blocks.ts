/** Where a running match meets the program: `(?{...})`, `(??{...})`, `$^R`, `$REGMARK` and `$REGERROR`. */
import { callCode } from "../control/call.js";
import { fail } from "../control/errors.js";
import { aliasScalar } from "../control/local.js";
import { enter, onLeave } from "../control/scope.js";
import { state, type Save } from "../control/state.js";
import { globNamed } from "../symbols/glob.js";
import { mainStash } from "../symbols/stash.js";
import { Code } from "../values/code.js";
import { newScalar, Scalar } from "../values/scalar.js";
import { SCALAR, toScalar, type Item, type PerlString, type Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { patternFromValue } from "./interpolate.js";
import type { Match } from "./match.js";
import type { Pattern } from "./pattern.js";
import { keeperOf } from "./position.js";

/** `$^R`. */
export function lastCodeResult(): Scalar {
  return mainStash().glob("^R").scalar;
}

/** The matches that are running code blocks, each with the pattern that had matched last when it began. */
const running: { readonly pattern: Pattern; readonly previous: Pattern | undefined }[] = [];

/** What an empty pattern stands for. In a code block, the match around it has not succeeded yet. */
export function lastSuccessfulPattern(): Pattern | undefined {
  const last = state.match?.pattern;
  const around = running.at(-1);
  if (around === undefined || around.pattern !== last) return last;
  return around.previous === last ? fail("Infinite recursion via empty pattern") : around.previous;
}

let offered: Item;

/** Tells the next match with code blocks which variable its subject is from. */
export function offerSubject(target: Item): void {
  offered = target instanceof Scalar ? keeperOf(target) : undefined;
}

/** Opens the scope of a match that has code blocks, with the subject in `$_`. The caller leaves it. */
export function enterMatch(pattern: Pattern, subject: PerlString): void {
  enter();
  const height = running.push({ pattern, previous: state.match?.pattern }) - 1;
  const variable = offered instanceof Scalar ? offered : newScalar(subject);
  offered = undefined;
  const position = variable.traits?.position;
  onLeave(() => {
    running.splice(height);
    variable.ensureTraits().position = position;
  });
  aliasScalar(mainStash().glob("_"), variable);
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
  for (const save of lasting) state.saves.push(save);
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
