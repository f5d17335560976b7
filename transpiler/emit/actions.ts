/** What a unit does at compile time: its subs, `use` statements and phase blocks. */
import { modulePath } from "../../runtime/internal.js";
import { membersOf } from "../parse/children.js";
import type { LexicalState } from "../parse/environment.js";
import type { Expression, Format, Phase, SubDeclaration, SubDefinition, Use } from "../parse/syntax.js";
import { callback } from "./block-operators.js";
import type { Emitter } from "./emitter.js";
import { functionBody } from "./functions.js";
import { listArguments, listOf } from "./lists.js";
import { isLiteral, literal } from "./literals.js";
import { noteOperandsOf } from "./operand-names/plan.js";
import { quoted } from "./quoting.js";
import { lexicalHome, subFunction, subOptions } from "./subs.js";
import { arrow, number, perform, type Code } from "./tree.js";

export interface PackageAction {
  readonly kind: "package";
  readonly name: string;
  readonly version: string | undefined;
  readonly start: number;
  readonly state: LexicalState;
}

/** The end of a block whose steps left references in `%^H`. It has the place of the last action before it. */
export interface EndOfHints {
  readonly kind: "endOfHints";
  /** How many steps. "kept" stands at a string `eval`, and calls off the end of the objects there. */
  readonly count: number | "kept";
  readonly start: number;
  readonly state: LexicalState;
}

/** It is repeated in its turn among the actions, but is not counted as one. */
export interface CompileWarning {
  readonly kind: "warning";
  /** The function of the runtime that repeats it, and its arguments. */
  readonly call: readonly ["compileWarning" | "warnUsedOnce", ...string[]];
  readonly start: number;
  readonly state: LexicalState;
}

export interface Action {
  readonly node: Use | Phase | SubDefinition | SubDeclaration | Format | PackageAction | EndOfHints | CompileWarning;
  readonly changesHintHash: boolean;
  /** The number of the block that it stands in. */
  readonly block?: number;
}

/** Perl runs a `use` or a `BEGIN` when it has read to the end of it. */
export function placeOfAction(node: Action["node"]): number {
  return node.kind === "use" || node.kind === "phase" ? node.end - 1 : node.start;
}

/** A step runs Perl code. */
export function isStep({ node }: Action): boolean {
  return node.kind === "use" || (node.kind === "phase" && node.phase === "BEGIN");
}

export function importsNothing({ arguments: list }: Use): boolean {
  return list !== undefined && membersOf([list]).length === 0;
}

/** The list of a `use`, as a function of `@_`. */
export function importFunction(emitter: Emitter, list: Expression): Code {
  const options = { kind: "sub", context: "list", isStatic: true } as const;
  const { lines, parameters } = functionBody(emitter, options, () =>
    emitter.add({ form: "return", value: listOf(emitter, [list], "alias") }),
  );
  return arrow(parameters.slice(0, 1), lines);
}

export function formatFunction(emitter: Emitter, { lines: pictures, state }: Format): Code {
  const { lines, parameters } = functionBody(emitter, { kind: "sub", context: "dynamic", isStatic: true }, () => {
    for (const { picture, arguments: list } of pictures) {
      const nodes = list === undefined ? [] : [list];
      if (list !== undefined) {
        const { start } = list;
        emitter.site = emitter.sites.entry((emitter.statementStart = start), state);
        const call: Expression = {
          kind: "builtin",
          name: "formline",
          indirect: undefined,
          arguments: [picture, list],
          start,
        };
        noteOperandsOf(emitter, { condition: call });
        emitter.add(perform(emitter.mark("at")));
      }
      const again = (): Code =>
        callback(emitter, "list", () => emitter.add({ form: "return", value: listOf(emitter, nodes, "alias") }));
      const repeats = picture.value.includes("~~");
      const values = repeats ? [again()] : listArguments(emitter, nodes, "alias");
      emitter.add(
        perform(
          emitter.call(repeats ? "formlineRepeating" : "formline", [literal(emitter, picture), ...values], "other"),
        ),
      );
    }
  });
  return arrow(parameters, lines);
}

function useCall(emitter: Emitter, node: Use): Code {
  const version = node.version === undefined ? [] : [quoted(node.version)];
  if (node.module === undefined)
    return emitter.call("useVersion", [...version, ...(node.keyword === "no" ? [quoted("no")] : [])], "other");
  const path = modulePath(node.module);
  if (!emitter.requires.has(path)) emitter.requires.set(path, node.start);
  const module = quoted(node.module, true);
  if (importsNothing(node)) return emitter.call("useWithoutImport", [module, ...version], "other");
  const members = membersOf(node.arguments === undefined ? [] : [node.arguments]);
  const list = members.every(isLiteral) ? listOf(emitter, members, "list") : importFunction(emitter, node.arguments!);
  return emitter.call(
    node.keyword,
    [module, ...(members.length + version.length > 0 ? [list] : []), ...version],
    "other",
  );
}

function shortName(name: string, { package: packageName }: LexicalState): Code {
  const inside = name.slice(packageName.length + 2);
  return quoted(name.startsWith(`${packageName}::`) && !inside.includes("::") ? inside : name, true);
}

function subHome(emitter: Emitter, { variable, state }: SubDefinition | SubDeclaration): Code {
  return variable.kind === "global" ? shortName(variable.name, state) : lexicalHome(emitter, variable);
}

export function actionCall(emitter: Emitter, node: Action["node"]): Code {
  switch (node.kind) {
    case "use":
      return useCall(emitter, node);
    case "package":
      return emitter.call(
        "declarePackage",
        [quoted(node.name, true), ...(node.version === undefined ? [] : [quoted(node.version)])],
        "other",
      );
    case "warning": {
      const [name, ...texts] = node.call;
      return emitter.call(
        name,
        texts.map((text) => quoted(text, true)),
        "other",
      );
    }
    case "endOfHints":
      if (node.count === "kept") return emitter.call("keepHints", [], "other");
      return emitter.call("endHints", node.count > 1 ? [number(node.count)] : [], "other");
    case "phase": {
      const body = subFunction(emitter, node.sub, "phase");
      return node.phase === "BEGIN"
        ? emitter.call("begin", [body], "other")
        : emitter.call("phase", [quoted(node.phase), body], "other");
    }
    case "subDefinition":
      return emitter.call(
        "sub",
        [subHome(emitter, node), subFunction(emitter, node.sub, "named"), ...subOptions(node.sub)],
        "other",
      );
    case "subDeclaration":
      return emitter.call("declareSub", [subHome(emitter, node), ...subOptions(node)], "other");
    case "format":
      return emitter.call("format", [shortName(node.name, node.state), formatFunction(emitter, node)], "other");
  }
}
