/** `defer` and `finally` blocks, which nothing may jump out of. */
import type { Block } from "../parse/syntax.js";
import { statementsOf } from "./blocks.js";
import type { Emitter, FunctionState } from "./emitter.js";
import { functionBody } from "./functions.js";
import { quoted } from "./quoting.js";
import { arrow, perform } from "./tree.js";

type Keyword = "defer" | "finally";

const keywords = new WeakMap<FunctionState, Keyword>();

export function deferredKeyword(state: FunctionState): Keyword | undefined {
  return keywords.get(state);
}

export function deferred(emitter: Emitter, block: Block, keyword: Keyword): void {
  emitter.needScope();
  const { lines } = functionBody(emitter, { kind: "block", context: "void" }, () => {
    keywords.set(emitter.current, keyword);
    statementsOf(emitter, block);
  });
  const operands = [arrow([], lines), ...(keyword === "defer" ? [] : [quoted(keyword)])];
  emitter.add(perform(emitter.call("defer", operands, "other")));
}
