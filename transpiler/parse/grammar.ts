/** Runs tree-sitter's Perl grammar, and flattens its tree into the tokens that it found. */
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type TreeSitter from "tree-sitter";

export const LEXEME_KINDS = [undefined, "word", "number", "variable", "quote", "punctuation"] as const;
export type LexemeKind = (typeof LEXEME_KINDS)[number];

/** The grammar's tokens by the index of their first character: the length times `KIND_COUNT`, plus the kind. */
export type Lexemes = Uint32Array;
export const KIND_COUNT = 8;

const WHOLE_NODES: readonly (readonly [LexemeKind, string])[] = [
  ["word", "bareword function identifier package attribute_name label autoquoted_bareword"],
  ["number", "number"],
  ["variable", "scalar array hash container_variable slice_container_variable keyval_container_variable"],
  ["quote", "string_literal interpolated_string_literal command_string match_regexp quoted_regexp quoted_word_list"],
  ["quote", "substitution_regexp transliteration_expression heredoc_token readline_expression fileglob_expression"],
  [undefined, "comment pod heredoc_content format_content data_section prototype attribute_value"],
];
const KIND_OF_NODE = new Map(
  WHOLE_NODES.flatMap(([kind, types]) => types.split(" ").map((type) => [type, LEXEME_KINDS.indexOf(kind)] as const)),
);
const WORD = LEXEME_KINDS.indexOf("word");
const VARIABLE = LEXEME_KINDS.indexOf("variable");
const PUNCTUATION = LEXEME_KINDS.indexOf("punctuation");
const INNER_NODE = -1;
const ERROR_NODE = -2;

let loaded: TreeSitter | undefined;
/** What to do with a node, by the number of its type: asking a native node for the name costs a string each time. */
const actions = new Map<number, number>();

function load(): TreeSitter {
  const require = createRequire(import.meta.url);
  try {
    const Parser: typeof TreeSitter = require("tree-sitter");
    // The grammar's own entry uses top-level await, so it cannot be required.
    const loadBinding: (folder: string) => TreeSitter.Language = require("node-gyp-build");
    const entry = require.resolve("tree-sitter-perl");
    const parser = new Parser();
    parser.setLanguage(loadBinding(dirname(dirname(dirname(entry)))));
    return parser;
  } catch (cause) {
    const remedy =
      "Install a C and C++ compiler, make and Python, then run `npm rebuild tree-sitter tree-sitter-perl`.";
    throw new Error(`The Perl grammar's native binding is missing or does not load. ${remedy}`, { cause });
  }
}

/** Words that are keywords to the grammar and plain names to perl 5.36, number forms that it lacks, and raw bytes. */
const MISREAD = /\b(?:async|await|try|catch|finally|method|class|role|field|extended|dynamically|0o(?=\d))\b|[^\t-~]/g;

function mask(text: string): string {
  return text.replace(MISREAD, (found) => (found === "0o" ? "00" : "z".repeat(found.length)));
}

function actionFor(cursor: TreeSitter.TreeCursor): number {
  const type = cursor.nodeType;
  if (type === "ERROR") return ERROR_NODE;
  if (cursor.nodeIsNamed) return KIND_OF_NODE.get(type) ?? INNER_NODE;
  return /^\w+$/.test(type) ? WORD : PUNCTUATION;
}

const NAME_START = /[A-Za-z_]/;
const INPUT_CHUNK = 8192;
/** The grammar's search for a way out of errors is not linear. Ordinary code needs a tenth of this time. */
const LEAST_MICROSECONDS = 20_000;
const MICROSECONDS_PER_CHARACTER = 10;

/** Parses `text` from `from` to `to`, and replaces that part of `lexemes`. An error node yields no tokens, nor does
 * a parse that runs out of time. */
export function readLexemes(text: string, from: number, to: number, lexemes: Lexemes): void {
  loaded ??= load();
  const masked = mask(text.slice(from, to));
  // Not `progressCallback`: the binding never frees the callback of a parse.
  loaded.setTimeoutMicros(LEAST_MICROSECONDS + masked.length * MICROSECONDS_PER_CHARACTER);
  const tree: TreeSitter.Tree | null = loaded.parse((index) => masked.slice(index, index + INPUT_CHUNK));
  lexemes.fill(0, from, to);
  if (!tree) return loaded.reset();
  const cursor = tree.walk();
  for (;;) {
    const type = cursor.nodeTypeId;
    let action = actions.get(type);
    if (action === undefined) actions.set(type, (action = actionFor(cursor)));
    if (action > 0) {
      const start = cursor.startIndex;
      if (action === VARIABLE && !NAME_START.test(masked.charAt(start + 1))) action = INNER_NODE;
      else {
        const length = cursor.endIndex - start;
        if (length > 0) lexemes[from + start] = length * KIND_COUNT + action;
      }
    }
    if (action === INNER_NODE && cursor.gotoFirstChild()) continue;
    while (!cursor.gotoNextSibling()) if (!cursor.gotoParent()) return;
  }
}
