/** Assignment in all its forms, and `++` and `--`. */
import { HINT_INTEGER, OPERATION_NAMES } from "../../runtime/internal.js";
import { isFoundBeforeJoin, isJoined, orderShows } from "../analyze/assignment-order.js";
import { aggregateSigil, isListAssignment, isListTarget, membersOf, operandsOf, unwrapped } from "../parse/children.js";
import { CHANGES, effectsOf } from "../analyze/effects.js";
import { isSingle } from "../analyze/single.js";
import { isNumeric } from "../analyze/value-kinds.js";
import { changedTarget, skipsValues } from "../analyze/yielded.js";
import type { Lexical } from "../parse/environment.js";
import type { Assignment, BinaryOperator, Expression, Increment, LogicalOperator } from "../parse/syntax.js";
import { aliasAssignment } from "./assigned-operands.js";
import { declaredArguments } from "./builtins.js";
import { declaredUses, initialization, localContainer } from "./declarations.js";
import type { Context, Emitter } from "./emitter.js";
import { discardValue, expression, value } from "./expressions.js";
import { byWant, joined, listArguments, spliced } from "./lists.js";
import { branch, truth } from "./logic.js";
import { withMark } from "./operand-names/marks.js";
import { applyOperator } from "./operators.js";
import { assignedSource } from "./patterns.js";
import { stateListInitialized } from "./problems.js";
import { quoted } from "./quoting.js";
import { listTargets, scalarTarget } from "./targets.js";
import { apply, atom, infix, member, negation, number, perform, send, UNDEFINED, when, type Code } from "./tree.js";
import {
  aggregate,
  containerAndKey,
  containerOf,
  contents,
  globItself,
  isGlobNode,
  lexical,
  storageOf,
} from "./variables.js";
import { yieldedList } from "./yielded.js";

/** Where what it gives goes into arithmetic, the target remembers that. */
export function assignment(emitter: Emitter, node: Assignment, context: Context): Code {
  const mayGiveString = node.operator === undefined || /^([.x&|^]|&&|\|\||\/\/)$/.test(node.operator);
  const isMarked =
    context === "scalar" && mayGiveString && emitter.usage.numeric.marks(node) && !isListAssignment(node);
  const isSmallNumber = node.value.kind === "number" ? node.value.value < 1e15 : isNumeric(node.value);
  if (!isMarked || emitter.usage.initializers.has(node) || isSmallNumber) return assigned(emitter, node, context);
  const plain = plainTarget(emitter, node.target);
  if (plain !== undefined) {
    const code = assigned(emitter, node, context);
    return code.type === "number" ? code : marked(emitter, lexical(emitter, plain), code);
  }
  const target = unwrapped(node.target);
  const hasCell = target.kind !== "variable" || storageOf(emitter, target.variable) === "cell";
  const code = assigned(emitter, node, hasCell && !isGlobNode(target) ? "alias" : context);
  return code.type === "scalar" ? member(code, "numeric", "value") : code;
}

/** `x = numeric(value)`, for a variable without a cell. */
function marked(emitter: Emitter, variable: Code, code: Code): Code {
  return store(variable, emitter.call("numeric", [code], code.type));
}

function assigned(emitter: Emitter, node: Assignment, context: Context): Code {
  const { target, operator } = node;
  if (target.kind === "declaration" && emitter.usage.initializers.has(node)) {
    return initialization(
      emitter,
      { ...node, value: isListTarget(target) ? assignedSource(emitter, node) : scalarSource(emitter, node) },
      target,
      context,
    );
  }
  const isState = (member: Expression): boolean => member.kind === "declaration" && member.declarator === "state";
  if (
    operator === undefined &&
    (target.kind === "list" || (target.kind === "declaration" && target.parenthesized)) &&
    membersOf([target]).some(isState)
  ) {
    emitter.refuse(node, stateListInitialized());
  }
  if (target.kind === "declaration" && target.declarator === "state" && operator === undefined)
    return stateInitialization(emitter, node, context);
  if (operator === "&&" || operator === "||" || operator === "//")
    return conditionalAssignment(emitter, node, operator, context);
  if (operator !== undefined) return modification(emitter, node, operator, context);
  return isListTarget(target)
    ? listAssignment(emitter, { ...node, value: assignedSource(emitter, node) }, context)
    : scalarAssignment(emitter, target, scalarSource(emitter, node), context);
}

/** The runtime's `ref` gives an empty string for perl's false, which a lexical that is computed with must get instead. */
function scalarSource(emitter: Emitter, node: Assignment): Expression {
  const [source, target] = [unwrapped(node.value), changedTarget(node)];
  if (source.kind !== "builtin" || source.name !== "ref" || target?.kind !== "variable") return node.value;
  if (target.variable.kind !== "lexical" || !emitter.usage.factsOf(target.variable).remembers) return node.value;
  const { start } = source;
  const right: Expression = {
    kind: "unary",
    operator: "!",
    operand: { kind: "number", value: 1, text: "1", start },
    start,
  };
  return { kind: "logical", operator: "||", left: source, right, start };
}

/** A changed `Scalar` in a context. */
function outcome(cell: Code, context: Context): Code {
  return context === "void" || context === "alias" ? cell : member(cell, "value", "value");
}

/** The lexical that a target is, if it has no cell. */
function plainTarget(emitter: Emitter, written: Expression): Lexical | undefined {
  const node = unwrapped(written);
  const use = node.kind === "declaration" ? node.variables[0] : node;
  if (use?.kind !== "variable" || use.variable.kind !== "lexical" || storageOf(emitter, use.variable) === "cell")
    return undefined;
  if (node.kind === "declaration") declaredUses(emitter, node);
  return use.variable;
}

function store(variable: Code, code: Code): Code {
  return infix(variable, "=", code, variable.type);
}

/** Whether finding the target gives the same before and after `source` is evaluated, and leaves `source` the same. */
function isIndependent(emitter: Emitter, target: Expression, source: Expression, isScalar: boolean): boolean {
  if (source.kind === "number" || source.kind === "string") return true;
  if ((effectsOf(target) & CHANGES) !== 0) return false;
  if (orderShows(target, source, isScalar, (variable) => emitter.usage.factsOf(variable))) return false;
  if ((effectsOf(source) & CHANGES) === 0) return true;
  const isSteady = (node: Expression): boolean => {
    if (node.kind === "variable")
      return node === target || (node.sigil === "$" && !emitter.usage.lateReads.mayChange(source, node));
    if (node.kind !== "element" && node.kind !== "slice") return operandsOf(node).every(isSteady);
    // The size of an array can change, but not which array its name means.
    const parts = operandsOf(node).filter((part) => part !== node.container || part.kind !== "variable");
    return node === target && parts.every(isSteady);
  };
  return isSteady(target);
}

/** Perl evaluates the right side first. JavaScript does not, so it is hoisted where that can matter. */
function rightThenLeft<Left>(
  emitter: Emitter,
  target: Expression,
  source: Expression,
  right: () => Code[],
  left: () => Left,
  isScalar: boolean = !isListTarget(target),
): [Code[], Left] {
  const codes = right();
  const [lines, found] = emitter.capture(left);
  const settled =
    lines.length > 0 || !isIndependent(emitter, target, source, isScalar)
      ? codes.map((code) => emitter.settle(code))
      : codes;
  emitter.addAll(lines);
  return [settled, found];
}

export function scalarAssignment(emitter: Emitter, written: Expression, source: Expression, context: Context): Code {
  const target = unwrapped(written);
  const plain = plainTarget(emitter, target);
  if (plain !== undefined) return store(lexical(emitter, plain), value(emitter, source));
  if (isSameVariable(target, source))
    return outcome(send(scalarTarget(emitter, target), "reassign", [], "scalar"), context);
  const toAlias = aliasAssignment(emitter, target, source);
  if (toAlias !== undefined) return outcome(toAlias, context);
  const right = (): Code[] => [value(emitter, source)];
  if (target.kind === "local") {
    const code = value(emitter, source);
    const isAfter = target.target.kind !== "variable" && !isIndependent(emitter, target.target, source, true);
    const container = localContainer(emitter, target.target, [isAfter ? emitter.spill(code) : code]);
    return container.type === "glob" ? assignedGlob(container, context) : outcome(container, context);
  }
  if (context === "void" && target.kind === "builtin" && target.name === "substr" && target.arguments.length < 4) {
    const [codes, place] = rightThenLeft(emitter, target, source, right, () =>
      declaredArguments(emitter, target, { prototype: "$$;$" }, true),
    );
    return emitter.call("substrReplace", [...place, ...codes], "plain");
  }
  if (target.kind === "element" && context !== "alias" && !isFoundBeforeJoin(target, source)) {
    const [[code], [container, key]] = rightThenLeft(emitter, target, source, right, () =>
      containerAndKey(emitter, target),
    );
    return send(container, "set", [key, code], "value");
  }
  if (isGlobNode(target)) {
    const [codes, glob] = rightThenLeft(emitter, target, source, right, () => globItself(emitter, target));
    return assignedGlob(send(glob, "assign", codes, "glob"), context);
  }
  const [codes, cell] = rightThenLeft(emitter, target, source, right, () => scalarTarget(emitter, written), true);
  // A glob finds its scalar when it is told to set it, which is after the value is known.
  const variable = cell.form === "member" && cell.object.type === "glob" ? cell.object : cell;
  // Perl makes one operation of a join and its assignment, whose name a view then warns in.
  const isJoinedInto = target.kind === "builtin" && isJoined(unwrapped(source));
  const receiver = isJoinedInto ? emitter.call("changedBy", [quoted(OPERATION_NAMES["."]), cell], "scalar") : variable;
  return outcome(send(receiver, "set", codes, "scalar"), context);
}

function assignedGlob(glob: Code, context: Context): Code {
  return context === "void"
    ? glob
    : context === "alias"
      ? send(glob, "asScalar", [], "scalar")
      : send(glob, "copy", [], "value");
}

/** `@a = sort @a` and `@a = reverse @a`. */
function isInPlace(target: Expression, source: Expression): boolean {
  const isReverse = source.kind === "builtin" && source.name === "reverse";
  const [only, ...more] = membersOf(source.kind === "sort" ? source.list : isReverse ? source.arguments : []);
  return more.length === 0 && aggregateSigil(target) === "@" && isSameVariable(target, only);
}

function isSameVariable(one: Expression, other: Expression | undefined): boolean {
  return (
    one.kind === "variable" &&
    other?.kind === "variable" &&
    one.sigil === other.sigil &&
    one.variable === other.variable
  );
}

function listAssignment(emitter: Emitter, { target, value: source }: Assignment, context: Context): Code {
  const right = (): Code[] =>
    context === "alias" && skipsValues(target)
      ? spliced([yieldedList(emitter, [source])])
      : listArguments(emitter, [source], "list");
  const lone = target.kind === "local" ? unwrapped(target.target) : undefined;
  if (lone?.kind === "variable" && lone.sigil === "$" && isSingle(source) && context === "void") {
    return scalarAssignment(emitter, { kind: "local", target: lone, start: target.start }, source, context);
  }
  const reordering = unwrapped(source);
  if (context === "void" && isInPlace(unwrapped(target), reordering)) {
    const array = aggregate(emitter, target);
    if (reordering.kind !== "sort") return emitter.call("reverseInPlace", [array], "array");
    return send(emitter.call("withoutGaps", [array], "array"), "assign", right(), "array");
  }
  if (aggregateSigil(target) !== undefined && (context !== "scalar" || aggregateSigil(target) === "@")) {
    const [codes, container] = rightThenLeft(emitter, target, source, right, () => aggregate(emitter, target));
    return contents(emitter, send(container, "assign", codes, container.type), context);
  }
  const [codes, targets] = rightThenLeft(emitter, target, source, right, () => listTargets(emitter, target));
  if (context === "void" || context === "scalar") return emitter.call("assignList", [targets, ...codes], "number");
  if (context === "dynamic")
    return apply(
      byWant(emitter, emitter.runtime("assignedValues"), emitter.runtime("assignList")),
      [targets, ...codes],
      "result",
    );
  return joined(emitter, emitter.call("assignedList", [targets, ...codes], "items"), context);
}

function stateInitialization(emitter: Emitter, node: Assignment, context: Context): Code {
  const use = node.target.kind === "declaration" ? declaredUses(emitter, node.target)[0] : undefined;
  if (use?.variable.kind !== "lexical") return UNDEFINED;
  const flag = containerOf(emitter, emitter.names.bindingOf(use.variable).flag!, "$");
  const first = emitter.linesOf(() => discardValue(emitter, assignment(emitter, { ...node, target: use }, "void")));
  emitter.add(when(emitter.call("once", [flag], "boolean"), first));
  return expression(emitter, use, context);
}

const CONDITIONAL_NAMES = { "&&": "logical and", "||": "logical or", "//": "defined or" } as const;

/** A `substr` or a `vec` can warn when it is tested. */
function testedTarget(emitter: Emitter, target: Expression, operator: LogicalOperator): Code {
  const cell = scalarTarget(emitter, target);
  const name = quoted(`${CONDITIONAL_NAMES[operator]} assignment (${operator}=)`);
  return unwrapped(target).kind === "builtin" ? emitter.call("readBy", [name, cell], "scalar") : cell;
}

/** `||=`, `&&=` and `//=`. */
function conditionalAssignment(emitter: Emitter, node: Assignment, operator: LogicalOperator, context: Context): Code {
  const plain = plainTarget(emitter, node.target);
  const variable =
    plain === undefined ? emitter.spill(testedTarget(emitter, node.target, operator), "slot") : lexical(emitter, plain);
  const current = plain === undefined ? member(variable, "value", "value") : variable;
  const isSet = operator === "//" ? infix(current, "!==", UNDEFINED, "boolean") : truth(emitter, current);
  const assign = (): Code => {
    const toAlias = plain === undefined && aliasAssignment(emitter, unwrapped(node.target), node.value, variable);
    if (toAlias) return toAlias;
    const code = value(emitter, node.value);
    return plain === undefined ? send(variable, "set", [code], "scalar") : store(variable, code);
  };
  const mustAssign = operator === "&&" ? isSet : negation(isSet);
  if (context === "void") {
    emitter.add(
      when(
        mustAssign,
        emitter.linesOf(() => discardValue(emitter, assign())),
      ),
    );
    return UNDEFINED;
  }
  const result = branch(emitter, mustAssign, assign, () => variable);
  return plain === undefined ? outcome(result, context) : result;
}

const SHORTCUTS = { "+": "addTo", "-": "subtractFrom", ".": "append" } as const;

function modification(emitter: Emitter, node: Assignment, operator: BinaryOperator, context: Context): Code {
  const { target, value: source } = node;
  if (operator === "x" && aggregateSigil(target) === "@") {
    const [array, count] = emitter.inOrder([
      () => emitter.spill(aggregate(emitter, target)),
      () => value(emitter, source),
    ]);
    const repeated = emitter.call("repeatList", [send(array, "values", [], "values"), count], "values");
    return contents(emitter, send(array, "assign", [repeated], "array"), context);
  }
  const plain = plainTarget(emitter, target);
  const hasNeutral = ["+", "-", ".", "|", "^"].includes(operator);
  const name = OPERATION_NAMES[operator];
  const onIntegers = (emitter.state.hints & HINT_INTEGER) !== 0 && operator !== ".";
  const underIntegers = onIntegers ? [emitter.runtime("operateOnIntegers")] : [];
  const emitOperand = (): Code => {
    const code = value(emitter, source);
    // In `$x ^= $x`, perl has made an undefined target a string before it reads the operand.
    const isTarget = /^[&|^]$/.test(operator) && isSameVariable(target, source) && !/number|defined/.test(code.type);
    return isTarget ? infix(code, "??", quoted(""), code.type) : code;
  };
  const marksAgain = (part: Expression): boolean =>
    isSameVariable(target, part) ? emitter.usage.numeric.marks(part) : operandsOf(part).some(marksAgain);
  if (plain !== undefined) {
    const variable = lexical(emitter, plain);
    const code = emitOperand();
    const operand =
      emitter.usage.lateReads.mayChange(source, target) || marksAgain(source) ? emitter.spill(code) : code;
    if (variable.type === "number") return infix(variable, `${operator}=`, operand, "number");
    if (variable.type === "plain" && (operator === "|" || operator === "^") && operand.type !== "number")
      return store(
        variable,
        emitter.call("bitsAssigned", [variable, quoted(operator), operand, ...underIntegers], "defined"),
      );
    const neutral = operator === "." ? quoted("") : number(0);
    const current = hasNeutral && variable.type === "plain" ? infix(variable, "??", neutral, "defined") : variable;
    return store(
      variable,
      applyOperator(
        emitter,
        operator,
        withMark(emitter, target, () => current),
        operand,
      ),
    );
  }
  const [cell, operand] = emitter.inOrder([() => scalarTarget(emitter, target, name), emitOperand]);
  const isShort = !onIntegers && (operator === "+" || operator === "-" || operator === ".");
  const general = [cell, quoted(operator), operand, ...underIntegers];
  return outcome(
    isShort ? emitter.call(SHORTCUTS[operator], [cell, operand], "scalar") : emitter.call("modify", general, "scalar"),
    context,
  );
}

export function increment(emitter: Emitter, node: Increment, context: Context): Code {
  const { operator, prefix, target } = node;
  const isUp = operator === "++";
  const givesNew = prefix || context === "void";
  const plain = plainTarget(emitter, target);
  const inner = unwrapped(target);
  if (isUp && inner.kind === "element" && inner.container.sigil === "%") {
    if (context === "void") return emitter.call("incrementAt", containerAndKey(emitter, inner), "other");
    if (!prefix) return emitter.call("postIncrementAt", containerAndKey(emitter, inner), "value");
  }
  if (plain === undefined) {
    const cell = scalarTarget(
      emitter,
      target,
      `${prefix ? "pre" : "post"}${isUp ? "increment (++)" : "decrement (--)"}`,
    );
    if (!givesNew) return emitter.call(isUp ? "postIncrement" : "postDecrement", [cell], "value");
    const changed = emitter.call(isUp ? "increment" : "decrement", [cell], "scalar");
    const isMarked = isUp && context === "scalar" && emitter.usage.numeric.marks(node);
    return isMarked ? member(changed, "numeric", "value") : outcome(changed, context);
  }
  const variable = lexical(emitter, plain);
  if (variable.type === "number" && variable.form === "atom" && context === "void") {
    emitter.add(perform(atom(variable.text + operator, "number")));
    return UNDEFINED;
  }
  const stepped = !isUp ? "decremented" : givesNew ? "incremented" : "postIncremented";
  const changed =
    variable.type === "number"
      ? infix(variable, isUp ? "+=" : "-=", number(1), "number")
      : store(variable, emitter.call(stepped, [variable], "defined"));
  if (givesNew) return changed;
  const before = isUp && variable.type === "plain" ? infix(variable, "??", number(0), "defined") : variable;
  return emitter.call("valueBefore", [before, changed], before.type);
}
