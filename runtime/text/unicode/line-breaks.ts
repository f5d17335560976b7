/** Where a line may be broken, by the rules of Unicode's annex 14, with the finer ones for numbers that perl has. */
import { Neighbor } from "./neighbor.js";
import { endsInHalfFlag } from "./segments.js";
import { valueAt } from "./tables.js";

const MANDATORY = "bk cr lf nl";
const HANGUL = "jl jv jt h2 h3";

/** No break between one of the first kinds and one of the second. */
const INSEPARABLE: readonly (readonly [left: string, right: string])[] = [
  ["sy", "hl"],
  ["al hl nu", "al hl nu"],
  ["pr", `id eb em ${HANGUL}`],
  [`id eb em ${HANGUL}`, "po"],
  ["pr po", "al hl nu"],
  ["al hl", "pr po"],
  ["hy", "nu"],
  ["jl", "jl jv h2 h3"],
  ["jv h2", "jv jt"],
  ["jt h3", "jt"],
  ["is", "al hl"],
  ["eb", "em"],
];

/** The rules know fewer kinds than the property has. */
function resolved(neighbor: Neighbor): Neighbor {
  if (neighbor.is("sa")) neighbor.kind = /^m[nc]$/.test(valueAt("gc", neighbor.code)) ? "cm" : "al";
  else if (neighbor.is("ai sg xx")) neighbor.kind = "al";
  else if (neighbor.is("cj")) neighbor.kind = "ns";
  return neighbor;
}

/** A mark counts as its base, and as a letter if it has none. */
function before(neighbor: Neighbor): Neighbor {
  const adjacent = resolved(neighbor.previous);
  let base = adjacent;
  while (base.is("cm zwj")) base = resolved(base.previous);
  if (base === adjacent || !base.is(`${MANDATORY} sp zw edge`)) return base;
  const first = base.next;
  first.kind = "al";
  return first;
}

function beforeAll(last: Neighbor, kinds: string): Neighbor {
  let found = last;
  while (found.is(kinds)) found = before(found);
  return found;
}

function isInNumber(left: Neighbor, right: Neighbor): boolean {
  if (left.is("pr po") && right.is("op hy")) return right.next.onOver("cm zwj").is("nu");
  if (!right.is("nu po pr")) return false;
  return beforeAll(left.is("cl cp") && !right.is("nu") ? before(left) : left, "sy is").is("nu");
}

function isNarrow({ code }: Neighbor): boolean {
  return !/^[fwh]$/.test(valueAt("ea", code));
}

/** At an offset inside the text. */
export function isLineBreak(text: string, at: number): boolean {
  const right = resolved(new Neighbor("lb", text, at));
  const adjacent = right.previous;
  // LB4 to LB8: line ends and spaces.
  if (adjacent.is(MANDATORY)) return !text.startsWith("\r\n", at - 1);
  if (right.is(`${MANDATORY} sp zw`)) return false;
  if (adjacent.backOver("sp").is("zw")) return true;
  // LB8a to LB10: joiners and marks.
  if (adjacent.is("zwj") || (right.is("cm zwj") && !adjacent.is("sp"))) return false;
  if (right.is("cm zwj")) right.kind = "al";
  const left = before(right);
  // LB11 to LB13: glue, and closing punctuation.
  if (left.is("wj gl") || right.is("wj cl cp ex is sy") || (right.is("gl") && !left.is("sp ba hy"))) return false;
  // LB14 to LB18: pairs that hold across spaces.
  const far = beforeAll(left, "sp");
  if (far.is("op") || (far.is("qu") && right.is("op"))) return false;
  if ((far.is("cl cp") && right.is("ns")) || (far.is("b2") && right.is("b2"))) return false;
  if (left.is("sp")) return true;
  // LB19 to LB22: quotes, objects, hyphens and ellipses.
  if (left.is("qu") || right.is("qu")) return false;
  if (left.is("cb") || right.is("cb")) return true;
  if (right.is("ba hy ns in") || left.is("bb") || (left.is("hy ba") && before(left).is("hl"))) return false;
  // LB21b, LB23 to LB29: words, numbers and syllables.
  if (INSEPARABLE.some(([first, second]) => left.is(first) && right.is(second)) || isInNumber(left, right))
    return false;
  // LB30 to LB30b: brackets in words, emoji and flags.
  if (left.is("al hl nu") && right.is("op")) return !isNarrow(right);
  if (left.is("cp") && right.is("al hl nu")) return !isNarrow(left);
  if (right.is("em")) return valueAt("extpict", left.code) !== "y" || valueAt("gc", left.code) !== "cn";
  return !(right.is("ri") && endsInHalfFlag(left, before));
}
