/**
 * Perl hands an operator the variables among its operands, and it reads them only after all operands were evaluated:
 * `$n + $n++`, `($self->{at}, $self->next)`. This finds the operands that a later one could change meanwhile.
 */
import type { Lexical } from "../parse/environment.js";
import type { Aggregate, Expression } from "../parse/syntax.js";
import { membersOf, operandsOf, unwrapped } from "../parse/children.js";
import { asksSystem } from "./effects.js";
import type { VariableFacts } from "./storage.js";
import { handedOn, changedTarget, isScalarVariable, yieldedBy } from "./yielded.js";

/** A `store` is into something that has no name here: through a reference, or into a package variable. A `status` is `$?` or `$!`. */
export type Change = Lexical | "call" | "store" | "match" | "status";

interface Stretch {
  readonly log: readonly Change[];
  readonly from: number;
  readonly to: number;
}

export class LateReads {
  /** The operands to read when their operator runs. */
  readonly late = new Set<Expression>();
  /** The operands to evaluate before that. */
  readonly early = new Set<Expression>();

  /** What the sub that is being walked may change, in order. */
  private log: Change[] = [];
  private readonly stretches = new Map<Expression, Stretch>();
  private readonly groups = new Map<Expression, readonly Expression[]>();
  private readonly copiedLists: (readonly Expression[])[] = [];

  constructor(private readonly factsOf: (lexical: Lexical) => VariableFacts) {}

  note(change: Change): void {
    this.log.push(change);
  }

  /** For `leave`. */
  get position(): number {
    return this.log.length;
  }

  /** After an expression was walked. */
  leave(node: Expression, from: number): void {
    const isList = node.kind === "list" || node.kind === "anonymousArray" || node.kind === "anonymousHash";
    if (isList && node.items.length > 1 && node.items.some(isScalarVariable)) this.copiedLists.push(node.items);
    if (node.kind === "builtin" && asksSystem(node)) this.note("status");
    if (this.log.length === from) return;
    this.stretches.set(node, { log: this.log, from, to: this.log.length });
    const operands = this.operandsReadAtOnce(node);
    if (operands.length > 1) this.groups.set(node, operands);
  }

  inSub(visit: () => void): void {
    const outer = this.log;
    this.log = [];
    visit();
    this.log = outer;
  }

  private operandsReadAtOnce(node: Expression): readonly Expression[] {
    switch (node.kind) {
      case "binary": {
        const left = unwrapped(node.left);
        if (node.operator !== "." || !isConcatenation(left)) return [node.left, node.right];
        // A chain is one operator.
        const chain = this.groups.get(left) ?? concatenated(left);
        this.groups.delete(left);
        return [...chain, node.right];
      }
      case "comparisonChain":
        return node.operands.slice(0, 2);
      case "assignment":
        return node.operator === undefined ? [...membersOf([node.value]), node.target] : [];
      case "list":
      case "anonymousArray":
      case "anonymousHash":
      case "builtin":
      case "sort":
      case "map":
      case "grep":
        return membersOf("list" in node ? node.list : operandsOf(node));
      case "range":
      case "interpolation":
      case "match":
        return operandsOf(node);
      default:
        return [];
    }
  }

  private addChanges(node: Expression, changes: Set<Change>): boolean {
    const stretch = this.stretches.get(node);
    if (stretch === undefined) return false;
    for (let index = stretch.from; index < stretch.to; index++) {
      const change = stretch.log[index];
      changes.add(change);
      if (typeof change === "object" && this.factsOf(change).isShared) changes.add("store");
    }
    return true;
  }

  /** Whether evaluating the first could change a variable that the second gives. */
  mayChange(node: Expression, read: Expression): boolean {
    const changes = new Set<Change>();
    return this.addChanges(node, changes) && variablesGiven(read).some((given) => this.isHit(given, changes));
  }

  private isHit(node: Expression, changes: ReadonlySet<Change>): boolean {
    const aggregate: Aggregate | undefined =
      node.kind === "element" || node.kind === "slice"
        ? node.container
        : node.kind === "variable" || node.kind === "dereference"
          ? node
          : undefined;
    if (aggregate === undefined || aggregate.sigil === "*") return false;
    const hitsAnything = changes.has("call") || changes.has("store");
    if (aggregate.kind === "dereference") return hitsAnything;
    const { variable } = aggregate;
    if (variable.kind === "global" && /^main::[?!]$/.test(variable.name) && changes.has("status")) return true;
    if (variable.kind === "global") return MATCH_VARIABLE.test(variable.name) ? changes.has("match") : hitsAnything;
    const { isShared, isChangedElsewhere } = this.factsOf(variable);
    return changes.has(variable) || (isShared && hitsAnything) || (isChangedElsewhere && changes.has("call"));
  }

  /** Before storage is chosen: a variable that an operator hands on must then be a cell. */
  finish(): void {
    for (const [node, operands] of this.groups) {
      const changes = new Set<Change>();
      const changing: Expression[] = [];
      for (const operand of operands.toReversed()) {
        const given = changes.size === 0 ? [] : variablesGiven(operand);
        if (given.some((each) => this.isHit(each, changes))) {
          this.late.add(operand);
          for (const later of changing.splice(0)) this.early.add(later);
          for (const each of given) {
            if (each !== handedOn(operand) && each.kind === "variable" && each.variable.kind === "lexical")
              this.factsOf(each.variable).isAliased = true;
          }
        }
        if (node.kind === "assignment" && operand === node.target) this.addChangesOfFinding(operand, changes);
        else if (this.addChanges(operand, changes)) changing.push(operand);
      }
    }
  }

  /** Arithmetic changes a variable too, as its copy shows: `{ count => $count, total => $count * $price }`. */
  finishMarks(marks: (node: Expression) => boolean): void {
    for (const items of this.copiedLists) {
      const marked = new Set<unknown>();
      const marking: Expression[] = [];
      const collect = (node: Expression): boolean => {
        const isMark = isScalarVariable(node) && marks(node);
        if (isMark) marked.add(placeOf(node));
        return operandsOf(node).filter(collect).length > 0 || isMark;
      };
      for (const item of items.toReversed()) {
        if (isScalarVariable(item) && marked.has(placeOf(item))) {
          this.late.add(item);
          for (const later of marking.splice(0)) this.early.add(later);
        }
        // Whatever has effects must keep its place among those that are evaluated early.
        if (collect(item) || this.stretches.has(item)) marking.push(item);
      }
    }
  }

  /** What is changed on the way to a target, before anything is stored in it. */
  private addChangesOfFinding(target: Expression, changes: Set<Change>): void {
    for (const member of membersOf([target])) {
      const operands = operandsOf(member);
      if (member.kind === "conditional") {
        this.addChanges(member.condition, changes);
        for (const side of operands.slice(1)) this.addChangesOfFinding(side, changes);
      } else if (["element", "slice", "dereference", "builtin", "local"].includes(member.kind)) {
        // The first operand is a place in its turn, and the others are subscripts or offsets.
        for (const place of operands.slice(0, 1)) this.addChangesOfFinding(place, changes);
        for (const operand of operands.slice(1)) this.addChanges(operand, changes);
      } else if (member.kind !== "variable" && member.kind !== "declaration") this.addChanges(member, changes);
    }
  }
}

/** A sub leaves these as it found them. */
const MATCH_VARIABLE = /^main::([1-9]\d*|[&`'+])$/;

/** The same for two expressions that could mean the same scalar. */
function placeOf(node: Expression): unknown {
  if (node.kind === "variable") return node.variable;
  return node.kind === "element" && "value" in node.key && typeof node.key.value !== "object"
    ? node.key.value
    : undefined;
}

function variablesGiven(operand: Expression): Expression[] {
  return yieldedBy(operand).map((node) => changedTarget(node) ?? node);
}

function isConcatenation(node: Expression): node is Expression & { kind: "binary" } {
  return node.kind === "binary" && node.operator === ".";
}

/** The operands of `$a . $b . $c`, or of `($a . $b) . $c`. */
export function concatenated(node: Expression): Expression[] {
  const parts: Expression[] = [];
  let rest = node;
  for (let link = node; isConcatenation(link); link = unwrapped(rest)) {
    parts.push(link.right);
    rest = link.left;
  }
  return [rest, ...parts.toReversed()];
}
