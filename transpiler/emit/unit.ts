/**
 * A whole file or `eval` string. Its actions and the pieces of its body stand in source order; an action inside a
 * statement stands before the piece with that statement.
 */
import { HINT_UTF8, type SiteTable } from "../../runtime/internal.js";
import { isCompileTime } from "../parse/children.js";
import type { Names } from "../analyze/names.js";
import { lastToRun, Usage } from "../analyze/usage.js";
import type { Diagnostic } from "../diagnostic.js";
import type { Lexical, LexicalState } from "../parse/environment.js";
import type { Program, Statement } from "../parse/syntax.js";
import type { Source } from "../source.js";
import { actionCall, isStep, placeOfAction, type Action } from "./actions.js";
import { commentLines, returnTo, statementRun, statementsOf } from "./blocks.js";
import { Emitter } from "./emitter.js";
import { functionBody } from "./functions.js";
import { GlobBindings, type Step } from "./glob-bindings.js";
import { plainLoops } from "./loop-control.js";
import { quoted } from "./quoting.js";
import { TabledSites } from "./sites.js";
import { leadIn } from "./statements.js";
import { arrow, boolean, objectLiteral, perform, type Code, type Line } from "./tree.js";

export interface UnitInput {
  readonly kind: "main" | "file" | "eval";
  readonly source: Source;
  readonly program: Program;
  readonly names: Names;
  readonly actions: readonly Action[];
  readonly initialState: LexicalState;
  /** The package variables that the text names, by sigil and full name, each with the offset of its first mention. */
  readonly mentions?: ReadonlyMap<string, number>;
}

export interface EmittedUnit {
  /** The function that loads the unit. */
  readonly load: Code;
  readonly table: SiteTable;
  /** For each `use` and `BEGIN`: its site offset, and the pragmas before it. */
  readonly steps: readonly Step[];
  /** The full names of the subs and the packages that it declares. */
  readonly declared: ReadonlySet<string>;
  /** The stray jumps of other units that its loops were made with or without. */
  readonly askedJumps: ReadonlySet<string>;
  readonly imports: ReadonlySet<string>;
  /** The lexicals that the unit asks its linkage for, in order. */
  readonly statics: readonly Lexical[];
  readonly refusals: readonly Diagnostic[];
  /** The files that it names in `use` and `require`, each with the offset of the first place. */
  readonly requires: ReadonlyMap<string, number>;
}

/** Some actions, and the statements that follow them up to the next action. */
interface Section {
  readonly actions: Action[];
  readonly statements: Statement[];
}

/** Of one piece, so that it stays within what tsc can check (`flow-depth.ts`). */
const MOST_STATEMENTS = 250;

function sectionsOf({ program, actions }: UnitInput): Section[] {
  const sections: Section[] = [{ actions: [], statements: [] }];
  let next = 0;
  for (const statement of program.body.statements) {
    for (; next < actions.length && actions[next].node.start < statement.end; next++) {
      const endsPiece = sections.at(-1)!.statements.length > 0 && actions[next].node.kind !== "warning";
      if (endsPiece) sections.push({ actions: [], statements: [] });
      sections.at(-1)!.actions.push(actions[next]);
    }
    if (isCompileTime(statement)) continue;
    if (sections.at(-1)!.statements.length === MOST_STATEMENTS) sections.push({ actions: [], statements: [] });
    sections.at(-1)!.statements.push(statement);
  }
  for (const action of actions.slice(next)) sections.at(-1)!.actions.push(action);
  return sections;
}

function analyze({ program, names }: UnitInput, sections: readonly Section[]): Usage {
  const usage = new Usage(names);
  const pieces = new Map(
    sections.flatMap(({ statements }, piece) => statements.map((statement) => [statement, piece] as const)),
  );
  usage.block(program.body, (statement) => void (usage.piece = pieces.get(statement) ?? usage.piece));
  usage.finish();
  return usage;
}

/** `isApart` gives it a site of its own. */
function emitAction(emitter: Emitter, { node, changesHintHash, block = 0 }: Action, isApart: boolean): Line[] {
  emitter.state = node.state;
  emitter.site = emitter.sites.entry(
    placeOfAction(node),
    node.state,
    changesHintHash || isApart ? node.start : undefined,
  );
  if (emitter.isReflective && block > 0 && (node.kind === "use" || node.kind === "phase")) emitter.site.block = block;
  const lines = [...(node.kind === "package" ? [] : [perform(emitter.mark("at"))]), perform(actionCall(emitter, node))];
  if (node.kind === "package" || node.kind === "endOfHints" || node.kind === "warning")
    return [{ form: "group", lines }];
  return [...leadIn(node, node.kind === "subDefinition"), { form: "group", lines, comment: node.trailingComment }];
}

function emitPiece(emitter: Emitter, givesValue: boolean, emit: () => void): Line[] {
  const { lines, parameters } = functionBody(emitter, { kind: "unit", context: givesValue ? "dynamic" : "void" }, emit);
  const isEmpty = lines.every((line) =>
    line.form === "group" ? line.lines.length === 0 : line.form === "comment" || line.form === "blank",
  );
  const gap = lines[0]?.form === "blank" ? [lines[0]] : [];
  return isEmpty ? lines : [...gap, perform(emitter.call("body", [arrow(parameters, lines)], "other"))];
}

function nameDeclared({ node }: Action): string | [] {
  if (node.kind === "subDefinition" || node.kind === "subDeclaration")
    return node.variable.kind === "global" ? node.variable.name : [];
  return node.kind === "package" ? node.name : [];
}

function dataSection(emitter: Emitter, { kind, source, program: { data } }: UnitInput): Line[] {
  if (data === undefined || kind === "eval" || (data.marker === "__END__" && kind !== "main")) return [];
  const options = (data.state.hints & HINT_UTF8) === 0 ? [] : [objectLiteral([["utf8", boolean(true)]])];
  const packageName = data.marker === "__END__" ? "main" : data.state.package;
  return [
    { form: "blank" },
    perform(
      emitter.call(
        "dataSection",
        [quoted(packageName, true), quoted(source.text.slice(data.start)), ...options],
        "other",
      ),
    ),
  ];
}

export function emitUnit(input: UnitInput): EmittedUnit {
  const { source, program, names } = input;
  let sections = sectionsOf(input);
  let usage = analyze(input, sections);
  // A `goto` or a `return` cannot cross from one piece of the body to another.
  const isWhole = usage.returnsFromUnit || (usage.jumps.labelled.get(program.body)?.reached.size ?? 0) > 0;
  if (isWhole) {
    sections = [{ actions: [...input.actions], statements: sections.flatMap(({ statements }) => statements) }];
    usage = analyze(input, sections);
  }
  const sites = new TabledSites(source);
  const emitter = new Emitter(source, names, usage, sites, input.initialState);
  emitter.isMain = input.kind === "main";
  const packageComments = new Map(
    program.body.statements.filter(({ kind }) => kind === "package").map((node) => [node.start, node]),
  );
  const last = lastToRun(program.body);
  const globs = new GlobBindings(emitter, input.mentions ?? new Map());
  const lines: Line[] = [globs.first, { form: "blank" }];
  const place = (emitted: Line[]): void => {
    const leading = emitted.findIndex(({ form }) => form !== "blank");
    const declarations: Line = { form: "group", lines: emitter.unitDeclarations.splice(0) };
    for (const line of emitted.toSpliced(Math.max(0, leading), 0, declarations)) lines.push(line);
  };
  for (const { actions, statements } of sections) {
    for (const action of actions) {
      const header = action.node.kind === "warning" ? undefined : packageComments.get(action.node.start);
      const isApart = isStep(action) && globs.hasStepOnLine(placeOfAction(action.node));
      place([
        ...(header?.kind === "package" && header.body === undefined ? leadIn(header) : []),
        ...emitAction(emitter, action, isApart),
      ]);
      if (isStep(action)) lines.push(globs.afterStep(placeOfAction(action.node)));
    }
    const givesValue =
      (input.kind !== "main" && last !== undefined && statements.includes(last)) || usage.returnsFromUnit;
    const destination = givesValue ? returnTo(emitter, "dynamic") : undefined;
    place(
      emitPiece(emitter, givesValue, () =>
        isWhole
          ? statementsOf(emitter, program.body, destination)
          : statementRun(emitter, statements, last, destination),
      ),
    );
  }
  if (!isWhole) for (const line of commentLines(program.body.closingComments)) lines.push(line);
  lines.push(...dataSection(emitter, input));
  const table = sites.table(emitter.isReflective);
  const variables = globs.finish(table);
  const statics = [...emitter.statics.keys()].filter(
    (variable) => names.bindingOf(variable).outerName === undefined && usage.factsOf(variable).storage === "cell",
  );
  const { imports, refusals, requires } = emitter;
  return {
    load: arrow([`{ at, on${emitter.usesFile ? ", file" : ""} }`], lines),
    table: { ...table, variables, plainLoops: plainLoops(emitter) },
    askedJumps: usage.jumps.asked,
    steps: globs.steps(table),
    declared: new Set(input.actions.flatMap(nameDeclared)),
    imports,
    statics,
    refusals,
    requires,
  };
}
