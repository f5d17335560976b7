/** Expressions in each of Perl's contexts. The work is done by one file for each family of constructs. */
import { isConstant } from "../analyze/effects.js";
import { isSingle } from "../analyze/single.js";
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
import { remembering } from "./numeric-constants.js";
import { withMark } from "./operand-names/marks.js";
import { asWritten, binary, comparisonChain, unary } from "./operators.js";
import { match, quotedPattern, substitution, transliteration } from "./patterns.js";
import { reference } from "./references.js";
import { anonymousSub } from "./subs.js";
import { leftDepth, perform, type Code } from "./tree.js";
import { element, globExpression, globSlot, lastIndex, variable } from "./variables.js";
import { readLate, yielded } from "./yielded.js";

/** In list context the code gives a list, or one value. In void context it may give anything. */
export function expression(emitter: Emitter, node: Expression, context: Context): Code {
  const { late, early } = emitter.usage.lateReads;
  if (context === "void") return evaluated(emitter, node, context);
  const isLate = context !== "alias" && late.has(node) && (context !== "dynamic" || isSingle(node));
  const code = withMark(emitter, node, () =>
    isLate ? readLate(emitter, node, context === "list" ? context : "scalar") : evaluated(emitter, node, context),
  );
  return context !== "alias" && early.has(node) ? emitter.settle(code) : code;
}

/** `expression`, with no regard to the operands around it. */
export function evaluated(emitter: Emitter, node: Expression, wanted: Context): Code {
  const isOne =
    (wanted === "list" || wanted === "dynamic") && (isSingle(node) || (node.kind === "call" && isConstant(node)));
  const code = byKind(emitter, node, isOne ? "scalar" : wanted);
  return wanted === "void" ? code : remembering(emitter, node, code);
}

function byKind(emitter: Emitter, node: Expression, context: Context): Code {
  switch (node.kind) {
    case "number":
      return asWritten(emitter, node, node, literal(emitter, node));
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
      return context === "alias" ? yielded(emitter, node, context) : logical(emitter, node, context);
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
      return transliteration(emitter, node, context);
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

/** The operands of one operator. */
export function operands(
  emitter: Emitter,
  nodes: readonly Expression[],
  emit: (node: Expression, index: number) => Code,
): Code[] {
  return emitter.inOrder(nodes.map((node, index) => () => withMark(emitter, node, () => emit(node, index))));
}

export function values(emitter: Emitter, nodes: readonly Expression[]): Code[] {
  return operands(emitter, nodes, (node) => value(emitter, node));
}
