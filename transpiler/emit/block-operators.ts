import { unwrapped } from "../parse/children.js";
import { lastToRun, type LoopAccess } from "../analyze/usage.js";
import { handedOn, handsOnVariables, needsBlock } from "../analyze/yielded.js";
import type { Block, BlockExpression, EvalString, Expression, MapOrGrep, Sort } from "../parse/syntax.js";
import { aliasList, aliasOf, asVariables, loopItems, type Use } from "./aliases.js";
import { CALLS, isReplacement, traitsOf } from "./block-traits.js";
import { blockLines, deliver, returnTo, statementsOf, type Destination } from "./blocks.js";
import { callee, fromResult } from "./calls.js";
import { addContext, hasScope, isReachable, isVisible } from "./contexts.js";
import type { Context, Emitter, RuntimeName } from "./emitter.js";
import { expression, value } from "./expressions.js";
import { functionBody } from "./functions.js";
import { counted, listOf } from "./lists.js";
import { sortFields } from "./sort-fields.js";
import { leavesTemporaries } from "./temporaries.js";
import { arrayLiteral, arrow, boolean, infix, isPlain, neverEnds, perform, UNDEFINED, type Code } from "./tree.js";
import { visibleVariables } from "./variables.js";
import { yieldedList } from "./yielded.js";

/** A function that the runtime calls within the running statement. */
export function callback(emitter: Emitter, context: Context, emit: () => void): Code {
  return arrow([], functionBody(emitter, { kind: "callback", context }, emit).lines);
}

/** The expression of a block that has nothing else to it, and so can stand without a statement of its own. */
function loneExpression(emitter: Emitter, { statements }: Block): Expression | undefined {
  const [only] = statements;
  if (statements.length !== 1 || only.kind !== "expression" || only.labels.length + only.comments.length > 0)
    return undefined;
  return only.state === emitter.state &&
    emitter.source.lineAt(only.start) === emitter.source.lineAt(emitter.statementStart)
    ? only.expression
    : undefined;
}

function emitBody(emitter: Emitter, body: Block | Expression, destination: Destination): void {
  const lone = body.kind === "block" ? loneExpression(emitter, body) : body;
  if (lone === undefined && body.kind === "block") statementsOf(emitter, body, destination);
  else if (lone !== undefined) deliver(emitter, lone, destination);
}

/** A `do` in a list that aliases, if it gives what its block does and no copy. */
export function handingOn(emitter: Emitter, node: BlockExpression, use: Use): Code | undefined {
  const { block } = node;
  if (!handsOnVariables(block) || hasScope(emitter, block)) return undefined;
  const lone = loneExpression(emitter, block);
  if (lone !== undefined) return aliasOf(emitter, lone, use);
  if (handedOn(node) !== node) return aliasOf(emitter, handedOn(node), use);
  return use.context === "list" ? doBlock(emitter, node, "alias", use) : undefined;
}

export function doBlock(emitter: Emitter, node: BlockExpression, wanted: Context, use?: Use): Code {
  const { block } = node;
  const role = emitter.isReflective && isReplacement(node) ? "substitution" : "optional";
  const isKept = isReachable(emitter, block) && (role === "substitution" || hasScope(emitter, block));
  const lone = isKept ? undefined : loneExpression(emitter, block);
  const handsOn = wanted === "alias" && handsOnVariables(block) && !hasScope(emitter, block);
  const context = wanted === "alias" && !handsOn ? "list" : wanted;
  const sweepsAlone =
    context !== "void" && lone !== undefined && hasScope(emitter, block) && leavesTemporaries(emitter, lone);
  if (lone !== undefined && !needsBlock(lone) && !sweepsAlone) return expression(emitter, lone, context);
  if (context === "void") {
    emitter.add(
      { form: "block", body: blockLines(emitter, block, { hasTemporaries: true, role }) },
      perform(emitter.mark("on")),
    );
    return UNDEFINED;
  }
  const result =
    context === "scalar"
      ? emitter.temporary("value")
      : emitter.temporary(handsOn ? "mixed" : "result", arrayLiteral([]));
  const last = lastToRun(block);
  const sweeps = hasScope(emitter, block) && last?.kind === "expression" && leavesTemporaries(emitter, last.expression);
  const carried = (code: Code): Code =>
    handsOn || (isPlain(code.type) && !sweeps)
      ? code
      : emitter.call(sweeps ? "carryAlone" : "carry", [code], code.type);
  const take = (code: Code): void => emitter.add(perform(infix(result, "=", carried(code), "other")));
  const deliverAlias = (last: Expression): void => {
    const code = aliasOf(emitter, last, use ?? { place: "kept", isAssigned: false, context: "list" });
    if (!neverEnds(emitter.lines)) take(code);
  };
  const destination = { context, take, deliver: handsOn ? deliverAlias : undefined } as const;
  emitter.add(
    {
      form: "block",
      body: blockLines(emitter, block, { hasTemporaries: true, isForced: sweeps, isOperand: true, destination, role }),
    },
    perform(emitter.mark("on")),
  );
  return result;
}

export function evalBlock(emitter: Emitter, { block }: BlockExpression, wanted: Context): Code {
  const context = wanted === "alias" ? "list" : wanted;
  const { lines } = functionBody(emitter, { kind: "block", context }, () =>
    statementsOf(emitter, block, context === "void" ? undefined : returnTo(emitter, context)),
  );
  const body = arrow([], lines);
  if (context === "dynamic") return emitter.call("evalBlockIn", [emitter.want, body], "result");
  if (context === "void") return emitter.call("evalBlockVoid", [body], "other");
  return context === "scalar"
    ? emitter.call("evalBlock", [body], "value")
    : emitter.call("evalBlockList", [body], "values");
}

export function evalString(emitter: Emitter, node: EvalString, context: Context): Code {
  const source = value(emitter, node.source);
  const visible = visibleVariables(emitter, node.visible);
  if (context === "scalar" && !node.bytes) return emitter.call("evalString", [source, visible], "value");
  return fromResult(
    emitter,
    emitter.call(
      "evalStringIn",
      [emitter.wantIn(context), source, visible, ...(node.bytes ? [boolean(true)] : [])],
      "result",
    ),
    context,
  );
}

function makesObjects(body: Block | Expression): boolean {
  return (traitsOf(body) & CALLS) !== 0;
}

/** `later` is what is done to the members that a `grep` gives in alias context. */
export function mapOrGrep(emitter: Emitter, node: MapOrGrep, context: Context, later: LoopAccess = "alias"): Code {
  const access = emitter.usage.loopAccess.get(node)!;
  const handsOn = node.kind === "grep" && context === "alias" && access !== "write";
  const list = loopItems(emitter, node.list, handsOn && (later === "write" || access !== "alias") ? later : access);
  // `grep` gives a value back as its block has left it.
  const items = node.kind === "grep" && access === "write" ? asVariables(emitter, list) : list;
  const destination = node.kind === "map" ? returnTo(emitter, "list") : returnTo(emitter, "condition");
  const options = {
    kind: "callback",
    context: node.kind === "map" ? "list" : "scalar",
    fallback: node.kind === "map" ? undefined : boolean(false),
  } as const;
  const block = node.body;
  const emit =
    block.kind === "block" && isVisible(emitter, block) && hasScope(emitter, block)
      ? (): void => addContext(emitter, "block", destination, () => statementsOf(emitter, block, destination))
      : (): void => emitBody(emitter, block, destination);
  const body = arrow([], functionBody(emitter, options, emit).lines);
  const want =
    node.kind === "map" && !["list", "alias"].includes(context) && makesObjects(block) ? [emitter.wantIn(context)] : [];
  return counted(
    emitter,
    emitter.call(node.kind, [body, items, ...want], node.kind === "map" ? "values" : items.type),
    context,
  );
}

/** The operator of a comparator of `$a` and `$b` alone, with whether they are swapped. */
function simpleOrder(emitter: Emitter, block: Block): readonly [string, boolean] | undefined {
  const lone = loneExpression(emitter, block);
  const node = lone && unwrapped(lone);
  if (node?.kind !== "binary" || (node.operator !== "<=>" && node.operator !== "cmp")) return undefined;
  const names = [node.left, node.right].map((side) =>
    side.kind === "variable" && side.variable.kind === "global" ? side.sigil + side.variable.name : "",
  );
  const [a, b] = ["a", "b"].map((name) => `$${emitter.state.package}::${name}`);
  return names.includes(a) && names.includes(b) ? [node.operator, names[0] === b] : undefined;
}

/** `later` is as for `grep`. */
export function sort(emitter: Emitter, node: Sort, context: Context, later: LoopAccess = "alias"): Code {
  const { comparator } = node;
  const own = emitter.usage.loopAccess.get(node)!;
  const access = context === "alias" && own !== "write" ? later : own;
  const sorted = (name: RuntimeName, items: Code, parts: readonly Code[]): Code =>
    counted(emitter, emitter.call(name, parts, items.type), context);
  const simple = comparator?.kind === "block" ? simpleOrder(emitter, comparator) : undefined;
  if (simple !== undefined || comparator === undefined) {
    const [operator, isDescending] = simple ?? ["cmp", false];
    const items =
      access === "read"
        ? listOf(emitter, node.list, "list")
        : access === "write"
          ? aliasList(emitter, node.list, { place: "kept", isAssigned: true, context: "list" })
          : yieldedList(emitter, node.list, access === "compute");
    if (operator === "cmp") return sorted(isDescending ? "sortDescending" : "sort", items, [items]);
    return sorted("sortNumerically", items, isDescending ? [items, boolean(true)] : [items]);
  }
  const list = (): Code => loopItems(emitter, node.list, access);
  const pair = ["a", "b"].map((name) => emitter.glob(`${emitter.state.package}::${name}`));
  if (comparator.kind !== "block") {
    const [sub, items] = emitter.inOrder([() => callee(emitter, comparator), list]);
    return sorted("sortWith", items, [...pair, sub, items]);
  }
  const items = own === "compute" ? emitter.call("wordsAsVariables", [list()], "items") : list();
  const { lines } = functionBody(emitter, { kind: "block", context: "scalar" }, () =>
    emitBody(emitter, comparator, returnTo(emitter, "scalar")),
  );
  return sorted("sortBy", items, [...pair, arrow([], lines), items, ...sortFields(emitter, comparator)]);
}
