/** Blocks as the subs that they call can see them: the scopes that guards need, and the contexts of reflective code. */
import type { BlockKind } from "../../runtime/internal.js";
import type { Block, Expression, Statement, Sub } from "../parse/syntax.js";
import { CALLS, FORCES_SCOPE, GUARDS, traitsOf } from "./block-traits.js";
import type { Destination } from "./blocks.js";
import { fromResult } from "./calls.js";
import type { Emitter } from "./emitter.js";
import { quoted } from "./quoting.js";
import { atom, perform, send, type Code, type Line, type Scope } from "./tree.js";

/** Whether a sub that it calls could leave something in the scope around it. */
export function isReachable(emitter: Emitter, node: Block | Statement | Expression): boolean {
  if (emitter.isReflective) return (traitsOf(node) & CALLS) !== 0;
  return emitter.mayHaveGuards && (traitsOf(node) & GUARDS) !== 0;
}

export function isVisible(emitter: Emitter, node: Block | Statement | Expression): boolean {
  return emitter.isReflective && isReachable(emitter, node);
}

/** Whether perl gives a scope to the block of an `if`, a `do`, a `map` or a `grep`. Under `-T` it always does. */
export function hasScope({ source }: Emitter, block: Block): boolean {
  return (traitsOf(block) & FORCES_SCOPE) !== 0 || /^#!.*perl.* -\w*T/.test(source.text);
}

interface Absence {
  /** Those of the statement around it must outlive its own statements. */
  readonly hasTemporaries: boolean;
  /** The offset of the statement that goes on after it, as far as `caller` can tell. */
  readonly resumesAt: number;
}

const absent = new WeakMap<Scope, Absence>();

/** For a block to which perl gives no scope: whatever it leaves belongs to the scope around it. */
export function absentScope(absence: Absence): Scope {
  const scope = { isUsed: false, isImplied: true };
  absent.set(scope, absence);
  return scope;
}

export function isAbsent(scope: Scope): boolean {
  return absent.has(scope);
}

/** Whether a statement here must leave alone the temporaries that it finds. */
export function sharesTemporaries(emitter: Emitter): boolean {
  return absenceHere(emitter)?.hasTemporaries === true;
}

export function absenceHere(emitter: Emitter): Absence | undefined {
  return absent.get(emitter.current.scopes.at(-1)!);
}

function wantOf(emitter: Emitter, destination: Destination | undefined): Code[] {
  if (destination === undefined) return [];
  return [emitter.wantIn(destination.context === "condition" ? "scalar" : destination.context)];
}

/**
 * Adds a context, which Scope::Upper can leave with a value:
 *
 *     const block = enterContext("block", LIST);
 *     try { ... } catch (signal) { result = block.catch(signal); }
 *     leave();
 */
export function addContext(
  emitter: Emitter,
  kind: BlockKind,
  destination: Destination | undefined,
  emit: () => void,
): void {
  const { site, state, statementStart, identifiers } = emitter;
  const scope: Scope = { isUsed: true, isImplied: false };
  const name = identifiers.allocate(kind === "loop" ? "loop" : "block");
  const value = emitter.call("enterContext", [quoted(kind), ...wantOf(emitter, destination)], "other");
  const lines = identifiers.within(() => emitter.inScope(scope, () => emitter.linesOf(emit)));
  Object.assign(emitter, { site, state, statementStart });
  const caught = send(atom(name, "other"), "catch", [atom("signal", "other")], "result");
  const handler = emitter.linesOf(() => {
    if (destination === undefined) return emitter.add(perform(caught));
    destination.take(fromResult(emitter, caught, destination.context === "condition" ? "scalar" : destination.context));
  });
  const body: readonly Line[] = lines.length === 1 && lines[0].form === "block" ? lines[0].body : lines;
  emitter.add(
    { form: "declare", keyword: "const", name, value },
    { form: "try", body, name: "signal", handler },
    { form: "leave", scopes: [scope] },
  );
}

/** Makes the body of a sub a context, if a sub that it calls could see it. */
export function subContext(emitter: Emitter, { body, signature = [] }: Sub, code: Code): Code {
  const parts = [body, ...signature.flatMap(({ defaultValue }) => defaultValue ?? [])];
  return parts.some((part) => isVisible(emitter, part)) ? emitter.call("asContext", [code], "other") : code;
}

/** `addContext` if anything could see it. */
export function withContext(
  emitter: Emitter,
  node: Block | Statement,
  kind: BlockKind,
  destination: Destination | undefined,
  emit: () => void,
): void {
  if (isVisible(emitter, node)) addContext(emitter, kind, destination, emit);
  else emit();
}
