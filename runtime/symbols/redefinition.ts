import { warnByDefault, warnIf } from "../control/warnings.js";
import type { Code } from "../values/code.js";

/** The warnings for a sub that takes the place of another. */
export function warnRedefinition(name: string, old: Code, replacement: Pick<Code, "prototype" | "constant">): void {
  if (old.constant === undefined) {
    if (old.body !== undefined) warnIf("redefine", `Subroutine ${name} redefined`);
  } else if (replacement.constant !== undefined && old.constant.value === replacement.constant.value) {
    warnIf("redefine", `Constant subroutine ${name} redefined`);
  } else {
    warnByDefault("redefine", `Constant subroutine ${name} redefined`);
  }
  const compact = (prototype: string | undefined): string | undefined => prototype?.replaceAll(/\s/g, "");
  if (
    compact(old.prototype) === compact(replacement.prototype) ||
    (old.body === undefined && old.prototype === undefined)
  )
    return;
  const before = old.prototype === undefined ? ": none" : ` (${old.prototype})`;
  const after = replacement.prototype === undefined ? "none" : `(${replacement.prototype})`;
  warnByDefault(
    "prototype",
    `Prototype mismatch: sub ${old.glob.packageName}::${name.replace(/.*::/, "")}${before} vs ${after}`,
  );
}
