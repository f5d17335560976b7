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
import { openEntries } from "./goto-entries.js";
import { JumpAnalysis } from "./jumps.js";
import type { Names } from "./names.js";
import { isSingle } from "./single.js";
import { chooseStorage, VariableFacts, type Write } from "./storage.js";
import { isNumeric } from "./value-kinds.js";

/** What is done with an expression: its value is read, it is handed on as a variable, or it is assigned to. */
export type Access = "read" | "alias" | "write";

const CHANGING_BUILTINS = new Set(["push", "pop", "shift", "unshift", "keys", "values", "each"]);

export class Usage {
  readonly variables = new Map<Lexical, VariableFacts>();
  readonly jumps = new JumpAnalysis();
  /** The `my ... = ...` that their statements start with, whose variables can be made with their values. */
  readonly initializers = new Set<Expression>();
  /** What the body of each `foreach`, `map` and `grep` may do to its variable. */
  readonly loopAccess = new Map<Statement | Expression, Access>();
  /** The loops whose body assigns to an element of some array, which could be the one that the variable stands for. */
  readonly loopsThatStore = new Set<Statement>();
  /** The named subs that assign to their arguments. */
  readonly argumentWriters = new Set<Variable>();
  /** The `||`, `&&` and `//` whose outcome is assigned to. */
  readonly assignedChoices = new Set<Expression>();
  /** Whether a `return` stands outside any sub. */
  returnsFromUnit = false;
  /** Which piece of the file's body is being walked. */
  piece = 0;

  private repeats = 0;
  private readonly counts = { topicAliases: 0, topicWrites: 0, argumentWrites: 0, arrayWrites: 0 };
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
    chooseStorage(this.variables, this.names);
  }

  private touch(variable: Variable, sigil: string, access: Access): void {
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
    facts.isChangedElsewhere ||= this.level > this.names.bindingOf(lexical).level;
  }

  private declare(lexical: Lexical): VariableFacts {
    const facts = this.factsOf(lexical);
    facts.pieces.add(this.piece);
    facts.isRepeated = this.repeats > 0;
    facts.block = this.innermostBlock;
    return facts;
  }

  private topic(access: Access): void {
    this.touch(this.names.global("main::_"), "$", access);
  }

  private noteCall(): void {
    this.counts.topicAliases++;
    this.jumps.noteCall();
  }

  sub(sub: Syntax.Sub, kind: "function" | "static"): void {
    openEntries(sub.body);
    const outer = [this.inLvalueSub, this.inEval] as const;
    [this.inLvalueSub, this.inEval] = [sub.attributes.includes("lvalue"), 0];
    for (const variable of this.names.factsOf(sub).stateVariables) this.declare(variable);
    this.level++;
    this.repeated(() =>
      this.jumps.inFunction(kind, () => {
        for (const { variable, defaultValue } of sub.signature ?? []) {
          if (defaultValue !== undefined) this.expression(defaultValue);
          if (variable !== undefined) this.initialize(variable, "value");
        }
        this.block(sub.body);
      }),
    );
    this.level--;
    [this.inLvalueSub, this.inEval] = outer;
  }

  private repeated(visit: () => void): void {
    this.repeats++;
    visit();
    this.repeats--;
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
    const last = lastToRun(block);
    this.jumps.inBlock(block, () => {
      const { repeats: before, innermostBlock } = this;
      this.innermostBlock = block;
      for (const statement of block.statements) {
        // A `goto` may run everything after a label again.
        if (statement.labels.length > 0 && statement.kind === "expression") this.repeats = before + 1;
        beforeEach?.(statement);
        this.statement(statement, statement === last);
      }
      this.repeats = before;
      this.innermostBlock = innermostBlock;
    });
  }

  private statement(node: Statement, givesValue: boolean): void {
    const tail = givesValue && this.inLvalueSub ? "write" : "read";
    switch (node.kind) {
      case "expression":
        return givesValue ? this.expression(node.expression, tail) : this.effect(node.expression);
      case "modified":
        if (node.modifier === "for")
          return this.foreach(node, [this.names.global("main::_")], node.operand, () =>
            this.expression(node.expression),
          );
        this.expression(node.operand);
        if (node.modifier === "if" || node.modifier === "unless") return this.expression(node.expression, tail);
        this.topic("alias");
        return this.repeated(() => this.expression(node.expression));
      case "if":
        for (const { condition, block } of node.branches) {
          if (condition === node.branches[0].condition) this.condition(condition);
          else this.expression(condition);
          this.block(block);
        }
        return this.block(node.otherwise);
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
          for (const part of [node.condition, node.step]) if (part !== undefined) this.expression(part);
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
        if (node.variable.kind === "lexical") this.declare(node.variable);
        this.sub(node.sub, node.variable.kind === "lexical" ? "function" : "static");
        if (this.counts.argumentWrites > writes) this.argumentWriters.add(node.variable);
        return;
      }
      case "subDeclaration":
        return;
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
  private topicAccess(visit: () => void): Access {
    const { topicAliases, topicWrites } = this.counts;
    visit();
    const access =
      this.counts.topicWrites > topicWrites ? "write" : this.counts.topicAliases > topicAliases ? "alias" : "read";
    this.counts.topicWrites = topicWrites;
    return access;
  }

  private foreach(node: Statement, variables: readonly Variable[], list: Expression, visit: () => void): void {
    const [first] = variables;
    const { arrayWrites } = this.counts;
    let access: Access = "alias";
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
      else facts.isAliased = true;
    }
    this.loopAccess.set(node, access);
    if (this.counts.arrayWrites > arrayWrites) this.loopsThatStore.add(node);
    this.expression(list, access === "read" ? "alias" : access);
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
    this.all(rest, "read");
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
  private assign(target: Expression, write: Write, access: Access, node: Expression): void {
    const inner = target.kind === "declaration" && target.declarator === "my" ? target.variables[0] : unwrapped(target);
    if (access !== "read" || inner?.kind !== "variable" || inner.variable.kind !== "lexical")
      return this.expression(target, "write");
    this.expression(target);
    this.noteAssigned(inner.variable);
    const facts = this.factsOf(inner.variable);
    facts.writes.push(write);
    facts.isIncremented ||= node.kind === "increment";
  }

  private all(nodes: readonly Expression[], access: Access): void {
    for (const node of nodes) this.expression(node, access);
  }

  expression(node: Expression, access: Access = "read"): void {
    if (access === "write" && aggregateSigil(node) === "@") this.counts.arrayWrites++;
    switch (node.kind) {
      case "variable":
        if (isArguments(node) && access === "write") this.counts.argumentWrites++;
        return this.touch(node.variable, node.sigil, access);
      case "declaration":
        for (const use of node.variables) if (use?.variable.kind === "lexical") this.declare(use.variable);
        return this.all(operandsOf(node), node.attributes.length > 0 ? "alias" : access);
      case "dereference":
        return this.expression(node.reference, access === "read" || node.sigil === "*" ? "read" : "alias");
      case "element":
      case "slice":
        this.expression(node.container, access === "write" ? "write" : "alias");
        return this.expression(node.kind === "element" ? node.key : node.keys);
      case "lastIndex":
        return this.expression(node.array, "alias");
      case "local":
      case "reference":
        return this.all(operandsOf(node), "write");
      case "list":
        return this.all(node.items, access);
      case "listSlice":
        this.expression(node.list, access);
        return this.expression(node.indexes);
      case "conditional":
        this.expression(node.condition);
        return this.all([node.whenTrue, node.whenFalse], access);
      case "logical":
        if (access !== "write" || !isSingle(node)) return this.all([node.left, node.right], "read");
        this.assignedChoices.add(node);
        return this.all([node.left, node.right], access);
      case "binary":
        return this.all([node.left, node.right], access === "write" && node.operator === "x" ? access : "read");
      case "increment":
        return this.assign(node.target, "step", node.prefix ? access : "read", node);
      case "assignment": {
        this.expression(node.value);
        if (isListAssignment(node)) return this.expression(node.target, "write");
        const isChoice = [undefined, "&&", "||", "//"].includes(node.operator);
        if (isChoice) return this.assign(node.target, { value: node.value }, access, node);
        const steps = (node.operator === "+" || node.operator === "-") && isStep(node.value);
        return this.assign(node.target, steps ? "step" : { operand: node.value }, access, node);
      }
      case "call":
      case "methodCall":
        this.noteCall();
        if (node.kind === "call" && node.callee.kind === "subName") this.touch(node.callee.variable, "&", "read");
        for (const operand of membersOf(operandsOf(node))) {
          if (isView(operand)) this.expression(operand.arguments[0], "alias");
          this.expression(operand, operand === (node.kind === "call" ? node.callee : node.method) ? "read" : "alias");
        }
        return;
      case "builtin":
        return this.builtin(node, access);
      case "anonymousSub":
        return this.sub(node.sub, "function");
      case "evalString":
        this.noteCall();
        if (mayJump(node.source)) this.jumps.noteUnknown("both");
        for (const [name, variable] of node.visible) this.touch(variable, name[0], "alias");
        return this.expression(node.source);
      case "doBlock":
        return this.block(node.block);
      case "evalBlock":
        this.inEval++;
        this.jumps.inFunction("function", () => this.block(node.block));
        this.inEval--;
        return;
      case "map":
      case "grep": {
        const byBody = this.topicAccess(() => this.callback(node.body));
        this.loopAccess.set(node, byBody);
        const own = byBody === "read" && node.kind === "grep" ? access : byBody;
        for (const item of membersOf(node.list))
          this.expression(item, own === "read" && item.kind === "dereference" ? "alias" : own);
        return;
      }
      case "sort":
        this.noteCall();
        if (node.comparator?.kind === "subName") this.touch(node.comparator.variable, "&", "read");
        else if (node.comparator?.kind === "block") this.callback(node.comparator);
        else if (node.comparator !== undefined) this.expression(node.comparator);
        return this.all(node.list, "read");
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
      return this.assign(operands[0], "plain", "read", node);
    if (name === "require" || name === "do") this.noteCall();
    if (name === "scalar" || name === "reverse" || name === "lock") return this.all(operands, access);
    const declaration = builtinDeclaration(name);
    const letters = declaration === undefined ? [] : parameterLetters(declaration);
    const changesFirst =
      (declaration?.lvalue !== undefined && access === "write") || (name === "substr" && operands.length === 4);
    if (operands.length === 0 && declaration?.topicAt === 0) this.topic(declaration.aliases ? "write" : "alias");
    for (const [index, operand] of operands.entries()) {
      const letter = letters[Math.min(index, letters.length - 1)] ?? "";
      const isChanged = letter.startsWith("\\") || (letter === "@" && declaration?.aliases) || name === "undef";
      const isHandedOver = index < (declaration?.makesHandles ?? 0) || (name === "select" && operands.length === 4);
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
