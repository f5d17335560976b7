/** The operations of an expression that warn of an undefined operand, by the names that the runtime gives them. */
import { builtinDeclaration, OPERATION_NAMES } from "../../../runtime/internal.js";
import { aggregateSigil, isListAssignment, membersOf, unwrapped } from "../../parse/children.js";
import { isConstant } from "../../analyze/effects.js";
import { concatenated } from "../../analyze/late-reads.js";
import { isSingle } from "../../analyze/single.js";
import { describe } from "../../parse/operations.js";
import type { Assignment, Block, Builtin, Expression, Match, Pattern, Sort, Substitution } from "../../parse/syntax.js";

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
  /** So many of its operands it takes as a sub would, with a stand-in for a missing element. */
  readonly variables?: number;
  /** It converts its right operand first. */
  readonly isRightFirst?: boolean;
  /** It warns of a copy of its first operand, which a search does not find. */
  readonly copiesFirst?: boolean;
  /** The operand that it changes. */
  readonly changed?: Expression;
  /** It warns at this position of a copy of its first operand, and blames that other expression. */
  readonly copy?: { readonly position: number; readonly blamed: Expression | undefined };
  /** The runtime does not tell the position of an operand, and takes them in order. */
  readonly isUnplaced?: boolean;
  /** Its operands are pairs, of which only the keys matter. */
  readonly isKeyed?: boolean;
  /** A position that it never warns of. */
  readonly silentAt?: number;
}

const CONCATENATION = OPERATION_NAMES["."];
/** An undefined variable is as good as an empty one for these. */
const HAVE_NEUTRAL = new Set(["+", "-", ".", "|", "^", "|.", "^."]);

const CROWDED_FUNCTIONS = new Set(
  `print printf say substr splice unpack read sysread syswrite gmtime caller bless open opendir binmode readlink seek
  sysopen sysseek prototype delete pos each undef`.split(/\s+/),
);
const PLACING_FUNCTIONS = new Set(
  "print printf say sprintf join reverse pack unpack substr vec index rindex atan2 splice die warn formline".split(" "),
);
const QUIET_FUNCTIONS = new Set(
  "defined ref scalar length undef push unshift shift pop keys values each wantarray pos tied lock".split(" "),
);

/** Whether it can give an undefined value of its own, so that perl blames no operand unseen. */
export function isCrowded(node: Expression): boolean {
  if (node.kind === "binary") return node.operator === "<=>";
  if (node.kind === "builtin") return CROWDED_FUNCTIONS.has(node.name) || /^-\w$/.test(node.name);
  return node.kind === "match" || node.kind === "evalString" || node.kind === "sort";
}

/** Whether it needs no block or sub for its order. */
export function comparesItself({ comparator }: Sort): boolean {
  const node = comparator?.kind === "block" ? onlyExpressionOf(comparator) : undefined;
  const isOrder = node?.kind === "binary" && (node.operator === "cmp" || node.operator === "<=>");
  return comparator === undefined || (isOrder && node.left.kind === "variable" && node.right.kind === "variable");
}

/** Whether an expression surely has its operands in list context. */
function takesLists(parent: Expression | undefined): boolean {
  if (parent?.kind === "builtin") return /^(join|push|unshift|print|say)$/.test(parent.name);
  if (parent?.kind === "assignment") return isListAssignment(parent);
  return parent !== undefined && /^(map|grep|sort|anonymous|listSlice|methodCall)/.test(parent.kind);
}

function constantText(text: string): Expression {
  return { kind: "string", value: text, wide: false, start: 0 };
}

/** `$x = <FH>`, which perl makes one operation and does not count as a scalar. */
function readsLine(node: Expression): boolean {
  return node.kind === "assignment" && node.value.kind === "builtin" && node.value.name === "readline";
}

/** With `isAssigned`, perl makes one operation of it and the assignment of its result. */
function ofFunction(node: Builtin, isAssigned: boolean, isAppended: boolean): Operation[] {
  const { name, arguments: given } = node;
  if (QUIET_FUNCTIONS.has(name)) return [];
  if (name === "split")
    return [
      { name: "regexp compilation", operands: given.slice(0, 1).filter(({ kind }) => kind !== "match") },
      { name, operands: [given[1], ...given.slice(2)] },
    ];
  // Perl makes a conversion to a string of this, without the separator.
  if (
    name === "join" &&
    given.length === 2 &&
    isSingle(given[1]) &&
    (given[0].kind === "variable" || isConstant(given[0]))
  )
    return [
      { name: describe(node), as: isAppended ? CONCATENATION : undefined, operands: [constantText(""), given[1]] },
    ];
  if (name === "splice") return [{ name, operands: [constantText(""), ...given.slice(1, 3)], isCrowded: true }];
  if (name === "chop" || name === "chomp") {
    const isOne = given.length < 2 && given.every((operand) => isSingle(operand) && !readsLine(operand));
    return [
      {
        name,
        as: isOne ? `scalar ${name}` : undefined,
        operands: [given[0], ...given.slice(1)],
        listFrom: 0,
        isUnplaced: true,
      },
    ];
  }
  const prototype = builtinDeclaration(name)?.prototype ?? "@";
  const letters = prototype.replaceAll(/;|\\\[.*?\]|\\./g, (letter) => (letter === ";" ? "" : "$"));
  const takesTopic = letters[given.length] === "_" || (given.length === 0 && /^(print|printf|say)$/.test(name));
  const isUnplaced = !PLACING_FUNCTIONS.has(name);
  const values = given.map((operand, index) =>
    (name !== "readline" && letters[index] === "*" && given.length > 1) || (name.endsWith("read") && index === 1)
      ? constantText("")
      : operand,
  );
  const operands = takesTopic ? [...values, undefined] : values;
  const listFrom = letters.includes("@") ? letters.indexOf("@") : undefined;
  const variables = name.endsWith("printf") ? Infinity : Number(name === "substr" && given.length === 4);
  return [
    { name: describe(node), operands, listFrom, isCrowded: isCrowded(node) || isAssigned, variables, isUnplaced },
  ];
}

/** An operation that changes a target. If that is a `substr`, `vec` or `pos`, its string is a third operand. */
function changing(name: string, target: Expression, value: Expression = constantText("")): Operation {
  const view = unwrapped(target);
  const subject = view.kind === "builtin" && /^(substr|vec|pos)$/.test(view.name) ? view.arguments[0] : undefined;
  return subject === undefined
    ? { name, operands: [target, value], changed: target }
    : { name, operands: [target, value, subject], changed: subject, isCrowded: true };
}

/** For one that never warns of its own operands. */
function ofView(name: string, target: Expression): Operation[] {
  const operation = changing(name, target);
  return operation.changed === target ? [] : [{ ...operation, silentAt: 0 }];
}

function ofAssignment(node: Assignment): Operation[] {
  const { operator, target, value } = node;
  if (isListAssignment(node)) {
    const before = membersOf([target]).findIndex((member) => aggregateSigil(member) === "%");
    if (before < 0) return [];
    const members = before === 0 ? [value] : membersOf([value]);
    const operands = members.slice(members.slice(0, before).every(isSingle) ? before : 0);
    return [{ name: "list assignment", operands, listFrom: 0, isKeyed: true }];
  }
  if (operator === undefined) return ofView("scalar assignment", target);
  if (operator === "&&" || operator === "||" || operator === "//") return ofView(describe(node), target);
  // Perl keeps a lexical that is appended to out of the operands.
  const isApart = operator === "." && isLexical(target) && target.kind !== "declaration";
  const operation = changing(OPERATION_NAMES[operator], isApart ? constantText("") : target, value);
  return [
    { ...operation, silentAt: HAVE_NEUTRAL.has(operator) ? 0 : undefined, isRightFirst: !/^[.&|^]/.test(operator) },
  ];
}

function isLexical(written: Expression): boolean {
  const node = unwrapped(written);
  return node.kind === "declaration" || (node.kind === "variable" && node.variable.kind === "lexical");
}

function insertedIn({ parts }: Pattern): Expression[] {
  return parts.filter((part) => part.kind !== "patternCode").filter(({ kind }) => kind !== "string");
}

/** `s///r` reads its subject again, as a copy. A lexical or `$_` is no operand to perl, so the replacement is blamed. */
function copyIn({ target, replacement, pattern }: Substitution): Operation["copy"] {
  if (!pattern.flags.includes("r")) return undefined;
  if (target !== undefined && !isLexical(target)) return { position: 3, blamed: target };
  const parts = replacement.kind === "interpolation" && insertedIn(pattern).length === 0 ? replacement.parts : [];
  return { position: 3, blamed: parts.length === 1 && parts[0].kind === "variable" ? parts[0] : undefined };
}

function matching(node: Match | Substitution): Operation[] {
  const inserted = insertedIn(node.pattern);
  const { target } = node;
  const isChanged = target !== undefined && node.kind === "substitution" && !node.pattern.flags.includes("r");
  const own: Operation = isChanged ? changing(describe(node), target) : { name: describe(node), operands: [target] };
  return [
    { ...own, isCrowded: own.isCrowded ?? inserted.length > 0, copy: node.kind === "match" ? undefined : copyIn(node) },
    { name: "regexp compilation", operands: inserted },
  ];
}

function onlyExpressionOf({ statements }: Block): Expression | undefined {
  return statements.length === 1 && statements[0].kind === "expression" ? statements[0].expression : undefined;
}

/** A block of one expression may have no record of its own. */
export function inlinedIn(node: Expression): Expression[] {
  const block =
    "body" in node ? node.body : node.kind === "doBlock" ? node.block : node.kind === "sort" && node.comparator;
  const only = block && block.kind === "block" ? onlyExpressionOf(block) : undefined;
  return only === undefined ? [] : [only];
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
  const as =
    only.kind === "variable" && insertedIn(node.pattern).length === 0 ? describe(node) : "substitution iterator";
  return [{ name: isOnePart ? "string" : "substitution iterator", as, operands: [only] }];
}

/** `parent` is the expression that has it as an operand. `isStrict` is for `strict refs`. */
export function operationsOf(node: Expression, parent: Expression | undefined, isStrict: boolean): Operation[] {
  // Perl makes one operation of a concatenation and the assignment of its result.
  const isAssigned =
    parent?.kind === "assignment" &&
    parent.target.kind !== "local" &&
    (parent.operator ?? ".") === "." &&
    !isListAssignment(parent) &&
    !isLexical(parent.target);
  const isAppended =
    parent?.kind === "assignment" && parent.operator === "." && parent.value === node && isLexical(parent.target);
  switch (node.kind) {
    case "binary":
      if (node.operator === "xor" || node.operator === "isa" || node.operator === "~~") return [];
      if (node.operator !== ".") {
        const operands = [node.left, node.right];
        const isRightFirst = !/^([a-z]{2}|[&|^])/.test(node.operator);
        return [
          {
            name: OPERATION_NAMES[node.operator],
            operands,
            isCrowded: isCrowded(node),
            isRightFirst,
            copiesFirst: node.operator === "x",
          },
        ];
      }
      if (parent?.kind !== "binary" || parent.operator !== "." || unwrapped(parent.left) !== node)
        return [{ name: CONCATENATION, operands: concatenated(node), isCrowded: isAssigned }];
      return parent.left === node
        ? []
        : [{ name: CONCATENATION, operands: concatenated(node), isCrowded: !isConstant(parent.right) }];
    case "interpolation": {
      const operands = node.parts.filter((part) => part.kind !== "string" || part.wide);
      if (node.parts.length > 1) return [{ name: CONCATENATION, operands, isCrowded: isAssigned }];
      if (parent?.kind === "substitution" && parent.replacement === node) return [];
      return [{ name: "string", as: isAppended ? CONCATENATION : undefined, operands }];
    }
    case "comparisonChain":
      // A later link has its right operand alone, and an earlier one has a copy of it too.
      return node.operators.map((operator, index) => ({
        name: OPERATION_NAMES[operator],
        operands: node.operands.slice(index, index + 2),
        isRightFirst: !/^[a-z]/.test(operator),
        ...(index === 0
          ? { isCrowded: isConstant(node.operands[1]) }
          : { copy: { position: 0, blamed: node.operands[index + 1] } }),
      }));
    case "unary":
      return node.operator === "!" ? [] : [{ name: describe(node), operands: [node.operand] }];
    case "assignment":
      return ofAssignment(node);
    case "range":
      return [{ name: describe(node), operands: [node.from, node.to] }];
    case "element": {
      const isSought = parent?.kind === "builtin" && (parent.name === "exists" || parent.name === "delete");
      return [
        {
          name: describe(node),
          as: isSought ? parent.name : undefined,
          operands: [node.key],
          isCrowded: isSought && parent.name === "delete",
        },
      ];
    }
    case "slice": {
      const type = node.container.sigil === "%" ? "hash" : "array";
      const isDeleted = parent?.kind === "builtin" && parent.name === "delete";
      const as = isDeleted ? "delete" : describe(node);
      return [{ name: `${type} element`, as, operands: [node.keys], listFrom: 0, isCrowded: true, isUnplaced: true }];
    }
    case "listSlice":
      return [{ name: describe(node), operands: [node.indexes], listFrom: 0, isCrowded: true, isUnplaced: true }];
    case "anonymousHash":
      return [
        {
          name: "list assignment",
          as: describe(node),
          operands: node.items,
          listFrom: 0,
          isKeyed: true,
        },
      ];
    case "dereference": {
      const isFollowed = (parent?.kind === "element" || parent?.kind === "slice") && parent.container === node;
      return isFollowed || isStrict
        ? []
        : [{ name: describe(node), operands: [node.reference], isCrowded: node.sigil === "$" }];
    }
    case "builtin": {
      const [format, offset, count = constantText("")] = node.arguments;
      if (node.name === "substr" && parent?.kind === "assignment" && unwrapped(parent.target) === node)
        return [{ name: "substr", operands: [format, offset, count, parent.value], isCrowded: true, changed: format }];
      if (node.name === "reverse" && takesLists(parent) && !(parent && "body" in parent)) return [];
      // A format reads the string of such a view itself.
      if (
        /^(substr|vec)$/.test(node.name) &&
        node.arguments.length < 4 &&
        parent?.kind === "builtin" &&
        parent.name.endsWith("printf")
      )
        return [
          { name: node.name, as: parent.name, operands: [format], isCrowded: true },
          { name: node.name, operands: [constantText(""), ...node.arguments.slice(1)], isCrowded: true },
        ];
      const isJoined = node.name === "sprintf" && format?.kind === "string" && !/%[^s%]/.test(format.value);
      return node.name === "exists" || node.name === "delete"
        ? []
        : ofFunction(node, isAssigned && isJoined, isAppended);
    }
    case "call": {
      const name = node.callee.kind === "subName" && /^(?:builtin::)?(floor|ceil)$/.exec(node.callee.variable.name);
      return name ? [{ name: name[1], operands: node.arguments ?? [], variables: 1 }] : [];
    }
    case "sort":
      return comparesItself(node) ? [{ name: "sort", operands: node.list, listFrom: 0, isCrowded: true }] : [];
    case "evalString":
      return [{ name: describe(node), operands: [node.source], isCrowded: true }];
    case "increment":
      return ofView(describe(node), node.target);
    case "match": {
      const isPattern =
        (parent?.kind === "builtin" && parent.name === "split" && parent.arguments[0] === node) ||
        (parent?.kind === "binary" && parent.operator === "~~");
      return matching(node).slice(isPattern ? 1 : 0);
    }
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
