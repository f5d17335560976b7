/** B::Hooks::EndOfScope, on which namespace::clean is built. */
import { callCode } from "../../control/call.js";
import type { PerlArray } from "../../values/array.js";
import type { Code } from "../../values/code.js";
import { toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { codeOf } from "../../values/dereference.js";
import { release } from "../../values/lifetime.js";
import { VOID, type Result } from "../../values/value.js";
import { expectArguments, type ModuleDefinition } from "../definition.js";
import { hintHash, setHint } from "../hint-hash.js";

/** Waits in `%^H`, whose references go when their block has been compiled. Unlike a destructor, it may die. */
class ScopeEnd extends Referent {
  constructor(private readonly block: Code) {
    super();
    this.count = 0;
    this.stash = undefined;
    this.details = undefined;
    block.count++;
  }

  override get typeName(): string {
    return "SCALAR";
  }

  override dispose(): void {
    callCode(this.block, [], VOID);
    release(this.block);
  }
}

const KEY = "B::Hooks::EndOfScope/";

function onScopeEnd(args: PerlArray): Result {
  expectArguments(args, "B::Hooks::EndOfScope::on_scope_end(block)", 1);
  const waiting = hintHash()
    .keys()
    .filter((key) => toText(key).startsWith(KEY));
  setHint(KEY + waiting.length, new ScopeEnd(codeOf(args.get(0))));
  return [];
}

export function endOfScope(): ModuleDefinition {
  return { version: "0.26", subs: { on_scope_end: ["&", onScopeEnd] }, exports: ["on_scope_end"] };
}
