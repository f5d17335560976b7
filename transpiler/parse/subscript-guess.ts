/** In a pattern, `$x[...]` and `$x{...}` may be elements, or `$x` before a character class or a count. Perl guesses. */
import { matchAt } from "./fragment.js";
import { isReserved } from "./keywords.js";

const COUNT = /\{[ \t]*(?:\d+[ \t]*(?:,[ \t]*\d*)?|,[ \t]*\d+)[ \t]*\}/y;

export function isSubscriptInPattern(text: string, index: number, isGlobal: (name: string) => boolean): boolean {
  if (text[index] === "{") return !matchAt(COUNT, text, index);
  const close = text.indexOf("]", index);
  if (close <= index + 1 || text[index + 1] === "^") return false;
  return likenessToClass(text.slice(index + 1, close), isGlobal) < 0;
}

/** Ranges, escapes and runs of letters speak for a class; variables, small numbers, keywords and repeats against. */
function likenessToClass(inside: string, isGlobal: (name: string) => boolean): number {
  let score = inside[0] === "$" ? -1 : /^\d$/.test(inside) ? -98 : /^\d\d$/.test(inside) ? -8 : 2;
  const counts = new Map<string, number>();
  let previous = "";
  for (let index = 0; index < inside.length;) {
    const current = inside[index];
    const rest = inside.slice(index + 1);
    const repeats = counts.get(current) ?? 0;
    let length = 1;
    if ("$@&".includes(current)) score -= repeats * 10 + weightOfVariable(current, rest, isGlobal);
    else if (current === "\\") {
      score += weightOfEscape(rest, counts.has("'") || counts.has('"'));
      length += /^\d*/.exec(rest)?.[0].length ?? 0;
    } else if (current === "-") score += weightOfDash(previous, rest);
    else {
      const word = /[\w$@&]/.test(previous) ? undefined : /^[A-Za-z]{2,}/.exec(current + rest)?.[0];
      // The character that ends a word is not weighed.
      if (word) length = word.length + 1;
      if (word && isReserved(word)) score -= 150;
      if (current.charCodeAt(0) === previous.charCodeAt(0) + 1) score += 5;
      score -= repeats;
    }
    counts.set(current, repeats + 1);
    previous = current;
    index += length;
  }
  return score;
}

function weightOfVariable(sigil: string, rest: string, isGlobal: (name: string) => boolean): number {
  const name = /^\w[\w:]*/.exec(rest)?.[0];
  if (name) return name.length > 1 && isGlobal(name) ? 100 : 10;
  if (sigil !== "$" || !/^[[#!%*<>()\-=]/.test(rest)) return 0;
  return /^.(?:[)} =]|$)/.test(rest) ? 10 : 1;
}

function weightOfEscape(rest: string, afterQuote: boolean): number {
  if (/^(?:[wds]|$)/.test(rest)) return 100;
  if (afterQuote) return 1;
  return /^[rnftbxcav\d]/.test(rest) ? 40 : 0;
}

function weightOfDash(previous: string, rest: string): number {
  const lowerBound = /[aA01! ]/.test(previous) ? 30 : 0;
  const upperBound = rest[0] === "\\" ? 50 : /^[zZ79~]/.test(rest) ? 30 : 0;
  const negative = previous === "" && /^[\d$]/.test(rest) ? -5 : 0;
  return lowerBound + upperBound + negative;
}
