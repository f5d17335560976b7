/**
 * Subs with the `lvalue` attribute. They return values like any other, and leave their variables here, for a caller that
 * assigns to them or aliases them.
 */
import { PerlArray } from "../values/array.js";
import type { Code, Container } from "../values/code.js";
import { Referent, RELEASED } from "../values/counted.js";
import type { PerlHash } from "../values/hash.js";
import { immortal, orImmortal } from "../values/immortals.js";
import { release, temporary } from "../values/lifetime.js";
import { destructors } from "../values/passed.js";
import { magicScalar, newScalar, readOnlyList, Scalar, scalarFor, valueOf, valuesOf } from "../values/scalar.js";
import { flatten, LIST, SCALAR, toList, toScalar, VOID } from "../values/value.js";
import type { Item, ListOf, Result, Value, Want } from "../values/value.js";
import { callWith, codeFor, emptyReturn, invoke, type Call, type Callee } from "./call.js";
import { fail } from "./errors.js";
import { methodWith, resolveMethod, type MethodCall } from "./method-call.js";
import { askForArguments, returnedArguments } from "./returned-arguments.js";
import { state, type Frame } from "./state.js";

/** An array or a hash itself. As a value, the same object would be a reference to it. */
export class Whole {
  constructor(readonly container: PerlArray | PerlHash) {}
}

export function wholeContainer(container: PerlArray | PerlHash): Whole {
  return new Whole(container);
}

type Part = Item | Whole;

/** What the latest such sub returned, and its frame. `assigned` is the depth of the frame of one that is assigned to. */
const latest: { parts: readonly Part[]; values: Value[]; frame: Frame | undefined; site: number; assigned: number } = {
  parts: [],
  values: [],
  frame: undefined,
  site: 0,
  assigned: 0,
};

function callerDepth(): number {
  return state.frame?.depth ?? 0;
}

function itemsOf(parts: readonly Part[]): Item[] {
  const spread = (container: PerlArray | PerlHash): Item[] =>
    container instanceof PerlArray ? container.aliases() : container.aliasedPairs();
  return flatten(parts.map((part) => (part instanceof Whole ? spread(part.container) : part)));
}

function lastItemOf(parts: readonly Part[]): Item {
  const last = parts.at(-1);
  if (!(last instanceof Whole)) return last;
  return last.container instanceof PerlArray ? last.container.length : last.container.scalar();
}

/** A missing element that is to be assigned to is made within the sub. */
function made(variable: Scalar): Scalar {
  const magic = variable.traits?.magic;
  return magic?.existing !== undefined && magic.existing() === undefined ? variable.set(undefined) : variable;
}

export function returnVariables(...list: ListOf<Part>): Value[] {
  if (state.frame?.want === VOID) return [];
  const parts = list.flat();
  const depth = callerDepth();
  let values: Value[];
  // Nothing is fetched from a variable that is about to be assigned to, but what it holds must outlive the sub.
  if (depth === latest.assigned) values = parts.map((part) => (part instanceof Scalar ? made(part).stored : undefined));
  else values = state.frame?.want === LIST ? valuesOf(itemsOf(parts)) : [valueOf(lastItemOf(parts))];
  Object.assign(latest, { parts, values, frame: state.frame, site: state.site });
  return values;
}

/** The variables behind the result of the call that has just returned, if it was of such a sub. */
function partsBehind(result: Result): readonly Part[] | undefined {
  const { frame, values } = latest;
  if (frame === undefined || frame.parent !== state.frame || !frame.code?.lvalue) return undefined;
  // A sub that is written in TypeScript leaves the frame as it was.
  if (Array.isArray(result) ? result !== values : !Object.is(result, values.at(-1))) return undefined;
  latest.frame = undefined;
  if (destructors.exist === true) for (const part of latest.parts) if (part instanceof Scalar) dropCopyOf(part);
  return latest.parts;
}

/** The result of the call holds what a variable does, which must go when that is assigned to. */
function dropCopyOf({ stored, count, traits }: Scalar): void {
  if (!(stored instanceof Referent) || count === 0 || count >= RELEASED / 2 || traits?.weak) return;
  const place = state.temporaries.lastIndexOf(stored);
  if (place >= state.floor) release(state.temporaries.splice(place, 1)[0]);
}

function itemsBehind(result: Result): Item | Item[] {
  const parts = partsBehind(result);
  return parts === undefined ? result : itemsOf(parts);
}

/** A call in a list that aliases its members. */
export function callItems(...parts: Call): Item | Item[] {
  const result = callWith(parts, LIST);
  return latest.frame === undefined ? result : itemsBehind(result);
}

export function methodItems(...parts: MethodCall): Item | Item[] {
  const result = methodWith(parts, LIST);
  return latest.frame === undefined ? result : itemsBehind(result);
}

/** A call in a list whose members are assigned to. */
export function callVariables(...parts: Call): Item[] {
  return variablesOfCall(parts, LIST);
}

/** The same in scalar context. */
export function callVariable(...parts: Call): Item {
  return variablesOfCall(parts, SCALAR).at(-1);
}

function variablesOfCall(parts: Call, want: Want): Item[] {
  const code = codeFor(parts[0]);
  const wasAsked = askForArguments(code.native);
  emptyReturn.depth = 0;
  let result: Result;
  let items: Item[] | undefined;
  try {
    result = callWith(parts, want);
  } finally {
    items = returnedArguments();
    askForArguments(wasAsked);
  }
  const values = want === LIST ? toList(result) : [toScalar(result)];
  if (code.native) {
    if (code.constant !== undefined) return readOnlyList(values);
    return items ?? values.map(orImmortal);
  }
  const variables = partsBehind(result);
  if (variables !== undefined) return want === LIST ? itemsOf(variables) : [immortal(lastItemOf(variables))];
  return want !== LIST && result === undefined && emptyReturn.depth === callerDepth() + 1
    ? [immortal(undefined)]
    : values;
}

/** The result of a call, as what an lvalue sub returns. */
export function variablesFrom(result: Result): Part[] {
  return [...(partsBehind(result) ?? toList(result))];
}

/** The result of a call in scalar context, as an invocant. */
export function itemFrom(result: Value): Item {
  return latest.frame === undefined ? result : lastItemOf(partsBehind(result) ?? [result]);
}

/** The same for an operator that works on a variable. Nothing can be vivified in a mere `undef`. */
export function variableFrom(result: Value): Scalar {
  const item = itemFrom(result);
  if (item === undefined) return magicScalar({ get: () => undefined, set: () => {} });
  if (item instanceof Scalar) return item;
  const copy = temporary(newScalar(item));
  // Without traits, it would count as one that was passed to a sub.
  if (destructors.exist === true) copy.ensureTraits();
  return copy;
}

function assignedParts(code: Code, items: Item[], want: Want): readonly Part[] {
  if (!code.lvalue && code.body !== undefined) fail(`Can't modify non-lvalue subroutine call of &${code.name}`);
  const outer = latest.assigned;
  latest.assigned = callerDepth() + 1;
  try {
    return partsBehind(invoke(code, items, 0, want)) ?? [];
  } finally {
    latest.assigned = outer;
  }
}

function assignable(item: Item): Scalar {
  if (item instanceof Scalar && !item.traits?.readOnly) return item;
  const what = item === undefined ? "undef" : item instanceof Scalar ? "a readonly value" : "a temporary";
  // The error is the sub's own.
  if (latest.parts.includes(item)) state.site = latest.site;
  return fail(`Can't return ${what} from lvalue subroutine`);
}

function targetOf(code: Code, items: Item[]): Scalar {
  const parts = assignedParts(code, items, SCALAR);
  const last = parts.at(-1);
  if (!(last instanceof Whole)) return assignable(last);
  return fail(`Can't return ${last.container instanceof PerlArray ? "array" : "hash"} to lvalue scalar context`);
}

function targetsOf(code: Code, items: Item[]): (Container | undefined)[] {
  return assignedParts(code, items, LIST).map((part) =>
    part instanceof Whole ? part.container : part === undefined ? part : assignable(part),
  );
}

/** `name(...) = value`. */
export function callTarget(callee: Callee, ...args: ListOf<Item>): Scalar {
  return targetOf(codeFor(callee), flatten(args));
}

/** `(name(...)) = list`. */
export function callListTarget(callee: Callee, ...args: ListOf<Item>): (Container | undefined)[] {
  return targetsOf(codeFor(callee), flatten(args));
}

/** `$object->name(...) = value`. */
export function methodTarget(invocant: Item, name: Value, ...args: ListOf<Item>): Scalar {
  return targetOf(resolveMethod(invocant, name), flatten([invocant, ...args]));
}

export function methodListTarget(invocant: Item, name: Value, ...args: ListOf<Item>): (Container | undefined)[] {
  return targetsOf(resolveMethod(invocant, name), flatten([invocant, ...args]));
}

/** The scalars that such a call gives, with the elements of any array or hash in its place. */
export function callTargets(callee: Callee, ...args: ListOf<Item>): Scalar[] {
  return itemsOf(assignedParts(codeFor(callee), flatten(args), LIST)).map(scalarFor);
}
