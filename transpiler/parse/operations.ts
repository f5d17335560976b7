/** What perl's messages call an expression. */
import { OPERATION_NAMES } from "../../runtime/internal.js";
import { sigilOf, withoutParentheses } from "./nodes.js";
import type { Expression } from "./syntax.js";

const SIGIL_NAMES = { $: "scalar", "@": "array", "%": "hash", "*": "glob" } as const;

const OPERATOR_NAMES = {
  ...OPERATION_NAMES,
  "&&": "logical and (&&)",
  "||": "logical or (||)",
  "//": "defined or (//)",
  "~~": "smart match",
  xor: "logical xor",
  isa: "derived class test",
} as const;

const UNARY_NAMES = {
  "!": "not",
  "-": "negation (-)",
  "~": "1's complement (~)",
  "~.": "string 1's complement (~)",
} as const;

const FUNCTION_NAMES: ReadonlyMap<string, string> = new Map([
  ...["__FILE__", "__LINE__", "__PACKAGE__"].map((name) => [name, "constant item"] as const),
  ...["readline", "<<>>"].map((name) => [name, "<HANDLE>"] as const),
  ["defined", "defined operator"],
  ["do", 'do "file"'],
  ["eof()", "eof"],
  ["join", "join or string"],
  ["pos", "match position"],
  ["prototype", "subroutine prototype"],
  ["readpipe", "quoted execution (``, qx)"],
  ["ref", "reference-type operator"],
  ["reset", "symbol reset"],
  ["undef", "undef operator"],
]);

const KIND_NAMES = {
  number: "constant item",
  string: "constant item",
  version: "constant item",
  bareword: "constant item",
  glob: "ref-to-glob cast",
  globSlot: "glob elem",
  listSlice: "list slice",
  lastIndex: "array length",
  comparisonChain: "comparison chaining",
  conditional: "conditional expression",
  range: "range (or flop)",
  list: "list",
  anonymousArray: "anonymous array ([])",
  anonymousHash: "anonymous hash ({})",
  anonymousSub: "single ref constructor",
  call: "subroutine entry",
  methodCall: "subroutine entry",
  evalString: 'eval "string"',
  evalBlock: "eval {block} exit",
  doBlock: "do block",
  map: "map iterator",
  grep: "grep iterator",
  sort: "sort",
  return: "return",
  match: "pattern match (m//)",
  quotedPattern: "pattern quote (qr//)",
  substitution: "substitution (s///)",
  transliteration: "transliteration (tr///)",
} as const;

/** Whether perl makes the references of `\operand` as a list. */
function refersToSeveral(operand: Expression): boolean {
  if (operand.kind === "call") return operand.arguments !== undefined;
  if (operand.kind !== "list") return operand.kind === "slice";
  return operand.items.length !== 1 || sigilOf(withoutParentheses(operand)) !== "$";
}

export function describe(node: Expression): string {
  switch (node.kind) {
    case "variable": {
      const name = SIGIL_NAMES[node.sigil];
      if (node.variable.kind === "global") return `${name} dereference`;
      return `private ${node.sigil === "$" ? "variable" : name}`;
    }
    case "declaration":
      return node.variables.length === 1 && node.variables[0] ? describe(node.variables[0]) : "list";
    case "local":
      return describe(node.target);
    case "dereference":
      return node.sigil === "*" ? KIND_NAMES.glob : `${SIGIL_NAMES[node.sigil]} dereference`;
    case "element":
      return `${SIGIL_NAMES[node.container.sigil]} element`;
    case "slice": {
      const pairs = !node.pairs ? "" : node.container.sigil === "%" ? "key/value " : "index/value ";
      return `${pairs}${SIGIL_NAMES[node.container.sigil]} slice`;
    }
    case "interpolation":
      return node.parts.length === 1 && node.parts[0].kind === "builtin" ? describe(node.parts[0]) : "string";
    case "reference":
      return refersToSeveral(node.operand) ? "reference constructor" : KIND_NAMES.anonymousSub;
    case "binary":
    case "logical":
      return OPERATOR_NAMES[node.operator];
    case "unary":
      return UNARY_NAMES[node.operator];
    case "increment":
      return `${node.prefix ? "pre" : "post"}${node.operator === "++" ? "increment" : "decrement"} (${node.operator})`;
    case "assignment":
      if (node.operator === undefined) return `${sigilOf(node.target) === "$" ? "scalar" : "list"} assignment`;
      return OPERATOR_NAMES[node.operator].replace(/ \((&&|\|\||\/\/)\)/, " assignment ($1=)");
    case "jump":
      return node.keyword;
    case "builtin":
      return FUNCTION_NAMES.get(node.name) ?? node.name;
    default:
      return KIND_NAMES[node.kind];
  }
}
