/**
 * Where a unit binds its globs. Perl makes a glob as it compiles the first mention, which only a step (a `use` or a
 * `BEGIN`) could see. So each is bound after the last step before that mention.
 */
import { isAlwaysInMain, siteOffset, type SiteTable } from "../../runtime/internal.js";
import type { LexicalState } from "../parse/environment.js";
import type { Emitter } from "./emitter.js";
import { quoted } from "./quoting.js";
import type { SiteEntry } from "./sites.js";
import type { Line } from "./tree.js";

export function globDeclaration(emitter: Emitter, qualified: string): Line {
  const value = emitter.call("symbol", [quoted(qualified, true)], "glob");
  return { form: "declare", keyword: "const", name: emitter.globs.get(qualified)!, value };
}

export interface Step {
  readonly site: number;
  readonly state: LexicalState;
}

/** From the start of the unit, or from the end of a step, to the end of the next step. */
interface Stretch {
  readonly start: number;
  readonly site: SiteEntry | undefined;
  /** How many globs the code before it uses. */
  readonly globCount: number;
  readonly lines: Line[];
}

function offsetOf({ site }: Stretch, table: SiteTable): number {
  const [line = 0, variant = 0] = site?.address.map((part) => (part.form === "atom" ? Number(part.text) : 0)) ?? [];
  return siteOffset(table, line, variant);
}

export class GlobBindings {
  private readonly stretches: Stretch[] = [{ start: -1, site: undefined, globCount: 0, lines: [] }];
  /** This and what `afterStep` gives are filled in by `finish`. */
  readonly first: Line = { form: "group", lines: this.stretches[0].lines };

  constructor(
    private readonly emitter: Emitter,
    private readonly mentions: ReadonlyMap<string, number>,
  ) {}

  hasStepOnLine(offset: number): boolean {
    const [{ start }, { source }] = [this.stretches.at(-1)!, this.emitter];
    return start >= 0 && source.lineAt(start) === source.lineAt(offset);
  }

  /** For the step that has just been emitted. */
  afterStep(end: number): Line {
    const lines: Line[] = [];
    this.stretches.push({ start: end, site: this.emitter.site, globCount: this.emitter.globs.size, lines });
    return { form: "group", lines };
  }

  steps(table: SiteTable): Step[] {
    return this.stretches.slice(1).map((stretch) => ({ site: offsetOf(stretch, table), state: stretch.site!.state }));
  }

  /** Gives the variables that the bindings do not make. */
  finish(table: SiteTable): SiteTable["variables"] {
    const { emitter, stretches } = this;
    const variables: Record<number, string | undefined> = {};
    const firstMentions = new Map<string, number>();
    for (const [variable, offset] of this.mentions) {
      const [sigil, name] = [variable[0], variable.slice(1)];
      if (!firstMentions.has(name)) firstMentions.set(name, offset);
      const isMade = sigil === "&" || (!"@%".includes(sigil) && emitter.globs.has(name));
      if (isMade || isAlwaysInMain(name.replace(/^.*::(?=.)/s, ""))) continue;
      const key = offsetOf(
        stretches.findLast(({ start }) => start < offset)!,
        table,
      );
      variables[key] = variables[key] === undefined ? variable : `${variables[key]} ${variable}`;
    }
    for (const [index, name] of [...emitter.globs.keys()].entries()) {
      const offset = firstMentions.get(name) ?? Infinity;
      const { lines } = stretches.findLast(({ start, globCount }) => start < offset && globCount <= index)!;
      lines.push(globDeclaration(emitter, name));
    }
    return Object.keys(variables).length > 0 ? variables : undefined;
  }
}
