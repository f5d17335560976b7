/** Statement records, as the emitter collects them: into a file's table, or straight into the running program. */
import { describeBits, INITIAL_PRAGMAS, parseOperands, program, siteFor, siteOffset } from "../../runtime/internal.js";
import type { PragmaChange, Site, SiteTable } from "../../runtime/internal.js";
import type { LexicalState } from "../parse/environment.js";
import type { Expression } from "../parse/syntax.js";
import type { Source } from "../source.js";
import type { Mark } from "./operand-names/marks.js";
import { number, type Code } from "./tree.js";

/** Stands for the `%^H` of the code around a string `eval`. */
export const INHERITED_HINTS = -1;

/** Keeps the cost linear for a very long line. */
const MOST_TRIED = 8;

export class SiteEntry {
  /** What `at` takes. It is filled in before the code is printed, once it is known which statements can share a site. */
  readonly address: Code[] = [];
  /** By `operationKey`: each such operation of the statement, as another name for it, a colon, and its operands. */
  private readonly operations = new Map<string, (() => string)[]>();
  /** The sources of undefined operands that must tell when they are the one. */
  marks: ReadonlyMap<Expression, Mark> | undefined = undefined;

  /** Only reflective code has these: the statement's label, and the block of a `use` or `BEGIN`. */
  label: string | undefined = undefined;
  block: number | undefined = undefined;
  isInnerResult = false;
  tailCall: string | undefined = undefined;

  constructor(readonly state: LexicalState) {}

  /** `control/operand-table.ts` in the runtime gives the format. The text is known once the statement is emitted. */
  noteOperation(key: string, text: () => string): void {
    this.operations.set(key, [...(this.operations.get(key) ?? []), text]);
  }

  /** Empty unless one of them gives a name. */
  private textFor(key: string): string {
    const entries = [...new Set(this.operations.get(key)?.map((text) => text()))];
    return entries.some((text) => /^ as |\$|within/.test(text)) ? entries.map((text) => key + text).join(";") : "";
  }

  /** Takes in another statement's operations, unless they could be taken for its own. */
  absorb(other: SiteEntry): boolean {
    for (const key of other.operations.keys())
      if (this.operations.has(key) && this.textFor(key) !== other.textFor(key)) return false;
    for (const [key, theirs] of other.operations) this.operations.set(key, theirs);
    return true;
  }

  get operandText(): string | undefined {
    const entries = Array.from(this.operations.keys(), (key) => this.textFor(key));
    return entries.filter((text) => text !== "").join(";") || undefined;
  }
}

export interface Sites {
  /** `step` is the offset of a `use` or `BEGIN` that changes `%^H`, which needs a site of its own. */
  entry(offset: number, state: LexicalState, step?: number): SiteEntry;
}

/** For code that runs during translation. */
export class LiveSites implements Sites {
  constructor(private readonly source: Source) {}

  entry(offset: number, state: LexicalState): SiteEntry {
    const entry = new SiteEntry(state);
    entry.address.push(number(liveSite(this.source, offset, state, entry)));
    return entry;
  }
}

export function liveSite(source: Source, offset: number, state: LexicalState, entry?: SiteEntry): number {
  return siteFor({
    ...state,
    ...source.placeAt(offset),
    isReflective: program.reflective !== false,
    keepsNames: program.reflective === "names",
    get label(): string | undefined {
      return entry?.label;
    },
    get tailCall(): string | undefined {
      return entry?.tailCall;
    },
    get isInnerResult(): boolean | undefined {
      return entry?.isInnerResult;
    },
    get operands(): Site["operands"] {
      return parseOperands(entry?.operandText);
    },
  });
}

function isSame(first: LexicalState, second: LexicalState): boolean {
  const fields = ["package", "hints", "warnings", "hintHashOrigin"] as const;
  return first === second || fields.every((field) => first[field] === second[field]);
}

interface Placed {
  readonly entry: SiteEntry;
  readonly line: number;
  readonly variant: number;
  readonly isStep: boolean;
}

function byOffset<Field>(
  placed: readonly Placed[],
  lines: number,
  fieldOf: (entry: SiteEntry) => Field | undefined,
): Record<number, Field | undefined> | undefined {
  const present = placed.filter(({ entry }) => fieldOf(entry) !== undefined);
  if (present.length === 0) return undefined;
  return Object.fromEntries(
    present.map(({ entry, line, variant }) => [siteOffset({ lines }, line, variant), fieldOf(entry)]),
  );
}

export class TabledSites implements Sites {
  private readonly entries: { readonly entry: SiteEntry; readonly line: number; readonly step: number | undefined }[] =
    [];
  private readonly steps = new Map<number, Placed>();

  constructor(private readonly source: Source) {}

  entry(offset: number, state: LexicalState, step?: number): SiteEntry {
    const entry = new SiteEntry(state);
    this.entries.push({ entry, line: this.source.lineAt(offset), step });
    return entry;
  }

  /** Gives each entry its address. The statements of a line share one wherever their records agree. */
  private place(): Placed[] {
    const lines = new Map<number, Placed[]>();
    for (const { entry, line, step } of this.entries) {
      const variants = lines.get(line) ?? [];
      lines.set(line, variants);
      const canShare = (other: Placed): boolean =>
        !other.isStep &&
        other.entry.label === entry.label &&
        other.entry.block === entry.block &&
        other.entry.isInnerResult === entry.isInnerResult &&
        other.entry.tailCall === entry.tailCall &&
        isSame(other.entry.state, entry.state) &&
        other.entry.absorb(entry);
      let placed = step === undefined ? variants.slice(-MOST_TRIED).find(canShare) : undefined;
      if (placed === undefined)
        variants.push((placed = { entry, line, variant: variants.length, isStep: step !== undefined }));
      if (step !== undefined) this.steps.set(step, placed);
      entry.address.push(number(line), ...(placed.variant === 0 ? [] : [number(placed.variant)]));
    }
    return [...lines.values()]
      .flat()
      .toSorted((first, second) => first.variant - second.variant || first.line - second.line);
  }

  private hintOrigin({ hintHashOrigin, hintHash }: LexicalState): NonNullable<PragmaChange["hintHash"]> {
    if (hintHashOrigin === undefined || hintHash.size === 0) return "empty";
    if (hintHashOrigin === INHERITED_HINTS) return "inherited";
    const { line, variant } = this.steps.get(hintHashOrigin)!;
    return variant === 0 ? [line] : [line, variant];
  }

  table(isReflective: boolean): SiteTable {
    const lines = this.source.lineCount;
    const placed = this.place();
    const pragmas: PragmaChange[] = [];
    const operands: Record<number, string | undefined> = {};
    let before: Record<string, unknown> = INITIAL_PRAGMAS;
    let previous: LexicalState | undefined;
    for (const { entry, line, variant } of placed) {
      const { state, operandText } = entry;
      if (operandText !== undefined) operands[siteOffset({ lines }, line, variant)] = operandText;
      if (previous !== undefined && isSame(previous, state)) continue;
      const warnings = state.warnings === undefined ? "default" : describeBits(state.warnings);
      const now = { package: state.package, hints: state.hints, warnings, hintHash: this.hintOrigin(state) };
      const changes = Object.entries(now).filter(([key, value]) => String(value) !== String(before[key]));
      if (changes.length > 0)
        pragmas.push({ from: line, variant: variant || undefined, ...Object.fromEntries(changes) });
      [before, previous] = [now, state];
    }
    const directives = this.source.directives.map(
      ({ from, line, file }) => [from, line, file === this.source.file ? undefined : file] as const,
    );
    const tailCalls = Object.entries(byOffset(placed, lines, ({ tailCall }) => tailCall) ?? {});
    const innerResults = Object.keys(byOffset(placed, lines, ({ isInnerResult }) => isInnerResult || undefined) ?? {});
    return {
      lines,
      variants: placed.at(-1)?.variant || undefined,
      pragmas,
      directives: directives.length > 0 ? directives : undefined,
      operands,
      operandFormat: Object.keys(operands).length > 0 ? 2 : undefined,
      tailCalls: tailCalls.map((pair) => pair.join(":")).join(" ") || undefined,
      innerResults: innerResults.join(" ") || undefined,
      ...(isReflective && {
        reflection: {
          names: program.reflective === "names" || undefined,
          labels: byOffset(placed, lines, ({ label }) => label),
          blocks: byOffset(placed, lines, ({ block }) => block),
        },
      }),
    };
  }
}
