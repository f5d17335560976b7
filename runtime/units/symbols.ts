import type { Glob } from "../symbols/glob.js";
import { symbol } from "./actions.js";

/** The globs of a package, for a converted file to take apart as it loads: `const { ISA, VERSION } = symbols("Cart")`. */
export function symbols(packageName: string): Readonly<Record<string, Glob>> {
  return new Proxy({}, { get: (_, name) => symbol(`${packageName}::${String(name)}`) });
}
