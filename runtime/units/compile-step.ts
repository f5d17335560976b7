/** Running a `use` or a `BEGIN`: the code that can change the pragmas of the file around it. */
import { callCode } from "../control/call.js";
import { phaseCode } from "../control/subs.js";
import { placeSuffix, raise, type PerlException } from "../control/errors.js";
import { attempt } from "../control/eval.js";
import { compiling, HINT_LOCALIZE_HASH } from "../control/hints.js";
import { localHash } from "../control/local.js";
import { methodVoid } from "../control/method-call.js";
import { callsOverriddenRequire, modulePath, requireModule } from "./require.js";
import { enter, leave, onLeave, unwind } from "../control/scope.js";
import { currentSite, NO_HINTS } from "../control/sites.js";
import { state } from "../control/state.js";
import { mainGlob } from "../symbols/special-variables.js";
import type { PerlArray } from "../values/array.js";
import type { Body } from "../values/code.js";
import { toPerlString, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { retain, sweep } from "../values/lifetime.js";
import { VOID, type Item, type Value } from "../values/value.js";
import { fromText, joinStrings } from "../values/wide-string.js";
import type { HintHash } from "./site-table.js";
import { filterChanges, type FilterChange } from "./source-filters.js";
import { versionFromSource } from "./perl-version.js";

/** `%^H` as a step left it. */
export interface HintValues {
  /** The keys and values themselves, retained, for later steps. */
  readonly pairs: readonly Value[];
  /** As statements keep them. */
  readonly flat: HintHash;
}

export const NO_HINT_VALUES: HintValues = { pairs: [], flat: NO_HINTS };

/** An `eval` string gets the references themselves. Their contents outlast the block that released them. */
const withReferences = new WeakMap<HintHash, HintValues>();

export function hintValuesFrom(flat: HintHash): HintValues {
  const whole = withReferences.get(flat);
  return whole ?? { flat, pairs: [...flat].flatMap(([key, value]) => [fromText(key), value && fromText(value)]) };
}

export function holdsReferences({ pairs }: HintValues): boolean {
  return pairs.some((value) => value instanceof Referent);
}

export interface StepOutcome {
  readonly hints: number;
  readonly warnings: string | undefined;
  readonly hintValues: HintValues;
  /** Present if it added or removed a source filter. The translation takes them out as it heeds them. */
  readonly filterChanges?: FilterChange[];
}

const hintGlob = mainGlob("^H");

let scope: number | undefined;

/** The number of the block that is being compiled, while a step runs. */
export function compilingScope(): number | undefined {
  return scope;
}

/** Runs the body as a `BEGIN` block of the current statement, which starts from that statement's pragmas. */
export function runStep(before: HintValues, body: Body, scopeNumber: number): StepOutcome {
  const { hints, warnings, package: packageName } = currentSite();
  const [outer, outerScope, outerChanges] = [{ ...compiling }, scope, filterChanges.ofStep];
  const changes: FilterChange[] = (filterChanges.ofStep = []);
  enter();
  const height = state.saves.length;
  onLeave(() => {
    Object.assign(compiling, outer);
    scope = outerScope;
    filterChanges.ofStep = outerChanges;
  });
  scope = scopeNumber;
  Object.assign(compiling, { hints, warnings, package: packageName });
  localHash(hintGlob()).assign([...before.pairs]);
  const failure = attempt(() => callCode(phaseCode("BEGIN", body), [], VOID));
  const pairs = hintGlob().hash.pairs();
  const isSame = pairs.length === before.pairs.length && pairs.every((value, index) => value === before.pairs[index]);
  const outcome = {
    hints: compiling.hints | (pairs.length > 0 ? HINT_LOCALIZE_HASH : 0),
    warnings: compiling.warnings,
    hintValues: isSame ? before : snapshot(pairs),
    filterChanges: changes.length > 0 ? changes : undefined,
  };
  // The step's own `%^H` goes now, so that only the snapshot holds its values.
  unwind(height);
  if (failure === undefined) sweep();
  leave();
  return failure === undefined ? outcome : abortCompilation(failure);
}

function snapshot(pairs: Value[]): HintValues {
  pairs.forEach(retain);
  const flat = new Map<string, string | undefined>();
  for (let index = 0; index < pairs.length; index += 2) {
    flat.set(toText(pairs[index]), pairs[index + 1] === undefined ? undefined : toText(pairs[index + 1]));
  }
  const values = { pairs, flat };
  if (holdsReferences(values)) withReferences.set(flat, values);
  return values;
}

function abortCompilation({ value }: PerlException): never {
  if (value instanceof Referent) return raise(value);
  return raise(joinStrings(toPerlString(value), fromText(`BEGIN failed--compilation aborted${placeSuffix()}`)));
}

/** The list of a `use`. A function where it has more than literals, since perl evaluates it after the module has loaded. */
export type ImportList = Item[] | ((args: PerlArray) => Item[]);

/** The body of the `BEGIN` block that a `use` stands for. With no method, it imports nothing. */
export function useBody(
  module: string,
  method: "import" | "unimport" | undefined,
  list: ImportList,
  version?: string,
): Body {
  return (args) => {
    if (!callsOverriddenRequire(modulePath(module))) requireModule(module);
    if (version !== undefined) methodVoid(fromText(module), "VERSION", versionFromSource(version));
    if (method !== undefined) methodVoid(fromText(module), method, typeof list === "function" ? list(args) : [...list]);
    return [];
  };
}
