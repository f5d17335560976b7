/** Statements after which nothing runs, although more are written. */
import { neverEnds, perform, type Line } from "./tree.js";

const NEVER_RETURNING = new Set(["die", "exit", "jump", "unsupported"]);

/**
 * TypeScript rejects a loop that comes after a sure call of such a function, unless the call is `void exit()`.
 * `undefined` if the lines can end in another way.
 */
export function withoutDeadEnd(lines: readonly Line[]): Line[] | undefined {
  const index = lines.findLastIndex(({ form }) => form !== "comment" && form !== "blank" && form !== "leave");
  const line = lines.at(index);
  const changed = line && opened(line);
  return changed && lines.with(index, changed);
}

function opened(line: Line): Line | undefined {
  if (line.form === "do") {
    const callee = line.code.form === "call" ? line.code.callee : undefined;
    const isEnd = callee?.form === "atom" && NEVER_RETURNING.has(callee.text);
    return isEnd ? perform({ form: "prefix", operator: "void ", operand: line.code, type: "other" }) : undefined;
  }
  if (line.form === "if") {
    const [then, otherwise] = [line.then, line.otherwise].map(withoutDeadEnd);
    if (otherwise !== undefined && (then !== undefined || neverEnds(line.then))) return { ...line, otherwise };
    return then && neverEnds(line.otherwise) ? { ...line, then } : undefined;
  }
  if (line.form !== "group" && line.form !== "block") return undefined;
  const inner = withoutDeadEnd(line.form === "group" ? line.lines : line.body);
  return inner && (line.form === "group" ? { ...line, lines: inner } : { ...line, body: inner });
}
