/**
 * Perl evaluates the right side of an assignment before it finds the target, and JavaScript after. Finding a target can
 * make containers, warn and die, so this tells where the order shows: `$ids{$name}{number} = keys %ids`.
 */
import type { Lexical } from "../parse/environment.js";
import type { Element, Expression, Slice, VariableUse } from "../parse/syntax.js";
import { boundOf } from "./bounds.js";
import { membersOf, operandsOf, unwrapped } from "../parse/children.js";
import { CALLS, effectsOf } from "./effects.js";
import { concatenated } from "./late-reads.js";
import type { VariableFacts } from "./storage.js";

type FactsOf = (lexical: Lexical) => VariableFacts;

/** `$h{a}[0]` is `%h` and two subscripts. */
interface Path {
  readonly root: Expression;
  readonly subscripts: readonly (Element | Slice)[];
}

function pathOf(written: Expression): Path {
  const node = unwrapped(written);
  if (node.kind === "dereference") return pathOf(node.reference);
  if (node.kind !== "element" && node.kind !== "slice") return { root: node, subscripts: [] };
  const { root, subscripts } = pathOf(node.container);
  return { root, subscripts: [...subscripts, node] };
}

function keysOf(subscript: Element | Slice): Expression[] {
  return membersOf([subscript.kind === "element" ? subscript.key : subscript.keys]);
}

/** The way to what finding a target makes. It ends in an array or a hash, or else in an undefined element. */
interface Made extends Path {
  readonly isContainer: boolean;
}

function madeIn(node: Expression): Made[] {
  if (node.kind === "dereference") return node.sigil === "*" ? [] : [{ ...pathOf(node), isContainer: true }];
  if (node.kind !== "element" && node.kind !== "slice") return operandsOf(node).flatMap(madeIn);
  return [{ ...pathOf(node), isContainer: false }, ...madeIn(node.container)];
}

/** Reading an element makes the containers on the way to it. */
function madeByReading(node: Expression): Made[] {
  if (node.kind === "element" || node.kind === "slice") return madeIn(node).filter(({ isContainer }) => isContainer);
  return operandsOf(node).flatMap(madeByReading);
}

function hasNameOf(one: Expression, other: VariableUse): boolean {
  return one.kind === "variable" && one.sigil === other.sigil && one.variable.name === other.variable.name;
}

function areApart(one: Element | Slice, other: Element | Slice): boolean {
  if (one.kind !== "element" || other.kind !== "element") return false;
  const [first, second] = [one.key, other.key];
  if (first.kind === "number" && second.kind === "number")
    return Math.abs(Number(first.value) - Number(second.value)) >= 1;
  return (
    first.kind === "string" && second.kind === "string" && one.container.sigil === "%" && first.value !== second.value
  );
}

function countsBack(subscript: Element | Slice): boolean {
  return subscript.container.sigil === "@" && keysOf(subscript).some(({ kind }) => kind === "unary");
}

function isComputedIndex(subscript: Element | Slice): boolean {
  return (
    subscript.container.sigil === "@" && keysOf(subscript).some(({ kind }) => kind !== "number" && kind !== "variable")
  );
}

/** A read that goes further down makes the same containers itself. */
function sees(node: Expression, made: Made, parent?: Expression): boolean {
  const { root, subscripts } = pathOf(node);
  if (subscripts.flatMap(keysOf).some((key) => sees(key, made))) return true;
  if (root.kind !== "variable") return operandsOf(root).some((operand) => sees(operand, made, root));
  if (!hasNameOf(made.root, root)) return false;
  // The read may make elements itself, which moves the end that the target counts from.
  if (subscripts.length > 1 && made.subscripts.some(isComputedIndex)) return true;
  const shared = subscripts.slice(0, made.subscripts.length);
  if (shared.some((subscript, index) => areApart(subscript, made.subscripts[index]))) return false;
  if (subscripts.length < made.subscripts.length || shared.some(countsBack)) return true;
  const asksExistence = parent?.kind === "builtin" && parent.name === "exists";
  return subscripts.length === made.subscripts.length && (made.isContainer || asksExistence);
}

const QUIET_FUNCTIONS = new Set("defined exists keys length pop ref scalar shift undef values wantarray".split(" "));

function isSmallInteger(node: Expression, factsOf: FactsOf): boolean {
  return boundOf(node, (variable) => factsOf(variable).bound) < Infinity;
}

/** Subscripts that are variables do not count, or every swap of two elements would. */
export function mayWarn(node: Expression, factsOf: FactsOf): boolean {
  switch (node.kind) {
    case "binary":
    case "unary":
      if (isSmallInteger(node, factsOf) || (node.kind === "unary" && node.operand.kind === "number")) return false;
      if (node.operator !== "!" && node.operator !== "xor") return true;
      break;
    case "builtin":
      if (!QUIET_FUNCTIONS.has(node.name)) return true;
      break;
    case "element":
    case "slice":
      if (keysOf(node).some((key) => key.kind !== "variable" && !isPlainKey(node, key, factsOf) && !isNegative(key)))
        return true;
      break;
    case "call":
      return node.arguments !== undefined && !node.isConstant;
    case "interpolation":
    case "comparisonChain":
    case "range":
    case "methodCall":
    case "doBlock":
    case "evalBlock":
    case "map":
    case "grep":
    case "sort":
    case "match":
    case "substitution":
    case "assignment":
      return true;
    default:
  }
  return operandsOf(node).some((operand) => mayWarn(operand, factsOf));
}

function isNegative(key: Expression): boolean {
  return key.kind === "unary" && key.operand.kind === "number";
}

/** Whether an element with this key can surely be made, and without a warning. */
function isPlainKey({ container }: Element | Slice, key: Expression, factsOf: FactsOf): boolean {
  if (key.kind === "number" || key.kind === "range" || (key.kind === "call" && key.isConstant)) return true;
  if (container.sigil === "@") return key.kind === "variable" && isSmallInteger(key, factsOf);
  if (key.kind === "variable") return key.variable.kind === "lexical" && factsOf(key.variable).kind === "defined";
  return key.kind === "string";
}

/** In the ways that ordinary data brings about. */
function mayDie(node: Expression): boolean {
  if (node.kind === "dereference") return node.sigil !== "*";
  if (node.kind === "binary" && /^[/%]$/.test(node.operator) && (node.right.kind !== "number" || !node.right.value))
    return true;
  if (node.kind === "builtin" && (node.name === "sqrt" || node.name === "log")) return true;
  if (node.kind !== "element" && node.kind !== "slice") return operandsOf(node).some(mayDie);
  const { root, subscripts } = pathOf(node);
  return mayDie(root) || subscripts.slice(0, -1).some(countsBack) || subscripts.flatMap(keysOf).some(mayDie);
}

export function isJoined(node: Expression): boolean {
  return node.kind === "interpolation" ? node.parts.length > 1 : node.kind === "binary" && node.operator === ".";
}

/** Perl joins strings into the target of a scalar assignment, so it has found that by then. */
function evaluatedFirst(source: Expression, isScalar: boolean): readonly Expression[] {
  if (!isScalar || !isJoined(source)) return [source];
  return source.kind === "interpolation" ? source.parts : concatenated(source);
}

/** Whether a join is assigned to an element of an array that perl may fail to make, before the join can warn. */
export function isFoundBeforeJoin(target: Element, source: Expression): boolean {
  return isJoined(unwrapped(source)) && isComputedIndex(target);
}

/** The element that a scalar assignment stores in is made last, so only its container and its key are found early. */
export function orderShows(target: Expression, written: Expression, isScalar: boolean, factsOf: FactsOf): boolean {
  const source = unwrapped(written);
  // Perl reads a lone variable last, too.
  if (isScalar && source.kind === "variable" && source.sigil === "$") return false;
  const found = isScalar && target.kind === "element" ? [target.container, target.key] : [target];
  const made = madeIn(found[0]);
  const madeForKeys = [...found.slice(1), ...made.flatMap(({ subscripts }) => subscripts.flatMap(keysOf))].flatMap(
    madeByReading,
  );
  if ([...made, ...madeForKeys].some((each) => sees(source, each))) return true;
  const isRisky = ({ subscripts }: Made): boolean =>
    subscripts.some((subscript) => keysOf(subscript).some((key) => !isPlainKey(subscript, key, factsOf)));
  const isFindingHeard = made.some(isRisky) || found.some((node) => mayWarn(node, factsOf));
  // A variable that is declared with a value, as `$self` is, is taken to need no container made.
  const isLeftMade = ({ root, subscripts }: Made): boolean =>
    subscripts.length > 0 ||
    (root.kind === "variable" && !(root.variable.kind === "lexical" && factsOf(root.variable).isInitialized));
  const mayStop = mayDie(source);
  if ((mayStop && isFindingHeard) || ((mayStop || effectsOf(source) & CALLS) && made.some(isLeftMade))) return true;
  return isFindingHeard && evaluatedFirst(source, isScalar).some((node) => mayWarn(node, factsOf));
}
