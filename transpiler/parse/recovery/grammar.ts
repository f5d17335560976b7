/**
 * Tree-sitter's Perl grammar: the native binding where it loads, and else the WebAssembly that the packed package has.
 * Only recovery uses it, so valid code needs neither.
 */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type TreeSitter from "tree-sitter";
import type * as WebTreeSitter from "web-tree-sitter";

export interface TreeNode {
  /** The name of a rule, the text of a token, or `ERROR`. */
  readonly type: string;
  readonly start: number;
  readonly end: number;
  readonly children: TreeNode[];
}

/** Gives nothing if the grammar finds no way out of the errors in reasonable time. */
export type Grammar = (text: string) => TreeNode | undefined;

/** What the cursors of both bindings have. */
type Cursor = Pick<
  WebTreeSitter.TreeCursor,
  "nodeType" | "startIndex" | "endIndex" | "gotoFirstChild" | "gotoNextSibling" | "gotoParent"
>;

const require = createRequire(import.meta.url);
const INPUT_CHUNK = 4096;

function copyOf(cursor: Cursor): TreeNode {
  const path: TreeNode[] = [];
  for (;;) {
    const node = { type: cursor.nodeType, start: cursor.startIndex, end: cursor.endIndex, children: [] };
    path.at(-1)?.children.push(node);
    path.push(node);
    if (cursor.gotoFirstChild()) continue;
    for (let done = path.pop()!; !cursor.gotoNextSibling(); done = path.pop()!) if (!cursor.gotoParent()) return done;
  }
}

/**
 * The grammar's search for a way out of errors is not linear. It reports every hundred steps, and ordinary code needs
 * about one step a character. Steps are counted, not time, so that a busy machine gets the same report.
 */
function budgetFor(text: string): { progressCallback(): boolean } {
  let left = 100 + text.length / 4;
  return { progressCallback: () => left-- < 0 };
}

const chunksOf = (text: string) => (index: number) => text.slice(index, index + INPUT_CHUNK);

export function nativeGrammar(): Grammar {
  const Parser: typeof TreeSitter = require("tree-sitter");
  // The grammar's own entry uses top-level await, so it cannot be required.
  const loadBinding: (folder: string) => TreeSitter.Language = require("node-gyp-build");
  const parser = new Parser();
  parser.setLanguage(loadBinding(dirname(require.resolve("tree-sitter-perl/package.json"))));
  return (text) => {
    parser.reset();
    const tree: TreeSitter.Tree | null = parser.parse(chunksOf(text), undefined, budgetFor(text));
    return tree ? copyOf(tree.walk()) : undefined;
  };
}

function portableFolder(): string {
  return join(dirname(require.resolve("perl2ts/package.json")), "dist/grammar");
}

export async function portableGrammar(): Promise<Grammar> {
  const { Parser, Language }: typeof WebTreeSitter = require("web-tree-sitter");
  await Parser.init();
  const parser = new Parser().setLanguage(await Language.load(join(portableFolder(), "perl.wasm")));
  return (text) => {
    parser.reset();
    const tree = parser.parse(chunksOf(text), null, budgetFor(text));
    if (!tree) return undefined;
    const cursor = tree.walk();
    const root = copyOf(cursor);
    cursor.delete();
    tree.delete();
    return root;
  };
}

/** A clone, or an installation from git, has no WebAssembly grammar. */
function remedyFor(error: unknown): string {
  if (!existsSync(portableFolder())) return "install a C compiler, make and Python, and then install perl2ts again";
  return `install perl2ts again, as its grammar does not load (${error instanceof Error ? error.message : error})`;
}

let loading: Promise<Grammar | string> | undefined;

/** If neither loads, it gives what to do about that. */
export function loadGrammar(): Promise<Grammar | string> {
  return (loading ??= Promise.resolve().then(nativeGrammar).catch(portableGrammar).catch(remedyFor));
}
