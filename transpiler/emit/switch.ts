/**
 * `given`, `when` and `~~`. A `given` is a labelled block that aliases `$_`, and a `when` is an `if` that ends by
 * leaving it.
 */
import { aggregateSigil, isGlobal, unwrapped } from "../parse/children.js";
import { isSingle } from "../analyze/single.js";
import type { Binary, Builtin, Expression, Given } from "../parse/syntax.js";
import { scoped, statementsOf, type Destination } from "./blocks.js";
import { topic } from "./builtins.js";
import { addContext, isVisible } from "./contexts.js";
import type { Emitter, FunctionState, JumpPoint } from "./emitter.js";
import { expression, value } from "./expressions.js";
import { declarationsIn } from "./lexical-names.js";
import { declareLexical } from "./lexicals.js";
import { condition } from "./logic.js";
import { isComparison } from "./operators.js";
import { quoted } from "./quoting.js";
import { boolean, neverEnds, perform, UNDEFINED, type Code, type Line } from "./tree.js";

interface SwitchPoint extends JumpPoint {
  readonly destination: Destination | undefined;
}

/** Arrays, hashes and patterns are not flattened or matched, but handed over. */
function operand(emitter: Emitter, written: Expression): Code {
  const node = unwrapped(written);
  const { start } = node;
  if (aggregateSigil(node) !== undefined) return value(emitter, { kind: "reference", operand: node, start });
  if (node.kind === "slice") return value(emitter, { kind: "anonymousArray", items: [node], start });
  return value(
    emitter,
    node.kind === "match" && node.target === undefined ? { kind: "quotedPattern", pattern: node.pattern, start } : node,
  );
}

export function smartmatch(emitter: Emitter, { left, right }: Pick<Binary, "left" | "right">): Code {
  emitter.needScope();
  return emitter.call(
    "smartmatch",
    emitter.inOrder([() => operand(emitter, left), () => operand(emitter, right)]),
    "boolean",
  );
}

/** Whether `when` takes the expression as it is, and not as something to match `$_` against. */
function isTest(written: Expression): boolean {
  const node = unwrapped(written);
  switch (node.kind) {
    case "call":
      return node.prototype !== "";
    case "methodCall":
    case "match":
    case "range":
    case "comparisonChain":
      return true;
    case "unary":
      return node.operator === "!";
    case "binary":
      return isComparison(node.operator) || node.operator === "xor" || node.operator === "~~";
    case "logical":
      return isTest(node.left) && (node.operator !== "&&" || isTest(node.right));
    case "builtin":
      return /^(defined|exists|eof|eof\(\)|-[^sMAC])$/.test(node.name);
    default:
      return false;
  }
}

/** A block that `point.jump` leaves. If it runs to its end, the `ending` follows. */
function leavable(
  emitter: Emitter,
  node: Given,
  destination: Destination | undefined,
  isUsed: boolean,
  emit: () => void,
  ending: () => Line[] = () => [],
): Line {
  const { points, scopes } = emitter.current;
  const depth = scopes.length;
  let label: string | undefined;
  const nameDepth = emitter.identifiers.depth;
  const point: SwitchPoint = {
    node,
    destination,
    jump: () => [
      { form: "leave", scopes: scopes.slice(depth) },
      {
        form: "jump",
        keyword: "break",
        label: (label ??= emitter.identifiers.allocate(
          `${node.kind}${emitter.source.lineAt(node.start)}`,
          "",
          Math.min(nameDepth, 0),
        )),
      },
    ],
  };
  points.push(point);
  const lines = isVisible(emitter, node)
    ? emitter.linesOf(() => addContext(emitter, node.kind, destination, emit))
    : scoped(emitter, { isUsed, isImplied: false }, emit);
  points.pop();
  const line: Line = { form: "block", body: neverEnds(lines) ? lines : [...lines, ...ending()] };
  return label === undefined ? line : { form: "label", label, line };
}

function isSwitchPoint(point: JumpPoint): point is SwitchPoint {
  return point.node.kind === "given" || point.node.kind === "when";
}

function isTopicalizer({ node }: JumpPoint): boolean {
  if (node.kind === "foreach") return isGlobal(node.variables[0], "main::_");
  return node.kind === "given" || (node.kind === "modified" && node.modifier === "for");
}

function failing(emitter: Emitter, message: string): Code {
  return emitter.call("die", [quoted(message)], "plain");
}

export function switchStatement(emitter: Emitter, node: Given, destination: Destination | undefined): void {
  if (node.kind === "given") {
    const subject = node.topic!;
    const isVariable = isSingle(subject) && ["variable", "element", "assignment"].includes(unwrapped(subject).kind);
    const item = isVariable ? expression(emitter, subject, "alias") : operand(emitter, subject);
    return emitter.add(
      leavable(emitter, node, destination, true, () => {
        emitter.add(perform(emitter.call("given", [emitter.glob("main::_"), item], "other")));
        statementsOf(emitter, node.body, destination);
      }),
    );
  }
  const owner = emitter.current.points.findLast(isTopicalizer);
  if (owner === undefined)
    return emitter.add(
      perform(emitter.unsupported(node, `A "${node.topic ? "when" : "default"}" outside a topicalizer of its own sub`)),
    );
  const test =
    node.topic === undefined
      ? boolean(true)
      : isTest(node.topic)
        ? condition(emitter, node.topic)
        : smartmatch(emitter, { left: topic(emitter, node.start), right: node.topic });
  const taker = isSwitchPoint(owner) ? owner.destination : undefined;
  const emit = (): void => statementsOf(emitter, node.body, taker);
  const block = leavable(emitter, node, taker, false, emit, () => owner.jump("next", undefined));
  emitter.add(
    node.topic === undefined
      ? block
      : {
          form: "if",
          condition: test,
          then: block.form === "block" ? block.body : [block],
          otherwise: [],
          braces: true,
        },
  );
  // What a statement with a modifier declares stays in scope, but has ended with it.
  const [first] = node.body.statements;
  if (first?.kind !== "expression" || node.topic === undefined || first.start > node.topic.start) return;
  for (const use of declarationsIn(first.expression).flatMap(({ variables }) => variables)) {
    if (use?.variable.kind === "lexical" && use.variable.declarator === "my")
      emitter.addAll(declareLexical(emitter, use.variable, use.sigil === "$" ? [UNDEFINED] : []));
  }
}

/** `break` and `continue`. */
export function switchJump(emitter: Emitter, node: Builtin): Code {
  const { name } = node;
  const wanted = name === "break" ? "given" : "when";
  const isMeant = (point: JumpPoint): boolean =>
    point.node.kind === wanted || (name === "break" && isTopicalizer(point));
  let owner: FunctionState | undefined = emitter.current;
  while (owner !== undefined && !owner.points.some(isMeant)) owner = owner.parent;
  const point = owner?.points.findLast(isMeant);
  if (point === undefined) return failing(emitter, `Can't "${name}" outside a ${wanted} block`);
  if (point.node.kind !== wanted) return failing(emitter, `Can't "break" in a loop topicalizer`);
  if (owner !== emitter.current) return emitter.unsupported(node, `A "${name}" out of a sub or an eval`);
  emitter.addAll(point.jump("last", undefined));
  return UNDEFINED;
}
