/** Statement records, as the emitter collects them: into a file's table, or straight into the running program. */
import {
  describeBits,
  INITIAL_PRAGMAS,
  operationKey,
  parseOperands,
  siteFor,
  siteOffset,
} from "../../runtime/internal.js";
import type { PragmaChange, Site, SiteTable } from "../../runtime/internal.js";
import type { LexicalState } from "../parse/environment.js";
import type { Source } from "../source.js";

/** Stands for the `%^H` of the code around a string `eval`. */
export const INHERITED_HINTS = -1;

export class SiteEntry {
  /** By operation and position: the operand's name, or `""` if it has none or if two operators disagree. */
  private readonly operands = new Map<string, (string | undefined)[]>();

  /** `address` is what `at` takes. */
  constructor(
    readonly address: readonly number[],
    readonly state: LexicalState,
  ) {}

  /** `undefined` for an operand that cannot be undefined. */
  noteOperands(operation: string, names: readonly (string | undefined)[]): void {
    const known = this.operands.get(operationKey(operation)) ?? [];
    for (const [position, name] of names.entries()) {
      if (name !== undefined) known[position] = known[position] === undefined || known[position] === name ? name : "";
    }
    this.operands.set(operationKey(operation), known);
  }

  get operandText(): string | undefined {
    const named = [...this.operands].filter(([, names]) => names.some(Boolean));
    return (
      named.map(([key, names]) => `${key}:${Array.from(names).join(",").replace(/,+$/, "")}`).join(";") || undefined
    );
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
    const record: Site = {
      ...state,
      ...this.source.placeAt(offset),
      get operands(): Site["operands"] {
        return parseOperands(entry.operandText);
      },
    };
    const entry = new SiteEntry([siteFor(record)], state);
    return entry;
  }
}

function isSame(first: LexicalState, second: LexicalState): boolean {
  const fields = ["package", "hints", "warnings", "hintHashOrigin"] as const;
  return first === second || fields.every((field) => first[field] === second[field]);
}

export class TabledSites implements Sites {
  /** By line, then by variant. */
  private readonly lines = new Map<number, SiteEntry[]>();
  private readonly steps = new Map<number, SiteEntry>();
  private readonly reserved = new Set<SiteEntry>();

  constructor(private readonly source: Source) {}

  entry(offset: number, state: LexicalState, step?: number): SiteEntry {
    const line = this.source.lineAt(offset);
    const variants = this.lines.get(line) ?? [];
    this.lines.set(line, variants);
    const shared =
      step === undefined
        ? variants.find((entry) => !this.reserved.has(entry) && isSame(entry.state, state))
        : undefined;
    if (shared !== undefined) return shared;
    const entry = new SiteEntry(variants.length === 0 ? [line] : [line, variants.length], state);
    variants.push(entry);
    if (step !== undefined) {
      this.steps.set(step, entry);
      this.reserved.add(entry);
    }
    return entry;
  }

  private hintOrigin({ hintHashOrigin, hintHash }: LexicalState): NonNullable<PragmaChange["hintHash"]> {
    if (hintHashOrigin === undefined || hintHash.size === 0) return "empty";
    if (hintHashOrigin === INHERITED_HINTS) return "inherited";
    const [line, variant] = this.steps.get(hintHashOrigin)!.address;
    return variant === undefined ? [line] : [line, variant];
  }

  table(): SiteTable {
    const lines = this.source.lineCount;
    const offsetOf = ({ address }: SiteEntry): number => siteOffset({ lines }, address[0], address[1]);
    const entries = [...this.lines.values()].flat().toSorted((first, second) => offsetOf(first) - offsetOf(second));
    const pragmas: PragmaChange[] = [];
    const operands: Record<number, string | undefined> = {};
    let before: Record<string, unknown> = INITIAL_PRAGMAS;
    let previous: LexicalState | undefined;
    for (const entry of entries) {
      const { state, address, operandText } = entry;
      if (operandText !== undefined) operands[offsetOf(entry)] = operandText;
      if (previous !== undefined && isSame(previous, state)) continue;
      const warnings = state.warnings === undefined ? "default" : describeBits(state.warnings);
      const now = { package: state.package, hints: state.hints, warnings, hintHash: this.hintOrigin(state) };
      const changes = Object.entries(now).filter(([key, value]) => String(value) !== String(before[key]));
      if (changes.length > 0) pragmas.push({ from: address[0], variant: address[1], ...Object.fromEntries(changes) });
      [before, previous] = [now, state];
    }
    const directives = this.source.directives.map(
      ({ from, line, file }) => [from, line, file === this.source.file ? undefined : file] as const,
    );
    return {
      lines,
      variants: entries.at(-1)?.address[1],
      pragmas,
      directives: directives.length > 0 ? directives : undefined,
      operands,
    };
  }
}
