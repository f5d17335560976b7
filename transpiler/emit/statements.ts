import { isConstant } from "../analyze/effects.js";
import type { Block, Branch, Expression, If, ModifiedStatement, Statement, Try } from "../parse/syntax.js";
import { blockLines, commentLines, deliver, scoped, statementsOf, type Destination } from "./blocks.js";
import { tailCallOf } from "./caller-lines.js";
import { isReachable, withContext } from "./contexts.js";
import { deferred } from "./defer.js";
import type { Emitter } from "./emitter.js";
import { value } from "./expressions.js";
import { foreachLoop } from "./foreach.js";
import { withDeclarations } from "./functions.js";
import { withNames } from "./lexical-names.js";
import { declareLexical } from "./lexicals.js";
import { condition, testAndValue } from "./logic.js";
import { loopWithValue } from "./loop-value.js";
import { bareBlock, forLoop, modifierLoop, whileLoop } from "./loops.js";
import { noteOperandsOf } from "./operand-names/plan.js";
import { lexicalSub } from "./subs.js";
import { switchStatement } from "./switch.js";
import { isInnerResult, leavesTemporaries } from "./temporaries.js";
import { atom, infix, negation, neverEnds, perform, send, type Code, type Line } from "./tree.js";

/** `on` leaves the temporaries of the statement around this one alone. */
export type Marker = "at" | "on";

export function placeOf(emitter: Emitter, node: Statement): number {
  // Perl has looked at the first word in a bare block by the time that it notes the line.
  if (node.kind === "bareBlock" && emitter.isReflective) return node.body.statements[0]?.start ?? node.start;
  return node.reportedAt ?? node.start;
}

export function leadIn(node: Statement, isDocumentation: boolean = false): Line[] {
  return [
    ...(node.blankLineBefore ? [{ form: "blank" } as const] : []),
    ...commentLines(node.comments, isDocumentation),
  ];
}

const UNMARKED = new Set(["package", "while"]);

export function statement(
  emitter: Emitter,
  node: Statement,
  destination: Destination | undefined,
  marker: Marker | undefined,
): void {
  emitter.state = node.state;
  emitter.statementStart = node.start;
  const place = placeOf(emitter, node);
  const site = (emitter.site = emitter.sites.entry(place, node.state));
  site.tailCall = tailCallOf(emitter, node, place, destination === undefined);
  noteOperandsOf(emitter, node);
  if (emitter.isReflective) site.label = node.labels[0];
  site.isInnerResult = isInnerResult(emitter, node, destination?.returns === true);
  const isWatched = isReachable(emitter, node);
  if (isWatched) emitter.needScope();
  const mark = marker === undefined || (UNMARKED.has(node.kind) && !isWatched) ? [] : [perform(emitter.mark(marker))];
  const lines = withDeclarations(emitter, () => withNames(emitter, node, () => dispatch(emitter, node, destination)));
  emitter.site = site;
  const isEmpty = lines.length === 0 && node.kind === "expression" && node.expression.kind === "declaration";
  emitter.add(...leadIn(node), {
    form: "group",
    lines: isEmpty ? [] : [...mark, ...lines],
    comment: node.trailingComment,
  });
}

function dispatch(emitter: Emitter, node: Statement, destination: Destination | undefined): void {
  switch (node.kind) {
    case "expression":
      return deliver(emitter, node.expression, destination);
    case "modified":
      return node.modifier === "if" || node.modifier === "unless"
        ? modifiedIf(emitter, node, destination)
        : loopWithValue(emitter, node, destination, (inner) => modifierLoop(emitter, node, inner));
    case "if":
      return branches(emitter, node, 0, destination);
    case "while":
      return loopWithValue(emitter, node, destination, (inner) => whileLoop(emitter, node, inner));
    case "for":
      return loopWithValue(emitter, node, destination, (inner) => forLoop(emitter, node, inner));
    case "foreach":
      return loopWithValue(emitter, node, destination, (inner) => foreachLoop(emitter, node, inner));
    case "bareBlock":
      return bareBlock(emitter, node, node.body, node.continueBlock, destination);
    case "package":
      return node.body && bareBlock(emitter, node, node.body, undefined, destination);
    case "subDefinition":
    case "subDeclaration":
      return node.variable.kind === "lexical" ? lexicalSub(emitter, node, node.variable) : undefined;
    case "try":
      return tryStatement(emitter, node, destination);
    case "defer":
      return deferred(emitter, node.body, "defer");
    case "given":
    case "when":
      return switchStatement(emitter, node, destination);
    case "use":
    case "phase":
    case "format":
      return;
  }
}

/** The test of a conditional. Where no branch runs and the value is wanted, that is the condition's: the second code. */
function testOf(emitter: Emitter, node: Expression, negated: boolean, givesValue: boolean): [Code, Code | undefined] {
  const [test, tested] = givesValue
    ? testAndValue(emitter, value(emitter, node), negated)
    : [condition(emitter, node), undefined];
  return [negated ? negation(test) : test, tested];
}

function addConditional(
  emitter: Emitter,
  line: Line & { form: "if" },
  fallback: Code | undefined,
  destination: Destination | undefined,
): void {
  const otherwise = fallback === undefined ? line.otherwise : emitter.linesOf(() => destination?.take(fallback));
  if (fallback !== undefined && neverEnds(line.then)) emitter.add(line, ...otherwise);
  else emitter.add({ ...line, otherwise });
}

function modifiedIf(emitter: Emitter, node: ModifiedStatement, destination: Destination | undefined): void {
  const [test, tested] = testOf(emitter, node.operand, node.modifier === "unless", destination !== undefined);
  const then = emitter.linesOf(() => deliver(emitter, node.expression, destination));
  addConditional(emitter, { form: "if", condition: test, then, otherwise: [] }, tested, destination);
}

/** The temporaries of a condition live until its statement ends. */
function branchLines(
  emitter: Emitter,
  block: Block,
  conditions: readonly Branch[],
  destination: Destination | undefined,
  role: "optional" | "block",
): Line[] {
  const hasTemporaries = conditions.some(({ condition: test }) => leavesTemporaries(emitter, test));
  const isFolded = conditions.every(({ condition: test }) => isConstant(test));
  return blockLines(emitter, block, { destination, hasTemporaries, isFolded, role });
}

function branches(emitter: Emitter, node: If, index: number, destination: Destination | undefined): void {
  const current = node.branches[index];
  const isLast = index === node.branches.length - 1;
  const tried = node.branches.slice(0, index + 1);
  if (index > 0) emitter.site = emitter.sites.entry((emitter.statementStart = current.start), node.state);
  if (index > 0) noteOperandsOf(emitter, current);
  const mark = index > 0 ? emitter.mark("on") : undefined;
  const givesValue = destination !== undefined && isLast && node.otherwise === undefined;
  const [lines, [test, tested]] = emitter.capture(() =>
    testOf(emitter, current.condition, node.negated && index === 0, givesValue),
  );
  if (lines.length > 0 && mark !== undefined) emitter.add(perform(mark));
  emitter.addAll(lines);
  emitter.statementStart = node.start;
  const then = branchLines(emitter, current.block, tried, destination, "optional");
  let otherwise: Line[] = [];
  if (!isLast) otherwise = emitter.linesOf(() => branches(emitter, node, index + 1, destination));
  else if (node.otherwise !== undefined) otherwise = branchLines(emitter, node.otherwise, tried, destination, "block");
  const marked = mark === undefined || lines.length > 0 ? test : infix(mark, "&&", test, "boolean");
  const line = { form: "if", condition: marked, then, otherwise, braces: true } as const;
  if (index > 0 && tested !== undefined)
    emitter.add({ ...line, otherwise: emitter.linesOf(() => destination?.take(tested)) });
  else addConditional(emitter, line, tested, destination);
}

function tryStatement(
  emitter: Emitter,
  { body, handler, finallyBlock }: Try,
  destination: Destination | undefined,
): void {
  const lines = scoped(emitter, { isUsed: true, isImplied: false }, () => {
    if (finallyBlock !== undefined) deferred(emitter, finallyBlock, "finally");
    if (handler === undefined) return statementsOf(emitter, body, destination);
    const point = emitter.spill(emitter.call("tryPoint", [], "other"), "attempt");
    const attempted = blockLines(emitter, body, { destination, role: "block" });
    const caught = scoped(emitter, { isUsed: false, isImplied: true }, () => {
      emitter.addAll(
        declareLexical(emitter, handler.variable, [send(point, "catch", [atom("thrown", "other")], "value")]),
      );
      withContext(emitter, handler.block, "block", destination, () =>
        statementsOf(emitter, handler.block, destination),
      );
    });
    emitter.add({ form: "try", body: attempted, name: "thrown", handler: caught });
  });
  emitter.add({ form: "block", body: lines });
}
