/**
 * Where graphemes, words and sentences end, by the rules of Unicode's annex 29. Each function takes an offset inside
 * the text.
 */
import { Neighbor } from "./neighbor.js";
import { valueAt } from "./tables.js";

function isPictograph({ code }: Neighbor): boolean {
  return valueAt("extpict", code) === "y";
}

/** Whether an odd number of regional indicators ends here, so that the next completes a flag. */
export function endsInHalfFlag(last: Neighbor, step: (from: Neighbor) => Neighbor): boolean {
  let isOdd = false;
  for (let each = last; each.is("ri"); each = step(each)) isOdd = !isOdd;
  return isOdd;
}

export function isGraphemeBreak(text: string, at: number): boolean {
  if (text.charCodeAt(at - 1) < 0x300 && text.charCodeAt(at) < 0x300) return !text.startsWith("\r\n", at - 1);
  const right = new Neighbor("gcb", text, at);
  const left = right.previous;
  // GB4, GB5: controls stand alone.
  if (left.is("cn cr lf") || right.is("cn cr lf")) return true;
  // GB6 to GB8: syllables of Hangul.
  if (left.is("l") && right.is("l v lv lvt")) return false;
  if ((left.is("lv v") && right.is("v t")) || (left.is("lvt t") && right.is("t"))) return false;
  // GB9 to GB9b: marks and prefixes.
  if (right.is("ex zwj sm") || left.is("pp")) return false;
  // GB11 to GB13: joined emoji, and flags.
  if (left.is("zwj") && isPictograph(right)) return !isPictograph(left.previous.backOver("ex"));
  return !(right.is("ri") && endsInHalfFlag(left, (each) => each.previous));
}

const IN_WORD_IGNORED = "extend fo zwj";

/** Perl keeps a run of white space whole, but for a last blank that carries a mark. */
function isWordSpace(neighbor: Neighbor): boolean {
  return valueAt("wspace", neighbor.code) === "y";
}

export function isWordBreak(text: string, at: number): boolean {
  const right = new Neighbor("wb", text, at);
  const adjacent = right.previous;
  if (isWordSpace(adjacent) && isWordSpace(right)) {
    return !adjacent.is("cr lf nl") && !right.is("cr lf nl") && right.next.is("extend fo");
  }
  // WB3a to WB4: line ends, joined emoji and marks.
  if (adjacent.is("cr lf nl") || right.is("cr lf nl")) return true;
  if ((adjacent.is("zwj") && isPictograph(right)) || right.is(IN_WORD_IGNORED)) return false;
  const before = (each: Neighbor): Neighbor => each.previous.backOver(IN_WORD_IGNORED);
  const left = before(right);
  // WB5, WB7a, WB8 to WB10, WB13 to WB13b: letters, digits, katakana and connectors.
  if (left.is("le hl nu ex") && right.is("le hl nu ex")) return false;
  if ((left.is("ka ex") && right.is("ka ex")) || (left.is("hl") && right.is("sq"))) return false;
  // WB6, WB7, WB7b, WB7c, WB11, WB12: punctuation inside a word or a number.
  const isBridged = (sides: string, middle: string): boolean =>
    (left.is(sides) && right.is(middle) && right.next.onOver(IN_WORD_IGNORED).is(sides)) ||
    (left.is(middle) && right.is(sides) && before(left).is(sides));
  if (isBridged("le hl", "ml mb sq") || isBridged("hl", "dq") || isBridged("nu", "mn mb sq")) return false;
  return !(right.is("ri") && endsInHalfFlag(left, before));
}

const SEPARATOR = "se cr lf";

export function isSentenceBreak(text: string, at: number): boolean {
  const right = new Neighbor("sb", text, at);
  // SB3 to SB5: the ends of paragraphs, and marks.
  if (right.previous.is(SEPARATOR)) return !text.startsWith("\r\n", at - 1);
  if (right.is("ex fo")) return false;
  const left = right.previous.backOver("ex fo");
  // SB6, SB7: a point in a number or an abbreviation.
  if (left.is("at") && (right.is("nu") || (right.is("up") && left.previous.backOver("ex fo").is("up lo"))))
    return false;
  // SB8 to SB11: after a stop with its closers and spaces, unless the sentence goes on.
  const stop = left.backOver("sp ex fo").backOver("cl ex fo");
  if (!stop.is("at st")) return false;
  if (stop.is("at") && right.onOver("xx sp nu sc cl ex fo").is("lo")) return false;
  return !right.is(`sc st at sp ${SEPARATOR}`) && (left.is("sp") || !right.is("cl"));
}
