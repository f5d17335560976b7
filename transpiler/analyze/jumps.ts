/** Where `next`, `last`, `redo` and `goto` lead, and which loops and blocks must catch the ones that are thrown. */
import type { Block, Jump, Statement } from "../parse/syntax.js";

export interface LoopFacts {
  readonly statement: Statement;
  /** The labels of the thrown jumps that it catches, with `""` for those that have none. */
  readonly catches: Set<string>;
  isRedone: boolean;
  hasCalls: boolean;
  isNamedByJump: boolean;
}

export interface LabelFacts {
  readonly block: Block;
  /** The labels that a `goto` can reach. */
  readonly reached: Set<string>;
  catches: boolean;
}

type Enclosing = { readonly loop: LoopFacts } | { readonly labels: LabelFacts } | "function" | "static";

export class JumpAnalysis {
  readonly loops = new Map<Statement, LoopFacts>();
  readonly labelled = new Map<Block, LabelFacts>();
  /** The jumps that JavaScript can make itself. */
  readonly direct = new Map<Jump, Statement | Block>();
  private readonly enclosing: Enclosing[] = [];
  /** The labels of jumps that leave a sub. */
  private readonly strayLoopLabels = new Set<string>();
  private readonly strayGotoLabels = new Set<string>();

  private inside(what: Enclosing, visit: () => void): void {
    this.enclosing.push(what);
    visit();
    this.enclosing.pop();
  }

  inLoop(statement: Statement, visit: () => void): void {
    const loop = { statement, catches: new Set<string>(), isRedone: false, hasCalls: false, isNamedByJump: false };
    this.loops.set(statement, loop);
    this.inside({ loop }, visit);
  }

  inBlock(block: Block, visit: () => void): void {
    if (block.statements.every((statement) => statement.labels.length === 0)) return visit();
    const labels = { block, reached: new Set<string>(), catches: false };
    this.labelled.set(block, labels);
    this.inside({ labels }, visit);
  }

  /** `static` for a named sub, which the loops around its text do not enclose when it runs. */
  inFunction(kind: "function" | "static", visit: () => void): void {
    this.inside(kind, visit);
  }

  /** From the innermost out, each with whether a function lies between. */
  private *around(): Generator<[Exclude<Enclosing, string>, boolean]> {
    let crossed = false;
    for (let index = this.enclosing.length - 1; index >= 0; index--) {
      const what = this.enclosing[index];
      if (what === "static") return;
      if (what === "function") crossed = true;
      else yield [what, crossed];
    }
  }

  noteCall(): void {
    for (let index = this.enclosing.length - 1; index >= 0; index--) {
      const what = this.enclosing[index];
      if (what === "static") return;
      if (typeof what === "object" && "loop" in what) what.loop.hasCalls = true;
    }
  }

  /** A string `eval`, or a jump to a computed label, can lead to anything around it. */
  noteUnknown(kinds: "loops" | "labels" | "both"): void {
    let innermost = true;
    for (const [what] of this.around()) {
      if ("loop" in what && kinds !== "labels") {
        for (const label of [...what.loop.statement.labels, ...(innermost ? [""] : [])]) what.loop.catches.add(label);
        innermost = false;
      } else if ("labels" in what && kinds !== "loops") {
        // The label of a loop is seldom meant for a `goto` in a string.
        const statements = what.labels.block.statements.filter(
          ({ kind }) => kinds === "labels" || kind === "expression",
        );
        for (const label of statements.flatMap(({ labels }) => labels)) reach(what.labels, label, true);
      }
    }
  }

  noteJump(jump: Jump): void {
    if (typeof jump.target === "object") return this.noteUnknown(jump.keyword === "goto" ? "labels" : "loops");
    const label = jump.target ?? "";
    for (const [what, crossed] of this.around()) {
      if ("labels" in what) {
        if (jump.keyword !== "goto" || !hasLabel(what.labels.block, label)) continue;
        reach(what.labels, label, crossed);
        if (!crossed) this.direct.set(jump, what.labels.block);
        return;
      }
      if (jump.keyword === "goto" || (label !== "" && !what.loop.statement.labels.includes(label))) continue;
      what.loop.isNamedByJump ||= label !== "";
      what.loop.isRedone ||= jump.keyword === "redo";
      if (crossed) what.loop.catches.add(label);
      else this.direct.set(jump, what.loop.statement);
      return;
    }
    (jump.keyword === "goto" ? this.strayGotoLabels : this.strayLoopLabels).add(label);
  }

  /**
   * A sub can leave its caller's loop. So a loop with calls catches if a sub of this file could mean it, or if its
   * label can only be there for such a sub, as `SKIP:` is.
   */
  finish(): void {
    for (const loop of this.loops.values()) {
      if (!loop.hasCalls) continue;
      const isForOthers = loop.statement.kind === "bareBlock" || !loop.isNamedByJump;
      for (const label of loop.statement.labels)
        if (isForOthers || this.strayLoopLabels.has(label)) loop.catches.add(label);
      if (this.strayLoopLabels.has("")) loop.catches.add("");
    }
    for (const label of this.strayGotoLabels) {
      for (const facts of this.labelled.values()) if (hasLabel(facts.block, label)) reach(facts, label, true);
    }
  }
}

function hasLabel(block: Block, label: string): boolean {
  return block.statements.some((statement) => statement.labels.includes(label));
}

function reach(facts: LabelFacts, label: string, thrown: boolean): void {
  facts.reached.add(label);
  facts.catches ||= thrown;
}
