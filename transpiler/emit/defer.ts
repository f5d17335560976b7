/** `defer` and `finally` blocks, which nothing may jump out of. */
import type { Problem } from "../diagnostic.js";
import type { Block, Expression, Statement } from "../parse/syntax.js";
import { childrenOf } from "./block-traits.js";
import { statementsOf } from "./blocks.js";
import type { Emitter } from "./emitter.js";
import { functionBody } from "./functions.js";
import { arrow, perform } from "./tree.js";

type Keyword = "defer" | "finally";

function leavesDeferred(jump: string, keyword: Keyword): Problem {
  return {
    code: "leaves-deferred-block",
    cause: `Can't "${jump}" out of a "${keyword}" block`,
    remedy: "Put the rest of the block under a condition.",
  };
}

/** What happens in an `eval` or a callback is left to run time. */
function refuseExits(emitter: Emitter, node: Block | Statement | Expression, keyword: Keyword): void {
  if (["evalBlock", "map", "grep", "sort", "substitution"].includes(node.kind)) return;
  if (node.kind === "return") emitter.refuse(node, leavesDeferred("return", keyword));
  if (node.kind === "jump" && !emitter.usage.jumps.direct.has(node) && typeof node.target !== "object")
    emitter.refuse(node, leavesDeferred(node.keyword, keyword));
  for (const child of childrenOf(node)) if (child !== undefined) refuseExits(emitter, child, keyword);
}

export function deferred(emitter: Emitter, block: Block, keyword: Keyword): void {
  refuseExits(emitter, block, keyword);
  emitter.needScope();
  const { lines } = functionBody(emitter, { kind: "block", context: "void" }, () => statementsOf(emitter, block));
  emitter.add(perform(emitter.call("defer", [arrow([], lines)], "other")));
}
