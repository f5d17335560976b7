import { warnByDefault, warnIf } from "../control/warnings.js";
import type { Code } from "../values/code.js";

export function warnRedefined(name: string, old: Code, constant: Code["constant"]): void {
  if (old.constant === undefined) {
    if (old.body !== undefined) warnIf("redefine", `Subroutine ${name} redefined`);
  } else if (constant !== undefined && old.constant.value === constant.value) {
    warnIf("redefine", `Constant subroutine ${name} redefined`);
  } else {
    warnByDefault("redefine", `Constant subroutine ${name} redefined`);
  }
}

export function warnPrototypeMismatch(name: string, old: Code, prototype: string | undefined): void {
  const compact = (written: string | undefined): string | undefined => written?.replaceAll(/\s/g, "");
  if (compact(old.prototype) === compact(prototype) || (old.body === undefined && old.prototype === undefined)) return;
  const before = old.prototype === undefined ? ": none" : ` (${old.prototype})`;
  const after = prototype === undefined ? "none" : `(${prototype})`;
  warnByDefault(
    "prototype",
    `Prototype mismatch: sub ${old.glob.packageName}::${name.replace(/.*::/, "")}${before} vs ${after}`,
  );
}

/** The warnings for a sub that is assigned to the glob of another. */
export function warnRedefinition(name: string, old: Code, replacement: Pick<Code, "prototype" | "constant">): void {
  warnRedefined(name, old, replacement.constant);
  warnPrototypeMismatch(name, old, replacement.prototype);
}
