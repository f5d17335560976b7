/** One walk over a unit or a sub, which finds out how its variables, loops and labels are used. */
import {
  isCompileTime,
  isGlobal,
  isInitializer,
  isListTarget,
  membersOf,
  operandsOf,
  unwrapped,
} from "../parse/children.js";
import type { Lexical, Variable } from "../parse/environment.js";
import type { Block, Expression, Statement } from "../parse/syntax.js";
import { walk } from "./expression-usage.js";
import { openEntries } from "./goto-entries.js";
import { JumpAnalysis } from "./jumps.js";
import { LateReads } from "./late-reads.js";
import { isDeclaredBy, type Names } from "./names.js";
import { NumericReads } from "./numeric-reads.js";
import { isSingle } from "./single.js";
import { chooseStorage, VariableFacts, type Write } from "./storage.js";
import { isNumeric } from "./value-kinds.js";
import { Exposure, Writers } from "./writers.js";
import { lexicalsIn } from "./yielded.js";
import type * as Syntax from "../parse/syntax.js";

/** What is done with an expression: its value is read, it is handed on as a variable, or it is assigned to. */
export type Access = "read" | "alias" | "write";

/** What the body of a loop may do to its variable. To `compute` with it leaves a mark on a string. */
export type LoopAccess = Access | "compute";

const NOTHING = { kind: "builtin", name: "undef", indirect: undefined, arguments: [] } as const;

export class Usage {
  readonly variables = new Map<Lexical, VariableFacts>();
  readonly jumps = new JumpAnalysis();
  readonly lateReads = new LateReads((lexical) => this.factsOf(lexical));
  readonly numeric = new NumericReads((lexical) => this.factsOf(lexical));
  /** The `my ... = ...` that their statements start with, whose variables can be made with their values. */
  readonly initializers = new Set<Expression>();
  /** What the body of each `foreach`, `map`, `grep` and `sort` may do to its variables. */
  readonly loopAccess = new Map<Statement | Expression, LoopAccess>();
  /** The loops whose body assigns to an element of some array, which could be the one that the variable stands for. */
  readonly loopsThatStore = new Set<Statement>();
  /** Those that can run again, and use their variable as a number, which a string in their list remembers. */
  readonly loopsThatMark = new Set<Statement>();
  readonly writers = new Writers();
  /** For each mention of the variable of a loop, a `map` or a `grep`: the list of that. */
  readonly aliasedLists = new Map<Expression, readonly Expression[]>();
  /** The lists of the loops that are being walked, by their variables. */
  readonly openLists = new Map<Variable, readonly Expression[]>();
  /** What the sub that is being walked does with `@_`, and the innermost loop on `$_` with that. */
  args = new Exposure();
  topicUse = new Exposure();
  /** What the subs do with the `$_` of their callers. */
  private readonly freeTopicUse = new Exposure();
  /** The loops and blocks that alias, with what is done to their variables. */
  private readonly exposed: [node: Statement | Expression, use: Exposure, isTopic: boolean][] = [];
  /** Whether a `return` stands outside any sub. */
  returnsFromUnit = false;
  /** Which piece of the file's body is being walked. */
  piece = 0;

  repeats = 0;
  readonly counts = {
    pairNumbers: 0,
    pairWrites: 0,
    topicNumbers: 0,
    topicAliases: 0,
    topicWrites: 0,
    arrayWrites: 0,
  };
  inLvalueSub = false;
  inEval = 0;
  private innermostBlock: Block | undefined = undefined;

  /** `level` is how many subs are around the code. */
  constructor(
    private readonly names: Names,
    public level: number = 0,
  ) {}

  factsOf(lexical: Lexical): VariableFacts {
    let facts = this.variables.get(lexical);
    if (facts === undefined) this.variables.set(lexical, (facts = new VariableFacts()));
    return facts;
  }

  finish(): void {
    this.jumps.finish();
    this.writers.finish();
    const isTopicAssigned = this.writers.assigns(this.freeTopicUse);
    for (const [node, use, isTopic] of this.exposed) {
      const isAssigned = (isTopic && isTopicAssigned) || this.writers.assigns(use);
      if (isAssigned && this.loopAccess.get(node) === "alias") this.loopAccess.set(node, "write");
    }
    for (const facts of this.variables.values())
      facts.mayBeSkipped = facts.block !== undefined && (this.jumps.labelled.get(facts.block)?.reached.size ?? 0) > 0;
    this.lateReads.finish();
    chooseStorage(this.variables, this.names);
    this.numeric.finish();
    this.lateReads.finishMarks((node) => this.numeric.marks(node));
  }

  touch(variable: Variable, sigil: string, access: Access): void {
    if (variable.kind === "global" && access === "write") this.lateReads.note("store");
    if (variable.kind === "lexical") {
      const facts = this.factsOf(variable);
      facts.pieces.add(this.piece);
      facts.isAliased ||= access !== "read";
      if (access === "write") this.noteAssigned(variable);
    } else if (sigil === "$" && variable.name === "main::_" && access !== "read") {
      this.counts[access === "write" ? "topicWrites" : "topicAliases"]++;
      this.topicUse.isAssigned ||= access === "write";
    }
  }

  noteAssigned(lexical: Lexical): void {
    this.factsOf(lexical).isAssigned = true;
    this.noteChanged(lexical);
  }

  /** Also where it is only handed to a sub. */
  noteChanged(lexical: Lexical): void {
    this.lateReads.note(lexical);
    this.factsOf(lexical).isChangedElsewhere ||= this.level > this.names.bindingOf(lexical).level;
  }

  declare(lexical: Lexical): VariableFacts {
    const facts = this.factsOf(lexical);
    facts.pieces.add(this.piece);
    facts.isRepeated = this.repeats > 0;
    facts.depth = this.repeats;
    facts.block = this.innermostBlock;
    return facts;
  }

  /** The body of a lexical sub can follow in a later statement. */
  private declareSub(node: Statement, lexical: Lexical): void {
    if (isDeclaredBy(node, lexical)) this.declare(lexical);
    else this.touch(lexical, "&", "read");
  }

  get topicVariable(): Variable {
    return this.names.global("main::_");
  }

  topic(access: Access): void {
    this.touch(this.topicVariable, "$", access);
  }

  noteCall(node: Expression): void {
    this.counts.topicAliases++;
    this.jumps.noteCall(node);
    this.lateReads.note("call");
  }

  /** `name` is absent for an anonymous one. */
  sub(sub: Syntax.Sub, kind: "function" | "static", name?: Variable): void {
    openEntries(sub.body);
    const outer = [this.inLvalueSub, this.inEval, this.args, this.topicUse] as const;
    const topicUse = (this.topicUse = new Exposure());
    this.args = new Exposure();
    [this.inLvalueSub, this.inEval] = [sub.attributes.includes("lvalue"), 0];
    for (const variable of this.names.factsOf(sub).stateVariables) this.declare(variable);
    this.level++;
    const visit = (): void => {
      for (const { variable, defaultValue } of sub.signature ?? []) {
        if (defaultValue !== undefined) this.perhaps(defaultValue);
        if (variable !== undefined) this.initialize(variable, "value");
      }
      this.block(sub.body);
    };
    this.lateReads.inSub(() => this.repeated(() => this.jumps.inFunction(kind === "static" ? kind : "closure", visit)));
    this.level--;
    this.writers.noteSub(sub, name, this.args);
    this.freeTopicUse.include(topicUse);
    [this.inLvalueSub, this.inEval, this.args, this.topicUse] = outer;
  }

  repeated(visit: () => void): void {
    this.repeats++;
    this.numeric.perhaps(visit);
    this.repeats--;
  }

  /** An expression that may not be evaluated. */
  perhaps(node: Expression, access: Access = "read"): void {
    this.numeric.perhaps(() => this.expression(node, access));
  }

  private initialize(lexical: Lexical, write: Write): void {
    const facts = this.declare(lexical);
    facts.isInitialized = true;
    facts.writes.push(write);
  }

  /** `beforeEach` is for the body of a unit. */
  block(block: Block | undefined, beforeEach?: (statement: Statement) => void): void {
    if (block === undefined) return;
    if (beforeEach !== undefined) openEntries(block);
    this.numeric.perhaps(() => this.statements(block, "read", beforeEach));
  }

  /** `tail` is what is done with the value of the block. */
  private statements(block: Block, tail: Access, beforeEach?: (statement: Statement) => void): void {
    const last = lastToRun(block);
    this.jumps.inBlock(block, () => {
      const { repeats: before, innermostBlock } = this;
      this.innermostBlock = block;
      for (const statement of block.statements) {
        // A `goto` may run everything after a label again.
        if (statement.labels.length > 0 && statement.kind === "expression") this.repeats = before + 1;
        beforeEach?.(statement);
        this.statement(statement, statement === last, tail);
      }
      this.repeats = before;
      this.innermostBlock = innermostBlock;
    });
  }

  private statement(node: Statement, givesValue: boolean, access: Access): void {
    const tail = givesValue && this.inLvalueSub ? "write" : access;
    switch (node.kind) {
      case "expression":
        return givesValue ? this.expression(node.expression, tail) : this.effect(node.expression);
      case "modified":
        if (node.modifier === "for")
          return this.foreach(node, [this.names.global("main::_")], node.operand, () =>
            this.expression(node.expression),
          );
        if (node.modifier === "if" || node.modifier === "unless") {
          this.expression(node.operand);
          this.noteConditional(node.expression);
          return this.perhaps(node.expression, tail);
        }
        this.topic("alias");
        return this.repeated(() => [node.operand, node.expression].forEach((part) => this.perhaps(part)));
      case "if":
        for (const { condition, block } of node.branches) {
          if (condition === node.branches[0].condition) this.condition(condition);
          else this.perhaps(condition);
          this.valueBlock(block, access);
        }
        return node.otherwise && this.valueBlock(node.otherwise, access);
      case "while":
        return this.loop(node, () => {
          if (node.condition !== undefined) this.condition(node.condition);
          this.topic("alias");
          this.block(node.body);
          this.block(node.continueBlock);
        });
      case "for":
        if (node.initializer !== undefined) this.effect(node.initializer);
        return this.loop(node, () => {
          for (const part of [node.condition, node.step]) if (part !== undefined) this.perhaps(part);
          this.block(node.body);
        });
      case "foreach":
        return this.foreach(node, node.variables, node.list, () =>
          [node.body, node.continueBlock].forEach((block) => this.block(block)),
        );
      case "bareBlock":
        return this.jumps.inLoop(node, () => [node.body, node.continueBlock].forEach((block) => this.block(block)));
      case "package":
        return node.body && this.jumps.inLoop(node, () => this.block(node.body));
      case "use":
        return this.importList(node.arguments);
      case "phase":
        return this.sub(node.sub, "static");
      case "subDefinition":
        if (node.variable.kind === "lexical") this.declareSub(node, node.variable);
        return this.sub(node.sub, isCompileTime(node) ? "static" : "function", node.variable);
      case "subDeclaration":
        return node.variable.kind === "lexical" ? this.declareSub(node, node.variable) : undefined;
      case "try":
        this.block(node.body);
        if (node.handler !== undefined) this.initialize(node.handler.variable, "value");
        this.block(node.handler?.block);
        return this.jumps.inFunction("static", () => this.block(node.finallyBlock));
      case "defer":
        return this.jumps.inFunction("static", () => this.block(node.body));
      case "given":
      case "when":
        if (node.topic !== undefined) this.expression(node.topic, "alias");
        this.topic("alias");
        return this.block(node.body);
      case "format":
        return node.lines.forEach((line) => this.importList(line.arguments));
    }
  }

  private noteConditional(node: Expression): void {
    const declared = node.kind === "assignment" ? node.target : node;
    if (declared.kind !== "declaration" || declared.declarator !== "my") return;
    for (const use of declared.variables) {
      if (use?.variable.kind !== "lexical") continue;
      const facts = this.factsOf(use.variable);
      facts.isConditional = true;
      // A bare `my` counts as the first write, as an assignment does.
      if (node === declared) facts.writes.push("plain");
    }
  }

  valueBlock(block: Block, access: Access): void {
    this.numeric.perhaps(() => this.statements(block, access));
  }

  /** A list that is compiled as a sub of its own. */
  importList(list: Expression | undefined): void {
    if (list === undefined) return;
    this.level++;
    this.repeated(() => this.jumps.inFunction("static", () => this.expression(list, "alias")));
    this.level--;
  }

  private loop(node: Statement, visit: () => void): void {
    this.repeated(() => this.jumps.inLoop(node, visit));
  }

  /** What the code that `visit` walks may do to `$_`. */
  topicAccess(node: Statement | Expression, visit: () => void): LoopAccess {
    const { counts, topicUse: outer } = this;
    const before = { ...counts };
    const own = (this.topicUse = new Exposure());
    visit();
    this.topicUse = outer;
    this.exposed.push([node, own, true]);
    const writes = counts.topicWrites > before.topicWrites;
    counts.topicWrites = before.topicWrites;
    if (writes || counts.topicAliases > before.topicAliases) return writes ? "write" : "alias";
    return counts.topicNumbers > before.topicNumbers ? "compute" : "read";
  }

  overList(variables: readonly Variable[], list: readonly Expression[], visit: () => void): void {
    const outer = variables.map((variable) => this.openLists.get(variable));
    for (const variable of variables) this.openLists.set(variable, list);
    visit();
    variables.forEach((variable, index) => this.openLists.set(variable, outer[index] ?? []));
  }

  private foreach(node: Statement, variables: readonly Variable[], list: Expression, visit: () => void): void {
    const [first] = variables;
    const { arrayWrites, topicNumbers } = this.counts;
    let access: LoopAccess = "alias";
    // A group that the list does not fill is filled with `undef`.
    const members = variables.length > 1 ? [list, { ...NOTHING, start: list.start }] : [list];
    const passes = (): void => this.overList(variables, members, () => this.loop(node, visit));
    if (isGlobal(first, "main::_")) access = this.topicAccess(node, passes);
    else passes();
    if (first.kind === "global" && first.name !== "main::_") access = "write";
    const range = unwrapped(list);
    for (const variable of variables) {
      if (variable.kind !== "lexical") continue;
      const facts = this.declare(variable);
      const isCounting =
        range.kind === "range" && (isNumeric(range.from) || isNumeric(range.to)) && variables.length === 1;
      if (facts.isAssigned) access = "write";
      this.exposed.push([node, facts.exposure, false]);
      facts.isRepeated = facts.isInitialized = true;
      if (isCounting && facts.writes.length === 0 && !this.names.mayBeInFormat(variable)) facts.countsFrom = range.from;
      else facts.isAliased = facts.isShared = true;
    }
    this.loopAccess.set(node, access);
    const computes =
      first.kind === "lexical" ? this.factsOf(first).isComputedWith : this.counts.topicNumbers > topicNumbers;
    if (computes && this.repeats > 0) this.loopsThatMark.add(node);
    if (this.counts.arrayWrites > arrayWrites) this.loopsThatStore.add(node);
    if (access === "write") for (const lexical of lexicalsIn([list])) this.factsOf(lexical).isShared = true;
    this.expression(list, access === "write" ? access : "alias");
  }

  /** An expression whose value is not used. */
  private effect(node: Expression): void {
    if (isInitializer(node)) this.initializer(node, node.target);
    else if (node.kind === "logical") this.condition(node);
    else this.expression(node);
  }

  /** One that its statement evaluates first, and only tests. */
  private condition(node: Expression): void {
    const inner = unwrapped(node);
    if (isInitializer(inner)) return this.initializer(inner, inner.target);
    const isTest =
      inner.kind === "logical" ||
      (inner.kind === "unary" && inner.operator === "!") ||
      (inner.kind === "builtin" && inner.name === "defined");
    const [first, ...rest] = isTest ? operandsOf(inner) : [];
    if (first === undefined) return this.expression(node);
    this.condition(first);
    for (const operand of rest) this.perhaps(operand);
  }

  private initializer(node: Syntax.Assignment, target: Syntax.Declaration): void {
    this.initializers.add(node);
    this.expression(node.value);
    const values = isListTarget(target) ? membersOf([node.value]) : [node.value];
    const arePaired = !isListTarget(target) || (values.length === target.variables.length && values.every(isSingle));
    for (const [index, use] of target.variables.entries()) {
      if (use?.variable.kind === "lexical")
        this.initialize(use.variable, arePaired && use.sigil === "$" ? { value: values[index] } : "value");
    }
  }

  expression(node: Expression, access: Access = "read"): void {
    walk(this, node, access);
  }
}

/** The last statement that does anything at run time. */
export function lastToRun(block: Block): Statement | undefined {
  return block.statements.findLast((statement) => !isCompileTime(statement));
}
