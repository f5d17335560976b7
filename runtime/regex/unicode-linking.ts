/** Fills in `unicode-part.ts`. */
import { isLineBreak } from "../text/unicode/line-breaks.js";
import { isGraphemeBreak, isSentenceBreak, isWordBreak } from "../text/unicode/segments.js";
import { unicodeProperty } from "./properties.js";
import type { Granularity } from "./tree.js";
import { unicodePart } from "./unicode-part.js";

function isBreak(granularity: Granularity, text: string, at: number): boolean {
  switch (granularity) {
    case "grapheme":
      return isGraphemeBreak(text, at);
    case "word":
      return isWordBreak(text, at);
    case "sentence":
      return isSentenceBreak(text, at);
    case "line":
      return isLineBreak(text, at);
  }
}

export function linkProperties(): void {
  unicodePart.property = unicodeProperty;
  unicodePart.isBreak = isBreak;
}
