/** What patterns do by the large tables of Unicode. A bundle has it only with the part `unicodeProperties`. */
import { upper } from "../control/upper-layers.js";
import type { CharacterSet } from "./character-set.js";
import type { Granularity } from "./tree.js";

interface UnicodePart {
  /** Takes what stands between the braces of `\p{...}`, after any `^`. */
  property(written: string, ignoreCase: boolean): CharacterSet | undefined;
  /** For an offset inside the text. */
  isBreak(granularity: Granularity, text: string, at: number): boolean;
}

function lack(): never {
  return upper.lackPart("Unicode's properties, needed for \\p{}, \\X and \\b{},", "unicodeProperties");
}

export const unicodePart: UnicodePart = { property: lack, isBreak: lack };
