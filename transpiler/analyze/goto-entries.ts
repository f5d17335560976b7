/**
 * Rewrites, in place, each `goto` into a branch of an `if` or into a bare block, so that every `goto` leads to a label
 * in a block around it. A flag steers the way in:
 *
 *     goto L; if (A) {...} elsif (B) { ...; L: ... }
 *
 *     FLAG = 1, goto TO_L; TO_L: if (!FLAG && A) {...} elsif (FLAG || B) { FLAG = 0, goto L if FLAG; ...; L: ... }
 */
import type { Global } from "../parse/environment.js";
import type { Block, Expression, Jump, Statement } from "../parse/syntax.js";
import { operandsOf } from "./children.js";

/** What a rewritten `goto` does to its flag first. */
export const flagChanges = new WeakMap<Jump, { readonly flag: Global; readonly value: boolean }>();

/** A statement, and the block that it is in. */
type Step = readonly [Block, Statement];

function blocksOf(node: Statement): (Block | undefined)[] {
  switch (node.kind) {
    case "if":
      return [...node.branches.map(({ block }) => block), node.otherwise];
    case "while":
    case "foreach":
    case "bareBlock":
      return [node.body, node.continueBlock];
    case "for":
    case "given":
    case "when":
    case "try":
      return [node.body];
    default:
      return [];
  }
}

function expressionsOf(node: Statement): Expression[] {
  return node.kind === "expression"
    ? [node.expression]
    : node.kind === "modified"
      ? [node.expression, node.operand]
      : [];
}

class Survey {
  readonly labels = new Map<string, readonly Step[]>();
  readonly jumps: [Jump, readonly Step[]][] = [];

  block(block: Block | undefined, outer: readonly Step[]): void {
    for (const statement of block?.statements ?? []) {
      const path = [...outer, [block!, statement] as const];
      for (const label of statement.labels) if (!this.labels.has(label)) this.labels.set(label, path);
      for (const inner of blocksOf(statement)) this.block(inner, path);
      for (const expression of expressionsOf(statement)) this.expression(expression, path);
    }
  }

  private expression(node: Expression, path: readonly Step[]): void {
    if (node.kind === "jump" && node.keyword === "goto") this.jumps.push([node, path]);
    if (node.kind === "doBlock" || node.kind === "evalBlock") this.block(node.block, path);
    for (const operand of operandsOf(node)) this.expression(operand, path);
  }
}

function hasInnerLabel(block: Block | undefined, isInner: boolean = false): boolean {
  const isLabelled = (node: Statement): boolean => isInner && node.labels.length > 0;
  return (
    block?.statements.some((node) => isLabelled(node) || blocksOf(node).some((inner) => hasInnerLabel(inner, true))) ??
    false
  );
}

/** For the body of a sub or of a unit. */
export function openEntries(body: Block): void {
  if (!hasInnerLabel(body)) return;
  const survey = new Survey();
  survey.block(body, []);
  for (const [jump, from] of survey.jumps) {
    const label = typeof jump.target === "string" ? jump.target : "";
    const to = survey.labels.get(label);
    if (to === undefined || from.some(([block]) => block.statements.some(({ labels }) => labels.includes(label))))
      continue;
    const way = to.slice(to.findLastIndex(([block], depth) => from[depth]?.[0] === block));
    if (!way.slice(0, -1).every(([, { kind }]) => kind === "if" || kind === "bareBlock")) continue;
    const flag: Global = { kind: "global", name: `main::^ENTERING_${label}` };
    const entrance = `TO_${label}`;
    for (let depth = 0; depth < way.length - 1; depth++) {
      const [, statement] = way[depth];
      if (statement.labels.includes(entrance)) continue;
      Object.assign(statement, { labels: [...statement.labels, entrance] });
      steer(statement, way[depth + 1][0], flag, depth === way.length - 2 ? label : entrance, depth === way.length - 2);
    }
    Object.assign(jump, { target: entrance });
    flagChanges.set(jump, { flag, value: true });
  }
}

/** Makes the statement go into one of its blocks while the flag is set, and that block go on to a label. */
function steer(statement: Statement, block: Block, flag: Global, label: string, isLast: boolean): void {
  const { start, state } = statement;
  const isSet: Expression = { kind: "variable", sigil: "$", variable: flag, start };
  for (const [index, branch] of (statement.kind === "if" ? statement.branches : []).entries()) {
    const mustHold = (branch.block === block) !== (index === 0 && statement.kind === "if" && statement.negated);
    const left: Expression = mustHold ? isSet : { kind: "unary", operator: "!", operand: isSet, start };
    Object.assign(branch, {
      condition: { kind: "logical", operator: mustHold ? "||" : "&&", left, right: branch.condition, start },
    });
    if (branch.block === block) break;
  }
  const jump: Jump = { kind: "jump", keyword: "goto", target: label, start };
  if (isLast) flagChanges.set(jump, { flag, value: false });
  const layout = {
    start,
    end: start,
    state,
    labels: [],
    comments: [],
    trailingComment: undefined,
    blankLineBefore: false,
  };
  const onward: Statement = { kind: "modified", modifier: "if", expression: jump, operand: isSet, ...layout };
  Object.assign(block, { statements: [onward, ...block.statements] });
}
