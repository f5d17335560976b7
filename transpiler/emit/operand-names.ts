/** The names that perl gives to undefined operands in its warnings. */
import { levelIn } from "../../runtime/internal.js";
import { unwrapped } from "../analyze/children.js";
import type { Variable } from "../parse/environment.js";
import type { Element, Expression } from "../parse/syntax.js";
import type { Emitter } from "./emitter.js";
import type { Code } from "./tree.js";

function variableName(variable: Variable): string {
  if (variable.kind === "lexical") return variable.name;
  return variable.name.replace(/^main::/, "");
}

/** A key that is a variable is `?`, which the runtime fills in with that of the last element that was undefined. */
function subscriptOf({ container, key }: Element, isOnlyElement: boolean): string | undefined {
  const isHash = container.sigil === "%";
  if (key.kind === "string" || key.kind === "number") return isHash ? `{"${key.value}"}` : `[${key.value}]`;
  return key.kind === "variable" && isOnlyElement ? (isHash ? "{?}" : "[?]") : undefined;
}

function nameOf(written: Expression, isOnlyElement: boolean): string {
  const node = unwrapped(written);
  if (node.kind === "variable") return node.sigil === "$" ? `$${variableName(node.variable)}` : "";
  const subscript = node.kind === "element" ? subscriptOf(node, isOnlyElement) : undefined;
  if (node.kind !== "element" || subscript === undefined) return "";
  // Perl names no element that is reached through a reference.
  return node.container.kind === "variable" ? `$${variableName(node.container.variable)}${subscript}` : "";
}

/** With `anyPosition`, the runtime does not say which operand it met, so only a lone candidate is named. */
export function noteOperands(
  emitter: Emitter,
  operation: string,
  nodes: readonly Expression[],
  codes: readonly Code[],
  anyPosition: boolean = false,
): void {
  const { warnings } = emitter.state;
  if (warnings !== undefined && levelIn(warnings, "uninitialized") === 0) return;
  const isOnlyElement = nodes.filter((node) => !["variable", "string", "number"].includes(node.kind)).length === 1;
  const names = nodes.map((node, index) => {
    if (
      ["boolean", "number", "defined"].includes(codes[index].type) ||
      node.kind === "binary" ||
      node.kind === "interpolation"
    )
      return undefined;
    const name = nameOf(node, isOnlyElement);
    return /^[ -~]*$/.test(name) && !/[,;\\]|".*\?/.test(name) ? name : "";
  });
  const candidates = new Set(names.filter((name) => name !== undefined));
  const [only] = candidates;
  if (!anyPosition) emitter.site?.noteOperands(operation, names);
  else if (only !== undefined)
    emitter.site?.noteOperands(operation, [candidates.size === 1 && only !== "" ? `*${only}` : ""]);
}
