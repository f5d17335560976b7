/**
 * `my $x = ... if CONDITION`. It is the `my` that has perl clear the variable at the end of the block. So where that
 * has not run, the variable is there again the next time, at the same depth of recursion.
 */
import type { Container } from "../values/code.js";
import { retainItem } from "../values/lifetime.js";
import { Scalar } from "../values/scalar.js";
import { adopt, onLeave } from "./scope.js";
import { state } from "./state.js";

/** For each declaration, by that depth. Each has a count. */
const leftVariables = new WeakMap<Scalar, (Container | undefined)[]>();

/** Those in scope whose `my` has not run. */
const undeclared = new WeakSet<Container>();

/** `place` stands for the declaration. */
export function conditionalMy<Variable extends Container>(place: Scalar, fresh: () => Variable): Variable {
  const left = leftVariables.get(place) ?? [];
  leftVariables.set(place, left);
  let frame = state.frame;
  while (frame !== undefined && frame.code === undefined) frame = frame.parent;
  const depth = frame?.code?.depth ?? 0;
  // One declaration makes variables of one kind.
  const old = left[depth] as Variable | undefined;
  left[depth] = undefined;
  const variable = old === undefined ? fresh() : adopt(old);
  undeclared.add(variable);
  onLeave(() => {
    if (!undeclared.delete(variable)) return;
    retainItem(variable);
    left[depth] = variable;
  });
  return variable;
}

/** The `my` runs. */
export function declareConditionalMy(variable: Container): void {
  undeclared.delete(variable);
}
