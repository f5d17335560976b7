/** What emitted code calls to work with patterns. */
export { pattern, patternCode, patternScope } from "./interpolate.js";
export { matchAll, matches, matchList, matchNext } from "./operators.js";
export type { Pattern } from "./pattern.js";
export { pos, posTarget, study } from "./position.js";
export { qr } from "./qr.js";
export { quotemeta } from "./quotemeta.js";
export { split } from "./split.js";
export { substitute, substituteAll, substituted, substitutedAll } from "./substitute.js";
export { countCharacters, transliterate, transliterated } from "./transliterate.js";
export { capture } from "./variables.js";
