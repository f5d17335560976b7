/** Turns the statements in which a function can stop into steps. */
import { ts } from "ts-morph";
import type { Detour } from "./activation.js";
import { activationOf, assign, lower, lowerEffect, lowerReturn } from "./expressions.js";
import { lowerCountingLoop, lowerIteration, lowerWhile } from "./loops.js";
import { notResumable } from "./problems.js";
import type { Rewriter } from "./rewrite.js";
import { branch, labelled, tryCatch, tryFinally, type Steps } from "./steps.js";

export function stepsOf(rewriter: Rewriter, node: ts.Statement | undefined): Steps {
  return node === undefined ? [] : activationOf(rewriter).collect(() => lowerStatement(rewriter, node));
}

/** With `always`, it is taken apart even if nothing in it may suspend. */
export function lowerStatement(rewriter: Rewriter, node: ts.Statement, always: boolean = false): void {
  const activation = activationOf(rewriter);
  activation.withSlots(() => {
    if (ts.isVariableStatement(node)) return lowerDeclarations(rewriter, node.declarationList);
    if (ts.isFunctionDeclaration(node)) return;
    if (ts.isClassDeclaration(node)) return define(rewriter, node);
    if (ts.isEnumDeclaration(node))
      rewriter.refuse(node, notResumable("An `enum`", "Declare it outside the function."));
    if (!always && !rewriter.suspensions.within(node)) return activation.add(terminated(rewriter.text(node)));
    if (ts.isBlock(node)) {
      openScope(rewriter, node, node.statements);
      for (const statement of node.statements) lowerStatement(rewriter, statement);
    } else if (ts.isExpressionStatement(node)) lowerEffect(rewriter, node.expression);
    else if (ts.isReturnStatement(node)) lowerReturn(rewriter, node.expression!);
    else if (ts.isThrowStatement(node)) activation.add(`throw ${lower(rewriter, node.expression)};`);
    else if (ts.isIfStatement(node)) {
      const condition = lower(rewriter, node.expression);
      activation.add(branch(condition, stepsOf(rewriter, node.thenStatement), stepsOf(rewriter, node.elseStatement)));
    } else if (ts.isLabeledStatement(node)) {
      activation.add(labelled(activation.newLabel(node), stepsOf(rewriter, node.statement)));
    } else if (ts.isWhileStatement(node) || ts.isDoStatement(node)) lowerWhile(rewriter, node);
    else if (ts.isForStatement(node)) lowerCountingLoop(rewriter, node);
    else if (ts.isForOfStatement(node) || ts.isForInStatement(node)) lowerIteration(rewriter, node);
    else if (ts.isSwitchStatement(node)) lowerSwitch(rewriter, node);
    else if (ts.isTryStatement(node)) lowerTry(rewriter, node);
    else rewriter.refuse(node, notResumable("This statement", "Move it into another function."));
  });
}

/** A statement that had no semicolon must not run into the next. */
function terminated(text: string): string {
  return text.endsWith(";") ? text : `${text};`;
}

function openScope(rewriter: Rewriter, scope: ts.Node, statements: readonly ts.Statement[]): void {
  rewriter.house(scope, activationOf(rewriter));
  for (const statement of statements)
    if (ts.isFunctionDeclaration(statement) && statement.body) define(rewriter, statement);
}

function define(rewriter: Rewriter, node: ts.FunctionDeclaration | ts.ClassDeclaration): void {
  activationOf(rewriter).add(`${rewriter.variable(node.name!)} = ${rewriter.text(node)};`);
}

export function checkDeclarations(rewriter: Rewriter, list: ts.VariableDeclarationList): void {
  const kind = list.flags & ts.NodeFlags.BlockScoped;
  if (kind === ts.NodeFlags.Let || kind === ts.NodeFlags.Const) return;
  rewriter.refuse(list, notResumable(kind === 0 ? "`var`" : "`using`", "Use `let` or `const`."));
}

export function lowerDeclarations(rewriter: Rewriter, list: ts.VariableDeclarationList): void {
  checkDeclarations(rewriter, list);
  for (const { name, initializer } of list.declarations)
    activationOf(rewriter).withSlots(() =>
      assign(rewriter, name, initializer ? lower(rewriter, initializer) : "undefined"),
    );
}

/** Finds the number of the clause to start at; then each clause runs if that is not past it. */
function lowerSwitch(rewriter: Rewriter, node: ts.SwitchStatement): void {
  const activation = activationOf(rewriter);
  const { clauses } = node.caseBlock;
  const subject = activation.pin(lower(rewriter, node.expression));
  openScope(
    rewriter,
    node.caseBlock,
    clauses.flatMap(({ statements }) => [...statements]),
  );
  const fallback = clauses.findIndex(ts.isDefaultClause);
  const start = activation.pin(String(fallback < 0 ? clauses.length : fallback));
  const search = activation.newLabel();
  const tests = activation.collect(() => {
    for (const [index, clause] of clauses.entries()) {
      if (!ts.isCaseClause(clause)) continue;
      const value = lower(rewriter, clause.expression);
      activation.add(`if (${subject} === (${value})) { ${start} = ${index}; break ${search}; }`);
    }
  });
  activation.add(labelled(search, tests));
  const label = activation.newLabel(node);
  const bodies = clauses.map(({ statements }, index) =>
    branch(
      `${start} <= ${index}`,
      statements.flatMap((statement) => stepsOf(rewriter, statement)),
    ),
  );
  activation.add(labelled(label, bodies));
}

/** The steps of code after whose `return` something remains to do. */
export function protectedSteps(rewriter: Rewriter, work: () => void): Steps {
  const activation = activationOf(rewriter);
  const { isProtected } = activation;
  activation.isProtected = true;
  const steps = activation.collect(work);
  activation.isProtected = isProtected;
  return steps;
}

/** A handler that may suspend moves behind the `try`, since nothing can jump into a `catch`. */
function lowerCatch(rewriter: Rewriter, { tryBlock, catchClause }: ts.TryStatement): void {
  if (catchClause === undefined) return lowerStatement(rewriter, tryBlock);
  const activation = activationOf(rewriter);
  const guarded = (): Steps => protectedSteps(rewriter, () => lowerStatement(rewriter, tryBlock));
  if (!rewriter.suspensions.within(catchClause)) return activation.add(tryCatch(guarded(), rewriter.text(catchClause)));
  const [hasCaught, thrown] = [activation.pin("false"), activation.newSlot()];
  activation.add(tryCatch(guarded(), `catch ($$thrown) { ${hasCaught} = true; ${thrown} = $$thrown; }`));
  const handler = activation.collect(() => {
    rewriter.house(catchClause, activation);
    if (catchClause.variableDeclaration) assign(rewriter, catchClause.variableDeclaration.name, thrown);
    lowerStatement(rewriter, catchClause.block);
  });
  activation.add(branch(hasCaught, handler));
}

/**
 * A `finally` that may suspend moves behind the `try` too:
 *
 *   try { return x; }           $exit = 0; label: { try { $value = x; $exit = 2; break label; } catch ... }
 *   finally { call(); }   ->    call(); if ($exit === 1) throw $value; if ($exit === 2) return $value;
 */
function lowerTry(rewriter: Rewriter, statement: ts.TryStatement): void {
  const { finallyBlock } = statement;
  if (finallyBlock === undefined) return lowerCatch(rewriter, statement);
  const activation = activationOf(rewriter);
  const guarded = (): Steps => protectedSteps(rewriter, () => lowerCatch(rewriter, statement));
  if (!rewriter.suspensions.within(finallyBlock))
    return activation.add(tryFinally(guarded(), rewriter.text(finallyBlock)));
  const [exit, value, label] = [activation.pin("0"), activation.newSlot(), activation.newLabel()];
  const detour: Detour = { statement, label, exit, value, exits: [() => `throw ${value};`] };
  activation.detours.push(detour);
  const body = guarded();
  activation.detours.pop();
  activation.add(labelled(label, [tryCatch(body, `catch ($$thrown) { ${exit} = 1; ${value} = $$thrown; }`)]));
  lowerStatement(rewriter, finallyBlock);
  for (const [index, jump] of detour.exits.entries()) activation.add(`if (${exit} === ${index + 1}) ${jump()}`);
}
