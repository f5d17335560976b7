/** The body of a JavaScript function. */
import type { Context, Emitter, FunctionState } from "./emitter.js";
import { arrayLiteral, atom, neverEnds, UNDEFINED, type Code, type Line } from "./tree.js";

export interface FunctionOptions {
  readonly kind: FunctionState["kind"];
  readonly context: Context;
  /** For a sub that is compiled once. */
  readonly isStatic?: boolean;
  readonly hasOwnArguments?: boolean;
  /** What it returns if it runs off its end. */
  readonly fallback?: Code;
}

export interface FunctionBody {
  readonly lines: Line[];
  /** Those of `args` and `want` that it needs. */
  readonly parameters: string[];
}

export function functionBody(emitter: Emitter, options: FunctionOptions, emit: () => void): FunctionBody {
  const { kind, context, isStatic = false, hasOwnArguments = false } = options;
  const { function: parent, declarations, hoisted, pendingNames, site, state, statementStart } = emitter;
  const level = (parent?.level ?? emitter.baseLevel) + (kind === "sub" ? 1 : 0);
  const own: FunctionState = {
    kind,
    context,
    parent,
    level,
    hasOwnArguments,
    staticLevel: isStatic ? level : (parent?.staticLevel ?? 0),
    scopes: [{ isUsed: false, isImplied: true }],
    points: [],
    breakables: [],
    declares: [],
    usesArguments: false,
    usesWant: false,
    catchesReturn: false,
  };
  emitter.function = own;
  emitter.hoisted = emitter.pendingNames = undefined;
  const lines = emitter.identifiers.within(() => withDeclarations(emitter, emit));
  Object.assign(emitter, { function: parent, declarations, hoisted, pendingNames, site, state, statementStart });
  if (context !== "void" && !neverEnds(lines)) {
    const ending: Line = {
      form: "return",
      value: options.fallback ?? (context === "scalar" ? UNDEFINED : arrayLiteral([])),
    };
    lines.push(ending);
  }
  const parameters = own.usesWant ? ["args", "want"] : own.usesArguments ? ["args"] : [];
  if (!own.catchesReturn) return { lines, parameters };
  const value = emitter.call("returned", [atom("signal", "other")], "result");
  return {
    lines: [
      {
        form: "try",
        body: lines,
        name: "signal",
        handler: [{ form: "return", value: context === "scalar" ? emitter.call("toScalar", [value], "value") : value }],
      },
    ],
    parameters,
  };
}

/** The lines that `emit` adds, after the declarations of the variables that its expressions bring in. */
export function withDeclarations(emitter: Emitter, emit: () => void): Line[] {
  const outer = emitter.declarations;
  const own = (emitter.declarations = { lines: [], depth: emitter.identifiers.depth });
  const lines = emitter.linesOf(emit);
  emitter.declarations = outer;
  return [...own.lines, ...lines];
}
