/**
 * The value of a loop that ends a sub, a `do` or an `eval`. It is that of the condition that ended it, which for a
 * `foreach` is false, and nothing after a `last`:
 *
 *     let result: Result; while (isTrue((result = queue.shift()))) { ... result = []; break; ... } return result;
 */
import type { Expression, For, Foreach, ModifiedStatement, Statement, While } from "../parse/syntax.js";
import { unwrapped } from "../parse/children.js";
import type { Destination } from "./blocks.js";
import { isVisible } from "./contexts.js";
import type { Emitter } from "./emitter.js";
import { value } from "./expressions.js";
import { condition, truth } from "./logic.js";
import { isComparison } from "./operators.js";
import { arrayLiteral, atom, boolean, infix, perform, retyped, UNDEFINED, type Code, type Line } from "./tree.js";

type Loop = While | For | Foreach | ModifiedStatement;

/** The variable for a loop's value, which is declared only if something assigns to it. */
class Outcome {
  name: string | undefined = undefined;
  private readonly depth: number;

  constructor(
    private readonly emitter: Emitter,
    readonly type: "value" | "result",
  ) {
    this.depth = emitter.identifiers.depth;
  }

  assigned(code: Code): Code {
    this.name ??= this.emitter.identifiers.allocate("outcome", "", this.depth);
    return infix(atom(this.name, this.type), "=", code, code.type);
  }
}

/** By the loop, and by its condition. */
const outcomes = new WeakMap<Statement | Expression, Outcome>();

function conditionOf(node: Loop): Expression | undefined {
  if (node.kind === "modified") return node.modifier === "for" ? undefined : node.operand;
  return node.kind === "foreach" ? undefined : node.condition;
}

export function loopWithValue(
  emitter: Emitter,
  node: Loop,
  destination: Destination | undefined,
  emit: (destination: Destination | undefined) => void,
): void {
  const test = conditionOf(node);
  const bare = test && unwrapped(test);
  const isNegated = node.kind === "while" ? node.negated : node.kind === "modified" && node.modifier === "until";
  const isEndless =
    bare === undefined
      ? node.kind === "while" || node.kind === "for"
      : bare.kind === "number" && !bare.value === isNegated;
  if (destination === undefined || isEndless) return emit(destination);
  const { context } = destination;
  const outcome = new Outcome(emitter, context === "scalar" || context === "condition" ? "value" : "result");
  outcomes.set(node, outcome).set(test ?? node, outcome);
  const take = (code: Code): void => emitter.add(perform(outcome.assigned(code)));
  const inner = isVisible(emitter, node) ? { context: context === "alias" ? "list" : context, take } : undefined;
  const lines = emitter.linesOf(() => emit(inner));
  const { name, type } = outcome;
  const usual = boolean(isNegated);
  if (name !== undefined)
    emitter.add({ form: "declare", keyword: "let", name, annotation: emitter.annotation(type), value: usual });
  emitter.addAll(lines);
  destination.take(name === undefined ? usual : atom(name, type));
}

/** The test of a loop's condition: of `node`, which is `written` or stands for it. */
export function loopTest(emitter: Emitter, written: Expression, node: Expression): Code {
  const outcome = outcomes.get(written);
  const isBoolean =
    (node.kind === "unary" && node.operator === "!") || (node.kind === "binary" && isComparison(node.operator));
  if (outcome === undefined || isBoolean) return condition(emitter, node);
  const code = value(emitter, node);
  return code.type === "boolean" ? code : truth(emitter, retyped(outcome.assigned(code), "value"));
}

/** What a `last` does to the loop's value. */
export function leavingWithoutValue(node: Statement): Line[] {
  const outcome = outcomes.get(node);
  return outcome === undefined
    ? []
    : [perform(outcome.assigned(outcome.type === "value" ? UNDEFINED : arrayLiteral([])))];
}
