/** Expressions in each of Perl's contexts. The work is done by one file for each family of constructs. */
import { isGlobal, unwrapped } from "../analyze/children.js";
import { assignsTo, CALLS, effectsOf } from "../analyze/effects.js";
import { isSingle } from "../analyze/single.js";
import type { Variable } from "../parse/environment.js";
import type { Expression } from "../parse/syntax.js";
import { assignment, increment } from "./assignments.js";
import { doBlock, evalBlock, evalString, mapOrGrep, sort } from "./block-operators.js";
import { builtin } from "./builtins.js";
import { call, methodCall } from "./calls.js";
import { declaration, localized } from "./declarations.js";
import type { Context, Emitter } from "./emitter.js";
import { jump, returning } from "./jumps.js";
import { anonymous, listExpression, listSlice, range, slice } from "./lists.js";
import { bareword, interpolation, literal } from "./literals.js";
import { conditional, logical } from "./logic.js";
import { binary, comparisonChain, unary } from "./operators.js";
import { match, quotedPattern, substitution, transliteration } from "./patterns.js";
import { reference } from "./references.js";
import { anonymousSub } from "./subs.js";
import { leftDepth, perform, type Code } from "./tree.js";
import { element, globExpression, globSlot, lastIndex, variable } from "./variables.js";

/** In list context the code gives a list, or one value. In void context it may give anything. */
export function expression(emitter: Emitter, node: Expression, wanted: Context): Code {
  const context = (wanted === "list" || wanted === "dynamic") && isSingle(node) ? "scalar" : wanted;
  switch (node.kind) {
    case "number":
    case "string":
    case "version":
      return literal(emitter, node);
    case "interpolation":
      return interpolation(emitter, node);
    case "bareword":
      return bareword(emitter, node);
    case "variable":
    case "dereference":
      return node.sigil === "*" ? globExpression(emitter, node, context) : variable(emitter, node, context);
    case "glob":
      return globExpression(emitter, node, context);
    case "globSlot":
      return globSlot(emitter, node);
    case "element":
      return element(emitter, node, context);
    case "slice":
      return slice(emitter, node, context);
    case "listSlice":
      return listSlice(emitter, node, context);
    case "lastIndex":
      return lastIndex(emitter, node);
    case "declaration":
      return declaration(emitter, node, context);
    case "local":
      return localized(emitter, node, context);
    case "binary":
      return binary(emitter, node, context);
    case "comparisonChain":
      return comparisonChain(emitter, node);
    case "logical":
      return logical(emitter, node, context);
    case "unary":
      return unary(emitter, node);
    case "increment":
      return increment(emitter, node, context);
    case "assignment":
      return assignment(emitter, node, context);
    case "conditional":
      return conditional(emitter, node, context);
    case "range":
      return range(emitter, node, context);
    case "list":
      return listExpression(emitter, node.items, context);
    case "reference":
      return reference(emitter, node, context);
    case "anonymousArray":
    case "anonymousHash":
      return anonymous(emitter, node);
    case "anonymousSub":
      return anonymousSub(emitter, node.sub);
    case "call":
      return call(emitter, node, context);
    case "methodCall":
      return methodCall(emitter, node, context);
    case "builtin":
      return builtin(emitter, node, context);
    case "evalString":
      return evalString(emitter, node, context);
    case "map":
    case "grep":
      return mapOrGrep(emitter, node, context);
    case "sort":
      return sort(emitter, node, context);
    case "doBlock":
      return doBlock(emitter, node, context);
    case "evalBlock":
      return evalBlock(emitter, node, context);
    case "return":
      return returning(emitter, node);
    case "jump":
      return jump(emitter, node);
    case "match":
      return match(emitter, node, context);
    case "quotedPattern":
      return quotedPattern(emitter, node);
    case "substitution":
      return substitution(emitter, node);
    case "transliteration":
      return transliteration(emitter, node);
  }
}

export function value(emitter: Emitter, node: Expression): Code {
  return shallow(emitter, expression(emitter, node, "scalar"));
}

const DEEPEST = 40;

/** JavaScript's parsers recurse, so a long chain is cut into constants. */
export function shallow(emitter: Emitter, code: Code): Code {
  return leftDepth(code) > DEEPEST ? emitter.spill(code) : code;
}

/** Adds the statements that evaluate an expression for its effects. */
export function effect(emitter: Emitter, node: Expression): void {
  discardValue(emitter, expression(emitter, node, "void"));
}

export function discardValue(emitter: Emitter, code: Code): void {
  if (code.form === "member") discardValue(emitter, code.object);
  else if (code.form === "array") code.members.forEach((member) => discardValue(emitter, member));
  else if (code.form === "prefix") discardValue(emitter, code.operand);
  else if (code.form !== "atom") emitter.add(perform(code));
}

function scalarVariableOf(node: Expression): Variable | undefined {
  const inner = unwrapped(node);
  return inner.kind === "variable" && inner.sigil === "$" ? inner.variable : undefined;
}

/** Whether evaluating the expression could give the variable another value. */
export function mayChange(emitter: Emitter, node: Expression, changed: Variable): boolean {
  if (assignsTo(node, changed)) return true;
  if ((effectsOf(node) & CALLS) === 0) return false;
  if (changed.kind === "lexical") return emitter.usage.factsOf(changed).isChangedElsewhere;
  // Subs leave these as they found them, or are expected to.
  return !isGlobal(changed, "main::_") && !/::(\d+|[ab&`'+";])$/.test(changed.name);
}

/**
 * The operands of one operator. Perl hands it the variables among them, and it reads those after all the others were
 * evaluated: `$n + $n++` and `($count, next_item())`. So an operand that could change an earlier one is hoisted.
 */
export function operands(
  emitter: Emitter,
  nodes: readonly Expression[],
  emit: (node: Expression, index: number) => Code,
): Code[] {
  const earlier = new Set<Variable>();
  const emitters = nodes.map((node, index) => (): Code => {
    const code = emit(node, index);
    const interferes = effectsOf(node) !== 0 && [...earlier].some((read) => mayChange(emitter, node, read));
    const own = code.type === "scalar" ? undefined : scalarVariableOf(node);
    if (own !== undefined) earlier.add(own);
    return interferes ? emitter.spill(code) : code;
  });
  return emitter.inOrder(emitters, (index) => scalarVariableOf(nodes[index]) !== undefined);
}

export function values(emitter: Emitter, nodes: readonly Expression[]): Code[] {
  return operands(emitter, nodes, (node) => value(emitter, node));
}
