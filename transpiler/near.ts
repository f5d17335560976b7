/** The text that perl quotes in `near "..."`: the last token that it read, with the one before. */
import { endOfMatch } from "./source.js";

const STRING = `"(?:[^"\\\\\\n]|\\\\.)*"|'(?:[^'\\\\\\n]|\\\\.)*'`;
const OPERATOR = "<=>|\\.\\.\\.?|[-=]>|[=!]~|\\+\\+|--|(?:\\*\\*|<<|>>|&&|\\|\\||//|[-+*/%.&|^<>=!])=?";
const QUOTE = "\\b(?:s|tr|y)/[^/\\n]*/[^/\\n]*/\\w*|\\b(?:q[qwr]?|m)(?:/[^/\\n]*/\\w*|\\([^()\\n]*\\))";
const TOKEN = `${QUOTE}|(?:\\$#|[$@%&])?\\w+(?:::\\w+|(?<=\\d)\\.\\d+)*|${STRING}|${OPERATOR}|\\S`;
const NEXT_TOKEN = new RegExp(TOKEN, "y");
const EACH_TOKEN = new RegExp(TOKEN, "g");
/** Perl looks past the space after these. */
const SKIPS_SPACE = /^(?:\)|[$@%]\w|(?:my|our|local|sub|print)$)/;
const SPACE = /\s*/y;
const FARTHEST = 200;

/** `offset` is that of the last token. A file is read line by line, so a token on an earlier line may be gone. */
export function nearText(text: string, offset: number, isWhole: boolean): string {
  let end = endOfMatch(NEXT_TOKEN, text, offset);
  if (SKIPS_SPACE.test(text.slice(offset, end))) end = endOfMatch(SPACE, text, end);
  const earliest = Math.max(0, offset - FARTHEST);
  const before = text.slice(earliest, offset).trimEnd();
  const line = before.slice(before.lastIndexOf("\n") + 1);
  const previous = line.match(EACH_TOKEN)?.at(-1) ?? "";
  const start = earliest + before.length - previous.length;
  const isKept = isWhole || SKIPS_SPACE.test(previous) || !text.slice(start, offset).includes("\n");
  return text.slice(isKept && previous !== "" ? start : offset, end);
}
