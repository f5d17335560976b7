/** `defer` and `finally` blocks, which nothing may jump out of. */
import { isSingle } from "../analyze/single.js";
import { lastToRun } from "../analyze/usage.js";
import { unwrapped } from "../parse/children.js";
import type { Block } from "../parse/syntax.js";
import { statementsOf, type Destination } from "./blocks.js";
import type { Emitter, FunctionState } from "./emitter.js";
import { discardValue } from "./expressions.js";
import { functionBody } from "./functions.js";
import { quoted } from "./quoting.js";
import { arrow, perform, type Code } from "./tree.js";

type Keyword = "defer" | "finally";

const keywords = new WeakMap<FunctionState, Keyword>();

export function deferredKeyword(state: FunctionState): Keyword | undefined {
  return keywords.get(state);
}

/** Perl settles no context for the last statement, which so has that of the sub or the `eval` around it. */
function contextOfLast(emitter: Emitter, block: Block): Destination | undefined {
  let owner = emitter.current;
  while (owner.kind === "callback") owner = owner.parent!;
  const last = lastToRun(block);
  if (last?.kind !== "expression") return undefined;
  const take = (code: Code): void => discardValue(emitter, code);
  const node = unwrapped(last.expression);
  if (node.kind === "increment") return { context: "scalar", take };
  if (owner.context === "void" || isSingle(node) || (owner.kind === "unit" && emitter.isMain)) return undefined;
  return { context: owner.context === "alias" ? "dynamic" : owner.context, take };
}

export function deferred(emitter: Emitter, block: Block, keyword: Keyword): void {
  emitter.needScope();
  const destination = contextOfLast(emitter, block);
  const { lines } = functionBody(emitter, { kind: "block", context: "void" }, () => {
    keywords.set(emitter.current, keyword);
    statementsOf(emitter, block, destination);
  });
  const operands = [arrow([], lines), ...(keyword === "defer" ? [] : [quoted(keyword)])];
  emitter.add(perform(emitter.call("defer", operands, "other")));
}
