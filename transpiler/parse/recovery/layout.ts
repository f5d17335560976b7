/** How the author laid the lines out, which tells what was meant where the brackets do not match. */

const TAB_WIDTH = 8;

export function lineStart(text: string, index: number): number {
  return index === 0 ? 0 : text.lastIndexOf("\n", index - 1) + 1;
}

export function beginsLine(text: string, index: number): boolean {
  let at = index;
  while (text[at - 1] === " " || text[at - 1] === "\t") at--;
  return at === 0 || text[at - 1] === "\n";
}

/** Of the line that holds the index, in columns. */
export function indentation(text: string, index: number): number {
  let columns = 0;
  for (let at = lineStart(text, index); text[at] === " " || text[at] === "\t"; at++)
    columns += text[at] === " " ? 1 : TAB_WIDTH - (columns % TAB_WIDTH);
  return columns;
}

/** The character before the index, past any space. */
export function characterBefore(text: string, index: number): string {
  let at = index - 1;
  while (at >= 0 && text[at] <= " ") at--;
  return text.charAt(at);
}
