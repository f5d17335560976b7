/** Starting a translation again, on the text that a source filter has made. */
import type { ActionRecord, Container, SourceFilter } from "../../runtime/internal.js";
import type { Lexical } from "../parse/environment.js";
import type { LiveEnvironment, Progress } from "./live-environment.js";

/** Thrown through the translation. */
export class Filtered {
  constructor(
    readonly text: string,
    readonly progress: Progress,
  ) {}
}

/** The filters that are on, the latest last. */
const filtersOf = new WeakMap<LiveEnvironment["linkage"], SourceFilter[]>();

/** After each action. `cells` are the variables that exist so far. */
export function heedFilters(
  environment: LiveEnvironment,
  { outcome }: ActionRecord,
  cells: ReadonlyMap<Lexical, Container>,
): void {
  const { source, linkage, actions, names, facts } = environment;
  const step = actions.at(-1)!.node;
  if (!outcome?.filterChanges?.length || linkage.isEval || !("end" in step)) return;
  const from = source.text.indexOf("\n", step.end - 1) + 1 || source.text.length;
  const filters = filtersOf.get(linkage) ?? [];
  filtersOf.set(linkage, filters);
  let { text } = source;
  for (const added of outcome.filterChanges.splice(0)) {
    if (added !== undefined) filters.push(added);
    text = added?.apply(text, from) ?? filters.pop()?.withdraw(text, from) ?? text;
  }
  // The subs so far may yet be compiled by this translation, and must share their variables with the next.
  for (const { node } of actions)
    if (node.kind === "subDefinition")
      for (const variable of names.factsOf(node.sub).captures) environment.cellOf(variable);
  throw new Filtered(text, { facts, variables: new Map(Array.from(cells, ([{ start }, cell]) => [start, cell])) });
}
