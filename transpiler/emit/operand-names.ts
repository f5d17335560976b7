/** The names that perl gives to undefined operands in its warnings. */
import { levelIn } from "../../runtime/internal.js";
import { unwrapped } from "../analyze/children.js";
import type { Variable } from "../parse/environment.js";
import type { Expression } from "../parse/syntax.js";
import type { Emitter } from "./emitter.js";
import type { Code } from "./tree.js";

function variableName(variable: Variable): string {
  if (variable.kind === "lexical") return variable.name;
  return /^main::(?:[^A-Za-z_].*|_|ENV|ARGV|INC|SIG)$/.test(variable.name) ? variable.name.slice(6) : variable.name;
}

function nameOf(written: Expression): string {
  const node = unwrapped(written);
  if (node.kind === "variable") return node.sigil === "$" ? `$${variableName(node.variable)}` : "";
  if (node.kind !== "element" || (node.key.kind !== "string" && node.key.kind !== "number")) return "";
  const { container, key } = node;
  const subscript = container.sigil === "%" ? `{"${key.value}"}` : `[${key.value}]`;
  if (container.kind === "variable") return `$${variableName(container.variable)}${subscript}`;
  const holder = container.reference;
  return holder.kind === "variable" ? `$$${variableName(holder.variable)}${subscript}` : "";
}

export function noteOperands(
  emitter: Emitter,
  operation: string,
  nodes: readonly Expression[],
  codes: readonly Code[],
): void {
  const { warnings } = emitter.state;
  if (warnings !== undefined && levelIn(warnings, "uninitialized") === 0) return;
  const names = nodes.map((node, index) => {
    if (["boolean", "number", "defined"].includes(codes[index].type) || node.kind === "binary") return undefined;
    const name = nameOf(node);
    return /^[ -~]*$/.test(name) && !/[,;\\]/.test(name) ? name : "";
  });
  emitter.site?.noteOperands(operation, names);
}
