/**
 * Which reads of a variable are for arithmetic, which the variable remembers (see `values/remembered.ts`). A lexical
 * is spared that where nothing could tell.
 */
import { membersOf, unwrapped } from "../parse/children.js";
import type { Lexical } from "../parse/environment.js";
import { isWholeFloat } from "../parse/numbers.js";
import type { Builtin, Expression, VariableUse } from "../parse/syntax.js";
import { isSingle } from "./single.js";
import type { VariableFacts, Write } from "./storage.js";
import { changedTarget, yieldedBy } from "./yielded.js";

const ON_STRINGS = new Set([".", "eq", "ne", "lt", "gt", "le", "ge", "cmp", "&.", "|.", "^."]);
const ARITHMETIC = new Set(["+", "-", "*", "/", "%", "**", "<<", ">>"]);
const ON_NUMBERS = new Set([...ARITHMETIC, "&", "|", "^", "==", "!=", "<", ">", "<=", ">=", "<=>"]);
const OF_NUMBERS = new Set(["abs", "int", "sqrt", "log", "exp", "sin", "cos", "atan2", "rand"]);
const GIVING_NUMBERS = new Set([
  ...OF_NUMBERS,
  "length",
  "index",
  "rindex",
  "ord",
  "hex",
  "oct",
  "time",
  "keys",
  "vec",
]);
const OF_STRINGS = new Set(["defined", "ref", "print", "say", "die", "warn", "join", "length", "lc", "uc"]);

/** From which argument up to which a function takes numbers. */
const NUMBERS_AT: Readonly<Record<string, readonly [number, number] | undefined>> = {
  substr: [1, 3],
  splice: [1, 3],
  vec: [1, 3],
  index: [2, 3],
  rindex: [2, 3],
  split: [2, 3],
  chr: [0, 1],
  sleep: [0, 1],
  localtime: [0, 1],
  gmtime: [0, 1],
};

/** Those that a constant format can be seen to take as numbers. */
function formatted({ arguments: written }: Builtin): Expression[] {
  const [format, ...values] = membersOf(written);
  if (format?.kind !== "string" || /%[^a-z%]*[$v]/i.test(format.value)) return [];
  const letters = [...format.value.matchAll(/%([^a-z%]*)[hlqLV]*([a-z%])/gi)].flatMap(([, flags, letter]) =>
    letter === "%" ? [] : [...flags.replaceAll(/[^*]/g, ""), letter],
  );
  const known = values.findIndex((value) => !isSingle(value));
  return values.filter((_, index) => (known < 0 || index < known) && (letters[index] ?? "s") !== "s");
}

function numericOperands(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case "binary":
      return ON_NUMBERS.has(node.operator) ? [node.left, node.right] : node.operator === "x" ? [node.right] : [];
    case "comparisonChain":
      return node.operands.filter((_, index) => [index - 1, index].some((at) => ON_NUMBERS.has(node.operators[at])));
    case "assignment":
      return node.operator === "x" || ON_NUMBERS.has(node.operator ?? "") ? [node.value] : [];
    case "unary":
      return node.operator === "-" || node.operator === "~" ? [node.operand] : [];
    case "range":
      return [node.from, node.to];
    case "element":
      return node.container.sigil === "@" ? [node.key] : [];
    case "builtin":
      if (node.name === "sprintf" || node.name === "printf") return formatted(node);
      return OF_NUMBERS.has(node.name) ? node.arguments : node.arguments.slice(...(NUMBERS_AT[node.name] ?? [0, 0]));
    default:
      return [];
  }
}

/** Some of the operands of which only the string counts. */
function stringOperands(node: Expression): readonly Expression[] {
  if (node.kind === "interpolation") return node.parts;
  if (node.kind === "binary") return ON_STRINGS.has(node.operator) ? [node.left, node.right] : [];
  if (node.kind === "element") return node.container.sigil === "%" ? [node.key] : [];
  return node.kind === "builtin" && OF_STRINGS.has(node.name) ? node.arguments : [];
}

interface Reads {
  /** How many could tell what the variable remembers. */
  telling: number;
  isAnyNumeric: boolean;
  isAnyCopy: boolean;
}

export class NumericReads {
  private readonly numeric = new Set<Expression>();
  private readonly textual = new Set<Expression>();
  private readonly reads = new Map<Lexical, Reads>();
  /** The variables that are surely read for arithmetic on the way to the place that is being walked. */
  private readonly converted: Lexical[] = [];
  /** The reads that come after such a one. */
  private readonly repetitions = new Set<Expression>();

  constructor(private readonly factsOf: (lexical: Lexical) => VariableFacts) {}

  /** Before an expression is walked. */
  enter(node: Expression): void {
    for (const operand of numericOperands(node)) {
      this.numeric.add(operand);
      for (const yielded of yieldedBy(operand)) this.numeric.add(yielded);
    }
    for (const operand of stringOperands(node)) if (operand.kind === "variable") this.textual.add(operand);
  }

  /** Around code that may not run. */
  perhaps(visit: () => void): void {
    const { length } = this.converted;
    visit();
    this.converted.length = length;
  }

  /** `isRepeated` if the read can run again on the same variable. */
  read(node: VariableUse, variable: Lexical, isRepeated: boolean): void {
    if (this.textual.has(node)) return;
    const reads = this.reads.get(variable) ?? { telling: 0, isAnyNumeric: false, isAnyCopy: false };
    this.reads.set(variable, reads);
    reads.telling += isRepeated ? 2 : 1;
    if (!this.numeric.has(node)) return void (reads.isAnyCopy = true);
    reads.isAnyNumeric = true;
    if (this.converted.lastIndexOf(variable, -1) >= 0) this.repetitions.add(node);
    else if (this.converted.length < MOST_FOLLOWED) this.converted.push(variable);
  }

  /** After storage is chosen. */
  finish(): void {
    const numbers = new Set<Lexical>();
    for (const [variable, { telling, isAnyNumeric, isAnyCopy }] of this.reads) {
      const facts = this.factsOf(variable);
      const isOwn = facts.storage !== "cell";
      if (isOwn && facts.writes.every((write) => writesNumber(write, numbers))) numbers.add(variable);
      const isTelling = numbers.has(variable) ? isAnyCopy && facts.writes.some(writesFloat) : !isOwn || telling > 1;
      facts.remembers = isAnyNumeric && isTelling;
    }
  }

  /** Whether its value goes into arithmetic. */
  isNumeric(node: Expression): boolean {
    return this.numeric.has(node);
  }

  /** Whether this read of a variable or an element must leave its mark. */
  marks(node: Expression): boolean {
    if (!this.numeric.has(node)) return false;
    const read = changedTarget(node) ?? node;
    if (read.kind !== "variable" || read.variable.kind !== "lexical") return true;
    const { remembers, storage, writes, isInitialized, mayBeSkipped } = this.factsOf(read.variable);
    const isSteady = storage !== "cell" && isInitialized && writes.length === 1 && !mayBeSkipped;
    return remembers && !(isSteady && this.repetitions.has(node));
  }
}

/** Keeps the search short. */
const MOST_FOLLOWED = 64;

function writesNumber(write: Write, numbers: ReadonlySet<Lexical>): boolean {
  if (typeof write === "string") return write === "step" || write === "plain";
  return "value" in write ? givesNumber(write.value, numbers) : ARITHMETIC.has(write.operator);
}

/** The usual sources of a whole float, which becomes an integer when it is used as one. */
function writesFloat(write: Write): boolean {
  const node = typeof write === "object" && "value" in write ? unwrapped(write.value) : undefined;
  return node?.kind === "number" ? isWholeFloat(node) : node?.kind === "binary" && node.operator === "/";
}

function givesNumber(written: Expression, numbers: ReadonlySet<Lexical>): boolean {
  return yieldedBy(written).every((node) => {
    switch (node.kind) {
      case "number":
      case "lastIndex":
        return true;
      case "unary":
        return node.operator === "!" || givesNumber(node.operand, numbers);
      case "binary":
        if (!["&", "|", "^"].includes(node.operator)) return ON_NUMBERS.has(node.operator);
        return givesNumber(node.right, numbers) || givesNumber(node.left, numbers);
      case "variable":
        return node.sigil !== "$" || (node.variable.kind === "lexical" && numbers.has(node.variable));
      case "dereference":
        return node.sigil === "@";
      case "builtin":
        if (node.name !== "scalar" || node.arguments.length !== 1) return GIVING_NUMBERS.has(node.name);
        return givesNumber(unwrapped(node.arguments[0]), numbers);
      default:
        return false;
    }
  });
}
