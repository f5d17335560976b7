/**
 * Units: converted files and strings. Loading one replays its compile time, as a series of actions in source order
 * (subs, `use`, `BEGIN`), and collects the pieces of its body, which run afterwards.
 */
import { currentContext, type ScopeContext } from "../control/contexts.js";
import { padOf, type NameList } from "../control/lexical-names.js";
import { program } from "../control/program-state.js";
import { passSafePoint, signalWatch } from "../control/safe-points.js";
import { EVAL_FILE, evalName, renumberSites, reserveSites, type Site } from "../control/sites.js";
import { state } from "../control/state.js";
import type { Visible } from "../control/upper-layers.js";
import { bundles } from "../host/bundles.js";
import { glob, type Glob } from "../symbols/glob.js";
import type { PerlArray } from "../values/array.js";
import type { Body, Code, Container } from "../values/code.js";
import { Referent } from "../values/counted.js";
import { release, retain, sweep } from "../values/lifetime.js";
import type { Result, Want } from "../values/value.js";
import { makeSlot } from "./actions.js";
import {
  hintValuesFrom,
  holdsReferences,
  NO_HINT_VALUES,
  runStep,
  type HintValues,
  type StepOutcome,
} from "./compile-step.js";
import { evalNumberIn, shareLater } from "./eval-sites.js";
import { runQueue } from "./phases.js";
import { SiteReader, type SiteTable } from "./site-table.js";

/** What a unit's code gets to name its statements with. Both return true, so that they fit into a condition. */
export interface Statements {
  /** A statement starts at this line of the Perl file; the temporaries of the one before it go. */
  readonly at: (line: number, variant?: number) => true;
  /** The running statement goes on at this line. */
  readonly on: (line: number, variant?: number) => true;
  /** `__FILE__`. */
  file: string;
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
  /** The `UNITCHECK` blocks. Those of the main file are the program's to run. */
  checks: Code[] = [];
  /** Told after each action that the unit performs. */
  afterAction: (() => void) | undefined = undefined;
  /** Told of each step, with its site offset, while its site is the current one. */
  afterStep: ((offset: number, outcome: StepOutcome) => void) | undefined = undefined;
  readonly inherited: HintValues;
  readonly isEval: boolean;
  /** The translation has given the warnings of compile time, so the unit leaves them out as it loads. */
  hasWarned = false;
  private readonly heldHints: HintValues[] = [];
  private readonly scopeNumbers = new Map<number, number>();

  constructor(
    public outer: Visible = {},
    around?: Site,
  ) {
    this.isEval = around !== undefined;
    this.inherited = around === undefined ? NO_HINT_VALUES : hintValuesFrom(around.hintHash);
  }

  /** Runs a step, and holds on to the references that it leaves in `%^H`. */
  step(before: HintValues, body: Body, block: number): StepOutcome {
    const outcome = runStep(before, body, this.scopeNumber(block));
    if (outcome.hintValues !== before && holdsReferences(outcome.hintValues)) this.heldHints.push(outcome.hintValues);
    return outcome;
  }

  /** The objects that are in `%^H` now outlive their block, so a pragma that ends with one still holds in an `eval`. */
  keepHints(): void {
    for (const value of this.heldHints.at(-1)?.pairs ?? [])
      if (value instanceof Referent && value.stash !== undefined) retain(value);
  }

  /** Lets go of what the latest steps left in `%^H`. */
  releaseHints(count: number): void {
    // The earliest first, so that values go in the order in which they were put there.
    for (const { pairs } of this.heldHints.splice(Math.max(0, this.heldHints.length - count))) {
      for (let index = 0; index < pairs.length; index++) release(pairs[index]);
    }
  }

  /** For one of the unit's blocks, a number that no other block in the program has. */
  private scopeNumber(block: number): number {
    if (!this.scopeNumbers.has(block)) this.scopeNumbers.set(block, ++lastScopeNumber);
    return this.scopeNumbers.get(block)!;
  }
}

let lastScopeNumber = 0;

export type Piece = (args: PerlArray, want: Want) => Result | void;

/** Of the runs of one `eval` string, so that repeating it takes no memory. Later closures report the latest number. */
const MOST_NUMBERS_KEPT = 1000;

let current: Unit | undefined;

export function loadingUnit(): Unit {
  if (current === undefined) throw new Error("This can only be called while a converted file loads");
  return current;
}

export class Unit {
  pieces: Piece[] = [];
  private firstSite: number;
  private readonly sites: SiteReader;
  /** By site offset. */
  private readonly hintValues = new Map<number, HintValues>();
  private readonly load: Load;
  private readonly table: SiteTable;
  private statements: Statements;
  private renumberings = 0;
  private actionCount = 0;
  private variableCount = 0;
  private readonly reflection: SiteTable["reflection"];
  /** In reflective code: the context of the body, and the lexicals in scope before each piece and after the last. */
  private context: ScopeContext | undefined = undefined;
  private readonly namesBefore: (NameList | undefined)[] = [];

  constructor(
    file: string,
    { load, table }: UnitDefinition,
    readonly linkage: Linkage = new Linkage(),
  ) {
    this.load = load;
    this.table = table;
    if (!linkage.isEval) bundles.engine.noteLines(table.lines);
    this.sites = new SiteReader(linkage.isEval ? EVAL_FILE : file, table);
    this.sites.hintHashes.set("inherited", linkage.inherited.flat);
    this.reflection = table.reflection;
    this.firstSite = reserveSites(this.sites, linkage.isEval ? evalNumberIn(file) : 0);
    this.statements = statementsFrom(this.firstSite, table.lines + 1, file);
    try {
      this.replay();
    } finally {
      if (linkage.isEval) shareLater(this.firstSite, this.sites);
    }
    linkage.releaseHints(Infinity);
    if (linkage.checks !== program.blocks.UNITCHECK) runQueue("UNITCHECK", linkage.checks);
  }

  private replay(): void {
    const outer = current;
    const { site } = state;
    current = this;
    try {
      this.makeVariablesAfter(0);
      this.load(this.statements);
    } finally {
      current = outer;
      state.site = site;
    }
  }

  private makeVariablesAfter(offset: number): void {
    const names = this.table.variables?.[offset];
    if (names !== undefined) for (const name of names.split(" ")) makeSlot(glob(name.slice(1)), name[0]);
  }

  /** As messages name it. */
  get file(): string {
    return this.statements.file;
  }

  /** Whether it is an `eval` whose compile time did nothing that another run would have to do again. */
  get isRepeatable(): boolean {
    const { actions, isEval, hasWarned } = this.linkage;
    return isEval && !hasWarned && actions.length === 0 && this.actionCount === 0 && this.reflection === undefined;
  }

  /** Makes the body anew, around other variables. The closures of earlier runs keep their sites, and so their number. */
  repeat(evalNumber: number, outer: Linkage["outer"], hasClosures: boolean): this {
    const file = evalName(evalNumber);
    if (hasClosures && this.renumberings++ < MOST_NUMBERS_KEPT) {
      this.firstSite = reserveSites(this.sites, evalNumber);
      this.statements = statementsFrom(this.firstSite, this.sites.stride, file);
    } else {
      renumberSites(this.firstSite, evalNumber);
      this.statements.file = file;
    }
    this.linkage.outer = outer;
    if (this.variableCount > 0) this.linkage.variables = [];
    this.variableCount = 0;
    this.pieces = [];
    this.replay();
    return this;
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
    const pad = padOf(body);
    if (pad !== undefined) pad.findOuter = this.namesAround.bind(this, this.pieces.length);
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

  /** What a named sub sees of the unit's own lexicals: those before it, as far as the body has got. */
  private namesAround(piece: number): NameList | undefined {
    if (piece < this.namesBefore.length) return this.namesBefore[piece];
    let inner = state.context;
    while (inner !== undefined && inner.outer !== this.context) inner = inner.outer;
    return inner?.outerNames;
  }

  /** An action that can change pragmas. */
  step(body: Body): void {
    const offset = state.site - this.firstSite;
    const block = this.reflection?.blocks?.[offset] ?? 0;
    const { outcome } = this.act(() => ({ outcome: this.linkage.step(this.hintValuesAt(offset), body, block) }));
    if (outcome !== undefined) {
      this.hintValues.set(offset, outcome.hintValues);
      this.sites.hintHashes.set(offset, outcome.hintValues.flat);
      this.linkage.afterStep?.(offset, outcome);
    }
    this.makeVariablesAfter(offset);
  }

  /** The last piece gives the unit's value. */
  run(args: PerlArray, want: Want): Result {
    let result: Result = [];
    if (this.reflection !== undefined) {
      this.context = currentContext();
      if (this.context.site === 0) this.context.site = this.firstSite;
    }
    for (let index = 0; index < this.pieces.length; index++) {
      this.namesBefore[index] = state.names;
      result = this.pieces[index](args, want) ?? undefined;
    }
    this.namesBefore[this.pieces.length] = state.names;
    return result;
  }
}

export function statementsFrom(first: number, stride: number, file: string): Statements {
  return {
    file,
    at(line: number, variant: number = 0): true {
      const running = state;
      running.site = first + line + variant * stride;
      if (running.temporaries.length > running.floor) sweep();
      if (signalWatch.isOn === true) passSafePoint();
      return true;
    },
    on(line: number, variant: number = 0): true {
      state.site = first + line + variant * stride;
      return true;
    },
  };
}
