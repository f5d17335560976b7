/** The names of lexicals, which reflective code keeps at run time if PadWalker may ask for them. */
import { operandsOf } from "../parse/children.js";
import type { Lexical } from "../parse/environment.js";
import type { Declaration, Expression, Statement, Sub } from "../parse/syntax.js";
import { isAbsent } from "./contexts.js";
import type { Emitter, FunctionState } from "./emitter.js";
import { shownToFormats } from "./lexicals.js";
import { propertyKey, quoted } from "./quoting.js";
import { arrayLiteral, arrow, atom, neverEnds, number, objectLiteral, perform, type Code, type Line } from "./tree.js";
import { declaredLexical, lexical } from "./variables.js";

/** By sigil and name. Of two with one name, the later stays. */
function byName(emitter: Emitter, variables: readonly Lexical[], codeOf: typeof lexical = lexical): [string, Code][] {
  return [
    ...new Map(variables.map((variable) => [propertyKey(variable.sigil + variable.name), codeOf(emitter, variable)])),
  ];
}

/** The lines that bring the variables of a loop into scope. */
export function naming(emitter: Emitter, variables: readonly Lexical[]): Line[] {
  return [...shownToFormats(emitter, variables), ...namesOf(emitter, variables)];
}

function namesOf(emitter: Emitter, variables: readonly Lexical[]): Line[] {
  if (!emitter.names.keepsNames || variables.length === 0) return [];
  emitter.needScope();
  emitter.sub.declares.push(...variables);
  return [perform(emitter.call("named", [objectLiteral(byName(emitter, variables))], "other"))];
}

/** For a `my` that has just been declared. In a simple statement, it comes into scope with the next. */
export function introduced(emitter: Emitter, variable: Lexical): Line[] {
  if (variable.declarator !== "my" || variable.sigil === "&") return [];
  if (emitter.pendingNames === undefined) return namesOf(emitter, [variable]);
  emitter.pendingNames.push(variable);
  return [];
}

export function declarationsIn(node: Expression): Declaration[] {
  return node.kind === "declaration" ? [node] : operandsOf(node).flatMap(declarationsIn);
}

function addLastingNames(emitter: Emitter, node: Expression, lexicals: Lexical[]): void {
  const globals = new Map<string, Code>();
  for (const { declarator, variables } of declarationsIn(node)) {
    for (const use of declarator === "my" ? [] : variables) {
      if (use?.variable.kind === "lexical") lexicals.push(use.variable);
      else if (use !== undefined)
        globals.set(propertyKey(use.sigil + use.variable.name.replace(/^.*::/s, "")), quoted(use.variable.name, true));
    }
  }
  if (globals.size === 0) return;
  emitter.needScope();
  emitter.add(perform(emitter.call("namedGlobals", [objectLiteral([...globals])], "other")));
}

/** Adds a statement, and brings what it declares into scope for as long as perl does. */
export function withNames(emitter: Emitter, node: Statement, emit: () => void): void {
  if (!emitter.names.keepsNames) return emit();
  const outer = emitter.pendingNames;
  const pending: Lexical[] = [];
  const endsEarly = node.kind === "if" && node.branches.some(({ condition }) => declarationsIn(condition).length > 0);
  const before = endsEarly ? emitter.identifiers.allocate("names") : undefined;
  if (before !== undefined) {
    emitter.needScope();
    const value = emitter.call("named", [objectLiteral([])], "other");
    emitter.declarations.lines.push({ form: "declare", keyword: "const", name: before, value });
  }
  emitter.pendingNames = node.kind === "expression" ? pending : undefined;
  emit();
  emitter.pendingNames = outer;
  if (neverEnds(emitter.lines)) return void emitter.sub.declares.push(...pending);
  if (before !== undefined) emitter.add(perform(emitter.call("resumeNames", [atom(before, "other")], "other")));
  if (isAbsent(emitter.current.scopes.at(-1)!)) return void emitter.sub.declares.push(...pending);
  if (node.kind === "expression" || node.kind === "modified") addLastingNames(emitter, node.expression, pending);
  emitter.addAll(namesOf(emitter, pending));
}

/** What a sub's function must know of its variables, gathered while their JavaScript names are in scope. */
export interface SubVariables {
  readonly captured: readonly [string, Code][];
  readonly kept: readonly [string, Code][];
  readonly declared: readonly string[];
}

export function variablesOf(emitter: Emitter, sub: Sub, { declares }: FunctionState): SubVariables {
  const { captures, stateVariables } = emitter.names.factsOf(sub);
  const captured = [...captures].filter((variable) => variable.sigil !== "&" && !stateVariables.includes(variable));
  const own = declares.filter(({ declarator }) => declarator === "my").map(({ sigil, name }) => sigil + name);
  return {
    captured: byName(emitter, captured, declaredLexical),
    kept: byName(
      emitter,
      declares.filter(({ declarator }) => declarator === "state"),
    ),
    declared: [...new Set(own)],
  };
}

/** `reflective({ $x: x }, ({ $x: x }, args, want) => {...}, { declares: ["$y"], lines: [3, 5] })`. */
export function reflectiveBody(
  emitter: Emitter,
  { body: { statements } }: Sub,
  { captured, kept, declared }: SubVariables,
  parameters: readonly string[],
  lines: readonly Line[],
): Code {
  const members = captured.map(([key, code]) => `${key}: ${code.form === "atom" ? code.text : ""}`);
  const pattern = members.length > 0 ? [`{ ${members.join(", ")} }`] : parameters.length > 0 ? ["{}"] : [];
  const ends = statements.length === 0 ? [] : [statements[0].start, statements.at(-1)!.end - 1];
  const description = objectLiteral([
    ["declares", declared.length === 0 ? undefined : arrayLiteral(declared.map((name) => quoted(name, true)))],
    ["keeps", kept.length === 0 ? undefined : objectLiteral(kept)],
    [
      "lines",
      ends.length === 0 ? undefined : arrayLiteral(ends.map((offset) => number(emitter.source.lineAt(offset)))),
    ],
  ]);
  return emitter.call(
    "reflective",
    [objectLiteral(captured), arrow([...pattern, ...parameters], lines), description],
    "other",
  );
}
