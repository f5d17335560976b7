/** How each scalar lexical is stored. A variable pays only for what the code does with it. */
import type { Lexical } from "../parse/environment.js";
import type { Block, Expression } from "../parse/syntax.js";
import { boundOf, DRIFT, exactOrUnbounded } from "./bounds.js";
import type { Names } from "./names.js";
import { kindOf, widest, type ValueKind } from "./value-kinds.js";
import { Exposure } from "./writers.js";

/**
 * - `cell`: a `Scalar`.
 * - `plain`: a `let`, for a variable that nothing aliases and that never holds a reference.
 * - `kept`: a `const`, for one that nothing aliases or captures and that never changes.
 * - `counter`: the JavaScript number of a loop over a range.
 */
export type Storage = "cell" | "plain" | "kept" | "counter";

/** A value that is assigned: an expression, an operator on the old value, a small step up or down, or a known kind. */
export type Write =
  { readonly value: Expression } | { readonly operator: string; readonly operand: Expression } | "step" | ValueKind;

export class VariableFacts {
  isAliased = false;
  /** Its declaration is a statement that gives it its first value. */
  isInitialized = false;
  /** The block that declares it. */
  block: Block | undefined = undefined;
  /** A `goto` can jump over its declaration. */
  mayBeSkipped = false;
  /** Where it starts, if it counts through a range. */
  countsFrom: Expression | undefined = undefined;
  /** Its `my` is under a statement modifier. Where that has not run, the next time finds what is left in the variable. */
  isConditional = false;
  /** Its declaration can run more than once. */
  isRepeated = false;
  /** It can be changed under another name: a reference to it is taken, or it is the variable of a loop. */
  isShared = false;
  /** How many loops and subs are around its declaration. */
  depth = -1;
  /** A sub other than its own changes it. */
  isChangedElsewhere = false;
  /** It is really assigned to, and not just handed to code that could. */
  isAssigned = false;
  /** Some operator takes it for a number. */
  isComputedWith = false;
  readonly writes: Write[] = [];
  /** What could assign to it, apart from its own code. */
  readonly exposure = new Exposure();
  /** The pieces of the file's body that use it. */
  readonly pieces = new Set<number>();
  storage: Storage = "cell";
  kind: ValueKind = "value";
  /** See `bounds.ts`. */
  bound = Infinity;

  /** A read for arithmetic writes back what the variable remembers of it. */
  remembers = false;

  /** Whether its JavaScript variable can be a `const`. */
  get isConstant(): boolean {
    const isWrittenOnce = this.storage !== "plain" || (this.isInitialized && this.writes.length === 1);
    return this.storage === "cell" || (isWrittenOnce && !this.remembers);
  }
}

/** Takes every candidate for plain, then widens until no assignment contradicts that. Code that keeps names has only cells. */
export function chooseStorage(variables: ReadonlyMap<Lexical, VariableFacts>, names: Names): void {
  for (const [lexical, facts] of variables) {
    const isChangedLater = facts.isAliased || facts.writes.length > 1 || facts.exposure.isAssigned;
    facts.isConditional &&= facts.isRepeated && isChangedLater && !names.bindingOf(lexical).isStatic;
    facts.isAliased ||= facts.isConditional;
  }
  if (names.keepsNames) return;
  const candidates = [...variables].filter(([lexical, facts]) => {
    const { isStatic, isVisibleToEval } = names.bindingOf(lexical);
    const isSimple = lexical.sigil === "$" && lexical.declarator === "my" && !isStatic && !isVisibleToEval;
    return isSimple && !facts.isAliased;
  });
  for (const [, facts] of candidates) facts.kind = facts.isInitialized && !facts.mayBeSkipped ? "defined" : "plain";
  const ofVariable = (lexical: Lexical): ValueKind => variables.get(lexical)?.kind ?? "value";
  const kindWritten = (write: Write): ValueKind => {
    if (typeof write === "string") return write === "step" ? "defined" : write;
    if ("value" in write) return kindOf(write.value, ofVariable);
    return kindOf(write.operand, ofVariable) === "value" ? "value" : "defined";
  };
  for (let changed = true; changed;) {
    changed = false;
    for (const [, facts] of candidates) {
      const kind =
        facts.kind === "value"
          ? "value"
          : facts.writes.reduce<ValueKind>((all, write) => widest(all, kindWritten(write)), facts.kind);
      changed ||= kind !== facts.kind;
      facts.kind = kind;
    }
  }
  for (const [lexical, facts] of candidates) {
    const isConstant = facts.isInitialized && facts.writes.length === 1 && facts.pieces.size <= 1;
    if (facts.countsFrom !== undefined) facts.storage = "counter";
    else if (facts.kind !== "value") facts.storage = "plain";
    else if (isConstant && !names.bindingOf(lexical).isCaptured) facts.storage = "kept";
  }
  findBounds(variables);
}

/** A variable whose value depends on itself, other than by steps, has no bound. */
function findBounds(variables: ReadonlyMap<Lexical, VariableFacts>): void {
  const seen = new Set<VariableFacts>();
  let depth = 0;
  const ofVariable = (lexical: Lexical): number => {
    const facts = variables.get(lexical);
    if (facts === undefined) return Infinity;
    if (seen.has(facts) || depth > LONGEST_DEPENDENCE) return facts.bound;
    seen.add(facts);
    depth++;
    if (facts.storage === "counter") facts.bound = exactOrUnbounded(boundOf(facts.countsFrom!, ofVariable) + DRIFT);
    else if (facts.storage === "plain" && facts.kind === "defined" && facts.pieces.size <= 1)
      facts.bound = boundOfWrites(facts.writes, ofVariable);
    depth--;
    return facts.bound;
  };
  for (const lexical of variables.keys()) ofVariable(lexical);
}

/** Keeps the recursion shallow. */
const LONGEST_DEPENDENCE = 100;

function boundOfWrites(writes: readonly Write[], ofVariable: (variable: Lexical) => number): number {
  let bound = 0;
  for (const write of writes) {
    if (write === "step") continue;
    if (typeof write === "string" || !("value" in write)) return Infinity;
    bound = Math.max(bound, boundOf(write.value, ofVariable));
  }
  return exactOrUnbounded(writes.includes("step") ? bound + DRIFT : bound);
}
