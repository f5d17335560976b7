/**
 * Which reads of a variable are for arithmetic, which the variable remembers (see `values/remembered.ts`). A lexical
 * is spared that where nothing could tell.
 */
import { membersOf, unwrapped } from "../parse/children.js";
import type { Lexical, Variable } from "../parse/environment.js";
import { isWholeFloat } from "../parse/numbers.js";
import type { Builtin, Expression, Foreach, ModifiedStatement, VariableUse } from "../parse/syntax.js";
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

function packed({ arguments: written }: Builtin): Expression[] {
  const [template, ...values] = membersOf(written);
  return template?.kind === "string" && !/[aAZbBhHuUwpPxX@/()]/.test(template.value) ? values.filter(isSingle) : [];
}

/** The literals that a list, a slice of one or a block hands on. */
function stringsGivenBy(node: Expression): Expression[] {
  const [only] = node.kind === "doBlock" && node.block.statements.length === 1 ? node.block.statements : [];
  const list = node.kind === "listSlice" ? node.list : only?.kind === "expression" ? only.expression : node;
  const isScalar = list.kind === "builtin" && list.name === "scalar";
  return list === node && !isScalar && node.kind !== "list"
    ? []
    : membersOf(isScalar ? list.arguments : [list]).filter(({ kind }) => kind === "string");
}

function operatorIn(node: Expression): string {
  if (node.kind === "range") return "..";
  return node.kind === "unary" && node.operator === "-" ? "neg" : ("operator" in node && node.operator) || "";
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
    case "slice":
      return node.container.sigil === "@" ? membersOf([node.keys]).filter(isSingle) : [];
    case "listSlice":
      return membersOf([node.indexes]).filter(isSingle);
    case "builtin":
      if (node.name === "pack") return packed(node);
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

/** Those of List::Util, POSIX and builtin that take numbers. Another sub of such a name only gets a variable needlessly. */
const ADDING_SUB = /::(sum0?|product|min|max|floor|ceil)$/;

/** `$a` of one package is as good as that of another here. */
function keyOf(variable: Variable): Variable | string {
  return variable.kind === "lexical" ? variable : variable.name.replace(/^.*::/s, "");
}

/** A list whose members are used as numbers. */
export interface ComputedList {
  readonly list: readonly Expression[];
  /** `copies` are those of what perl has worked out itself; a literal is still the variable. */
  readonly gets: "values" | "variables" | "copies";
}

interface Reads {
  /** How many could tell what the variable remembers. */
  telling: number;
  isAnyNumeric: boolean;
  isAnyCopy: boolean;
}

export class NumericReads {
  /** With the operator that takes each. */
  private readonly numeric = new Map<Expression, string>();
  /** Where each variable or named constant is read for arithmetic. */
  private readonly places = new Map<Variable | string, number[]>();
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
      for (const each of [operand, ...yieldedBy(operand).flatMap((each) => [each, ...stringsGivenBy(each)])]) {
        this.numeric.set(each, operatorIn(node));
        const named = each.kind === "call" ? each.callee : each;
        if (named.kind !== "variable" && named.kind !== "subName") continue;
        const key = keyOf(named.variable);
        const places = this.places.get(key) ?? [];
        this.places.set(key, places);
        places.push(each.start);
      }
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

  /** The operator that takes it for arithmetic. A negation is `neg`. */
  operatorOf(node: Expression): string {
    return this.numeric.get(node) ?? "";
  }

  /** Whether a variable or a named constant is read for arithmetic between two offsets. */
  computesWith(variable: Variable | string, from: number = 0, to: number = Infinity): boolean {
    return (
      this.places
        .get(typeof variable === "string" ? variable : keyOf(variable))
        ?.some((at) => from <= at && at < to) === true
    );
  }

  loopComputes(node: Foreach | ModifiedStatement): boolean {
    const variables = node.kind === "foreach" ? node.variables : ["_"];
    return variables.some((variable) => this.computesWith(variable, node.start, node.end));
  }

  /** The list whose members a function or a block uses as numbers. */
  listComputedBy(node: Expression): ComputedList | undefined {
    const blockComputes = (list: readonly Expression[]): boolean =>
      list.length > 0 && ["_", "a", "b"].some((name) => this.computesWith(name, node.start, list[0].start));
    if (node.kind === "map" || node.kind === "grep" || node.kind === "sort") {
      const [only] = node.kind === "sort" && node.comparator?.kind === "block" ? node.comparator.statements : [];
      const isDirect =
        only?.kind === "expression" && only.expression.kind === "binary" && only.expression.operator === "<=>";
      return blockComputes(node.list) ? { list: node.list, gets: isDirect ? "variables" : "copies" } : undefined;
    }
    if (node.kind === "builtin" && node.name.endsWith("printf")) {
      const [format, ...list] = membersOf(node.arguments);
      return format?.kind === "string" && /%[^a-z%]*[^s\W\d]/i.test(format.value) && !list.every(isSingle)
        ? { list, gets: "values" }
        : undefined;
    }
    if (node.kind !== "call" || node.callee.kind !== "subName" || node.arguments === undefined) return undefined;
    if (ADDING_SUB.test(node.callee.variable.name)) return { list: node.arguments, gets: "variables" };
    const [block, ...list] = node.arguments;
    return block?.kind === "anonymousSub" && blockComputes(list) ? { list, gets: "variables" } : undefined;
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
