/** Recognizes a `sort` block that only compares fields of `$a` and `$b`, which the runtime can then read beforehand. */
import { HINT_INTEGER } from "../../runtime/internal.js";
import { unwrapped } from "../parse/children.js";
import type { Aggregate, Block, Expression, VariableUse } from "../parse/syntax.js";
import type { Emitter } from "./emitter.js";
import { quoted } from "./quoting.js";
import { arrayLiteral, boolean, number, objectLiteral, type Code } from "./tree.js";
import { containerOf, scalarValue } from "./variables.js";

/** `$table{$a}{name}[0]` has all of these. */
interface Field {
  readonly member: "a" | "b";
  /** The variable is the table itself, or a reference to it. */
  readonly table?: { readonly sigil: string; readonly use: VariableUse };
  readonly path: readonly (string | number)[];
  /** The function in `lc $a->{name}`. */
  readonly through?: string;
}

const FUNCTIONS = new Set(["fc", "lc", "length", "uc"]);

function memberIn(node: Expression, packageName: string): Field["member"] | undefined {
  if (node.kind !== "variable" || node.sigil !== "$" || node.variable.kind !== "global") return undefined;
  return (["a", "b"] as const).find((name) => node.variable.name === `${packageName}::${name}`);
}

function constantKey(container: Aggregate, key: Expression): string | number | undefined {
  if (container.sigil === "%") return key.kind === "string" && !key.wide ? key.value : undefined;
  return key.kind === "number" && typeof key.value === "number" && Number.isInteger(key.value) ? key.value : undefined;
}

function fieldIn(written: Expression, packageName: string): Field | undefined {
  const node = unwrapped(written);
  const member = memberIn(node, packageName);
  if (member !== undefined) return { member, path: [] };
  if (node.kind !== "element") return undefined;
  const { container, key } = node;
  const keyMember = memberIn(key, packageName);
  if (keyMember !== undefined) {
    const use = container.kind === "variable" ? container : container.reference;
    if (use.kind !== "variable" || (use.sigil === "$") === (use === container)) return undefined;
    const isSteady = use.variable.kind === "lexical" || use.sigil === "%";
    return isSteady ? { member: keyMember, table: { sigil: container.sigil, use }, path: [] } : undefined;
  }
  const step = constantKey(container, key);
  const outer = container.kind === "dereference" ? fieldIn(container.reference, packageName) : undefined;
  return outer === undefined || step === undefined ? undefined : { ...outer, path: [...outer.path, step] };
}

function operandIn(written: Expression, packageName: string): Field | undefined {
  const node = unwrapped(written);
  if (node.kind !== "builtin") return fieldIn(node, packageName);
  const isKnown = FUNCTIONS.has(node.name) && node.arguments.length === 1;
  const field = isKnown ? fieldIn(node.arguments[0], packageName) : undefined;
  return field && { ...field, through: node.name };
}

function areCounterparts(left: Field, right: Field): boolean {
  const spelled = ({ table, path, through }: Field): string =>
    JSON.stringify([table?.sigil, table?.use.sigil, table?.use.variable.name, path, through]);
  return left.member !== right.member && spelled(left) === spelled(right);
}

function comparisonsIn(written: Expression): Expression[] {
  const node = unwrapped(written);
  return node.kind === "logical" && node.operator === "||" ? [node.left, node.right].flatMap(comparisonsIn) : [node];
}

function describe(emitter: Emitter, operator: string, { member, table, path, through }: Field): Code {
  const use = table?.use;
  const source =
    use && (use.sigil === "$" ? scalarValue(emitter, use.variable) : containerOf(emitter, use.variable, use.sigil));
  const steps = path.map((step) => (typeof step === "string" ? quoted(step) : number(step)));
  return objectLiteral([
    [table?.sigil === "@" ? "indexOf" : "keyOf", source],
    ["path", steps.length === 0 ? undefined : arrayLiteral(steps, "other")],
    ["through", through === undefined ? undefined : quoted(through)],
    ["by", quoted(operator)],
    ["descending", member === "b" ? boolean(true) : undefined],
  ]);
}

/** `[{ path: ["score"], by: "<=>", descending: true }]`, as a further argument of `sortBy`, or no argument. */
export function sortFields(emitter: Emitter, { statements }: Block): Code[] {
  const [only] = statements;
  if (statements.length !== 1 || only.kind !== "expression" || (only.state.hints & HINT_INTEGER) !== 0) return [];
  const found: (readonly [string, Field])[] = [];
  for (const node of comparisonsIn(only.expression)) {
    if (node.kind !== "binary" || (node.operator !== "<=>" && node.operator !== "cmp")) return [];
    const [left, right] = [node.left, node.right].map((side) => operandIn(side, emitter.state.package));
    if (left === undefined || right === undefined || !areCounterparts(left, right)) return [];
    found.push([node.operator, left]);
  }
  const described = found.map(([operator, field]) => describe(emitter, operator, field));
  return [arrayLiteral(described, "other")];
}
