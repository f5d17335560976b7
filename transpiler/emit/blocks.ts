/** Blocks of statements, and the value that their last one gives. */
import { isCompileTime } from "../parse/children.js";
import { isInert } from "../analyze/effects.js";
import { lastToRun } from "../analyze/usage.js";
import type { Block, Expression, Statement } from "../parse/syntax.js";
import {
  absenceHere,
  absentScope,
  addContext,
  hasScope,
  isAbsent,
  isReachable,
  sharesTemporaries,
} from "./contexts.js";
import { withoutDeadEnd } from "./dead-ends.js";
import type { Context, Emitter } from "./emitter.js";
import { effect, expression } from "./expressions.js";
import { labelledStatements } from "./jumps.js";
import { condition, truth } from "./logic.js";
import { statement, type Marker } from "./statements.js";
import { neverEnds, type Code, type Line, type Scope } from "./tree.js";

/** Where the value of a block goes. */
export interface Destination {
  readonly context: Exclude<Context, "void"> | "condition";
  /** Where an expression takes more than being evaluated in that context. */
  deliver?(node: Expression): void;
  take(code: Code): void;
  /** Whether the value is what the function returns. */
  readonly returns?: boolean;
}

export function returnTo(emitter: Emitter, context: Destination["context"]): Destination {
  const shaped = (code: Code): Code => (context === "condition" ? truth(emitter, code) : code);
  return { context, returns: true, take: (code) => emitter.add({ form: "return", value: shaped(code) }) };
}

export function deliver(emitter: Emitter, node: Expression, destination: Destination | undefined): void {
  if (destination === undefined) return effect(emitter, node);
  if (destination.deliver !== undefined) return destination.deliver(node);
  const { context } = destination;
  const code = context === "condition" ? condition(emitter, node) : expression(emitter, node, context);
  if (!neverEnds(emitter.lines)) destination.take(code);
}

export function commentLines(lines: readonly string[], isDocumentation: boolean = false): Line[] {
  return lines.length === 0 ? [] : [{ form: "comment", lines, isDocumentation }];
}

/** Adds some statements of a block. A statement that nothing can observe, after another such, needs no record. */
export function statementRun(
  emitter: Emitter,
  statements: readonly Statement[],
  last: Statement | undefined,
  destination?: Destination,
  marker: Marker = "at",
): void {
  let isQuiet = true;
  for (const node of statements) {
    if (isCompileTime(node)) continue;
    isQuiet &&=
      node.kind === "expression" &&
      isInert(node.expression.kind === "return" ? (node.expression.value ?? node.expression) : node.expression);
    const lines = emitter.linesOf(() =>
      statement(emitter, node, node === last ? destination : undefined, isQuiet ? undefined : marker),
    );
    emitter.addAll(node === last ? lines : (withoutDeadEnd(lines) ?? lines));
  }
}

/** Adds the statements of a block, in the current scope. */
export function statementsOf(emitter: Emitter, block: Block, destination?: Destination, marker?: Marker): void {
  const labels = emitter.usage.jumps.labelled.get(block);
  if (labels !== undefined && labels.reached.size > 0) labelledStatements(emitter, labels, destination);
  else statementRun(emitter, block.statements, lastToRun(block), destination, marker);
  emitter.add(...commentLines(block.closingComments));
}

export interface BlockOptions {
  readonly destination?: Destination;
  /** The statement around it has temporaries that must outlive it. */
  readonly hasTemporaries?: boolean;
  /** It sweeps its own at its end. */
  readonly isForced?: boolean;
  /** An operator takes its value. */
  readonly isOperand?: boolean;
  /** Its condition is constant, so perl keeps nothing of the statement around it. */
  readonly isFolded?: boolean;
  /** The context that perl makes of it. With `optional`, only a block that needs a scope is one. */
  readonly role?: "optional" | "block" | "substitution";
}

/** What `emit` adds, between `enter` and `leave` if it turns out to need them. */
export function scoped(
  emitter: Emitter,
  scope: Scope,
  emit: () => void,
  name: "enter" | "enterIteration" = "enter",
): Line[] {
  const { site, state, statementStart } = emitter;
  const lines = emitter.identifiers.within(() => emitter.inScope(scope, () => emitter.linesOf(emit)));
  Object.assign(emitter, { site, state, statementStart });
  if (scope.isUsed && isAbsent(scope)) emitter.needScope();
  return [
    { form: "enter", scope, name },
    ...lines,
    ...(neverEnds(lines) ? [] : [{ form: "leave", scopes: [scope] } as const]),
  ];
}

/** Whether it has no statements inside it, and does not loop. */
function isFlat(node: Statement): boolean {
  return node.kind === "expression" || (node.kind === "modified" && /^(if|unless)$/.test(node.modifier));
}

export function blockLines(
  emitter: Emitter,
  block: Block,
  {
    destination,
    hasTemporaries = false,
    isForced = false,
    isOperand = false,
    isFolded = false,
    role,
  }: BlockOptions = {},
): Line[] {
  const { statements } = block;
  const isSeen = role !== undefined && isReachable(emitter, block);
  const keeps = hasTemporaries || sharesTemporaries(emitter);
  const within = (scope: Scope, marker: Marker): Line[] =>
    scoped(emitter, scope, () => statementsOf(emitter, block, destination, marker));
  if (role === "optional" && statements.length === 1 && !hasScope(emitter, block)) {
    // A loop that has no context would sweep the temporaries of the statement around the block.
    if (isFlat(statements[0]) || statements[0].kind === "if" || (isSeen && emitter.isReflective)) {
      const around = (isOperand ? undefined : absenceHere(emitter)?.resumesAt) ?? emitter.statementStart;
      const resumesAt = isFolded ? block.end : around;
      return within(absentScope({ hasTemporaries: keeps || isSeen, resumesAt }), keeps || isSeen ? "on" : "at");
    }
  }
  if (isSeen && emitter.isReflective) {
    const absence =
      role === "substitution" && !hasScope(emitter, block)
        ? { hasTemporaries: false, resumesAt: emitter.statementStart }
        : undefined;
    const emit = (): void =>
      absence === undefined
        ? statementsOf(emitter, block, destination)
        : emitter.addAll(within(absentScope(absence), "at"));
    return emitter.identifiers.within(() =>
      emitter.linesOf(() => addContext(emitter, role === "optional" ? "block" : role, destination, emit)),
    );
  }
  // One statement that does not sweep needs no scope to keep it from doing so.
  const isSimple = !isForced && statements.length === 1 && isFlat(statements[0]);
  return within({ isUsed: keeps && !isSimple, isImplied: false }, keeps && isSimple ? "on" : "at");
}
