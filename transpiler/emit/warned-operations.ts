/** The operations of an expression that warn of an undefined operand, by the names that the runtime gives them. */
import { builtinDeclaration, OPERATION_NAMES } from "../../runtime/internal.js";
import { aggregateSigil, isListAssignment, membersOf, unwrapped } from "../analyze/children.js";
import { concatenated } from "../analyze/late-reads.js";
import { isSingle } from "../analyze/single.js";
import { describe } from "../parse/operations.js";
import type { Assignment, Block, Builtin, Expression, Match, Pattern, Substitution } from "../parse/syntax.js";

export interface Operation {
  readonly name: string;
  /** What perl calls it, if that is not what the runtime can tell. */
  readonly as?: string;
  /** `undefined` for `$_`. */
  readonly operands: readonly (Expression | undefined)[];
  /** The operands from this position on are in list context. */
  readonly listFrom?: number;
  /** Perl sees more operands than these, or knows that the operation can make an undefined value itself. */
  readonly isCrowded?: boolean;
  /** An element whose key is a variable has its name even if it does not exist. */
  readonly keepsKeys?: boolean;
  /** Its operands are pairs, of which only the keys matter. */
  readonly isKeyed?: boolean;
  /** A position that it never warns of. */
  readonly silentAt?: number;
}

const CONCATENATION = OPERATION_NAMES["."];
/** An undefined variable is as good as an empty one for these. */
const HAVE_NEUTRAL = new Set(["+", "-", ".", "|", "^", "|.", "^."]);

const CROWDED_FUNCTIONS = new Set(["print", "printf", "say", "substr", "splice", "unpack", "sysread", "gmtime"]);
const QUIET_FUNCTIONS = new Set(
  "defined ref scalar length undef push unshift shift pop keys values each wantarray pos tied lock".split(" "),
);

function constantText(text: string): Expression {
  return { kind: "string", value: text, wide: false, start: 0 };
}

/** `$x = <FH>`, which perl makes one operation and does not count as a scalar. */
function readsLine(node: Expression): boolean {
  return node.kind === "assignment" && node.value.kind === "builtin" && node.value.name === "readline";
}

function ofFunction(node: Builtin): Operation[] {
  const { name, arguments: given } = node;
  if (QUIET_FUNCTIONS.has(name)) return [];
  const isCrowded = CROWDED_FUNCTIONS.has(name);
  if (name === "split")
    return [
      { name: "regexp compilation", operands: given.slice(0, 1).filter(({ kind }) => kind !== "match") },
      { name, operands: [given[1], ...given.slice(2)] },
    ];
  if (name === "chop" || name === "chomp") {
    const isOne = given.length < 2 && given.every((operand) => isSingle(operand) && !readsLine(operand));
    return [{ name, as: isOne ? `scalar ${name}` : undefined, operands: [given[0], ...given.slice(1)], listFrom: 0 }];
  }
  const prototype = builtinDeclaration(name)?.prototype ?? "@";
  const letters = prototype.replaceAll(/;|\\\[.*?\]|\\./g, (letter) => (letter === ";" ? "" : "$"));
  const takesTopic = letters[given.length] === "_" || (given.length === 0 && isCrowded);
  const operands = takesTopic ? [...given, undefined] : given;
  const listFrom = letters.includes("@") ? letters.indexOf("@") : undefined;
  return [{ name: describe(node), operands, listFrom, isCrowded, keepsKeys: name.endsWith("printf") }];
}

function ofAssignment(node: Assignment): Operation[] {
  const { operator, target, value } = node;
  if (isListAssignment(node)) {
    const fillsHash = membersOf([target]).some((member) => aggregateSigil(member) === "%");
    return fillsHash
      ? [{ name: "hash element", as: describe(node), operands: [value], listFrom: 0, isKeyed: true }]
      : [];
  }
  if (operator === undefined || operator === "&&" || operator === "||" || operator === "//") return [];
  // Perl keeps a lexical that is appended to out of the operands.
  const isApart = operator === "." && isLexical(target);
  const silentAt = HAVE_NEUTRAL.has(operator) ? 0 : undefined;
  return [{ name: OPERATION_NAMES[operator], operands: [isApart ? constantText("") : target, value], silentAt }];
}

function isLexical(written: Expression): boolean {
  const node = unwrapped(written);
  return node.kind === "declaration" || (node.kind === "variable" && node.variable.kind === "lexical");
}

function insertedIn({ parts }: Pattern): Expression[] {
  return parts.filter((part) => part.kind !== "patternCode").filter(({ kind }) => kind !== "string");
}

function matching(node: Match | Substitution): Operation[] {
  const inserted = insertedIn(node.pattern);
  return [
    { name: describe(node), operands: [node.target], isCrowded: inserted.length > 0 },
    { name: "regexp compilation", operands: inserted },
  ];
}

export function onlyExpressionOf({ statements }: Block): Expression | undefined {
  return statements.length === 1 && statements[0].kind === "expression" ? statements[0].expression : undefined;
}

/** Where the replacement is one expression. */
function replacing(node: Substitution): Operation[] {
  const { replacement } = node;
  const isOnePart = replacement.kind === "interpolation" && replacement.parts.length === 1;
  const only = isOnePart
    ? replacement.parts[0]
    : replacement.kind === "doBlock"
      ? onlyExpressionOf(replacement.block)
      : undefined;
  if (only === undefined) return [];
  const as = only.kind === "variable" ? describe(node) : "substitution iterator";
  return [{ name: isOnePart ? "string" : "substitution iterator", as, operands: [only] }];
}

/** `parent` is the expression that has it as an operand. `isStrict` is for `strict refs`. */
export function operationsOf(node: Expression, parent: Expression | undefined, isStrict: boolean): Operation[] {
  // Perl makes one operation of a concatenation and the assignment of its result.
  const isCrowded =
    parent?.kind === "assignment" &&
    (parent.operator ?? ".") === "." &&
    !isListAssignment(parent) &&
    !isLexical(parent.target);
  switch (node.kind) {
    case "binary":
      if (node.operator === "xor" || node.operator === "isa" || node.operator === "~~") return [];
      if (node.operator !== ".") return [{ name: OPERATION_NAMES[node.operator], operands: [node.left, node.right] }];
      if (parent?.kind === "binary" && parent.operator === "." && parent.left === node) return [];
      return [{ name: CONCATENATION, operands: concatenated(node), isCrowded }];
    case "interpolation": {
      const operands = node.parts.filter((part) => part.kind !== "string" || part.wide);
      if (node.parts.length > 1) return [{ name: CONCATENATION, operands, isCrowded }];
      return parent?.kind === "substitution" && parent.replacement === node ? [] : [{ name: "string", operands }];
    }
    case "comparisonChain":
      return node.operators.map((operator, index) => ({
        name: OPERATION_NAMES[operator],
        operands: node.operands.slice(index, index + 2),
      }));
    case "unary":
      return node.operator === "!" ? [] : [{ name: describe(node), operands: [node.operand] }];
    case "assignment":
      return ofAssignment(node);
    case "range":
      return [{ name: describe(node), operands: [node.from, node.to] }];
    case "element": {
      const isSought = parent?.kind === "builtin" && (parent.name === "exists" || parent.name === "delete");
      return [{ name: describe(node), as: isSought ? parent.name : undefined, operands: [node.key] }];
    }
    case "slice": {
      const type = node.container.sigil === "%" ? "hash" : "array";
      const isDeleted = parent?.kind === "builtin" && parent.name === "delete";
      const as = isDeleted ? "delete" : describe(node);
      return [{ name: `${type} element`, as, operands: [node.keys], listFrom: 0, isCrowded: true }];
    }
    case "listSlice":
      return [{ name: describe(node), operands: [node.indexes], listFrom: 0, isCrowded: true }];
    case "anonymousHash":
      return [{ name: "hash element", as: describe(node), operands: node.items, listFrom: 0, isKeyed: true }];
    case "dereference": {
      const isFollowed = (parent?.kind === "element" || parent?.kind === "slice") && parent.container === node;
      return isFollowed || isStrict ? [] : [{ name: describe(node), operands: [node.reference] }];
    }
    case "builtin":
      return node.name === "exists" || node.name === "delete" ? [] : ofFunction(node);
    case "sort":
      return [{ name: "sort", operands: node.list, listFrom: 0, isCrowded: true }];
    case "evalString":
      return [{ name: describe(node), operands: [node.source] }];
    case "match":
      return matching(node);
    case "quotedPattern":
      return [{ name: "regexp compilation", operands: insertedIn(node.pattern) }];
    case "substitution":
      return [...matching(node), ...replacing(node)];
    case "transliteration":
      // Perl names its target only if that is `$_` or a lexical.
      return node.target === undefined || isLexical(node.target)
        ? [{ name: describe(node), operands: [node.target] }]
        : [];
    default:
      return [];
  }
}
