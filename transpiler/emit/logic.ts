/** Conditions, and the operators that evaluate an operand only sometimes. */
import { unwrapped } from "../parse/children.js";
import type { Conditional, Expression, Logical, LogicalOperator } from "../parse/syntax.js";
import type { Context, Emitter } from "./emitter.js";
import { effect, expression, shallow, value } from "./expressions.js";
import { comparison, isComparison } from "./operators.js";
import {
  boolean,
  choice,
  commonType,
  infix,
  isFixed,
  negation,
  neverEnds,
  number,
  perform,
  UNDEFINED,
  when,
  type Code,
  type Line,
} from "./tree.js";

export function truth(emitter: Emitter, code: Code): Code {
  if (code.form === "member" && code.name === "length") return infix(code, ">", number(0), "boolean");
  return code.type === "boolean" ? code : { ...emitter.call("isTrue", [code], "boolean"), isLate: code.isLate };
}

/** A JavaScript boolean. */
export function condition(emitter: Emitter, written: Expression): Code {
  const node = unwrapped(written);
  if (node.kind === "number" && node.value === 1) return boolean(true);
  if (node.kind === "unary" && node.operator === "!") return negation(condition(emitter, node.operand));
  if (node.kind === "binary" && isComparison(node.operator)) return comparison(emitter, node, node.operator, true);
  if (node.kind === "logical" && node.operator !== "//") {
    return both(emitter, shallow(emitter, condition(emitter, node.left)), node.operator, () =>
      condition(emitter, node.right),
    );
  }
  return truth(emitter, value(emitter, node));
}

/** `&&` or `||` of two booleans. */
export function both(emitter: Emitter, left: Code, operator: "&&" | "||", emitRight: () => Code): Code {
  const [lines, right] = emitter.capture(emitRight);
  if (lines.length === 0) return infix(left, operator, right, "boolean");
  const result = emitter.temporary("boolean", left);
  emitter.add(when(operator === "&&" ? result : negation(result), assigning(lines, result, right)));
  return result;
}

function assigning(lines: readonly Line[], result: Code, code: Code): readonly Line[] {
  return neverEnds(lines) ? lines : [...lines, perform(infix(result, "=", code, result.type))];
}

/** One of two values. It is `?:` unless a side needs statements. */
export function branch(emitter: Emitter, test: Code, whenTrue: () => Code, whenFalse: () => Code): Code {
  const [[firstLines, first], [secondLines, second]] = [emitter.capture(whenTrue), emitter.capture(whenFalse)];
  if (firstLines.length === 0 && secondLines.length === 0) return choice(test, first, second);
  const type = neverEnds(firstLines)
    ? second.type
    : neverEnds(secondLines)
      ? first.type
      : commonType(first.type, second.type);
  const result = emitter.temporary(type);
  emitter.add(when(test, assigning(firstLines, result, first), assigning(secondLines, result, second)));
  return result;
}

/** `?:`, with both sides emitted in one way. */
export function eitherSide(emitter: Emitter, node: Conditional, emit: (side: Expression) => Code): Code {
  return branch(
    emitter,
    condition(emitter, node.condition),
    () => emit(node.whenTrue),
    () => emit(node.whenFalse),
  );
}

export function conditional(emitter: Emitter, node: Conditional, context: Context): Code {
  if (context !== "void") return eitherSide(emitter, node, (side) => expression(emitter, side, context));
  const test = condition(emitter, node.condition);
  emitter.add(
    when(
      test,
      emitter.linesOf(() => effect(emitter, node.whenTrue)),
      emitter.linesOf(() => effect(emitter, node.whenFalse)),
    ),
  );
  return UNDEFINED;
}

/** A test of a value, and code that gives the value right after the test. */
export function testAndValue(emitter: Emitter, code: Code, outcome: boolean): [Code, Code] {
  if (code.type === "boolean") return [code, boolean(outcome)];
  if (code.form === "atom") return [truth(emitter, code), code];
  return [
    emitter.call("test", [code], "boolean"),
    emitter.call("tested", [], code.type === "number" ? "defined" : code.type),
  ];
}

export function logical(emitter: Emitter, { operator, left, right }: Logical, context: Context): Code {
  if (context === "void") {
    const test =
      operator === "//" ? infix(value(emitter, left), "!==", UNDEFINED, "boolean") : condition(emitter, left);
    emitter.add(
      when(
        operator === "&&" ? test : negation(test),
        emitter.linesOf(() => effect(emitter, right)),
      ),
    );
    return UNDEFINED;
  }
  // `($a && $b) && $c` is `$a && ($b && $c)`, which tests each operand once. A long chain stays as it is, to be cut.
  if (left.kind === "logical" && left.operator === operator && operator === "&&" && chainLength(left) < 10) {
    return logical(emitter, { ...left, right: { ...left, left: left.right, right } }, context);
  }
  return choose(emitter, operator, value(emitter, left), () => expression(emitter, right, context));
}

/** `||`, `&&` or `//`, after a value. */
export function choose(emitter: Emitter, operator: LogicalOperator, first: Code, emitRight: () => Code): Code {
  const [lines, second] = emitter.capture(emitRight);
  const rest = (): Code => (emitter.addAll(lines), second);
  if (neverEnds(lines)) {
    const kept = emitter.spill(first);
    const isSet = operator === "//" ? infix(kept, "!==", UNDEFINED, "boolean") : truth(emitter, kept);
    emitter.add(when(operator === "&&" ? isSet : negation(isSet), lines));
    return kept;
  }
  if (lines.length === 0 && operator !== "//" && first.type === "boolean" && second.type === "boolean")
    return infix(first, operator, second, "boolean");
  if (operator === "//") {
    if (lines.length === 0 && mayBeUndefined(first))
      return infix(first, "??", second, commonType(first.type, second.type));
    const kept = emitter.spill(first);
    return branch(emitter, infix(kept, "!==", UNDEFINED, "boolean"), () => kept, rest);
  }
  if (operator === "||" && lines.length === 0 && first.type !== "boolean") {
    return infix(emitter.call("truthy", [first], "value"), "??", second, commonType(first.type, second.type));
  }
  const [test, tested] = testAndValue(emitter, first, operator === "||");
  if (operator === "||") return branch(emitter, test, () => tested, rest);
  return second.form === "choice"
    ? branch(emitter, negation(test), () => tested, rest)
    : branch(emitter, test, rest, () => tested);
}

/** TypeScript rejects a `??` whose left side can be seen to be always, or never, undefined. */
function mayBeUndefined(code: Code): boolean {
  if (code.form === "infix") return code.operator === "??" && mayBeUndefined(code.right);
  return (
    code.form === "call" ||
    code.form === "member" ||
    code.form === "index" ||
    (code.form === "atom" && (!isFixed(code) || code.type === "value"))
  );
}

function chainLength(node: Expression): number {
  let length = 0;
  for (let link = node; link.kind === "logical" && length < 10; link = link.left) length++;
  return length;
}
