/** One walk over a unit or a sub, which finds out how its variables, loops and labels are used. */
import { builtinDeclaration, parameterLetters } from "../../runtime/internal.js";
import type { Lexical, Variable } from "../parse/environment.js";
import type * as Syntax from "../parse/syntax.js";
import type { Block, Expression, Statement } from "../parse/syntax.js";
import { isStep } from "./bounds.js";
import {
  aggregateSigil,
  isArguments,
  isCompileTime,
  isGlobal,
  isInitializer,
  isListAssignment,
  isListTarget,
  isView,
  membersOf,
  operandsOf,
  unwrapped,
} from "./children.js";
import { takesVariables } from "./format-variables.js";
import { isConstant } from "./effects.js";
import { openEntries } from "./goto-entries.js";
import { JumpAnalysis } from "./jumps.js";
import { LateReads } from "./late-reads.js";
import type { Names } from "./names.js";
import { NumericReads } from "./numeric-reads.js";
import { isSingle } from "./single.js";
import { chooseStorage, VariableFacts, type Write } from "./storage.js";
import { isNumeric } from "./value-kinds.js";
import { bare, handsOnVariables, skipsValues, yieldedBy } from "./yielded.js";

/** What is done with an expression: its value is read, it is handed on as a variable, or it is assigned to. */
export type Access = "read" | "alias" | "write";

/** What the body of a loop may do to its variable. To `compute` with it leaves a mark on a string. */
export type LoopAccess = Access | "compute";

const CHANGING_BUILTINS = new Set(["push", "pop", "shift", "unshift", "keys", "values", "each"]);

export class Usage {
  readonly variables = new Map<Lexical, VariableFacts>();
  readonly jumps = new JumpAnalysis();
  readonly order = new LateReads((lexical) => this.factsOf(lexical));
  readonly numeric = new NumericReads((lexical) => this.factsOf(lexical));
  /** The `my ... = ...` that their statements start with, whose variables can be made with their values. */
  readonly initializers = new Set<Expression>();
  /** What the body of each `foreach`, `map`, `grep` and `sort` may do to its variables. */
  readonly loopAccess = new Map<Statement | Expression, LoopAccess>();
  /** The loops whose body assigns to an element of some array, which could be the one that the variable stands for. */
  readonly loopsThatStore = new Set<Statement>();
  /** The named subs that assign to their arguments. */
  readonly argumentWriters = new Set<Variable>();
  /** Whether an anonymous sub does. */
  hasUnnamedArgumentWriter = false;
  /** Whether a `return` stands outside any sub. */
  returnsFromUnit = false;
  /** Which piece of the file's body is being walked. */
  piece = 0;

  private repeats = 0;
  private readonly counts = {
    pairNumbers: 0,
    pairWrites: 0,
    topicNumbers: 0,
    topicAliases: 0,
    topicWrites: 0,
    argumentWrites: 0,
    arrayWrites: 0,
  };
  private inLvalueSub = false;
  private inEval = 0;
  private innermostBlock: Block | undefined = undefined;

  /** `level` is how many subs are around the code. */
  constructor(
    private readonly names: Names,
    private level: number = 0,
  ) {}

  factsOf(lexical: Lexical): VariableFacts {
    let facts = this.variables.get(lexical);
    if (facts === undefined) this.variables.set(lexical, (facts = new VariableFacts()));
    return facts;
  }

  finish(): void {
    this.jumps.finish();
    for (const facts of this.variables.values())
      facts.mayBeSkipped = facts.block !== undefined && (this.jumps.labelled.get(facts.block)?.reached.size ?? 0) > 0;
    this.order.finish();
    chooseStorage(this.variables, this.names);
    this.numeric.finish();
  }

  private touch(variable: Variable, sigil: string, access: Access): void {
    if (variable.kind === "global" && access === "write") this.order.note("store");
    if (variable.kind === "lexical") {
      const facts = this.factsOf(variable);
      facts.pieces.add(this.piece);
      facts.isAliased ||= access !== "read";
      if (access === "write") this.noteAssigned(variable);
    } else if (sigil === "$" && variable.name === "main::_" && access !== "read") {
      this.counts[access === "write" ? "topicWrites" : "topicAliases"]++;
    }
  }

  private noteAssigned(lexical: Lexical): void {
    const facts = this.factsOf(lexical);
    facts.isAssigned = true;
    this.order.note(lexical);
    facts.isChangedElsewhere ||= this.level > this.names.bindingOf(lexical).level;
  }

  private declare(lexical: Lexical): VariableFacts {
    const facts = this.factsOf(lexical);
    facts.pieces.add(this.piece);
    facts.isRepeated = this.repeats > 0;
    facts.depth = this.repeats;
    facts.block = this.innermostBlock;
    return facts;
  }

  /** The body of a lexical sub can follow in a later statement. */
  private declareSub(node: Statement, lexical: Lexical): void {
    if (lexical.start >= node.start) this.declare(lexical);
    else this.touch(lexical, "&", "read");
  }

  private topic(access: Access): void {
    this.touch(this.names.global("main::_"), "$", access);
  }

  private noteCall(node: Expression): void {
    this.counts.topicAliases++;
    this.jumps.noteCall(node);
    this.order.note("call");
  }

  sub(sub: Syntax.Sub, kind: "function" | "static"): void {
    openEntries(sub.body);
    const outer = [this.inLvalueSub, this.inEval] as const;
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
    this.order.inSub(() => this.repeated(() => this.jumps.inFunction(kind === "static" ? kind : "closure", visit)));
    this.level--;
    [this.inLvalueSub, this.inEval] = outer;
  }

  private repeated(visit: () => void): void {
    this.repeats++;
    this.numeric.perhaps(visit);
    this.repeats--;
  }

  /** An expression that may not be evaluated. */
  private perhaps(node: Expression, access: Access = "read"): void {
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
      case "subDefinition": {
        const writes = this.counts.argumentWrites;
        if (node.variable.kind === "lexical") this.declareSub(node, node.variable);
        this.sub(node.sub, isCompileTime(node) ? "static" : "function");
        if (this.counts.argumentWrites > writes) this.argumentWriters.add(node.variable);
        return;
      }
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

  private valueBlock(block: Block, access: Access): void {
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
  private topicAccess(visit: () => void): LoopAccess {
    const { counts } = this;
    const before = { ...counts };
    visit();
    const writes = counts.topicWrites > before.topicWrites;
    counts.topicWrites = before.topicWrites;
    if (writes || counts.topicAliases > before.topicAliases) return writes ? "write" : "alias";
    return counts.topicNumbers > before.topicNumbers ? "compute" : "read";
  }

  private foreach(node: Statement, variables: readonly Variable[], list: Expression, visit: () => void): void {
    const [first] = variables;
    const { arrayWrites } = this.counts;
    let access: LoopAccess = "alias";
    if (isGlobal(first, "main::_")) access = this.topicAccess(() => this.loop(node, visit));
    else this.loop(node, visit);
    const range = unwrapped(list);
    for (const variable of variables) {
      if (variable.kind !== "lexical") continue;
      const facts = this.declare(variable);
      const isCounting =
        range.kind === "range" && (isNumeric(range.from) || isNumeric(range.to)) && variables.length === 1;
      if (facts.isAssigned) access = "write";
      facts.isRepeated = facts.isInitialized = true;
      if (isCounting && facts.writes.length === 0) facts.countsFrom = range.from;
      else facts.isAliased = facts.isShared = true;
    }
    this.loopAccess.set(node, access);
    if (this.counts.arrayWrites > arrayWrites) this.loopsThatStore.add(node);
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

  /** A scalar assignment, which needs no cell where the target is a lexical and only the value goes on. */
  private assign(target: Expression, write: Write, access: Access): void {
    const inner = target.kind === "declaration" && target.declarator === "my" ? target.variables[0] : unwrapped(target);
    if (access !== "read" || inner?.kind !== "variable" || inner.variable.kind !== "lexical")
      return this.expression(target, "write");
    this.expression(target);
    this.noteAssigned(inner.variable);
    this.factsOf(inner.variable).writes.push(write);
  }

  private all(nodes: readonly Expression[], access: Access): void {
    for (const node of nodes) this.expression(node, access);
  }

  expression(node: Expression, access: Access = "read"): void {
    const { position } = this.order;
    this.numeric.enter(node);
    this.visit(node, access);
    this.order.leave(node, position);
  }

  private variable(node: Syntax.VariableUse, access: Access): void {
    const { variable, sigil } = node;
    if (isArguments(node) && access === "write") this.counts.argumentWrites++;
    if (sigil === "$" && variable.kind === "lexical")
      this.numeric.read(node, variable, this.repeats > this.factsOf(variable).depth);
    else if (sigil === "$" && variable.name === "main::_" && this.numeric.isNumeric(node)) this.counts.topicNumbers++;
    else if (sigil === "$" && /::[ab]$/.test(variable.name)) {
      if (access === "write") this.counts.pairWrites++;
      else if (this.numeric.isNumeric(node)) this.counts.pairNumbers++;
    }
    this.touch(variable, sigil, access);
  }

  /** The lexicals that an expression gives, or gives a part of. */
  private lexicalsIn(list: readonly Expression[]): Lexical[] {
    return membersOf(list)
      .flatMap((member) => yieldedBy(member))
      .map((node) => (node.kind === "element" || node.kind === "slice" ? node.container : node))
      .flatMap((node) => (node.kind === "declaration" ? operandsOf(node) : node))
      .flatMap((node) => (node.kind === "variable" && node.variable.kind === "lexical" ? node.variable : []));
  }

  private call(node: Syntax.Call | Syntax.MethodCall): void {
    if (!isConstant(node)) this.noteCall(node);
    if (node.kind === "call" && node.callee.kind === "subName") this.touch(node.callee.variable, "&", "read");
    for (const operand of membersOf(operandsOf(node))) {
      if (isView(operand)) this.expression(operand.arguments[0], "alias");
      this.expression(operand, operand === (node.kind === "call" ? node.callee : node.method) ? "read" : "alias");
    }
    for (const lexical of this.lexicalsIn(node.arguments ?? [])) this.order.note(lexical);
  }

  private visit(node: Expression, access: Access): void {
    if (access === "write" && aggregateSigil(node) === "@") this.counts.arrayWrites++;
    switch (node.kind) {
      case "variable":
        return this.variable(node, access);
      case "declaration":
        for (const use of node.variables) if (use?.variable.kind === "lexical") this.declare(use.variable);
        return this.all(operandsOf(node), node.attributes.length > 0 ? "alias" : access);
      case "dereference": {
        if (access === "write") this.order.note("store");
        const vivifies = access !== "read" && node.sigil !== "*" && bare(node.reference).kind !== "logical";
        return this.expression(node.reference, vivifies ? "alias" : "read");
      }
      case "element":
      case "slice":
        this.expression(node.container, access === "write" ? "write" : "alias");
        return this.expression(node.kind === "element" ? node.key : node.keys);
      case "lastIndex":
        return this.expression(node.array, "alias");
      case "reference":
        for (const lexical of this.lexicalsIn([node.operand])) this.factsOf(lexical).isShared = true;
        return this.expression(node.operand, "write");
      case "local":
        return this.all(operandsOf(node), "write");
      case "list":
        return this.all(node.items, access);
      case "listSlice":
        this.expression(node.list, access);
        return this.expression(node.indexes);
      case "conditional":
        this.expression(node.condition);
        this.perhaps(node.whenTrue, access);
        return this.perhaps(node.whenFalse, access);
      case "logical":
        this.expression(node.left, access);
        return this.perhaps(node.right, access);
      case "comparisonChain":
        return node.operands.forEach((operand) => this.perhaps(operand));
      case "binary":
        this.expression(node.left, node.operator === "x" && (access === "write" || !isSingle(node)) ? access : "read");
        return this.expression(node.right);
      case "increment":
        return this.assign(node.target, "step", node.prefix ? access : "read");
      case "assignment": {
        const { operator, target, value } = node;
        const isChoice = operator === "&&" || operator === "||" || operator === "//";
        if (isChoice) this.perhaps(value);
        else this.expression(value, access !== "read" && skipsValues(target) ? "alias" : "read");
        if (isListAssignment(node)) return this.expression(target, "write");
        if (operator === undefined || isChoice) return this.assign(target, { value }, access);
        const steps = (operator === "+" || operator === "-") && isStep(value);
        return this.assign(target, steps ? "step" : { operator, operand: value }, access);
      }
      case "call":
      case "methodCall":
        return this.call(node);
      case "builtin":
        return this.builtin(node, access);
      case "anonymousSub": {
        const writes = this.counts.argumentWrites;
        this.sub(node.sub, "function");
        this.hasUnnamedArgumentWriter ||= this.counts.argumentWrites > writes;
        return;
      }
      case "evalString":
        this.noteCall(node);
        if (mayJump(node.source)) this.jumps.noteUnknown("both");
        for (const [name, variable] of node.visible) {
          this.touch(variable, name[0], "alias");
          if (variable.kind === "lexical") this.order.note(variable);
        }
        return this.expression(node.source);
      case "doBlock":
        return this.valueBlock(node.block, handsOnVariables(node.block) ? access : "read");
      case "evalBlock":
        this.inEval++;
        this.jumps.inFunction("function", () => this.block(node.block));
        this.inEval--;
        return;
      case "map":
      case "grep": {
        const byBody = this.topicAccess(() => this.callback(node.body));
        this.loopAccess.set(node, byBody);
        return this.loopList(
          node.list,
          node.kind === "map" || access === "read" || byBody === "write" ? byBody : access,
        );
      }
      case "sort":
        return this.sort(node, access);
      case "return":
        this.returnsFromUnit ||= this.level === 0 && this.inEval === 0;
        return this.all(operandsOf(node), this.inLvalueSub ? "write" : "read");
      case "jump":
        if (typeof node.target !== "object" || node.target.kind !== "call") this.jumps.noteJump(node);
        return this.all(operandsOf(node), "read");
      case "match":
      case "substitution":
      case "quotedPattern":
      case "transliteration":
        return this.patternOperator(node);
      default:
        return this.all(operandsOf(node), "read");
    }
  }

  private sort(node: Syntax.Sort, access: Access): void {
    const { comparator } = node;
    const { pairNumbers, pairWrites } = this.counts;
    if (comparator?.kind === "block") this.callback(comparator);
    else if (comparator?.kind === "subName") this.touch(comparator.variable, "&", "read");
    else if (comparator !== undefined) this.expression(comparator);
    const isSub = comparator !== undefined && comparator.kind !== "block";
    if (isSub) this.noteCall(node);
    const computes = isSub || this.counts.pairNumbers > pairNumbers;
    const byComparator = this.counts.pairWrites > pairWrites ? "write" : computes ? "compute" : "read";
    this.loopAccess.set(node, byComparator);
    if (comparator === undefined) this.all(node.list, access);
    else this.loopList(node.list, access === "read" ? byComparator : access);
  }

  private loopList(list: readonly Expression[], access: LoopAccess): void {
    for (const item of membersOf(list))
      this.expression(item, access === "write" || (access === "read" && item.kind === "variable") ? access : "alias");
  }

  private callback(body: Block | Expression): void {
    this.repeated(() =>
      this.jumps.inFunction("function", () => (body.kind === "block" ? this.block(body) : this.expression(body))),
    );
  }

  private patternOperator(
    node: Syntax.Match | Syntax.Substitution | Syntax.QuotedPattern | Syntax.Transliteration,
  ): void {
    if (node.kind !== "quotedPattern") {
      const access = targetAccess(node);
      if (node.target === undefined) this.topic(access);
      else this.expression(node.target, access);
    }
    if (node.kind === "transliteration") return;
    if (node.kind !== "quotedPattern") this.order.note("match");
    for (const part of node.pattern.parts) {
      if (part.kind === "patternCode") this.sub(part.sub, "function");
      else this.expression(part);
    }
    if (node.kind === "substitution") this.callback(node.replacement);
  }

  private builtin(node: Syntax.Builtin, access: Access): void {
    const { name, arguments: operands } = node;
    if (node.indirect !== undefined) this.expression(node.indirect);
    if (name === "undef" && operands.length === 1 && !isListTarget(operands[0]))
      return this.assign(operands[0], "plain", "read");
    if (name === "require" || name === "do" || name === "write") this.noteCall(node);
    if (name === "scalar" || name === "reverse" || name === "lock") return this.all(operands, access);
    const declaration = builtinDeclaration(name);
    const letters = declaration === undefined ? [] : parameterLetters(declaration);
    const changesFirst =
      (declaration?.lvalue !== undefined && access === "write") || (name === "substr" && operands.length === 4);
    if (operands.length === 0 && declaration?.topicAt === 0) this.topic(declaration.aliases ? "write" : "alias");
    for (const [index, operand] of operands.entries()) {
      const letter = letters[Math.min(index, letters.length - 1)] ?? "";
      const isChanged =
        letter.startsWith("\\") ||
        (letter === "@" && (declaration?.aliases || takesVariables(node))) ||
        name === "undef";
      const isHandedOver = index < (declaration?.makesHandles ?? 0) || name === "select";
      if (isChanged || (index === 0 && changesFirst)) this.expression(operand, "write");
      else this.expression(operand, isHandedOver || (index === 0 && CHANGING_BUILTINS.has(name)) ? "alias" : "read");
    }
  }
}

/** The last statement that does anything at run time. */
export function lastToRun(block: Block): Statement | undefined {
  return block.statements.findLast((statement) => !isCompileTime(statement));
}

/** What a match, substitution or transliteration does to its target. */
export function targetAccess(node: Syntax.Match | Syntax.Substitution | Syntax.Transliteration): Access {
  if (node.kind === "substitution") return node.pattern.flags.includes("r") ? "read" : "write";
  if (node.kind === "transliteration") {
    const isSame = node.replacement.value === "" || node.replacement.value === node.search.value;
    return node.flags.includes("r") || (isSame && !/[ds]/.test(node.flags)) ? "read" : "write";
  }
  // `pos` lives in the variable, and an interpolated pattern can bring a `\G`.
  const mayAnchor = node.pattern.parts.some((part) => part.kind !== "string" || part.value.includes("\\G"));
  return node.pattern.flags.includes("g") || mayAnchor ? "alias" : "read";
}

/** Whether the source of a string `eval` could leave a loop. What is interpolated into text that cannot is taken for data. */
function mayJump(source: Expression): boolean {
  const node = unwrapped(source);
  const isText = node.kind === "interpolation" || (node.kind === "binary" && node.operator === ".");
  const parts = isText ? operandsOf(node) : [node];
  const texts = parts.filter(
    (part) => part.kind === "string" || part.kind === "interpolation" || part.kind === "binary",
  );
  return (
    texts.length === 0 ||
    texts.some((part) =>
      part.kind === "string" ? /\b(next|last|redo|goto)\b/.test(part.value) : part === node || mayJump(part),
    )
  );
}
