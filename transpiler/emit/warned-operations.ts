/** The operations of an expression that warn of an undefined operand, by the names that the runtime gives them. */
import { builtinDeclaration, OPERATION_NAMES } from "../../runtime/internal.js";
import { aggregateSigil, isListAssignment, membersOf, unwrapped } from "../analyze/children.js";
import { concatenated } from "../analyze/late-reads.js";
import { isSingle } from "../analyze/single.js";
import type { Assignment, Block, Builtin, Element, Expression, Pattern, Substitution } from "../parse/syntax.js";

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
  /** A position that it never warns of. */
  readonly silentAt?: number;
}

const CONCATENATION = OPERATION_NAMES["."];
const SUBSTITUTION = "substitution (s///)";
const UNARY = { "-": "negation (-)", "~": "1's complement (~)", "~.": "string 1's complement (~)" } as const;
const DEREFERENCES = { $: "scalar", "@": "array", "%": "hash", "*": "symbol" } as const;
/** An undefined variable is as good as an empty one for these. */
const HAVE_NEUTRAL = new Set(["+", "-", ".", "|", "^", "|.", "^."]);

const FUNCTION_NAMES: Readonly<Record<string, string | undefined>> = { join: "join or string" };
const CROWDED_FUNCTIONS = new Set(["print", "printf", "say", "substr", "splice", "unpack", "sysread", "gmtime"]);
const QUIET_FUNCTIONS = new Set(
  "defined ref scalar length undef push unshift shift pop keys values each wantarray pos tied lock".split(" "),
);

function constantText(text: string): Expression {
  return { kind: "string", value: text, wide: false, start: 0 };
}

function subscripting({ container, key }: Element, as?: string): Operation {
  return { name: container.sigil === "%" ? "hash element" : "array element", as, operands: [key] };
}

function ofFunction({ name, arguments: given }: Builtin): Operation[] {
  if (QUIET_FUNCTIONS.has(name)) return [];
  const isCrowded = CROWDED_FUNCTIONS.has(name);
  if (name === "split")
    return [
      { name: "regexp compilation", operands: given.slice(0, 1).filter(({ kind }) => kind !== "match") },
      { name, operands: [given[1], ...given.slice(2)] },
    ];
  if (name === "chop" || name === "chomp") {
    const isOne = given.length < 2 && given.every(isSingle);
    return [{ name, as: isOne ? `scalar ${name}` : undefined, operands: [given[0], ...given.slice(1)], listFrom: 0 }];
  }
  const prototype = builtinDeclaration(name)?.prototype ?? "@";
  const letters = prototype.replaceAll(/;|\\\[.*?\]|\\./g, (letter) => (letter === ";" ? "" : "$"));
  const takesTopic = letters[given.length] === "_" || (given.length === 0 && isCrowded);
  const operands = takesTopic ? [...given, undefined] : given;
  const listFrom = letters.includes("@") ? letters.indexOf("@") : undefined;
  return [{ name: FUNCTION_NAMES[name] ?? name, operands, listFrom, isCrowded }];
}

function ofAssignment(node: Assignment): Operation[] {
  const { operator, target, value } = node;
  if (isListAssignment(node)) {
    const fillsHash = membersOf([target]).some((member) => aggregateSigil(member) === "%");
    return fillsHash ? [{ name: "hash element", as: "list assignment", operands: [value], listFrom: 0 }] : [];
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

function matching(name: string, target: Expression | undefined, pattern: Pattern): Operation[] {
  const inserted = insertedIn(pattern);
  return [
    { name, operands: [target], isCrowded: inserted.length > 0 },
    { name: "regexp compilation", operands: inserted },
  ];
}

export function onlyExpressionOf({ statements }: Block): Expression | undefined {
  return statements.length === 1 && statements[0].kind === "expression" ? statements[0].expression : undefined;
}

/** Where the replacement is one expression. */
function replacing({ replacement }: Substitution): Operation[] {
  const isOnePart = replacement.kind === "interpolation" && replacement.parts.length === 1;
  const only = isOnePart
    ? replacement.parts[0]
    : replacement.kind === "doBlock"
      ? onlyExpressionOf(replacement.block)
      : undefined;
  if (only === undefined) return [];
  const as = only.kind === "variable" ? SUBSTITUTION : "substitution iterator";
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
      return node.operator === "!" ? [] : [{ name: UNARY[node.operator], operands: [node.operand] }];
    case "assignment":
      return ofAssignment(node);
    case "range":
      return [{ name: "range (or flop)", operands: [node.from, node.to] }];
    case "element": {
      const isSought = parent?.kind === "builtin" && (parent.name === "exists" || parent.name === "delete");
      return [subscripting(node, isSought ? parent.name : undefined)];
    }
    case "slice": {
      const type = DEREFERENCES[node.container.sigil];
      const isDeleted = parent?.kind === "builtin" && parent.name === "delete";
      const as = isDeleted
        ? "delete"
        : node.pairs
          ? `${type === "hash" ? "key" : "index"}/value ${type} slice`
          : `${type} slice`;
      return [{ name: `${type} element`, as, operands: [node.keys], listFrom: 0, isCrowded: true }];
    }
    case "listSlice":
      return [{ name: "list slice", operands: [node.indexes], listFrom: 0, isCrowded: true }];
    case "anonymousHash":
      return [{ name: "hash element", as: "anonymous hash ({})", operands: node.items, listFrom: 0 }];
    case "dereference": {
      const isFollowed = (parent?.kind === "element" || parent?.kind === "slice") && parent.container === node;
      return isFollowed || isStrict
        ? []
        : [{ name: `${DEREFERENCES[node.sigil]} dereference`, operands: [node.reference] }];
    }
    case "builtin":
      return node.name === "exists" || node.name === "delete" ? [] : ofFunction(node);
    case "sort":
      return [{ name: "sort", operands: node.list, listFrom: 0, isCrowded: true }];
    case "evalString":
      return [{ name: 'eval "string"', operands: [node.source] }];
    case "match":
      return matching("pattern match (m//)", node.target, node.pattern);
    case "quotedPattern":
      return [{ name: "regexp compilation", operands: insertedIn(node.pattern) }];
    case "substitution":
      return [...matching(SUBSTITUTION, node.target, node.pattern), ...replacing(node)];
    case "transliteration":
      // Perl names its target only if that is `$_` or a lexical.
      return node.target === undefined || isLexical(node.target)
        ? [{ name: "transliteration (tr///)", operands: [node.target] }]
        : [];
    default:
      return [];
  }
}
