/** A form with its holes filled, and its text. */
import { fits, HOLE, settingsWithin, type Production, type Setting } from "./grammar.js";

export interface Tree {
  production: Production;
  form: string;
  children: Tree[];
}

export function nodesOf(tree: Tree): Tree[] {
  return [tree, ...tree.children.flatMap(nodesOf)];
}

export function isValid({ production, children }: Tree, settings: readonly Setting[]): boolean {
  const inner = settingsWithin(production, settings);
  return fits(production, settings) && children.every((child) => isValid(child, inner));
}

const EXPRESSIONS = new Set([
  "scalar",
  "literal",
  "target",
  "place",
  "any",
  "list",
  "index",
  "position",
  "key",
  "number",
  "subject",
]);

const OPENING = /(^|[([{,;] ?| =>? |<(block|statement)> )$/;
const CLOSING = /^($| ?[)\]},;])/;

function isOperation(text: string): boolean {
  let outside = text.replace(/"[^"]*"|'[^']*'/g, "Q");
  for (let before = ""; before !== outside;) {
    before = outside;
    outside = outside.replace(/\([^()]*\)|\[[^[\]]*\]|\{[^{}]*\}/g, "B");
  }
  return /^[-+!~\\]|^undef$| |\+\+|--/.test(outside);
}

/** An operation gets parentheses unless it stands between delimiters, as an argument does. */
export function textOf({ form, children }: Tree): string {
  let next = 0;
  return form.replace(HOLE, (hole: string, sort: string, offset: number) => {
    const text = textOf(children[next++]);
    const isDelimited = OPENING.test(form.slice(0, offset)) && CLOSING.test(form.slice(offset + hole.length));
    return EXPRESSIONS.has(sort) && !isDelimited && isOperation(text) ? `(${text})` : text;
  });
}
