/**
 * The part of the live environment that gives warnings and records them, so that a cached or converted unit repeats
 * them. It looks at the running program without noting facts: a translation stays good when only a warning would differ.
 */
import { bitsFrom } from "../../runtime/control/warning-bits.js";
import * as perl from "../../runtime/internal.js";
import type { Linkage } from "../../runtime/internal.js";
import { SCALAR } from "../../runtime/index.js";
import { forcedWarnings } from "../../runtime/control/warnings.js";
import { markedMethods } from "../../runtime/modules/attributes.js";
import {
  giveWarning,
  isKnownToOneUnit,
  isOfBuiltinModule,
  usedOnceMessage,
} from "../../runtime/units/compile-warnings.js";
import type { Diagnostic } from "../diagnostic.js";
import type { Action, CompileWarning } from "../emit/actions.js";
import { liveSite } from "../emit/sites.js";
import type { LexicalState, SubTraits, Variable, WarningOptions } from "../parse/environment.js";
import type { Spot } from "../parse/parser.js";
import type { Source } from "../source.js";
import { NameWarnings } from "../parse/warnings/names.js";

export class LiveWarnings {
  readonly actions: Action[] = [];
  readonly errors: Diagnostic[] = [];
  /** Whether the warnings would be others if the `eval` were called in another context. */
  dependsOnContext = false;
  protected readonly nameWarnings = new NameWarnings<Spot>(this.warn.bind(this));
  /** By the number of actions before them. */
  private readonly given: CompileWarning[][] = [];

  constructor(
    readonly source: Source,
    readonly linkage: Linkage,
    public state: LexicalState,
    readonly isProgram: boolean,
  ) {}

  protected qualified(name: string): string {
    return perl.qualify(name, this.state.package);
  }

  /** Runs something as the statement at this place. */
  atPlace<Result>(offset: number, state: LexicalState, run: () => Result): Result {
    const outer = perl.state.site;
    perl.state.site = liveSite(this.source, offset, state);
    const result = run();
    perl.state.site = outer;
    return result;
  }

  warns(category: string, { warnings }: LexicalState, isSevere: boolean = false): boolean {
    if (forcedWarnings.setting !== undefined) return forcedWarnings.setting;
    if (warnings !== undefined) return (perl.levelIn(warnings, category) & 1) !== 0;
    return perl.program.warnings || isSevere || perl.DEFAULT_CATEGORIES.includes(category);
  }

  warn(category: string, message: string, start: number, { state = this.state, isSevere }: WarningOptions = {}): void {
    if (!this.warns(category, state, isSevere)) return;
    // A fatal warning must not hide the errors before it.
    if (this.errors.length > 0 && state.warnings !== undefined && perl.levelIn(state.warnings, category) === 3) return;
    const severity = isSevere ? (["severe"] as const) : ([] as const);
    const call = ["compileWarning", category, message, ...severity] as const;
    this.record({ kind: "warning", call, start, state }, () => giveWarning(category, message, ...severity));
  }

  /** A replay has got further than this, so its warnings are given, and the program has subs that the text has not. */
  private get isBehindReplay(): boolean {
    return this.actions.length < this.linkage.actions.length;
  }

  private record(warning: CompileWarning, give: () => void): void {
    (this.given[this.actions.length] ??= []).push(warning);
    this.linkage.hasWarned = true;
    if (!this.isBehindReplay) this.atPlace(warning.start, warning.state, give);
  }

  actionsWithWarnings(): Action[] {
    const before = (index: number): Action[] =>
      (this.given[index] ?? []).map((node) => ({ node, changesHintHash: false }));
    return this.actions.flatMap((action, index) => [...before(index), action]).concat(before(this.actions.length));
  }

  /** Without a place, the mention is one that perl never doubts. */
  protected noteMention(name: string, start: number | undefined): void {
    if (!this.isProgram) return;
    const isDoubted = start !== undefined && this.warns("once", this.state);
    this.nameWarnings.mention(name, isDoubted ? { start, state: this.state } : undefined);
  }

  mentionHandle(name: string, start: number): void {
    this.noteMention(this.qualified(name), start);
  }

  /** At the end of the program's text, where its pragmas no longer hold: these are never fatal. */
  warnAboutLoneNames(): void {
    const warnings = bitsFrom(() => 1);
    for (const [name, { start, state }] of this.nameWarnings.usedOnce()) {
      if (!isKnownToOneUnit(name)) continue;
      const warning = { kind: "warning", call: ["warnUsedOnce", name], start, state: { ...state, warnings } } as const;
      this.record(warning, () => giveWarning("once", usedOnceMessage(name)));
    }
  }

  inspectSub(variable: Variable): SubTraits | undefined {
    const code = variable.kind === "global" && !this.isBehindReplay ? perl.findGlob(variable.name)?.code : undefined;
    if (code === undefined) return undefined;
    const value = code.constant?.value;
    return {
      name: code.name,
      prototype: code.prototype,
      isDefined: code.body !== undefined,
      isLvalue: code.lvalue,
      isMethod: markedMethods.has(code),
      constant: code.constant && typeof value !== "object" && typeof value !== "boolean" ? { value } : undefined,
    };
  }

  mayBePackage(name: string): boolean {
    return perl.findStash(name) !== undefined || perl.isBuiltinModule(perl.modulePath(name));
  }

  protected mayBeGlobalArray(name: string): boolean {
    const qualified = this.qualified(name);
    const found = perl.findGlob(qualified);
    return perl.isAlwaysInMain(name) || found?.slots.array !== undefined || isOfBuiltinModule(qualified);
  }

  isEvaluatedAsScalar(): boolean {
    this.dependsOnContext = this.linkage.hasWarned = true;
    return perl.state.frame?.want === SCALAR;
  }
}
