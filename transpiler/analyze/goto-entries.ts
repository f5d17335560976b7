/**
 * Rewrites, in place, each `goto` into a branch, a loop or a `do` block, so that every `goto` leads to a label in a block
 * around it. A flag steers the way in:
 *
 *     goto L; if (A) {...} elsif (B) { ...; L: ... }
 *
 *     FLAG = 1, goto TO_L; TO_L: if (FLAG ? 0 : A) {...} elsif (FLAG ? 1 : B) { FLAG = 0, goto L if FLAG; ...; L: ... }
 */
import type { Global } from "../parse/environment.js";
import type { Block, Expression, Jump, Statement } from "../parse/syntax.js";
import { operandsOf, unwrapped } from "../parse/children.js";

/** What a rewritten `goto` does first. Perl warns of most that enter a construct. */
export const flagChanges = new WeakMap<
  Jump,
  { readonly flag: Global; readonly value: boolean; readonly warns?: boolean }
>();

/** What a `goto` would enter, where perl forbids that or where it cannot be steered. */
export interface Obstacle {
  readonly construct: string;
  readonly isForbidden: boolean;
}

export const obstacles = new WeakMap<Jump, Obstacle>();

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
    case "try":
      return [node.body, node.handler?.block, node.finallyBlock];
    default:
      return "body" in node ? [node.body] : [];
  }
}

function expressionsOf(node: Statement): (Expression | undefined)[] {
  switch (node.kind) {
    case "expression":
      return [node.expression];
    case "modified":
      return [node.expression, node.operand];
    case "if":
      return node.branches.map(({ condition }) => condition);
    case "while":
      return [node.condition];
    case "for":
      return [node.initializer, node.condition, node.step];
    default:
      return [];
  }
}

class Survey {
  readonly labels: [string, readonly Step[]][] = [];
  readonly jumps: [Jump, readonly Step[]][] = [];
  private readonly path: Step[] = [];

  block(block: Block | undefined): void {
    for (const statement of block?.statements ?? []) {
      this.path.push([block!, statement]);
      for (const label of statement.labels) this.labels.push([label, [...this.path]]);
      for (const inner of blocksOf(statement)) this.block(inner);
      this.expressions(expressionsOf(statement));
      this.path.pop();
    }
  }

  private expressions(rest: (Expression | undefined)[]): void {
    while (rest.length > 0) {
      const node = rest.pop();
      if (node === undefined) continue;
      if (node.kind === "jump" && node.keyword === "goto") this.jumps.push([node, [...this.path]]);
      if (node.kind === "doBlock" || node.kind === "evalBlock") this.block(node.block);
      for (const operand of operandsOf(node)) rest.push(operand);
    }
  }

  /** The way to the label from the innermost block around the jump that has it, directly or further in. */
  wayTo(label: string, from: readonly Step[]): readonly Step[] | undefined {
    const paths = this.labels.filter(([name]) => name === label).map(([, path]) => path);
    for (let depth = from.length - 1; depth >= 0; depth--) {
      const below = paths.filter((path) => path[depth]?.[0] === from[depth][0]);
      const nearest =
        below.find((path) => path[depth][1] === from[depth][1] && path.length > depth + 1) ??
        below.find((path) => path.length === depth + 1) ??
        below.at(0);
      if (nearest !== undefined) return nearest.slice(depth);
    }
    return undefined;
  }
}

/** For the body of a sub or of a unit. */
export function openEntries(body: Block): void {
  const survey = new Survey();
  survey.block(body);
  for (const [jump, from] of survey.jumps) {
    const label = typeof jump.target === "string" ? jump.target : "";
    const way = flagChanges.has(jump) ? undefined : survey.wayTo(label, from);
    if (way === undefined || way.length === 1) continue;
    const doors = way.slice(1).map(([block], depth) => [way[depth][1], block] as const);
    const obstacle = doors.map(([statement, block]) => obstacleIn(statement, block)).find(Boolean);
    if (obstacle !== undefined) {
      obstacles.set(jump, obstacle);
      continue;
    }
    const twins = survey.labels.filter(([name]) => name === label);
    const ordinal = twins.findIndex(([, path]) => path.at(-1) === way.at(-1));
    const name = ordinal > 0 ? `${label}-${ordinal}` : label;
    const flag: Global = { kind: "global", name: `main::^ENTERING_${name}` };
    const entrance = `TO_${name}`;
    for (const [depth, [statement, block]] of doors.entries()) {
      if (statement.labels.includes(entrance)) continue;
      Object.assign(statement, { labels: [...statement.labels, entrance] });
      const onward: Jump = { ...jump, target: depth === doors.length - 1 ? label : entrance };
      flagChanges.set(onward, { flag, value: onward.target === entrance });
      new Steering(statement, flag).enter(block, onward);
    }
    const [[first]] = doors;
    const isToSibling = doors.length === 1 && first.kind === "if" && from.some(([, statement]) => statement === first);
    Object.assign(jump, { target: entrance });
    flagChanges.set(jump, { flag, value: true, warns: !isToSibling });
  }
}

/** The expressions from this one down to the `do` or `eval` of the block. */
function chainTo(node: Expression, block: Block): Expression[] | undefined {
  if ("block" in node && node.block === block) return [node];
  for (const operand of operandsOf(node)) {
    const rest = chainTo(operand, block);
    if (rest !== undefined) return [node, ...rest];
  }
  return undefined;
}

/** Such a condition gets a `defined` around it only while it stands alone. */
function readsImplicitly(condition: Expression | undefined): boolean {
  const node = condition && unwrapped(condition);
  if (node?.kind === "assignment") return readsImplicitly(node.value);
  return node?.kind === "builtin" && /^(readline|readdir|glob|each|<<>>)$/.test(node.name);
}

function obstacleIn(statement: Statement, block: Block): Obstacle | undefined {
  const forbidden = (construct: string): Obstacle => ({ construct, isForbidden: true });
  const unsteerable = (construct: string): Obstacle => ({ construct, isForbidden: false });
  if (statement.kind === "expression") {
    const chain = chainTo(statement.expression, block)!;
    const isFirstOrChosen = (node: Expression, index: number): boolean =>
      node.kind === "logical" || node.kind === "conditional" || operandsOf(node)[0] === chain[index + 1];
    if (!chain.slice(0, -1).every(isFirstOrChosen)) return forbidden("a binary or list expression");
    return chain.at(-1)!.kind === "evalBlock" ? unsteerable("an eval block") : undefined;
  }
  if (!blocksOf(statement).includes(block)) return unsteerable("a condition, or a statement with a modifier");
  switch (statement.kind) {
    case "foreach":
      return forbidden("the middle of a foreach loop");
    case "given":
    case "defer":
      return forbidden(`a "${statement.kind}" block`);
    case "when":
    case "try":
      return unsteerable(`a "${statement.kind}" statement`);
    case "while":
    case "for":
      return readsImplicitly(statement.condition) ? unsteerable("a loop that reads") : undefined;
    default:
      return undefined;
  }
}

/** Changes one statement for the time that the flag is set. */
class Steering {
  private readonly isSet: Expression;

  constructor(
    private readonly statement: Statement,
    flag: Global,
  ) {
    this.isSet = { kind: "variable", sigil: "$", variable: flag, start: statement.start };
  }

  /** Makes the statement go into one of its blocks, and that block start with a jump. */
  enter(block: Block, onward: Jump): void {
    const { statement } = this;
    if (statement.kind === "if") {
      for (const [index, branch] of statement.branches.entries()) {
        this.force(branch, "condition", (branch.block === block) !== (index === 0 && statement.negated));
        if (branch.block === block) break;
      }
    } else if (statement.kind === "expression") {
      const chain = chainTo(statement.expression, block)!;
      for (const [index, node] of chain.entries()) {
        const next = chain[index + 1];
        if (node.kind === "logical" && next === node.right) this.force(node, "left", node.operator === "&&");
        if (node.kind === "conditional" && next !== node.condition)
          this.force(node, "condition", next === node.whenTrue);
      }
    } else if (statement.kind === "while" || statement.kind === "for") {
      this.force(statement, "condition", statement.kind === "for" || !statement.negated);
      if (statement.kind === "for") this.force(statement, "initializer", false);
    }
    if ("continueBlock" in statement && statement.continueBlock === block)
      this.startWith(statement.body, { ...onward, keyword: "next", target: undefined });
    this.startWith(block, onward);
  }

  /** Makes an expression true or undefined, without evaluating it. */
  private force<Key extends string>(owner: Record<Key, Expression | undefined>, key: Key, outcome: boolean): void {
    const { start } = this.statement;
    const whenFalse: Expression | undefined = owner[key];
    const whenTrue: Expression = outcome
      ? { kind: "number", value: 1, text: "1", start }
      : { kind: "builtin", name: "undef", indirect: undefined, arguments: [], start };
    if (whenFalse !== undefined)
      owner[key] = { kind: "conditional", condition: this.isSet, whenTrue, whenFalse, start };
  }

  private startWith(block: Block, jump: Jump): void {
    const { start, state } = this.statement;
    const first: Statement = {
      kind: "modified",
      modifier: "if",
      expression: jump,
      operand: this.isSet,
      start,
      end: start,
      state,
      labels: [],
      comments: [],
      trailingComment: undefined,
      blankLineBefore: false,
    };
    Object.assign(block, { statements: [first, ...block.statements] });
  }
}
