/**
 * Units: converted files and strings. Loading one replays its compile time, as a series of actions in source order
 * (subs, `use`, `BEGIN`), and collects the pieces of its body, which run afterwards.
 */
import { callCode } from "../control/call.js";
import { reserveSites, type Site } from "../control/sites.js";
import { state } from "../control/state.js";
import type { Glob } from "../symbols/glob.js";
import type { PerlArray } from "../values/array.js";
import type { Body, Code, Container } from "../values/code.js";
import { sweep } from "../values/lifetime.js";
import { VOID, type Result, type Want } from "../values/value.js";
import { hintValuesFrom, NO_HINT_VALUES, runStep, type HintValues, type StepOutcome } from "./compile-step.js";
import { siteOffset, SiteReader, type SiteTable } from "./site-table.js";

/** What a unit's code gets to name its statements with. Both return true, so that they fit into a condition. */
export interface Statements {
  /** A statement starts at this line of the Perl file; the temporaries of the one before it go. */
  readonly at: (line: number, variant?: number) => true;
  /** The running statement goes on at this line. */
  readonly on: (line: number, variant?: number) => true;
  /** `__FILE__`. */
  readonly file: string;
}

/** Replays a unit's compile time. */
export type Load = (statements: Statements) => void;

export interface UnitDefinition {
  readonly load: Load;
  readonly table: SiteTable;
}

/** An action that has happened. */
export interface ActionRecord {
  readonly outcome?: StepOutcome;
  /** Gives a sub that was defined during translation its final body. */
  readonly rebind?: (body: Body) => void;
}

/** What a unit shares with its own translation, which has already run its compile time, and with the code around an `eval`. */
export class Linkage {
  /** The variables that exist since compile time, in the order that the unit asks for them. */
  variables: Container[] = [];
  readonly globs = new Map<string, Glob>();
  readonly actions: ActionRecord[] = [];
  /** The `UNITCHECK` blocks. */
  readonly checks: Code[] = [];
  /** Told after each action that the unit performs. */
  afterAction: (() => void) | undefined = undefined;
  readonly inherited: HintValues;

  constructor(
    readonly outer: ReadonlyMap<string, Container | string> = new Map(),
    around?: Site,
  ) {
    this.inherited = around === undefined ? NO_HINT_VALUES : hintValuesFrom(around.hintHash);
  }
}

export type Piece = (args: PerlArray, want: Want) => Result | void;

let current: Unit | undefined;

export function loadingUnit(): Unit {
  if (current === undefined) throw new Error("This can only be called while a converted file loads");
  return current;
}

export class Unit {
  readonly pieces: Piece[] = [];
  private readonly firstSite: number;
  private readonly sites: SiteReader;
  /** By site offset. */
  private readonly hintValues = new Map<number, HintValues>();
  private actionCount = 0;
  private variableCount = 0;

  constructor(
    readonly file: string,
    { load, table }: UnitDefinition,
    readonly linkage: Linkage = new Linkage(),
  ) {
    this.sites = new SiteReader(file, table);
    const count = siteOffset(table, 0, (table.variants ?? 0) + 1);
    this.firstSite = reserveSites(count, (offset) => this.sites.describe(offset, this.hintValuesAt(offset).flat));
    const [outer, site] = [current, state.site];
    current = this;
    try {
      load(statementsFrom(this.firstSite, table.lines + 1, file));
    } finally {
      current = outer;
      state.site = site;
    }
    for (const check of linkage.checks.splice(0).toReversed()) callCode(check, [], VOID);
  }

  private hintValuesAt(offset: number): HintValues {
    const origin = this.sites.hintOrigin(offset);
    if (origin === "inherited") return this.linkage.inherited;
    return (origin === "empty" ? undefined : this.hintValues.get(origin)) ?? NO_HINT_VALUES;
  }

  variable(make: () => Container): Container {
    return (this.linkage.variables[this.variableCount++] ??= make());
  }

  /** Performs the next action, unless the translation has. */
  act(perform: () => ActionRecord | void, body?: Body): ActionRecord {
    const done = this.linkage.actions.at(this.actionCount++);
    if (done !== undefined) {
      if (body !== undefined) done.rebind?.(body);
      return done;
    }
    const record = perform() ?? {};
    this.linkage.actions.push(record);
    this.linkage.afterAction?.();
    return record;
  }

  /** An action that can change pragmas. */
  step(body: Body): void {
    const offset = state.site - this.firstSite;
    const { outcome } = this.act(() => ({ outcome: runStep(this.hintValuesAt(offset), body) }));
    if (outcome !== undefined) this.hintValues.set(offset, outcome.hintValues);
  }

  /** The last piece gives the unit's value. */
  run(args: PerlArray, want: Want): Result {
    let result: Result = [];
    for (let index = 0; index < this.pieces.length; index++) result = this.pieces[index](args, want) ?? undefined;
    return result;
  }
}

export function statementsFrom(first: number, stride: number, file: string): Statements {
  return {
    file,
    at(line: number, variant: number = 0): true {
      state.site = first + line + variant * stride;
      if (state.temporaries.length > state.floor) sweep();
      return true;
    },
    on(line: number, variant: number = 0): true {
      state.site = first + line + variant * stride;
      return true;
    },
  };
}
