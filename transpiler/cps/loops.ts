/**
 * Every loop in which a function can stop becomes the same endless one:
 *
 *   for (start; test; step) body   ->   start; label: for (;;) { if (!test) break label; label_body: { body } step }
 */
import { ts } from "ts-morph";
import { activationOf, assign, lower, lowerEffect, replacing } from "./expressions.js";
import type { Rewriter } from "./rewrite.js";
import { checkDeclarations, lowerDeclarations, protectedSteps, stepsOf } from "./statements.js";
import { endlessLoop, labelled, tryFinally } from "./steps.js";

type Part = (label: string) => void;

function addLoop(rewriter: Rewriter, node: ts.IterationStatement, before?: Part, after?: Part): void {
  const activation = activationOf(rewriter);
  const label = activation.newLabel(node);
  const steps = activation.collect(() => {
    before?.(label);
    activation.add(labelled(`${label}_body`, stepsOf(rewriter, node.statement)));
    after?.(label);
  });
  activation.add(endlessLoop(label, steps));
}

function testOf(rewriter: Rewriter, condition: ts.Expression): Part {
  const activation = activationOf(rewriter);
  return (label) => activation.withSlots(() => activation.add(`if (!(${lower(rewriter, condition)})) break ${label};`));
}

export function lowerWhile(rewriter: Rewriter, node: ts.WhileStatement | ts.DoStatement): void {
  const test = testOf(rewriter, node.expression);
  if (ts.isWhileStatement(node)) addLoop(rewriter, node, test);
  else addLoop(rewriter, node, undefined, test);
}

export function lowerCountingLoop(rewriter: Rewriter, node: ts.ForStatement): void {
  const activation = activationOf(rewriter);
  const { initializer, condition, incrementor } = node;
  const boxes = rewriter.house(node, activation).filter(({ isBoxed }) => isBoxed);
  // Each pass has variables of its own.
  const renew = (): void => boxes.forEach(({ slot }) => activation.add(`${slot} = { value: ${slot}.value };`));
  if (initializer && ts.isVariableDeclarationList(initializer)) lowerDeclarations(rewriter, initializer);
  else if (initializer) lowerEffect(rewriter, initializer);
  renew();
  addLoop(rewriter, node, condition && testOf(rewriter, condition), () => {
    renew();
    if (incrementor) lowerEffect(rewriter, incrementor);
  });
}

function labelsOf({ parent }: ts.Node): string {
  return ts.isLabeledStatement(parent) ? `${labelsOf(parent)}${parent.label.text}: ` : "";
}

export function lowerIteration(rewriter: Rewriter, node: ts.ForOfStatement | ts.ForInStatement): void {
  const activation = activationOf(rewriter);
  const { initializer, expression, statement } = node;
  const list = lower(rewriter, expression);
  if (!rewriter.suspensions.within(statement) && !rewriter.suspensions.within(initializer))
    return activation.add(`${labelsOf(node)}${replacing(rewriter, node, [expression], [list])};`);
  if (ts.isVariableDeclarationList(initializer)) checkDeclarations(rewriter, initializer);
  const iterator = activation.pin(
    ts.isForOfStatement(node)
      ? `(${list})[$$ITERATOR]()`
      : `(function* (object) { for (const key in object) yield key; })(${list})`,
  );
  // It is defined only while the body runs, and then leaving the loop closes the iterator.
  const step = activation.newSlot();
  const loop = protectedSteps(rewriter, () =>
    addLoop(rewriter, node, (label) => {
      activation.add(`${step} = undefined; ${step} = ${iterator}.next();`);
      activation.add(`if (${step}.done) { ${step} = undefined; break ${label}; }`);
      rewriter.house(node, activation);
      assign(
        rewriter,
        ts.isVariableDeclarationList(initializer) ? initializer.declarations[0].name : initializer,
        `${step}.value`,
      );
    }),
  );
  activation.add(tryFinally(loop, `{ if (${step} !== undefined) ${iterator}.return?.(); }`));
}
