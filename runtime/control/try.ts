/** The `try` and `defer` features. */
import { discard, hold, sweep } from "../values/lifetime.js";
import type { Value } from "../values/value.js";
import { closeFramesAbove } from "./call.js";
import { evalError } from "./errors.js";
import { clearError } from "./eval.js";
import { asPerlException } from "./foreign-errors.js";
import { enterDeferred } from "./jumps.js";
import { local } from "./local.js";
import { leave, onLeave, unwind } from "./scope.js";
import { state, type Frame } from "./state.js";

export class TryPoint {
  private readonly frame: Frame | undefined = state.frame;
  private readonly height: number = state.saves.length;

  /** Unwinds to here, and gives what was died with. */
  catch(thrown: unknown): Value {
    const { value } = asPerlException(thrown);
    clearError();
    closeFramesAbove(this.frame);
    unwind(this.height);
    sweep();
    discard(hold(value));
    // It outlives the statements of the handler.
    state.floor = state.temporaries.length;
    return value;
  }
}

/** Marks the start of a `try` block, in a block of its own. */
export function tryPoint(): TryPoint {
  local(evalError(), "");
  return new TryPoint();
}

/** Runs a block when the innermost one ends. */
export function defer(block: () => void, keyword: "defer" | "finally" = "defer"): void {
  onLeave(() => {
    const site = state.site;
    enterDeferred(keyword);
    block();
    leave();
    state.site = site;
  });
}
