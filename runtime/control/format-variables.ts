/** A format is compiled once, but sees the lexicals of the block that is running. */
import { PerlArray } from "../values/array.js";
import type { Container } from "../values/code.js";
import { PerlHash } from "../values/hash.js";
import { Scalar } from "../values/scalar.js";
import { onLeave } from "./scope.js";

/** By the variable that exists since compile time. */
const running = new WeakMap<Container, Container | undefined>();

/** Until the innermost block ends, formats see `variable` in the place of `first`. */
export function showToFormats<Variable extends Container>(first: Variable, variable: Variable): void {
  const outer = running.get(first);
  running.set(first, variable);
  onLeave(() => running.set(first, outer));
}

/** Where no block has put another in its place: a new one, unless the first is the only one. */
export function inFormat<Variable extends Container>(first: Variable, isOnly: boolean = false): Variable {
  if (isOnly && running.get(first) === undefined) return first;
  const variable =
    running.get(first) ??
    (first instanceof Scalar
      ? new Scalar(undefined, 0)
      : first instanceof PerlArray
        ? new PerlArray([])
        : new PerlHash());
  // Each is of the kind of the first.
  return variable as Variable;
}
