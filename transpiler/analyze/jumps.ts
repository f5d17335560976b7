/**
 * Where `next`, `last`, `redo` and `goto` lead, and which loops and blocks must catch the ones that are thrown.
 *
 * A jump is stray if it leaves a sub, and so leads to whichever loop is running then. A loop with calls catches the stray
 * jumps of its own unit and of those that were loaded before. For the units that come later, it goes by signs: a label
 * that nothing here names, a module's call of a callback, a program that loads code as it runs.
 */
import { program } from "../../runtime/internal.js";
import type { Block, Expression, Jump, Statement } from "../parse/syntax.js";

export interface LoopFacts {
  readonly statement: Statement;
  /** The labels of the thrown jumps that it catches, with `""` for those that have none. */
  readonly catches: Set<string>;
  isRedone: boolean;
  hasCalls: boolean;
  callsReference: boolean;
  isNamedByJump: boolean;
}

export interface LabelFacts {
  readonly block: Block;
  /** The labels that a `goto` can reach. */
  readonly reached: Set<string>;
  catches: boolean;
  hasCalls: boolean;
  /** The labels that a `goto` in it names. */
  readonly named: Set<string>;
}

/** `function` is a block that runs where it stands. The loops around the text of a `static` one are not running when it does. */
type FunctionKind = "function" | "closure" | "static";

type Enclosing = { readonly loop: LoopFacts } | { readonly labels: LabelFacts } | FunctionKind;

/** Whether its label may be there for `next` and `last`. */
function isLoop(statement: Statement): boolean {
  if (statement.kind === "modified") return statement.modifier !== "if" && statement.modifier !== "unless";
  return ["while", "for", "foreach", "bareBlock"].includes(statement.kind);
}

export class JumpAnalysis {
  readonly loops = new Map<Statement, LoopFacts>();
  readonly labelled = new Map<Block, LabelFacts>();
  /** The jumps that JavaScript can make itself. */
  readonly direct = new Map<Jump, Statement | Block>();
  /** The stray jumps that other units must know of, each with its name: `next LABEL`, `next` or `goto LABEL`. */
  readonly strays = new Map<Jump, string>();
  /** The names of stray jumps that it has asked the running program about. */
  readonly asked = new Set<string>();
  private readonly ownStrays = new Set<string>();
  private readonly enclosing: Enclosing[] = [];
  /** `modules` if it requires any by name as it runs, and `anything` if it loads other files or evaluates unknown text. */
  private loads: "nothing" | "modules" | "anything" = "nothing";

  private inside(what: Enclosing, visit: () => void): void {
    this.enclosing.push(what);
    visit();
    this.enclosing.pop();
  }

  inLoop(statement: Statement, visit: () => void): void {
    const loop = {
      statement,
      catches: new Set<string>(),
      isRedone: false,
      hasCalls: false,
      callsReference: false,
      isNamedByJump: false,
    };
    this.loops.set(statement, loop);
    this.inside({ loop }, visit);
  }

  inBlock(block: Block, visit: () => void): void {
    if (block.statements.every((statement) => statement.labels.length === 0)) return visit();
    const labels = { block, reached: new Set<string>(), catches: false, hasCalls: false, named: new Set<string>() };
    this.labelled.set(block, labels);
    this.inside({ labels }, visit);
  }

  inFunction(kind: FunctionKind, visit: () => void): void {
    this.inside(kind, visit);
  }

  /** From the innermost out, each with the widest kind of function that lies between. */
  private *around(): Generator<[Exclude<Enclosing, string>, "function" | "closure" | undefined]> {
    let crossed: "function" | "closure" | undefined;
    for (let index = this.enclosing.length - 1; index >= 0; index--) {
      const what = this.enclosing[index];
      if (what === "static") return;
      if (typeof what === "object") yield [what, crossed];
      else if (crossed !== "closure") crossed = what;
    }
  }

  private get isInSub(): boolean {
    return this.enclosing.some((what) => what === "closure" || what === "static");
  }

  noteCall(node?: Expression): void {
    const isReference = node?.kind === "call" && node.callee.kind !== "subName";
    if (node?.kind === "builtin" && node.name !== "write" && this.loads !== "anything")
      this.loads = node.arguments[0]?.kind === "bareword" ? "modules" : "anything";
    for (const [what, crossed] of this.around()) {
      if (crossed === "closure") return;
      ("loop" in what ? what.loop : what.labels).hasCalls = true;
      if ("loop" in what) what.loop.callsReference ||= isReference;
    }
  }

  /** A string `eval`, or a jump to a computed label, can lead to anything around it. */
  noteUnknown(kinds: "loops" | "labels" | "both"): void {
    if (kinds === "both") this.loads = "anything";
    let innermost = true;
    for (const [what] of this.around()) {
      if ("loop" in what && kinds !== "labels") {
        for (const label of [...what.loop.statement.labels, ...(innermost ? [""] : [])]) what.loop.catches.add(label);
        innermost = false;
      } else if ("labels" in what && kinds !== "loops") {
        // The label of a loop is seldom meant for a `goto` in a string.
        const statements = what.labels.block.statements.filter((node) => kinds === "labels" || !isLoop(node));
        for (const label of statements.flatMap(({ labels }) => labels)) reach(what.labels, label, true);
      }
    }
  }

  noteJump(jump: Jump): void {
    const { keyword, target: label = "" } = jump;
    if (typeof label === "object") {
      if (this.isInSub) this.loads = "anything";
      return this.noteUnknown(keyword === "goto" ? "labels" : "loops");
    }
    const name = strayName(keyword, label);
    for (const [what, crossed] of this.around()) {
      if ("labels" in what) {
        if (keyword !== "goto" || !hasLabel(what.labels.block, label)) continue;
        what.labels.named.add(label);
        reach(what.labels, label, crossed !== undefined);
        if (crossed === undefined) this.direct.set(jump, what.labels.block);
      } else {
        if (keyword === "goto" || (label !== "" && !what.loop.statement.labels.includes(label))) continue;
        what.loop.isNamedByJump ||= label !== "";
        what.loop.isRedone ||= keyword === "redo";
        if (crossed === undefined) this.direct.set(jump, what.loop.statement);
        else what.loop.catches.add(label);
      }
      if (crossed === "closure") this.ownStrays.add(name);
      return;
    }
    this.ownStrays.add(name);
    if (this.isInSub && ![...this.strays.values()].includes(name)) this.strays.set(jump, name);
  }

  private isStray(keyword: "next" | "goto", label: string): boolean {
    const name = strayName(keyword, label);
    if (this.ownStrays.has(name)) return true;
    this.asked.add(name);
    return program.strayJumps.has(name);
  }

  /** Those of them that some sub is known to jump to. */
  knownStraysOf({ statement }: LoopFacts): string[] {
    return [...statement.labels, ""].filter((label) => this.isStray("next", label));
  }

  /** The labels that a loop catches. `isMain` if the unit is the program itself. */
  catchesOf(loop: LoopFacts, isMain: boolean): ReadonlySet<string> {
    if (!loop.hasCalls) return loop.catches;
    const { statement, catches } = loop;
    const isForOthers = statement.kind === "bareBlock" || !loop.isNamedByJump;
    const isOpen = isMain ? this.loads === "anything" : loop.callsReference;
    for (const label of statement.labels)
      if (isForOthers || isOpen || (isMain && this.loads === "modules") || this.isStray("next", label))
        catches.add(label);
    if (isOpen || this.isStray("next", "")) catches.add("");
    return catches;
  }

  finish(): void {
    for (const facts of this.labelled.values()) {
      for (const statement of facts.hasCalls ? facts.block.statements : []) {
        for (const label of statement.labels) {
          const isForOthers = !isLoop(statement) && (!facts.named.has(label) || this.loads === "anything");
          if (isForOthers || this.isStray("goto", label)) reach(facts, label, true);
        }
      }
    }
  }
}

/** `next` stands for `last` and `redo` too. */
function strayName(keyword: Jump["keyword"], label: string): string {
  return `${keyword === "goto" ? "goto" : "next"} ${label}`.trimEnd();
}

function hasLabel(block: Block, label: string): boolean {
  return block.statements.some((statement) => statement.labels.includes(label));
}

function reach(facts: LabelFacts, label: string, thrown: boolean): void {
  facts.reached.add(label);
  facts.catches ||= thrown;
}
