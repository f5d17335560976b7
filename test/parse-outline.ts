/** Parses Perl for the parser's tests, and shows its tree on one line. */
import { TranslationError } from "../transpiler/diagnostic.js";
import { parseProgram } from "../transpiler/parse/program.js";
import { StaticEnvironment } from "../transpiler/parse/static-environment.js";
import { Source } from "../transpiler/source.js";

export function parse(text, environment = new StaticEnvironment()) {
  return parseProgram(new Source("test.pl", text), environment);
}

const shortName = (variable) => variable.name.replace(/^main::/, "");
const group = (...parts) => `(${parts.map(outline).filter(Boolean).join(" ")})`;
const NOT_SHOWN = /^(kind|start|end|state|comments|closingComments|trailingComment|blankLineBefore|visible)$/;

export function outline(node) {
  if (node === undefined || typeof node !== "object") return node ? String(node) : "";
  if (Array.isArray(node)) return node.map(outline).join(" ");
  const fields = Object.entries(node).filter(([key]) => !NOT_SHOWN.test(key));
  const values = fields.map(([key, value]) => (value === true ? key : value));
  switch (node.kind) {
    case "number":
      return typeof node.value === "bigint" ? `${node.value}n` : String(node.value);
    case "string":
      return (node.wide ? "u" : "") + JSON.stringify(node.value);
    case "bareword":
      return node.name;
    case "global":
    case "lexical":
      return shortName(node);
    case "variable":
      return node.sigil + shortName(node.variable);
    case "subName":
      return `&${shortName(node.variable)}`;
    case "dereference":
      return `${node.sigil}{${outline(node.reference)}}`;
    case "list":
      return `[${outline(node.items)}]`;
    case "block":
      return `{${node.statements.map(outline).join("; ")}}`;
    case "expression":
      return node.labels.map((label) => `${label}: `).join("") + outline(node.expression);
    case "call":
      return group("call", node.callee, node.arguments ?? "shared");
    case "builtin":
      return group(node.name, node.indirect && `<${outline(node.indirect)}>`, node.arguments);
    case "assignment":
      return group(`${node.operator ?? ""}=`, node.target, node.value);
    case "binary":
    case "logical":
    case "unary":
    case undefined:
      return group(...values);
    default:
      return group(node.kind, ...values);
  }
}

/** The outline of the last statement. */
export function last(text) {
  return outline(parse(text).body.statements.at(-1));
}

export function diagnosticOf(text, environment?) {
  try {
    parse(text, environment);
  } catch (error) {
    if (error instanceof TranslationError) return error.diagnostics[0];
    throw error;
  }
  return undefined;
}
